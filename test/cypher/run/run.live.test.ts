// What the interpreter knows of the server beyond the definition of Cypher, each point on a graph that shows it.
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { parseCypher } from '../../../src/cypher/parse/parse.js';
import { runCypher } from '../../../src/cypher/run/run.js';
import { Graph } from '../../../src/graph/graph.js';
import { partsOf } from '../../support/cypher/graphs.js';
import { Server } from '../../support/cypher/link/server.js';
import { shapeOf } from '../../support/cypher/link/shape.js';
import { describeLive, resetTo, SERVER } from '../../support/database.js';

let server;

const parsed = (text) => parseCypher({ name: 'engine.cypher', text });
const graphOf = (text) => runCypher(parsed(text), new Graph(), { parameters: new Map() }).after;

async function outcomes(text, graph, files = new Map()) {
  const [file, parameters] = [parsed(text), new Map()];
  const run = runCypher(file, graph, { parameters, readFile: (url) => files.get(url) });
  const { error, ...parts } = await server.run(file, { parameters, files }, partsOf(graph));
  expect(error?.code ?? '').not.toMatch(/SyntaxError/);
  return {
    ours: run.kind === 'completed' ? shapeOf(partsOf(run.after)) : run.kind,
    theirs: error ? 'aborted' : shapeOf(parts),
  };
}

/** The result of each text must not depend on the order of rows, which the server chooses. */
function agree(subject, creation, texts) {
  describe(subject, () => {
    test.each(texts)('%s', async (text) => {
      const { ours, theirs } = await outcomes(text, graphOf(creation));
      expect(ours).toBe(theirs);
    });
  });
}

const SWALLOWED = 'IN TRANSACTIONS OF 1 ROW ON ERROR CONTINUE';
const PATH = 'CREATE (:Out {p: [n IN nodes(p) | n.k]})';

describeLive('the interpreter does what the server does', () => {
  beforeAll(async () => {
    await resetTo();
    server = new Server(SERVER);
  });
  afterAll(async () => {
    await server.close();
    await resetTo();
  });

  agree('around a procedure', 'CREATE (a:A)-[:r]->(:B), (a)-[:r]->(:B)', [
    "MATCH (a:A)-[e:r]->() CALL apoc.refactor.setType(e, 's') YIELD output WITH a WHERE (a)-[:r]->() SET a:C",
    `MATCH (a:A)-[e:r]->() CALL apoc.refactor.setType(e, 's') YIELD output WITH a WHERE NOT (a)-[:r]->()
     WITH a, count(*) AS rows SET a.rows = rows`,
    "MATCH (b:B) CALL apoc.create.addLabels(b, ['C']) YIELD node MATCH (c:C) WITH c, count(*) AS n SET c.n = n",
    "MATCH (b:B) CALL apoc.create.addLabels(b, ['C']) YIELD node RETURN 1 LIMIT 0",
    "MATCH (:B) CALL apoc.create.node(['B'], {}) YIELD node RETURN count(*)",
    "MATCH (b:B) WHERE b.k IS NULL CALL apoc.create.setProperty(b, 'k', 1) YIELD node SET b.j = b.k",
    "MATCH (a)-[e:r]->(b) CALL apoc.create.relationship(a, 's', {}, b) YIELD rel DELETE e",
    'MATCH ()-[e:r]->() CALL apoc.refactor.invert(e) YIELD output WITH 1 AS one MATCH (:A)-[:r]->() CREATE (:C)',
  ]);

  agree('between writes', 'CREATE (a:A)-[:r]->(:A)-[:r]->(a)', [
    "MATCH (:A)-[:r]->(b) CALL apoc.create.removeLabels(b, ['A']) YIELD node RETURN count(*)",
    'MATCH (a)-->(b) SET a.k = 1 SET b.k = 2',
    'MATCH (a)-->(b) SET a.k = 1, b.k = 2',
    'MATCH (a)-->(b) SET a:B REMOVE b:B',
    'MATCH (a)-->(b) CREATE (a)-[:r {k: COUNT { (b)-->() }}]->()',
    'MATCH (a)-->(b) SET a.k = 1 SET b.k = a.k + 1',
    'MATCH (a)-->(b) SET a.k = coalesce(b.k, 0) + 1',
  ]);

  agree('with what is deleted', 'CREATE (:A {k: 1})-[:r {w: 1}]->(:B)', [
    ...[
      'WITH a MATCH (a), (b:B) SET b:C',
      'WITH a MATCH (a:A) CREATE (:C)',
      'WITH a MATCH (a)-[*0..1]-(b) CREATE (:C)',
      'WITH collect(a) AS all UNWIND all AS x CREATE ({isA: x:A, isNull: x IS NULL})',
      'CREATE ({k: a.k})',
      'CREATE ({labels: labels(a)})',
      'SET a.k = 2, a += {j: 1} CREATE (:C)',
      'SET a:C',
      'REMOVE a:A',
      'CREATE (a)-[:r]->()',
    ].map((rest) => `MATCH (a:A) DETACH DELETE a ${rest}`),
    ...[
      'CREATE (a)-[:s {w: e.w}]->(b)',
      'CREATE (a)-[f:s]->(b) SET f = properties(e)',
      'CREATE ({type: type(e)})',
      'WITH e MATCH ()-[e]->() CREATE (:C)',
    ].map((rest) => `MATCH (a)-[e]->(b) CALL (a, e, b) { DELETE e ${rest} } ${SWALLOWED}`),
    'MATCH (a:A) DELETE a DETACH DELETE a',
    ':begin\nMATCH (:A)-[e]->(b) DELETE b; CREATE (:C);\n:commit',
    ':begin\nMATCH (a:A) CALL (a) { SET a:C } IN TRANSACTIONS;\n:commit',
  ]);

  agree('in projections', 'CREATE (:A)-[:r]->(:B)-[:r]->(:C)', [
    'MATCH (a:A) CALL (a) { MATCH (a)-->(b) WITH DISTINCT b WHERE NOT (b)-->(a) SET b:D }',
    'MATCH (a:A) CALL (a) { MATCH (:D) WITH count(*) AS n WHERE a:A SET a.n = n }',
    'MATCH (a:A)-->(b) WITH b WHERE EXISTS { (b)-->(a) } SET b:D',
    'UNWIND [1, 1.0, 0.0, -0.0, [1], [1.0]] AS x WITH DISTINCT x CREATE ({x: x})',
    'UNWIND [1, 2] AS x WITH -x AS x ORDER BY -x LIMIT 1 CREATE ({x: x})',
    'UNWIND [9223372036854775807, 1] AS x WITH sum(x) AS sum CREATE ({sum: sum})',
    "UNWIND ['a', 5] AS x CREATE ({all: [y IN x | y], some: x[0..1], plus: +x})",
  ]);

  agree('in MERGE', 'CREATE (a:A {k: 1})-[:r {w: 1}]->(b:B), (a)-[:r {w: 2}]->(b)', [
    'UNWIND [1, 1] AS x MERGE (n:C {k: x}) ON CREATE SET n.k = 2',
    'UNWIND [1, 1] AS x MERGE (n:A {k: x}) ON MATCH SET n.k = 2',
    'UNWIND [1, 1] AS x MERGE (n:C {k: x}) SET n.k = 2',
    'UNWIND [1, 2] AS x MERGE (n:C) ON CREATE SET n.first = x ON MATCH SET n.later = x',
    'MATCH (a:A), (b:B) UNWIND [1, 1, 1] AS x MERGE (a)-[e:r {w: x}]->(b) ON MATCH SET e.w = 7 ON CREATE SET e.w = 8',
    'MATCH (a:A), (b:B) MERGE (b)-[e:r]-(a) CREATE ({w: e.w})',
    'MERGE (a:C {k: 1})-[:r]->(:C {k: a.k})',
  ]);

  agree('with names that differ only in their normal form', 'CREATE (:Caf\u00e9 {`\u00e9`: 1})', [
    'MATCH (n) SET n:Cafe\u0301, n.e\u0301 = 2, n.same = n:Cafe\u0301',
    "MATCH (n) WITH n, 1 AS e\u0301, 2 AS \u00e9 SET n.k = e\u0301, n.j = n['e\u0301']",
  ]);

  agree(
    'on quantified and shortest paths',
    'CREATE (a:A {k: 1})-[:r]->(:B {k: 2})-[:r]->(c:B {k: 3})-[:s]->(d:C {k: 4}), (a)-[:r]->(c), (d)-[:r]->(a)',
    [
      'MATCH (:A) ((x)-[e:r]->(y))+ (z) CREATE ({x: [n IN x | n.k], e: size(e), z: z.k})',
      `MATCH p = (:A) ((x)-->(y) WHERE x.k < y.k){0,2} (:B) ${PATH}`,
      `MATCH p = (:A)-[e WHERE e:r]-{2,3}() ${PATH}`,
      `MATCH p = shortestPath((:A)-[*]->(:B)) ${PATH}`,
      `MATCH (a:A), (z), p = shortestPath((a)-[*]->(z)) WHERE a <> z AND length(p) > 1 ${PATH}`,
      `MATCH p = allShortestPaths(({k: 2})-[*]-(:C)) ${PATH}`,
      `MATCH p = SHORTEST 1 (:A)-->+(:C) WHERE length(p) > 2 ${PATH}`,
      `MATCH ANY SHORTEST (p = (:A)-->+(:C) WHERE length(p) > 2) ${PATH}`,
      `MATCH p = SHORTEST 2 GROUPS (:B)--+(:C) ${PATH}`,
    ],
  );

  const UNIQUE = 'CREATE CONSTRAINT one FOR (n:A) REQUIRE n.k IS UNIQUE;';
  agree("under the file's own constraints", 'CREATE (:A {k: 1}), (:B {k: 1})', [
    `${UNIQUE} UNWIND [1.0, 2, 2] AS x CALL (x) { CREATE (:A {k: x}) } ${SWALLOWED}`,
    `${UNIQUE} CALL apoc.periodic.iterate('MATCH (n:B) RETURN n', 'SET n:C, n:A', {})`,
    `${UNIQUE} DROP CONSTRAINT one; MATCH (n:B) CALL (n) { SET n:A } ${SWALLOWED}`,
    `CREATE CONSTRAINT FOR ()-[e:r]-() REQUIRE (e.k, e.j) IS UNIQUE;
     UNWIND [1, 1, 2] AS x CALL (x) { CREATE ()-[:r {k: 1, j: x}]->() } ${SWALLOWED}`,
  ]);

  test.each([
    '',
    'a,b\n1,\n,2\n,\n"",x',
    '\ufeff\na,b\r\n\r\n1\r1,2,3\n',
    'a,a,\n1,2,3\n',
    ' a , "b" \n \n',
    'a\n"x""y"\n"x\\"y"\n"x\\\\y"\n"x\\y"\nx"y\n"x,\ny"',
    'a\n"x"y',
    'a\n"x',
  ])('in LOAD CSV of %j', async (csv) => {
    const text = `
      LOAD CSV FROM 'file:///engine.csv' AS row CREATE (:Plain {row: [field IN row | coalesce(field, 'null')]});
      LOAD CSV WITH HEADERS FROM 'file:///engine.csv' AS row
      UNWIND keys(row) AS key CREATE (:Named {key: key, field: row[key]});
      LOAD CSV FROM 'file:///other.csv' AS row FIELDTERMINATOR ';' CREATE (:Split {row: row})`;
    const files = new Map().set('file:///engine.csv', csv).set('file:///other.csv', 'a,b;c');
    const { ours, theirs } = await outcomes(text, new Graph(), files);
    expect(ours).toBe(theirs);
  });

  test('but declines a bare scan that deletes the relationships of later rows', async () => {
    const cycle = graphOf(`CREATE (a)${'-[:r]->()'.repeat(5)}-[:r]->(a)`);
    const { ours, theirs } = await outcomes('MATCH ()-[e:r]->() DETACH DELETE endNode(e)', cycle);
    expect(ours).toBe('unsupported');
    expect(theirs).not.toBe('');
  });

  // What each leaves of these nodes depends on the plan, or is not what the definition of Cypher says.
  test.each([
    ['MATCH (a)-->(b) WITH a, b{.*} AS copy SET a = copy WITH DISTINCT copy CREATE (:Out)', 1],
    ['MATCH (a)-->(b) REMOVE a.k WITH keys(b) AS keys WHERE keys = [] CREATE (:Out)', 1],
    ['MATCH (a)-->(b) FOREACH (x IN [1] | SET b:Out) REMOVE a:Out', 1],
    ['MATCH (a:A)-[e]->(b) FOREACH (x IN CASE WHEN (b)-->() THEN [1] END | SET a:Out) DELETE e', 1],
    ['MATCH (a {k: 1}) SET a.j = 1 MERGE (n:A {k: a.j}) ON MATCH SET a.j = 3 - a.j CREATE (:Out)', 2],
    [
      'MATCH (:A)-[e]-() WITH collect(e) AS all UNWIND all AS e WITH e, endNode(e).k AS k DELETE e WITH k WHERE k > 0 CREATE (:Out)',
      2,
    ],
    [
      'MATCH (a:A)-->(b) WITH collect({a: a, b: b}) AS all UNWIND all AS m WITH m.a AS a, m.b AS b CREATE (c) SET c = b REMOVE a.k WITH c WHERE c.k > 0 SET c:Out',
      1,
    ],
    [
      'MATCH (a:A)-->(b) WITH collect([a, b]) AS all UNWIND all AS m WITH m WHERE m[1]:A DETACH DELETE m[0] CREATE (:Out)',
      1,
    ],
    ['MATCH (a) DETACH DELETE a WITH a OPTIONAL MATCH (a)--() CREATE (:Out)', 0],
    ['MATCH (a {k: 1})-->(b) WITH DISTINCT b WHERE NOT EXISTS { (b)-->(a {k: 2}) } CREATE (:Out)', 1],
    ['MATCH (a) WITH DISTINCT sqrt(-a.k) AS x CREATE (:Out)', 2],
  ])('but declines %s', async (text, created) => {
    const { ours, theirs } = await outcomes(text, graphOf('CREATE (a:A {k: 1})-[:r]->(:A {k: 2})-[:r]->(a)'));
    expect(ours).toBe('unsupported');
    expect(theirs.match(/:Out/g) ?? []).toHaveLength(created);
  });
});
