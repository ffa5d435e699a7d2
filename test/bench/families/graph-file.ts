// Large graph files, for `check` and `schema conforms`.
import { range } from '../../../src/logic/collections.js';
import { problem } from './problem.js';
import { seeded } from './random.js';

const WIDTH = 200;
const RULES = [
  ['ends', 'edge IN: Folder -> Folder'],
  ['rooted', 'every Folder is some(IN*, {root})'],
  ['no_cycles', 'acyclic IN'],
  ['connected', 'root is only((IN | ^IN | LINK)*, Folder)'],
  ['private_stays', 'every Private is only(LINK*, Private)'],
  ['public_stays', 'every Folder & !Private is only(LINK*, !Private)'],
];

/** `size` edges: a deep tree of folders, and links that stay in their zone but for one. */
export function graphFile({ size, seed }) {
  const random = seeded(seed);
  const count = 2 * Math.ceil(size / 4);
  const edge = (from, type, to) => ({ from: `n${from}`, type, to: `n${to}` });
  // The odd nodes are private, and the root has the link that crosses over.
  const nodes = range(count).map((n) => ({
    id: `n${n}`,
    labels: n % 2 ? ['Folder', 'Private'] : ['Folder'],
  }));
  const edges = range(count).flatMap((n) => [
    n === 0 ? edge(0, 'LINK', 1) : edge(n, 'IN', n - 1 - random.below(Math.min(n, WIDTH))),
    edge(n, 'LINK', 2 * random.below(count / 2) + (n % 2)),
  ]);
  return {
    kb: problem(RULES, []).kb,
    graph: JSON.stringify({ nodes, edges, names: { root: 'n0' } }),
    violated: ['public_stays'],
  };
}

const TREE_RULES = [
  ['rooted', 'every Folder is some(IN*, {root})'],
  ['one_parent', 'every Folder is atmost(1, IN)'],
  ['no_cycles', 'acyclic IN'],
  ['keyed', 'unique Folder by .key'],
];

/**
 * `size` folders, each in a random earlier one. If it `isBroken`, the second is in the last and the one before
 * it, which cuts a large part off from the root, and one key in ten is that of the next folder.
 */
export function treeFile({ size, seed, isBroken }) {
  const random = seeded(seed);
  const edge = (from, to) => ({ from: `n${from}`, type: 'IN', to: `n${to}` });
  const keyOf = (n) => `key-${isBroken && n % 10 === 0 ? n + 1 : n}`;
  const nodes = range(size).map((n) => ({ id: `n${n}`, labels: ['Folder'], properties: { key: keyOf(n) } }));
  const edgesFrom = (n) => {
    if (isBroken && n === 1) return [edge(1, size - 1), edge(1, size - 2)];
    return n === 0 ? [] : edge(n, isBroken && n >= size - 2 ? 1 : random.below(n));
  };
  return {
    kb: problem(TREE_RULES, []).kb,
    graph: JSON.stringify({ nodes, edges: range(size).flatMap(edgesFrom), names: { root: 'n0' } }),
    violated: isBroken ? TREE_RULES.map(([name]) => name) : [],
  };
}

/** The text of a graph with `size` edges, which `edgeAt` gives by number. */
const withEdges = (edgeAt) => (size) => {
  const triples = range(size).map((index) => edgeAt(index, size));
  const last = triples.reduce((most, [from, , to]) => Math.max(most, from, to), 0);
  const nodes = range(last + 1).map((node) => ({ id: `n${node}` }));
  const edges = triples.map(([from, type, to]) => ({ from: `n${from}`, type, to: `n${to}` }));
  return JSON.stringify({ nodes, edges, names: { root: 'n0' } });
};

const chain = withEdges((index) => [index, 'a', index + 1]);

export const SCHEMA_GRAPHS = {
  'one chain': { schema: 'root A node A { a -> A require atmost(1, a) }', graph: chain, verdict: 'conforms' },
  'one chain whose last node fails': {
    schema: 'root A node A { a -> A require some(a) }',
    graph: chain,
    verdict: 'violated',
  },
  'five edges a node, two schema nodes for each, `--bidirectional`': {
    schema: 'root A node A { any -> A | B require exactly(5, any) } node B { any -> A require some(^t0) }',
    graph: withEdges((index, size) => {
      const from = Math.floor(index / 5);
      return [from, `t${index % 5}`, (from * (1 + 7918 * (index % 5)) + 1) % (size / 5)];
    }),
    flags: ['--bidirectional'],
    verdict: 'conforms',
  },
};
