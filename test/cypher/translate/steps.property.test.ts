// The steps that the tableau gets, run on the graph of a real run, must end in the graph that the run ends in.
import { expect, test } from 'vitest';
import { Node } from '../../../src/cypher/run/data.js';
import { SPARE } from '../../../src/cypher/translate/steps/lowering.js';
import { Steps } from '../../../src/cypher/translate/steps/steps.js';
import { Graph } from '../../../src/graph/graph.js';
import { run } from '../../../src/graph/run.js';
import { generateFile, generateGraph, WORDS } from '../../support/cypher/generate.js';
import { TooLarge } from '../../support/facts/checker.js';
import { checkRun, prepared } from '../../support/facts/link.js';
import { keyOf } from '../../support/facts/structure.js';
import { seeds } from '../../support/seeds.js';

const ASKED = { label: WORDS.labels, edge: WORDS.types, key: WORDS.keys };
const MAX_NODES = 12;

/** The graph before the run, with the nodes that it creates as spare ones, and each unknown as the run has it. */
function startOf(nodes, checker, unknowns) {
  const { old, initial } = checker.structure;
  const graph = Graph.withNodes(nodes.length);
  nodes.forEach((node, number) => {
    if (!old.has(node)) graph.addLabel(number, SPARE.name);
    for (const label of initial.get(node).labels) graph.addLabel(number, label);
    for (const [key, value] of initial.get(node).properties) graph.setProperty(number, key, value);
  });
  for (const { from, type, to } of [...old].filter((entity) => !(entity instanceof Node)))
    graph.addEdge({ from: nodes.indexOf(from), type, to: nodes.indexOf(to) });
  for (const [name, { nodes: variables, formula, value }] of unknowns)
    for (const from of nodes.keys())
      for (const to of variables.length === 2 ? nodes.keys() : [from]) {
        const given = new Map(variables.map((each, index) => [each, nodes[[from, to][index]]]));
        if (value !== undefined) graph.setProperty(from, name, checker.value(value, given) ?? undefined);
        else if (!checker.truth(formula, given)) continue;
        else if (variables.length === 2) graph.addEdge({ from, type: name, to });
        else graph.addLabel(from, name);
      }
  return graph;
}

/** `read` answers for the nodes that are left, by their numbers. */
const described = (numbers, read) =>
  numbers.flatMap((node) => [
    `${node}:${ASKED.label.filter((label) => read.hasLabel(node, label))}`,
    ...ASKED.key.map((key) => `${node}.${key} = ${keyOf(read.valueOf(node, key) ?? null)}`),
    ...ASKED.edge.map((type) => `${node} ${type} ${numbers.filter((to) => read.joins(node, type, to))}`),
  ]);

function compare(script, checker) {
  const nodes = checker.structure.entities.filter((entity) => entity instanceof Node);
  if (nodes.length > MAX_NODES) return false;
  const steps = new Steps(script.translation, ASKED);
  const { kind, after } = run(steps.all, startOf(nodes, checker, steps.lowering.unknowns));
  expect(kind, script.text).toBe('completed');
  const bySteps = described([...after.nodes], {
    hasLabel: (node, label) => after.labels.get(label)?.has(node),
    valueOf: (node, key) => after.valueOf(node, key),
    joins: (from, type, to) => after.hasEdge({ from, type, to }),
  });
  const real = described(
    [...nodes.keys()].filter((number) => !nodes[number].deleted),
    {
      hasLabel: (node, label) => nodes[node].labels.has(label),
      valueOf: (node, key) => nodes[node].properties.get(key),
      joins: (from, type, to) =>
        nodes[from].relationships.some(
          (edge) => !edge.deleted && edge.type === type && edge.from === nodes[from] && edge.to === nodes[to],
        ),
    },
  );
  expect(bySteps, script.text).toEqual(real);
  return true;
}

test.each([true, false])('the steps end as the run does (everyday files: %s)', (everyday) => {
  let [runs, compared] = [0, 0];
  for (const seed of seeds(80)) {
    const script = prepared(generateFile(seed, { everyday }));
    for (const graph of [2 * seed, 2 * seed + 1].map((each) => generateGraph(each))) {
      const { checker } = checkRun(script, script.translation, graph);
      runs++;
      try {
        if (checker !== undefined && compare(script, checker)) compared++;
      } catch (error) {
        if (!(error instanceof TooLarge)) throw error;
      }
    }
  }
  expect(compared).toBeGreaterThan(0.6 * runs);
});
