// The Cypher files of fixtures/cases, each with the constraints that it breaks.
import { existsSync, readdirSync, readFileSync } from 'node:fs';

const ifThere = (path) => (existsSync(path) ? path : undefined);

export const CYPHER_CASES = ['cypher', 'soundness', 'idioms', 'rules'].flatMap((group) =>
  readdirSync(`fixtures/cases/${group}`).flatMap((name) => {
    const folder = `fixtures/cases/${group}/${name}`;
    const answers = JSON.parse(readFileSync(`${folder}/violated.json`, 'utf8'));
    return Object.entries(answers).map(([script, violated]) => ({
      group,
      path: `${folder}/${script}.cypher`,
      kbPath: `${folder}/pre.kb`,
      postPath: ifThere(`${folder}/post.kb`),
      violated,
    }));
  }),
);
