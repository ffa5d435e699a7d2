// Statements that fail on the server for a reason that their text hides.

const LINKED = `CREATE (:A {k: 1}), (:A {k: 'x'})-[:r]->(:B {k: 'x'}), (:C {k: 'x'})
  WITH 1 AS one UNWIND range(1, 50) AS i CREATE (:D)-[:r]->(:B {k: 'y'})`;
/** So many `A` that the planner starts at `B`, and comes from there to an `X`. */
const SKEWED = `CREATE (:X {k: 1})-[:r]->(:B), (:A {k: 'x'})-[:r]->(:B)
  WITH 1 AS one UNWIND range(1, 300) AS i CREATE (:A {k: 'x'})-[:r]->(:D)`;

/** Each is a graph, a file that fails on it, a constraint that the graph keeps, and one under which the file cannot fail. */
export const ABORTS = [
  // A test runs before the rest of its pattern.
  ...[
    'MATCH (a:A)-[:r]->(:B) WHERE toLower(a.k) = "x" SET a:Z',
    'MATCH (a:A WHERE toLower(a.k) = "x")-[:r]->(:B) SET a:Z',
    'MATCH (a:A)-[:r]->(:B) MATCH (c:C) WHERE toLower(a.k) = "x" SET a:Z',
    'MATCH (a:A)-[:r]->(:B) WITH a WHERE toLower(a.k) = "x" SET a:Z',
    'MATCH (a:A) WITH collect(a) AS l UNWIND l AS a MATCH (a)-[:r]->(:B) WHERE toLower(a.k) = "x" SET a:Z',
    ...[
      'MATCH (a)-[:r]->(:B) WHERE toLower(k) = "x"',
      'WHERE EXISTS { MATCH (a)-[:r]->(:B) WHERE toLower(k) = "x" }',
      // A test that gives null does not keep a row from the next.
      'WHERE k STARTS WITH "x" MATCH (a)-->() WHERE toLower(k) = "x"',
      'WHERE k STARTS WITH "x" CALL (a, k) { MATCH (a)-->(b) WHERE toLower(k) = "x" RETURN b }',
    ].map((rest) => `MATCH (a:A) WITH a, a.k AS k ${rest} SET a:Z`),
  ].map((text) => [LINKED, text, 'every A & some(r, B) is .k :: string', 'every A is .k :: string']),
  // A part of a test runs although what the rest of it mentions is never found.
  ...[
    'MATCH (a:A)-[:r]->(n:N) USING SCAN a:A WHERE NOT (toLower(a.k) = "x" OR n.k = 1) SET a:Z',
    'CREATE INDEX FOR (n:N) ON (n.k); MATCH (a:A), (n:N {k: toLower(a.k)}) USING INDEX n:N(k) SET a:Z',
  ].map((text) => [LINKED, text, 'no N', 'every A is .k :: string']),
  // A test runs before that of the label.
  ...[
    'MATCH (a:A) OPTIONAL MATCH (a)-[:r]->(b:B) WHERE toLower(a.k) = "x" SET b:Z',
    'MATCH (a:A)-[:r]->(:B) WHERE EXISTS { (:D {k: toLower(a.k)}) } SET a:Z',
    'MATCH (a:A) WHERE EXISTS { (:D {k: toLower(a.k)}) } MATCH (a)-[:r]->(:B) SET a:Z',
  ].map((text) => [SKEWED, text, 'every A is .k :: string', 'every has(.k) is .k :: string']),
  // What an inner transaction has deleted cannot be returned.
  ...[
    'MATCH (a:A) CALL (a) { DETACH DELETE a } IN TRANSACTIONS RETURN a',
    'MATCH (a:A) CALL apoc.nodes.delete(a, 10) YIELD value RETURN collect(a)',
  ].map((text) => ['CREATE (:A)', text, 'no N', 'no A']),
];

/** Neo4j 5 takes these on no graph. */
export const REFUSED = [
  'CYPHER 3.5 CREATE (:A)',
  'MATCH (a:A) SET a.k = 1 MATCH (b:B) SET b.k = 1',
  'MATCH (a:A) SET a.k = 1 UNWIND [1] AS x SET a.j = x',
  'MATCH (a:A) WHERE exists(a.k) SET a:B',
  'MATCH (a:A) WHERE size((a)-->()) = 0 SET a:B',
  'MATCH (a:A) CALL apoc.create.addLabels(a, ["B"]) YIELD node',
  'MATCH (a:A) CALL apoc.create.addLabels(a, ["B"]) RETURN a',
  'MATCH (a:A) SET a.k = apoc.coll.toset([1])',
  'MATCH (a:A) CALL (a) { SET a:B } IN TRANSACTIONS OF 0 ROWS',
  'CREATE (:B) WITH 1 AS x MATCH (a:A) CALL (a) { SET a:B } IN TRANSACTIONS',
  'CALL apoc.periodic.iterate("MATCH (a:A) RETURN a", "SET a:B", {batchSize: 0})',
  'CALL apoc.periodic.iterate("MATCH (a:A) RETURN a", "SET a:B", {concurrency: 0})',
  'CREATE INDEX ON :A(k)',
  'CREATE BTREE INDEX FOR (a:A) ON (a.k)',
  'CREATE LOOKUP INDEX l FOR (n) ON EACH labels(n)',
];
