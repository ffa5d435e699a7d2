// The rows about large Cypher files, the time limit and `--watch`.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import neo4j from 'neo4j-driver';
import { startServer } from '../support/neo4j/server.js';
import { ourAnswers } from './contest.js';
import { FOLDERS, MIGRATIONS, RULES, writeProject } from './families/migrations.js';
import { exampleGraph, seedFile } from './families/seeds.js';
import { workload } from './families/workload.js';
import { median, runProduct } from './processes.js';
import { ratio, time } from './table.js';
import { watched } from './watch.js';

const LIMIT_SECONDS = 5;
const counted = (number) => number.toLocaleString('en');

/** On a warm server that has the key as a constraint, one statement after another. Undefined without a server. */
async function secondsOnServer(script) {
  const server = await startServer();
  if (server === undefined) return undefined;
  const { NEO4J_URI, NEO4J_USERNAME, NEO4J_PASSWORD } = server.env;
  const driver = neo4j.driver(NEO4J_URI, neo4j.auth.basic(NEO4J_USERNAME, NEO4J_PASSWORD));
  const session = driver.session();
  const load = async () => {
    await session.run('MATCH (n) DETACH DELETE n');
    const start = performance.now();
    for (const statement of script.trimEnd().split('\n')) await session.run(statement);
    return (performance.now() - start) / 1000;
  };
  try {
    await session.run('CREATE CONSTRAINT FOR (c:Category) REQUIRE c.id IS UNIQUE');
    await load();
    return await load();
  } finally {
    await driver.close();
    await server.stop();
  }
}

export function largeRows({ folder, scale, seed, withPeers }) {
  const cwd = join(folder, 'large');
  const sized = (size) => 4 * Math.max(Math.round((size * scale) / 4), 1);
  const written = (files) => {
    mkdirSync(cwd, { recursive: true });
    for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
  };
  function verified({ script, kb, empty }, violated = [], fromEmpty = false) {
    written({ 'm.cypher': script, 'k.kb': kb, 'empty.kb': empty ?? '' });
    const rules = fromEmpty ? ['--kb', 'empty.kb', '--post', 'k.kb'] : ['--kb', 'k.kb'];
    return ourAnswers(['m.cypher', ...rules], violated, { cwd });
  }
  const within = (times, we, base, baseName) => ({
    ours: time(we.seconds),
    ratio: ratio(we.seconds / base.seconds),
    target: `at most ${times} times ${baseName} (${time(base.seconds)})`,
    met: we.undecided === 0 && we.seconds <= times * base.seconds,
    wrong: we.wrong,
  });
  const example = (work, violated, fromEmpty) => () => ({
    work: `one CREATE of ${counted(sized(2000))} nodes, ${work}`,
    ...within(
      10,
      verified(exampleGraph(sized(2000)), violated, fromEmpty),
      verified(seedFile(1)),
      'a trivial run',
    ),
  });

  return {
    async 'seed-2000'() {
      const file = seedFile(sized(2000));
      const we = verified(file);
      const seconds = withPeers ? await secondsOnServer(file.script) : undefined;
      return {
        work: `a seed file of ${counted(sized(2000))} statements`,
        ours: time(we.seconds),
        ...(seconds && { peers: `Neo4j runs it in ${time(seconds)}`, ratio: ratio(seconds / we.seconds) }),
        target: 'proved faster than the server runs it',
        met: we.undecided === 0 && seconds && we.seconds < seconds,
        wrong: we.wrong,
      };
    },
    'seed-20000'() {
      const [small, large] = [2000, 20_000].map((size) => verified(seedFile(sized(size))));
      return {
        work: `${counted(sized(20_000))} such statements`,
        ...within(12, large, small, counted(sized(2000))),
      };
    },
    'example-empty': example('proved from an empty graph', [], true),
    'example-any': example('refuted from any', ['m movie_key', 'm person_key'], false),
    timeout() {
      const inputs = [
        ['m.cypher', seedFile(sized(300_000))],
        ['m.cypher', seedFile(sized(40_000))],
        ['m.cypher', exampleGraph(sized(160_000))],
        [
          'm.cypher',
          { ...exampleGraph(sized(4000)), kb: 'constraint c: every Movie is only(same(.title), Movie)' },
        ],
        ['m.act', workload({ size: sized(300_000), seed })],
        ['m.act', workload({ size: sized(50_000), seed })],
      ];
      const runs = inputs.map(([name, { script, kb }]) => {
        written({ [name]: script, 'k.kb': kb });
        return runProduct([name, '--kb', 'k.kb', '--timeout', String(LIMIT_SECONDS)], { cwd, limit: 60 });
      });
      const seconds = Math.max(...runs.map((run) => run.seconds));
      return {
        work: `\`--timeout ${LIMIT_SECONDS}\`, the slowest of ${inputs.length} inputs of up to 30 MB`,
        ours: time(seconds),
        target: `ends within ${LIMIT_SECONDS + 1} s`,
        met: seconds <= LIMIT_SECONDS + 1,
        wrong: runs.flatMap(({ status }, at) =>
          [0, 1, 3].includes(status) ? [] : `input ${at}: exit ${status}`,
        ),
      };
    },
    async watch() {
      writeProject(cwd);
      const edits = FOLDERS.safe
        .filter((_, at) => at % 23 === 0)
        .map(({ action, text }) => ({ path: `safe/${action}.cypher`, text: `// Reviewed.\n${text}` }));
      const [first, ...later] = await watched(['safe', '--kb', 'app.kb'], cwd, edits);
      const again = median(later, ({ seconds }) => seconds);
      const isRight = ({ stdout }) => stdout.includes(`${MIGRATIONS * RULES} preserved`);
      return {
        work: `\`--watch\`, from saving one of ${MIGRATIONS} migrations to the report`,
        ...within(0.1, { ...again, undecided: 0 }, first, 'the first run'),
        wrong: [first, ...later].flatMap((run, at) => (isRight(run) ? [] : `run ${at}`)),
      };
    },
  };
}
