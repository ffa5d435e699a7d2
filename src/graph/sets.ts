/** Operations on sets of nodes. No set is changed once made, so a result may be one of the arguments. */
import { NO_NODES, type Nodes } from './graph.js';
import { DenseNodes } from './listed-nodes.js';
import { MANY_NODES } from './sizes.js';

/** A set that is still being made. */
export type GrowingNodes = Set<number> | DenseNodes;

/** A set that has less than one in so many of the numbers up to a node is too sparse for a bit for each. */
const SPARSEST = 1024;

/** Adds the node, and returns the set to go on with, as one that grows large moves to typed arrays. */
export function withNode(nodes: GrowingNodes, node: number): GrowingNodes {
  const { size } = nodes.add(node);
  return size >= MANY_NODES && nodes instanceof Set && size * SPARSEST > node ? new DenseNodes(nodes) : nodes;
}

/** The same for several nodes. */
export function withNodes(nodes: GrowingNodes, more: Iterable<number>): GrowingNodes {
  for (const node of more) nodes = withNode(nodes, node);
  return nodes;
}

export const setOf = (nodes: Iterable<number>): GrowingNodes => withNodes(new Set(), nodes);

export const only = (node: number): Nodes => new Set<number>().add(node);

export function filter(nodes: Iterable<number>, keep: (node: number) => boolean): Nodes {
  let kept: GrowingNodes | undefined;
  for (const node of nodes) if (keep(node)) kept = withNode(kept ?? new Set(), node);
  return kept ?? NO_NODES;
}

export function intersect(left: Nodes, right: Nodes): Nodes {
  if (left.size > right.size) return intersect(right, left);
  return left.size === 0 ? NO_NODES : filter(left, (node) => right.has(node));
}

export function subtract(left: Nodes, right: Nodes): Nodes {
  return left.size === 0 || right.size === 0 ? left : filter(left, (node) => !right.has(node));
}

/** The union of the sets that `nodesOf` gives for the items. */
export function uniteOver<Item>(items: Iterable<Item>, nodesOf: (item: Item) => Nodes): Nodes {
  let first = NO_NODES;
  let united: GrowingNodes | undefined;
  for (const item of items) {
    const nodes = nodesOf(item);
    if (nodes.size === 0 || nodes === first) continue;
    if (first.size === 0) first = nodes;
    else united = withNodes(united ?? setOf(first), nodes);
  }
  return united ?? first;
}

/** The nodes that are in two or more of the sets. */
export function inSeveral(sets: readonly Nodes[]): Nodes {
  let seen: GrowingNodes = new Set();
  return uniteOver(sets, (nodes) => {
    const repeated = filter(nodes, (node) => seen.has(node));
    seen = withNodes(seen, nodes);
    return repeated;
  });
}

/** `Int32Array.from` would make an ordinary array first. */
export function arrayOf(nodes: Nodes): Int32Array {
  const array = new Int32Array(nodes.size);
  let place = 0;
  for (const node of nodes) array[place++] = node;
  return array;
}
