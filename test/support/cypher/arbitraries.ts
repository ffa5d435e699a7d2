// The generator for fast-check. A smaller seed is no simpler, so these do not shrink.
import fc from 'fast-check';
import { generateFile, generateGraph } from './generate.js';
import { graphOf, partsOf } from './graphs.js';

const seeds = fc.noShrink(fc.nat());

export const everydayFiles = seeds.map((seed) => generateFile(seed, { everyday: true }));

/** From none to all of the nodes of a generated graph, since few constraints hold on a whole one. */
export const propertyGraphs = fc.tuple(seeds, fc.nat(5)).map(([seed, size]) => {
  const { nodes, edges } = partsOf(generateGraph(seed));
  return graphOf({
    nodes: nodes.slice(0, size),
    edges: edges.filter(({ from, to }) => from < size && to < size),
  });
});
