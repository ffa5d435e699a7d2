/** Operations on sets of nodes. No set is changed once made, so a result may be one of the arguments. */
import { NO_NODES, type Nodes } from './graph.js';

export function filter(nodes: Iterable<number>, keep: (node: number) => boolean): Nodes {
  const kept = new Set<number>();
  for (const node of nodes) if (keep(node)) kept.add(node);
  return kept;
}

export function intersect(left: Nodes, right: Nodes): Nodes {
  if (left.size > right.size) return intersect(right, left);
  return left.size === 0 ? NO_NODES : filter(left, (node) => right.has(node));
}

export function subtract(left: Nodes, right: Nodes): Nodes {
  return left.size === 0 || right.size === 0 ? left : filter(left, (node) => !right.has(node));
}

/** The union of the sets that `setOf` gives for the items. */
export function uniteOver<Item>(items: Iterable<Item>, setOf: (item: Item) => Nodes): Nodes {
  let first = NO_NODES;
  let united: Set<number> | undefined;
  for (const item of items) {
    const nodes = setOf(item);
    if (nodes.size === 0 || nodes === first) continue;
    if (first.size === 0) first = nodes;
    else {
      united ??= new Set(first);
      for (const node of nodes) united.add(node);
    }
  }
  return united ?? first;
}
