/** Where the runner is not known: what about a file would come out differently with one or another. */
import type { Problem } from '../../logic/errors.js';
import { refusalOf } from './cypher-file.js';
import type { CypherScript } from './runner.js';
import { VERSIONED_RUNNERS, whySkipped } from './versioned.js';

const HELP = 'name your runner with `--runner`, or as `runner` in the config file';

export const doubt = (script: CypherScript, what: string): Problem => ({
  message: `the verdict on \`${script.name}\` depends on the runner: ${what}`,
  span: { ...script.span, end: script.span.start },
  help: HELP,
});

/** For a file whose name is in the style of neo4j-migrations and morpheus. */
export function doubtsAbout(script: CypherScript, top: string | undefined): Problem[] {
  const skipping = VERSIONED_RUNNERS.filter((name) => whySkipped(name, script.span.source.name, top));
  if (skipping.length > 0) return [doubt(script, `${skipping.join(' and ')} would skip it`)];
  if (script.assumes.length + script.asserts.length > 0)
    return [doubt(script, 'only neo4j-migrations reads its preconditions')];
  const refusal = VERSIONED_RUNNERS.map((name) => refusalOf(script.statements, { name })).find(Boolean);
  return refusal === undefined ? [] : [{ ...doubt(script, refusal.message), span: refusal.span }];
}
