// Containment and rewritings against the answers on small graphs.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { minimalSets } from '../../../src/analysis/queries/minimal-sets.js';
import { Evaluator } from '../../../src/graph/evaluate.js';
import { Graph } from '../../../src/graph/graph.js';
import { join } from '../../../src/graph/matches.js';
import { readGraph } from '../../../src/graph/read.js';
import { readKnowledgeBase } from '../../../src/language/knowledge-base.js';
import { readQueries } from '../../../src/language/queries.js';
import { allGraphs } from '../../support/brute-force.js';
import { kbFile } from '../../support/library.js';
import { forAll } from '../../support/property.js';
import { compare, declare, rewrite } from './ask.js';

const larger = fc.array(fc.tuple(fc.nat(3), fc.constantFrom('a', 'a', 'b', 'c', 'A'), fc.nat(3)), {
  minLength: 2,
  maxLength: 7,
});
const GRAPHS = [
  ...allGraphs(1, { edges: ['a', 'b', 'c'], labels: ['A'] }),
  ...allGraphs(2, { edges: ['a', 'b'] }),
  ...fc.sample(larger, { seed: 1, numRuns: 100 }).map((edges) => {
    const graph = Graph.withNodes(4);
    for (const [from, type, to] of edges)
      if (type === 'A') graph.addLabel(from, type);
      else graph.addEdge({ from, type, to });
    return graph;
  }),
];

const few = (item, maxLength, minLength = 1) => fc.array(item, { minLength, maxLength });
const PLAIN = ['a', 'a', 'b', '_*', '(a | b)', '^a', '[A]'];
const ALL = [...PLAIN, '_', 'a*', 'a*', 'b*', 'a?'];

function unions(steps) {
  const role = few(fc.constantFrom(...steps), 2).map((parts) => parts.join(' / '));
  const node = fc.constantFrom('?x', '?y', '?z');
  const atom = (from, to) => fc.tuple(from, role, to).map(([x, path, y]) => `${x} -[${path}]-> ${y}`);
  const pattern = fc.tuple(atom(fc.constant('?x'), fc.constant('?y')), few(atom(node, node), 1, 0));
  return few(
    pattern.map((atoms) => atoms.flat().join(', ')),
    2,
  );
}

const FULL = [
  'path a within b',
  'path a / a within a',
  'path a within ^a',
  'path b within a | ^a',
  'path a / _* within b',
  'path a within ^_*',
  'edge a: A -> any',
  'every A is only(b, !A)',
  'every !A is loop(b)',
  'every any is atmost(1, a)',
  'match ?x -[a]-> ?y, ?x -[b]-> ?z then ?y = ?z || ?z is A',
];
const dependencies = (pool) => fc.uniqueArray(fc.constantFrom(...pool), { maxLength: 2 });

function models(kb, graphs = GRAPHS) {
  const { constraints } = readKnowledgeBase({ name: 'k', text: kbFile(kb).content }, undefined, true);
  return graphs.filter((graph) =>
    constraints.every(({ statement }) => new Evaluator(graph).holds(statement)),
  );
}

function answersIn(text) {
  const { queries } = readQueries({ name: 'q', text }, new Map());
  return (name, graph) => {
    const now = new Evaluator(graph);
    const rows = queries
      .filter((query) => query.name === name)
      .flatMap(({ head, atoms }) =>
        [...join(atoms, new Map(), now, () => {})].map((match) => head.map((each) => match.get(each)).join()),
      );
    return [...new Set(rows)].sort();
  };
}

test.each([
  ['without constraints', ALL, fc.constant([])],
  ['under full dependencies', PLAIN, dependencies(FULL)],
])('containment is decided %s', async (_, steps, constraints) => {
  const verdicts = new Set();
  await forAll(60, [unions(steps), unions(steps), constraints], async (left, right, kb) => {
    const text = declare('L', left) + declare('R', right);
    const answers = answersIn(text);
    const differs = (graph) => {
      const others = answers('R', graph);
      return answers('L', graph).some((row) => !others.includes(row));
    };
    const { verdict, counterexample } = await compare(text, ['L', 'R'], kb);
    verdicts.add(verdict);
    if (verdict === 'contained') return expect(models(kb).find(differs)).toBeUndefined();
    const graph = readGraph({ name: 'g', text: JSON.stringify(counterexample.before) });
    expect(models(kb, [graph]).some(differs)).toBe(true);
  });
  expect([...verdicts].sort()).toEqual(['contained', 'refuted']);
});

test('each rewriting reads back, and has the answers of the query', async () => {
  const steps = ['a', 'a', 'b', '^a', '[A]', '_*', 'a*', 'b?'];
  const constraints = dependencies([
    'path a within b',
    'edge a: A -> any',
    'every any is atmost(1, a)',
    'path b within a | ^a',
  ]);
  await forAll(10, [unions(steps), unions(steps), constraints], async ([query], view, kb) => {
    const { q, rewritings } = await rewrite(declare('Q', query), declare('V', view), kb);
    const answers = answersIn(q + declare('Q', query));
    const checked = [...new Set([rewritings[0], rewritings[rewritings.length >> 1], rewritings.at(-1)])];
    for (const graph of models(kb, GRAPHS.slice(-150))) {
      const expected = answers('Q', graph).join(' ');
      expect(checked.filter((name) => answers(name, graph).join(' ') !== expected)).toEqual([]);
    }
  });
});

test('all minimal sets are found, once each', async () => {
  const items = [0, 1, 2, 3, 4, 5];
  await forAll(100, [few(fc.subarray(items), 6, 0)], (sets) => {
    const within = (part, whole) => part.every((item) => whole.includes(item));
    const minimal = sets.filter(
      (set) => !sets.some((other) => other.length < set.length && within(other, set)),
    );
    const found = [...minimalSets(items, (chosen) => sets.some((set) => within(set, chosen)))];
    expect(found.map(String).sort()).toEqual([...new Set(minimal.map(String))].sort());
  });
});
