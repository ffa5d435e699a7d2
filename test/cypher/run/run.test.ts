import { expect, test } from 'vitest';
import { parseCypher } from '../../../src/cypher/parse/parse.js';
import { runCypher } from '../../../src/cypher/run/run.js';
import { Graph } from '../../../src/graph/graph.js';

const run = (text, graph = new Graph(), options = {}) =>
  runCypher(parseCypher({ name: 'test.cypher', text }), graph, { parameters: new Map(), ...options });

/** The nodes as `A:B k=1`, then the edges as `0r1 k=1`. */
function shown(graph) {
  const withProperties = (head, entries) =>
    [head, ...entries.map((entry) => entry.join('=')).sort()].join(' ');
  const nodes = [...graph.nodes].map((node) =>
    withProperties(
      [...graph.labels.keys()]
        .filter((label) => graph.labels.get(label).has(node))
        .sort()
        .join(':'),
      [...graph.properties].flatMap(([key, values]) => (values.has(node) ? [[key, values.get(node)]] : [])),
    ),
  );
  const edges = graph
    .allEdges()
    .flatMap((edge) =>
      graph.parallelEdges(edge).map((own) => withProperties(edge.from + edge.type + edge.to, [...own])),
    );
  return [...nodes, ...edges.sort()].join(', ');
}

const START = run('CREATE (:A {k: 1})-[:r {w: 5}]->(:B {k: 0})').after;
const BOTH = 'MATCH (a)-[e]->(b) CALL';

test.each([
  [`${BOTH} apoc.refactor.setType(e, 's') YIELD output SET output.v = 1`, 'A k=1, B k=0, 0s1 v=1 w=5'],
  [`${BOTH} apoc.refactor.invert(e) YIELD output FINISH`, 'A k=1, B k=0, 1r0 w=5'],
  [`${BOTH} apoc.refactor.to(e, a) YIELD output FINISH`, 'A k=1, B k=0, 0r0 w=5'],
  [`${BOTH} apoc.refactor.from(e, b) YIELD output FINISH`, 'A k=1, B k=0, 1r1 w=5'],
  ["CALL apoc.refactor.rename.label('A', 'C')", 'C k=1, B k=0, 0r1 w=5'],
  ["CALL apoc.refactor.rename.type('r', 's')", 'A k=1, B k=0, 0s1 w=5'],
  [`${BOTH} apoc.refactor.rename.nodeProperty('k', 'j', [b]) YIELD total FINISH`, 'A k=1, B j=0, 0r1 w=5'],
  ["CALL apoc.refactor.rename.typeProperty('w', 'v')", 'A k=1, B k=0, 0r1 v=5'],
  [`${BOTH} apoc.refactor.mergeNodes([a, b]) YIELD node FINISH`, 'A:B k=0, 0r0 w=5'],
  [`${BOTH} apoc.refactor.mergeNodes([a, b], {properties: 'discard'}) YIELD node FINISH`, 'A:B k=1, 0r0 w=5'],
  [
    `${BOTH} apoc.refactor.mergeNodes([a, b], {properties: {k: 'combine'}}) YIELD node FINISH`,
    'A:B k=1,0, 0r0 w=5',
  ],
  [`${BOTH} apoc.create.addLabels([a, b], ['C']) YIELD node FINISH`, 'A:C k=1, B:C k=0, 0r1 w=5'],
  [`${BOTH} apoc.create.removeLabels(id(a), ['A']) YIELD node SET node:C`, 'C k=1, B k=0, 0r1 w=5'],
  [
    "MATCH (n) CALL apoc.do.when(n.k = 1, 'SET n.k = $v', '', {n: n, v: 7}) YIELD value SET n:C",
    'A k=7, B:C k=0, 0r1 w=5',
  ],
  [
    `${BOTH} apoc.do.case([false, 'DELETE e', true, 'RETURN 3 AS x'], '', {e: e}) YIELD value SET a.k = value.x`,
    'A k=3, B k=0, 0r1 w=5',
  ],
  [
    "CALL apoc.periodic.iterate('MATCH (n) RETURN n', 'SET n:C, ' + 'n.k = 2 / n.k', {batchSize: 1})",
    'A:C k=2, B k=0, 0r1 w=5',
  ],
  ["CALL apoc.periodic.iterate('MATCH (n) RETURN n', 'SET n:C, n.k = 2 / n.k', {})", 'A k=1, B k=0, 0r1 w=5'],
  ["CALL apoc.periodic.iterate('MATCH (n) RETURN n', 'DELETE n', {})", 'A k=1, B k=0, 0r1 w=5'],
  [
    "CALL apoc.periodic.commit('MATCH (n) WHERE n.k < 3 WITH n LIMIT $l SET n.k = n.k + 1 RETURN count(*)', {l: 1})",
    'A k=3, B k=3, 0r1 w=5',
  ],
  [
    'CALL db.awaitIndexes(); MATCH (a), (b) WHERE id(a) < id(b) CREATE (a)-[:r]->(b)',
    'A k=1, B k=0, 0r1, 0r1 w=5',
  ],
])('%s', (text, expected) => {
  expect(shown(run(text, START).after)).toBe(expected);
  expect(shown(START)).toBe('A k=1, B k=0, 0r1 w=5');
});

test.each([
  ['MATCH (n:A) «DELETE n»', 'aborted'],
  ['«MERGE (:A {k: null})»', 'aborted'],
  ['MATCH (n) «SET n.k = {a: 1}»', 'aborted'],
  ['MATCH (n:None) SET n.k = «$missing»', 'aborted'],
  ['MATCH (n) DETACH DELETE n «RETURN n.k»', 'aborted'],
  ['MATCH (n) DETACH DELETE n «RETURN n.never»', 'unsupported'],
  ["«LOAD CSV FROM 'file:///a.csv' AS row» CREATE ()", 'unsupported'],
  ["«MATCH (a), (b)» CALL apoc.create.node(['A'], {}) YIELD node FINISH", 'unsupported'],
  [
    'CREATE (a:C)-[:r]->(b:D), (a)-[:r]->(b); MATCH «p = shortestPath((:C)-[*]->(:D))» DELETE p',
    'unsupported',
  ],
  ['CREATE (); «CALL my.procedure()»', 'unsupported'],
  ["«CALL apoc.periodic.commit('RETURN 1 LIMIT 1')»", 'unsupported'],
  ['«MATCH (n) WHERE isEmpty(n.k)» MATCH (n)-[:r]-() SET n:C', 'aborted'],
  ['«MATCH (n) WHERE isEmpty(n.k)» MATCH (n)-[:s]-() SET n:C', 'unsupported'],
  ['MATCH (n) WITH n, n.k AS k «MATCH (n)-[:s]-() WHERE isEmpty(k)» SET n:C', 'unsupported'],
])('%s is %s', (marked, kind) => {
  const span = { start: marked.indexOf('«'), end: marked.indexOf('»') - 1 };
  expect(run(marked.replace(/[«»]/g, ''), START)).toMatchObject({ kind, span });
});

test('each statement is observed with a graph of its own, in which no number is used twice', () => {
  const seen = [];
  run('CREATE (:C); MATCH (n:C) DELETE n; CREATE (:C)', START, { observe: (_, graph) => seen.push(graph) });
  expect(seen.map(({ nodes }) => [...nodes].join(''))).toEqual(['012', '01', '013']);
});

test('UUIDs differ within a run, and are the same in each run', () => {
  const uuids = () => [
    ...run('MATCH (n) SET n.id = randomUUID()', START).after.properties.get('id').values(),
  ];
  expect(new Set([...uuids(), ...uuids()]).size).toBe(2);
});

test('a procedure for one row changes what the MATCH before it finds next', () => {
  const text = `CREATE (:T)-[:r]->()-[:r]->();
    MATCH (:T)-[:r]->(b) CALL apoc.create.addLabels(b, ['T']) YIELD node RETURN count(*)`;
  expect(shown(run(text).after)).toBe('T, T, T, 0r1, 1r2');
});

test('a constraint of the file fails only a batch whose errors are swallowed', () => {
  const text =
    'CREATE CONSTRAINT FOR (n:A) REQUIRE n.k IS UNIQUE; CALL { CREATE (:A {k: 1}) } IN TRANSACTIONS';
  expect(run(text, START).after.nodes.size).toBe(3);
  expect(run(`${text} ON ERROR CONTINUE`, START).after.nodes.size).toBe(2);
});

test.each([
  ['CONCURRENT TRANSACTIONS OF 1 ROW ON ERROR CONTINUE', true, ' k=3'],
  ['CONCURRENT TRANSACTIONS OF 1 ROW ON ERROR CONTINUE', false, ' k=2,  k=3'],
  ['CONCURRENT TRANSACTIONS OF 1 ROW', true, ' k=2,  k=3'],
  ['TRANSACTIONS OF 1 ROW ON ERROR CONTINUE', true, ' k=2,  k=3'],
])('IN %s, with losesBatch %s', (batches, losesBatch, expected) => {
  const text = `UNWIND [1, 2, 3] AS k CALL (k) { WITH k AS j WHERE j > 1 CREATE ({k: j}) } IN ${batches}`;
  const { after, lostBatch } = run(text, new Graph(), { losesBatch });
  expect(shown(after)).toBe(expected);
  expect(lostBatch?.start).toBe(after.nodes.size === 1 ? text.indexOf('CALL') : undefined);
});

test('the trace has the choices behind each write, and keeps a failed batch apart', () => {
  const trace = [];
  const text = `MATCH (a:A) UNWIND [0, 2] AS x
    CALL (a, x) { CREATE (:C) SET a.k = 4 / x } IN TRANSACTIONS OF 1 ROW ON ERROR CONTINUE`;
  run(text, START, { trace });
  const ofKind = (events, kind) => events.filter((event) => event.kind === kind);
  const choices = (events) => ofKind(events, 'created').map(({ origin }) => [...origin.values()]);
  const { entity } = trace[0].entities[0];
  expect(choices(trace)).toEqual([[entity, 0n, 1n]]);
  expect(choices(ofKind(trace, 'failed')[0].events)).toEqual([[entity, 0n, 0n]]);
  expect(ofKind(trace, 'property')).toMatchObject([{ entity, key: 'k', value: 2n }]);
});
