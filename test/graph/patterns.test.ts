// `match` and `_` on concrete graphs.
import { expect, test } from 'vitest';
import { fact } from '../../src/analysis/queries/facts.js';
import { depthFor } from '../../src/analysis/queries/setting.js';
import { compile } from '../../src/api/compile.js';
import { compareQueries } from '../../src/api/query.js';
import { parseCypher } from '../../src/cypher/parse/parse.js';
import { runCypher } from '../../src/cypher/run/run.js';
import { Graph } from '../../src/graph/graph.js';
import { ANY } from '../../src/logic/terms.js';
import { apply, check, implies, repeat, verdictsOf } from '../support/library.js';

const chain = repeat(60, (at) => `?x${at} -[r]-> ?x${at + 1}`, ', ');
const complete = {
  nodes: [{ id: 'a', labels: ['A'] }, { id: 'b' }],
  edges: ['aa', 'ab', 'ba', 'bb'].map(([from, to]) => ({ from, type: 'r', to })),
};

test('a long pattern is checked without listing its matches', async () => {
  const rules = [
    `match ${chain} then ?x0 -[r]-> ?x60`,
    `match ${chain} then ?x60 is A`,
    `match ?x0 is A then ${chain}, ?x60 -[s]-> ?y`,
  ];
  expect(await verdictsOf(check(rules, complete))).toEqual(['holds', 'violated', 'violated']);
});

test('a counterexample to a long pattern is confirmed without listing its matches', async () => {
  const premises = ['path anywhere within r', 'exists A and exists !A'];
  expect((await implies(premises, [`match ${chain} then ?x60 is A`])).verdict).toBe('refuted');
});

test('a query has an answer that a long one lacks', async () => {
  const content = `query Short(?x): ?x -[r]-> ?x, ?x -[r]-> ?y, ?y -[r]-> ?x, ?y -[r]-> ?y
    query Long(?x0): ${chain}, ?x60 -[s]-> ?y`;
  const options = { file: { name: 'a.q', content }, sides: ['Short', 'Long'], bothWays: false };
  expect((await compareQueries(options)).verdict).toBe('refuted');
});

test('a union can have more members than a call has arguments', () => {
  expect(depthFor(new Array(200_000).fill([fact(ANY, 0)]))).toBe(depthFor([[fact(ANY, 0)]]));
});

test.each([
  ['edge t += _', ['0 t 1', '1 t 2']],
  ['edge t += _ except(r)', ['1 t 2']],
  ['edge t += ^r; edge t += _ / _', ['0 t 0', '0 t 2', '1 t 0', '1 t 1']],
  ['if match ?x -[r]-> ?y then ?y -[_]-> ?z { edge t += r }', ['0 t 1']],
  ['if match ?x -[_]-> ?y then ?y -[_]-> ?z || ?x is A { edge t += r } else { edge t += ^r }', ['1 t 0']],
])('`apply` and the compiled Cypher agree on %s', async (content, added) => {
  const edges = [
    { from: 0, type: 'r', to: 1 },
    { from: 1, type: 'unmentioned', to: 2 },
  ];
  const addedIn = (all) =>
    [...all].flatMap(({ from, type, to }) => (type === 't' ? `${from} t ${to}` : [])).sort();
  const { graph } = await apply(content, {
    nodes: ['0', '1', '2'].map((id) => ({ id })),
    edges: edges.map(({ from, type, to }) => ({ from: `${from}`, type, to: `${to}` })),
  });
  expect(addedIn(graph.edges)).toEqual(added);

  const before = Graph.withNodes(3);
  for (const edge of edges) before.addEdge(edge);
  const { cypher } = await compile({ script: { name: 's.act', content }, bind: [] });
  const run = runCypher(parseCypher({ name: 's.cypher', text: cypher }), before, { parameters: new Map() });
  expect(addedIn(run.after.allEdges())).toEqual(added);
});
