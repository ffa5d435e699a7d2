import { expect, test } from 'vitest';
import { parseCypher } from '../../src/cypher/parse/parse.js';
import { runCypher } from '../../src/cypher/run/run.js';
import { Graph } from '../../src/graph/graph.js';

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
  ['CREATE (); «CALL my.procedure()»', 'unsupported'],
  ["«CALL apoc.periodic.commit('RETURN 1 LIMIT 1')»", 'unsupported'],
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
