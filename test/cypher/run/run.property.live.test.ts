import { afterAll, beforeAll, expect, test } from 'vitest';
import { Graph } from '../../../src/graph/graph.js';
import {
  AGREEMENTS,
  compare,
  compareSeed,
  describe,
  FAULTS,
  OMISSIONS,
  Tally,
} from '../../support/cypher/link/compare.js';
import { Server } from '../../support/cypher/link/server.js';
import { shrink } from '../../support/cypher/link/shrink.js';
import { describeLive, resetTo, SERVER } from '../../support/database.js';
import { TIMES } from '../../support/times.js';

const FIRST_SEED = Number(process.env.SEED ?? 0);
const FILES = 200 * TIMES;
const SECONDS_TO_SHRINK = 30;

describeLive('the interpreter agrees with a real server', () => {
  let server;
  beforeAll(async () => {
    await resetTo();
    server = new Server(SERVER);
  });
  afterAll(async () => {
    await server.close();
    await resetTo();
  });

  test('on generated files, in several orders of nodes and edges', async () => {
    const tally = new Tally();
    for (let seed = FIRST_SEED; seed < FIRST_SEED + FILES; seed++) {
      const result = await compareSeed(server, seed);
      if (result.kind in FAULTS) {
        const small = await shrink(server, result, SECONDS_TO_SHRINK);
        expect.fail(`SEED=${seed}: ${FAULTS[result.kind]}\n${describe(small)}`);
      }
      tally.add(result);
    }
    console.log(`${tally}`);
    expect(tally.count('changed')).toBeGreaterThan(0.6 * FILES);
    expect(tally.count(...Object.keys(OMISSIONS))).toBeLessThan(0.15 * FILES);
  });

  test.each([
    'CREATE (:A {k: 1, j: 2}); MATCH (n) SET n.k = n.j, n.j = n.k',
    'CREATE (:A {k: 1, j: 2}); MATCH (n) SET n.k = n.j, n:B, n.j = n.k',
    'CREATE (:A {k: 1}); MATCH (n) UNWIND [1, 2, 3] AS x SET n.k = n.k + 1, n:B, n.j = coalesce(n.j, 0) + n.k',
    'CREATE (:A {k: 1, j: 2}); MERGE (n:A) ON MATCH SET n.k = n.j, n.j = n.k',
    'CREATE (:A {k: 1, j: 2}); MATCH (n) FOREACH (x IN [1] | SET n.k = n.j, n.j = n.k)',
    'CREATE (:A {k: 1, j: 2}); MERGE (n:A) ON MATCH SET n.k = n.j ON MATCH SET n.j = n.k',
    "CREATE (:A {k: 1, j: 2}); MATCH (n) WITH [n] AS l SET (l[0])['k'] = l[0].j, (l[0]).j = l[0].k",
    'CREATE (:A), (:A); MATCH (a:A) CALL (a) { MATCH (b:A) CREATE (:A) }',
    'CREATE (:A)-[:r]->(); MATCH (n:A) DELETE n',
    'CREATE (n) SET n += null',
    "CREATE (n {k: 1, j: 2}) SET n.k = n.j, n[toLower('M')] = 1, n.j = n.k",
    'CREATE (n {k: 0}) SET n.j = n.m / n.k',
    'UNWIND [1, 0, 2, 4] AS x CALL (x) { CREATE (:A {k: 4 / x}) } IN TRANSACTIONS OF 2 ROWS ON ERROR CONTINUE',
    'UNWIND [1, 0, 2] AS x CALL (x) { CREATE (:A {k: 4 / x}) } IN TRANSACTIONS OF 1 ROW ON ERROR BREAK',
    `CREATE ({a: [1, 2.5], b: 'a' + 1.0 + 1e7, c: -7 / 2, d: -7 % 2, e: round(-1.5), f: round(-0.2), g: size('😀'),
      h: toInteger('1.7'), i: toInteger('x'), j: toBoolean(' TRUE '), k: 1 < 'a', l: [1, 2] < [1, 3], m: -2 ^ 2,
      n: split('a,', ','), o: right('abc', 5), p: [1, 2, 3][-2..], q: 'Ab' =~ '(?i)a.', r: toString(1e-4),
      s: reduce(t = 0, x IN range(9, 1, -3) | t + x), t: trim('\u00a0a\u2003'), u: [1, null] = [2, null]})`,
    'UNWIND [0.1, 0.7, 3, null] AS x WITH avg(x) AS a, sum(x) AS s CREATE ({a: a, s: s})',
  ])('on %s', async (text) => {
    const result = await compare(server, { text, parameters: new Map(), files: new Map() }, new Graph());
    expect(Object.keys(AGREEMENTS), result.script ? describe(result) : result.why).toContain(result.kind);
  });
});
