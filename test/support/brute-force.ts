import { Graph } from '../../src/graph/graph.js';

/** Every graph with `size` nodes over these words. `values` are those that each key can have. */
export function* allGraphs(size, { labels = [], edges = [], names = [], keys = [], values = [] }) {
  const nodes = [...Array(size).keys()];
  const slots = [
    ...nodes.flatMap((node) => labels.map((label) => [() => {}, (graph) => graph.addLabel(node, label)])),
    ...nodes.flatMap((from) =>
      nodes.flatMap((to) => edges.map((type) => [() => {}, (graph) => graph.addEdge({ from, type, to })])),
    ),
    ...nodes.flatMap((node) =>
      keys.map((key) =>
        [undefined, ...values].map((value) => (graph) => graph.setProperty(node, key, value)),
      ),
    ),
    // Nodes are interchangeable, so a name needs only one more than the names before it.
    ...names.map((name, index) =>
      nodes.slice(0, index + 1).map((node) => (graph) => graph.names.set(name, node)),
    ),
  ];
  const total = slots.reduce((product, options) => product * options.length, 1);
  for (let code = 0; code < total; code++) {
    const graph = Graph.withNodes(size);
    let rest = code;
    for (const options of slots) {
      options[rest % options.length](graph);
      rest = Math.floor(rest / options.length);
    }
    yield graph;
  }
}
