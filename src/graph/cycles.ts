import type { Nodes } from './graph.js';
import { type GrowingNodes, withNode } from './sets.js';

interface Visit {
  readonly index: number;
  readonly successors: Iterator<number>;
  lowest: number;
}

/** Higher than every place in `open`, and still a small integer. */
const CLOSED = 2 ** 30 - 1;

/** The nodes that lie on a cycle, in linear time: Tarjan's strongly connected components, without recursion. */
export function nodesOnCycles(nodes: Nodes, successorsOf: (node: number) => Nodes): Nodes {
  let onCycles: GrowingNodes = new Set();
  // By node, its place in `open`, until its component is closed.
  const indexOf = new Array<number | undefined>(nodes.size);
  const open: number[] = [];
  const path: Visit[] = [];

  function enter(node: number): void {
    const index = open.push(node) - 1;
    const successors = successorsOf(node);
    if (successors.has(node)) onCycles = withNode(onCycles, node);
    indexOf[node] = index;
    path.push({ index, lowest: index, successors: successors.values() });
  }

  function leave({ index, lowest }: Visit): void {
    path.pop();
    const parent = path.at(-1);
    if (parent !== undefined) parent.lowest = Math.min(parent.lowest, lowest);
    if (lowest < index) return;
    const isCycle = open.length - index > 1;
    for (let at = index; at < open.length; at++) {
      indexOf[open[at]] = CLOSED;
      if (isCycle) onCycles = withNode(onCycles, open[at]);
    }
    while (open.length > index) open.pop();
  }

  for (const root of nodes) {
    if (indexOf[root] === undefined) enter(root);
    for (let visit = path.at(-1); visit !== undefined; visit = path.at(-1)) {
      const next = visit.successors.next();
      if (next.done === true) leave(visit);
      else {
        const index = indexOf[next.value];
        if (index === undefined) enter(next.value);
        else visit.lowest = Math.min(visit.lowest, index);
      }
    }
  }
  return onCycles;
}
