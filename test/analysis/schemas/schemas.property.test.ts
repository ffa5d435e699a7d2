import fc from 'fast-check';
import { expect, test } from 'vitest';
import { conformance } from '../../../src/analysis/schemas/conformance.js';
import { consistency, subsumption } from '../../../src/analysis/schemas/decide.js';
import { findDegrees } from '../../../src/analysis/schemas/degrees.js';
import { Alphabet } from '../../../src/analysis/schemas/ports.js';
import { conditionOf } from '../../../src/analysis/schemas/schema.js';
import { Graph } from '../../../src/graph/graph.js';
import { readGraph } from '../../../src/graph/read.js';
import { writeGraph } from '../../../src/graph/write.js';
import { range } from '../../../src/logic/collections.js';
import { Budget } from '../../../src/solver/budget.js';
import { allGraphs } from '../../support/brute-force.js';
import { packedCopy } from '../../support/packed.js';
import { forAll } from '../../support/property.js';
import { conditions, conformsByDefinition, parsed, schemas, splitOn, viewOf } from './definition.js';

// No schema mentions `c`.
const SMALL = [
  ...allGraphs(2, { edges: ['a', 'b'] }),
  ...allGraphs(2, { edges: ['a', 'c'] }),
  ...allGraphs(3, { edges: ['a'] }),
  ...allGraphs(1, { edges: ['a', 'b', 'c'] }),
].map(viewOf);

const graphs = fc
  .array(fc.record({ from: fc.nat(3), type: fc.constantFrom(...'aabc'), to: fc.nat(3) }), { maxLength: 6 })
  .map((edges) => {
    const graph = Graph.withNodes(4);
    for (const edge of edges) graph.addEdge(edge);
    return graph;
  });

const MODES = [
  { mode: 'forwards', bidirectional: false, incoming: false },
  { mode: 'both ways', bidirectional: true, incoming: false },
  { mode: 'with incoming counts', bidirectional: true, incoming: true },
];

test.each(MODES)('conformance is the definition, $mode', async ({ bidirectional, incoming }) => {
  await forAll(60, [schemas(incoming), fc.array(graphs, { minLength: 5, maxLength: 8 })], (schema, some) => {
    const read = parsed(schema);
    for (const graph of some) {
      const { mismatch } = conformance(graph, 0, read, bidirectional, new Budget());
      expect(mismatch === undefined).toBe(conformsByDefinition(viewOf(graph), schema, bidirectional));
      if (mismatch === undefined) continue;
      const end = mismatch.path.reduce((at, { from, to }) => (at === from ? to : at === to ? from : NaN), 0);
      expect([end, mismatch.path.every((edge) => graph.hasEdge(edge))]).toEqual([mismatch.node, true]);
    }
  });
});

test.each(MODES)(
  'a packed graph fails in the same way, however many other nodes it has, $mode',
  async ({ bidirectional, incoming }) => {
    await forAll(
      30,
      [schemas(incoming), fc.array(graphs, { minLength: 5, maxLength: 8 }), fc.nat(70)],
      (schema, some, others) => {
        const read = parsed(schema);
        const outcomeOn = (graph) => conformance(graph, 0, read, bidirectional, new Budget());
        for (const graph of some) {
          const expected = outcomeOn(readGraph({ name: 'g.json', text: JSON.stringify(writeGraph(graph)) }));
          const larger = graph.clone();
          range(others).forEach(() => larger.addNode());
          for (const edge of graph.allEdges()) larger.addParallelEdge(edge, new Map());
          expect(outcomeOn(packedCopy(larger))).toEqual(expected);
        }
      },
    );
  },
);

test.each(MODES)('consistency agrees with brute force, $mode', async ({ bidirectional, incoming }) => {
  await forAll(100, [schemas(incoming)], (schema) => {
    const outcome = consistency(parsed(schema), bidirectional, new Budget());
    const conforms = (view) => conformsByDefinition(view, schema, bidirectional);
    if (outcome.kind === 'consistent') expect(conforms(viewOf(outcome.graph))).toBe(true);
    else if (outcome.kind === 'inconsistent') expect(SMALL.find(conforms)).toBeUndefined();
    else expect(incoming).toBe(true);
  });
});

test.each(MODES)('subsumption agrees with brute force, $mode', async ({ bidirectional, incoming }) => {
  const seen = new Set();
  await forAll(60, [schemas(incoming), schemas(incoming), fc.nat(5)], (old, other, changed) => {
    // Unrelated schemas mostly differ at the root.
    const next = changed < 3 ? old.with(changed, other[changed]) : other;
    const outcome = subsumption(parsed(old), parsed(next), bidirectional, new Budget());
    const separates = (view) =>
      conformsByDefinition(view, old, bidirectional) && !conformsByDefinition(view, next, bidirectional);
    seen.add(outcome.kind);
    if (outcome.kind === 'refuted') expect(separates(viewOf(outcome.graph))).toBe(true);
    else if (outcome.kind === 'compatible') expect(SMALL.find(separates)).toBeUndefined();
    else expect(incoming).toBe(true);
  });
  expect([...seen]).toEqual(expect.arrayContaining(['compatible', 'refuted']));
});

test.each(MODES)('splitting nodes into cases changes nothing, $mode', async ({ bidirectional, incoming }) => {
  await forAll(20, [schemas(incoming), conditions(incoming)], (schema, condition) => {
    const [whole, split] = [schema, splitOn(schema, condition)].map(parsed);
    expect(subsumption(whole, split, bidirectional, new Budget()).kind).toBe('compatible');
    expect(subsumption(split, whole, bidirectional, new Budget()).kind).toBe('compatible');
  });
});

test('the local check agrees with trying all degrees', async () => {
  const alphabet = new Alphabet(['a', 'b', 'c']);
  const meets = (rules, degrees) => {
    const out = alphabet.types.flatMap((type, number) => range(degrees[number]).map(() => ({ type })));
    return rules.every((rule) => rule.holds({ out, in: [] }));
  };
  const all = range(7 ** 3).map((code) => [1, 7, 49].map((unit) => Math.floor(code / unit) % 7));
  await forAll(150, [fc.array(conditions(false, 5), { minLength: 2, maxLength: 5 })], (rules) => {
    const condition = conditionOf(parsed([{ edges: [], rules }]).nodes[0]);
    const found = findDegrees(condition, new Map(), [0, 2, 4], alphabet, new Budget());
    const candidates = found ? [[0, 2, 4].map((port) => found.get(port) ?? 0)] : all;
    expect(candidates.some((degrees) => meets(rules, degrees))).toBe(found !== undefined);
  });
});
