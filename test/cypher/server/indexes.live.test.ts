// An index changes the server's plan, and with it sometimes the result. The facts must allow whatever it then does.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { runCypher } from '../../../src/cypher/run/run.js';
import { Graph } from '../../../src/graph/graph.js';
import { generateFile } from '../../support/cypher/generate.js';
import { compare, compareSeed, describe } from '../../support/cypher/link/compare.js';
import { Server } from '../../support/cypher/link/server.js';
import { WORDS } from '../../support/cypher/words.js';
import { cypher, describeLive, resetTo, SERVER } from '../../support/database.js';
import { parsed } from '../../support/facts/proved.js';
import { seeds } from '../../support/seeds.js';

const INDEXES = [
  ...WORDS.keys.flatMap((key) => [
    ...WORDS.labels.map((label) => `CREATE INDEX FOR (n:${label}) ON (n.${key})`),
    ...WORDS.types.map((type) => `CREATE INDEX FOR ()-[e:${type}]-() ON (e.${key})`),
  ]),
  'CREATE TEXT INDEX text FOR (n:A) ON (n.j)',
  'CALL db.awaitIndexes()',
];

const { after: GRAPH } = runCypher(
  parsed("CREATE (:A {k: 1, j: 'a'}), (:A {k: 1, j: 2}), (:A {k: 1}), (:A), (:B {k: 1.0})"),
  new Graph(),
  { parameters: new Map() },
);

const TESTS = [
  ...['n.k = 1.0', 'n.k <> 2', 'n.k IN [1.0]', 'n.k IN []', 'n.k < 2', '1.0 <= n.k <= 1.0', 'n.k IS NULL'],
  ...[
    'n.k < 2 OR n.k > 5',
    "n.k = 1 OR n.j = 'b'",
    'n.k = 1 XOR n.k = 7',
    "n.j STARTS WITH 'b'",
    'n.j IS NORMALIZED',
  ],
  ...['n.k IS :: FLOAT', 'n.k IS :: FLOAT NOT NULL', 'n.j IS :: STRING', 'n.j IS :: STRING NOT NULL'],
  ...['any(x IN [] WHERE n.k = x)', 'EXISTS { MATCH (m:B) WHERE m.k = n.k }'],
].flatMap((each) => [each, `NOT (${each})`]);
const USES = [
  'SET n.m = n.k, n:C',
  'CREATE (m:C) SET m = n',
  "CREATE (:A {k: 7, j: 'b'})",
  'CALL (n) { SET n:C } RETURN count(n.k)',
];

describeLive('with indexes, the facts allow what the server does', () => {
  let server;
  beforeAll(async () => {
    await resetTo();
    for (const index of INDEXES) await cypher(index);
    server = new Server(SERVER, { replans: true });
  });
  afterAll(async () => {
    await server.close();
    await cypher('DROP INDEX text');
    await resetTo();
  });

  test('for each test of a key', async () => {
    const kinds = [];
    for (const text of TESTS.flatMap((where) => USES.map((use) => `MATCH (n:A) WHERE ${where} ${use}`))) {
      const result = await compare(server, { text, parameters: new Map(), files: new Map() }, GRAPH);
      expect.soft(result.kind, result.script && describe(result)).not.toBe('ruledOut');
      kinds.push(result.kind);
    }
    // Otherwise no index was used.
    expect(kinds).toContain('different');
  });

  test('for generated files', async () => {
    let changed = 0;
    for (const seed of seeds(40)) {
      if (/CONSTRAINT|INDEX|schema/.test(generateFile(seed, { everyday: seed % 5 === 0 }).text)) continue;
      const result = await compareSeed(server, seed);
      expect.soft(result.kind, `SEED=${seed}: ${result.script && describe(result)}`).not.toBe('ruledOut');
      if (result.kind === 'changed') changed++;
    }
    expect(changed).toBeGreaterThan(10);
  });
});
