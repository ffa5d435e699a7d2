// Small dense graphs, in which most patterns have several matches.
import { Graph } from '../../../src/graph/graph.js';
import { Random } from './random.js';
import { ACCENTED, edgeType, propertiesOf, WORDS } from './words.js';

/** The nodes and edges as lists. The ends of an edge are positions in the list of nodes. */
export function partsOf(graph) {
  const numbers = [...graph.nodes];
  const nodes = numbers.map((node) => ({
    labels: [...graph.labels.keys()].filter((label) => graph.labels.get(label).has(node)),
    properties: new Map(
      [...graph.properties].flatMap(([key, values]) => (values.has(node) ? [[key, values.get(node)]] : [])),
    ),
  }));
  const positions = new Map(numbers.map((node, position) => [node, position]));
  const edges = graph.allEdges().flatMap((edge) => {
    const ends = { from: positions.get(edge.from), to: positions.get(edge.to) };
    return graph.parallelEdges(edge).map((properties) => ({ ...ends, type: edge.type, properties }));
  });
  return { nodes, edges };
}

export function graphOf({ nodes, edges }) {
  const graph = Graph.withNodes(nodes.length);
  nodes.forEach(({ labels, properties }, node) => {
    for (const label of labels) graph.addLabel(node, label);
    for (const [key, value] of properties) graph.setProperty(node, key, value);
  });
  for (const { properties, ...edge } of edges) graph.addParallelEdge(edge, properties);
  return graph;
}

export function generateGraph(seed) {
  const random = new Random(seed, 1);
  const filled = random.pick([0.5, 0.8, 0.8, 1]);
  const accents = random.pick([0, 0, 0.4]);
  const nodes = random.several(2 + random.count(2, 4, 3, 1), () => ({
    labels: [
      ...WORDS.labels.filter(() => random.chance(0.62)),
      ...ACCENTED.filter(() => random.chance(accents)),
    ],
    properties: propertiesOf(random, filled),
  }));
  const edges = [];
  for (let count = 1 + random.count(0.5, 1, 2, 4, 4, 3, 2); count > 0; count--) {
    const from = random.below(nodes.length);
    const to = random.chance(0.12) ? from : (from + 1 + random.below(nodes.length - 1)) % nodes.length;
    const edge =
      edges.length > 0 && random.chance(0.2) ? random.pick(edges) : { from, type: edgeType(random), to };
    edges.push({ ...edge, properties: propertiesOf(random, filled * 0.9) });
  }
  return graphOf({ nodes, edges });
}

/** The same graph with its nodes and edges in another order. The nodes are numbered anew. */
export function reordered(graph, seed) {
  const random = new Random(seed, 2);
  const { nodes, edges } = partsOf(graph);
  const order = random.shuffled(nodes.keys());
  return graphOf({
    nodes: order.map((position) => ({ ...nodes[position], labels: random.shuffled(nodes[position].labels) })),
    edges: random
      .shuffled(edges)
      .map((edge) => ({ ...edge, from: order.indexOf(edge.from), to: order.indexOf(edge.to) })),
  });
}
