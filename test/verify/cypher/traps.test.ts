// Scripts that can break the first constraint beside them, in a way that a translation easily overlooks.
import { expect, test } from 'vitest';
import { verdictsOf, verifyCypher } from '../../support/library.js';

test.each([
  [
    "MATCH ()-[r]->() WITH r, 'T' AS t CALL apoc.refactor.setType(r, t) YIELD output RETURN 1; MATCH (a)-->() SET a:B",
    ['no B'],
  ],
  ['MATCH (n:Admin) REMOVE n:Admin WITH n SKIP 1 LIMIT 1 SET n:Admin', ['exists Admin']],
  [
    'MATCH (n:A) WITH DISTINCT n.k AS v CREATE (:T {k: v})',
    ['every T is atleast(2, anywhere, T)', 'exists atleast(2, anywhere, A)'],
  ],
  [
    'MATCH (n:A) WITH n.k AS v, count(*) AS c CREATE (:T {k: v})',
    [
      'every T is atleast(2, anywhere, T)',
      'every A is .k :: string',
      'every T is .k :: string',
      'exists atleast(2, anywhere, A)',
    ],
  ],
  ['MERGE (a:A)-[:R]-(b:A) SET a:X', ['every A is X']],
  ['CREATE (a:A), (b:B)-[:S]->(:C) MERGE (a)-[:R]->(b)-[:S]->(c:C) SET c:X', ['every C is X']],
  [
    'CALL apoc.periodic.commit("MATCH (n:A) WITH n LIMIT 1 DETACH DELETE n RETURN count(*)", {})',
    ['exists A', 'exists atleast(2, anywhere, A)'],
  ],
  [
    'CALL apoc.periodic.commit("MATCH (a) OPTIONAL MATCH (a)<-[:R]-(c) WITH a, c WHERE c IS NULL WITH a LIMIT 100 DETACH DELETE a RETURN count(*)", {})',
    ['exists P', 'every P is some(^R, any)'],
  ],
  [
    'CALL apoc.periodic.commit("MATCH (n:A) WHERE n.k < 3 WITH n, n.k AS old LIMIT 100 SET n.k = old + 1, n.l = old RETURN count(*)", {})',
    ['every A is .l = 0', 'every A is .k in [0, 3]'],
  ],
  [
    'CALL apoc.periodic.iterate("MATCH (a:A)-[:R]->(b:A) RETURN b", "DETACH DELETE b", {batchSize: 1})',
    ['every C is some(^R, A)', 'every C is A'],
  ],
  [
    'CALL apoc.periodic.iterate("MATCH (b:B)<-[:R]-(a) WHERE NOT a:Done AND NOT (a)-[:R]->(:!B) RETURN a, b", "SET a:Done, b:X", {batchSize: 1})',
    ['no Done & some(R, !X)'],
  ],
  [
    'MATCH (a:A)-[:R]->(b:A) CALL (a, b) { MATCH (a)-[:R]->(b) DETACH DELETE b }',
    ['every C is some(^R, A)', 'every C is A'],
  ],
  [
    'CALL apoc.periodic.iterate("MATCH (n:A) RETURN n", "SET n:B, n.y = n.d.year", {}); MATCH (n:A) SET n:C;',
    ['every C is B'],
  ],
  [
    'MATCH (n:A) CALL (n) { SET n:B, n.y = NOT n.d } IN TRANSACTIONS ON ERROR CONTINUE; MATCH (n:A) SET n:C;',
    ['every C is B'],
  ],
  [
    'CALL apoc.periodic.iterate("MATCH (n:A) RETURN n, n.m AS m", "SET n:B, n += m", {}); MATCH (n:A) SET n:C;',
    ['every C is B'],
  ],
  ['CREATE (:A); CALL { MERGE (:T {k: null}) } IN TRANSACTIONS ON ERROR CONTINUE', ['every A is B']],
  ['MATCH (n:A) CALL (n) { MERGE (:T {k: n.k}) } IN CONCURRENT TRANSACTIONS OF 1 ROW', ['unique T by .k']],
  [
    'CALL apoc.periodic.iterate("MATCH (n:A) RETURN n", "MERGE (:T {k: n.k})", {parallel: true, batchSize: 1})',
    ['unique T by .k'],
  ],
  [
    'CREATE (:A) WITH 1 AS x CALL apoc.periodic.iterate("MATCH (n:A) RETURN n", "SET n:B", {}) YIELD total RETURN total',
    ['every A is B'],
  ],
  ['CREATE (:A) WITH 1 AS x CALL apoc.refactor.rename.label("A","B") YIELD total RETURN total', ['no A']],
  ['MATCH (n:A)-[:R]->() WHERE n.k IS NULL SET n.k = coalesce(n.k + 1, 1)', ['every A & has(.k) is .k = 1']],
  [
    'MATCH (t:T) DETACH DELETE t; UNWIND [1,2] AS i CALL (i) { WITH head(COLLECT { MATCH (t:T) RETURN t }) AS last SET last:Old CREATE (:T) }',
    ['no T & Old'],
  ],
  [
    'MATCH (t:T) DETACH DELETE t; MATCH (h:H) UNWIND [1,2] AS i CALL (h) { FOREACH (x IN [(h)-[:R]->(t:T) | t] | SET x:Old) CREATE (h)-[:R]->(:T) }',
    ['no T & Old'],
  ],
  [
    'MATCH (t:T) DETACH DELETE t; MATCH (n:A) WITH my.slug(n.name) AS s MERGE (:T {k: s})',
    ['no atleast(2, anywhere, T)'],
  ],
  ['MATCH (n:A) WHERE n.tags SET n:B', ['no B', 'no .tags :: boolean']],
  [
    ':begin\nMATCH (n:A) DELETE n;\nMATCH ()-[r]->() DELETE r;\n:commit',
    ['exists A', 'every A is some(R, !A)'],
  ],
  ['MATCH (n:A) WITH collect_list(n) AS ns CREATE (:B)', ['no B', 'no A']],
  ['MATCH (n) WHERE NOT EXISTS { MATCH (:A) FINISH } SET n:B', ['no B', 'exists A']],
  ['MATCH (n:X) WITH n LIMIT 1 CREATE (a:A) DETACH DELETE n WITH a, n WHERE n:X SET a:B', ['every A is B']],
  [
    'CALL apoc.periodic.iterate("MATCH (a:A) RETURN a", "WITH collect(a) AS nodes CREATE (:B)", {})',
    ['every B is atleast(2, anywhere, B)', 'exists atleast(2, anywhere, A)'],
  ],
])('%s', async (text, kb) => {
  const [verdict] = await verdictsOf(verifyCypher(text, kb, { post: [kb[0]], timeoutSeconds: 3 }));
  expect(verdict).not.toBe('preserved');
});

test.each([
  ['r', 'unknown'],
  ['s', 'preserved'],
])(
  'to invert `%s` edges, where those of `r` have a key that the server may have too, is %s',
  async (type, verdict) => {
    const script = `MATCH ()-[e:${type}]->() CALL apoc.refactor.invert(e) YIELD output RETURN 1`;
    const post = [`every edge ${type} is has(.k)`];
    expect(await verdictsOf(verifyCypher(script, ['unique edge r by .k', ...post], { post }))).toEqual([
      verdict,
    ]);
  },
);
