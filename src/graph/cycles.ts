import type { Nodes } from './graph.js';

interface Visit {
  readonly node: number;
  readonly index: number;
  readonly successors: Iterator<number>;
  lowest: number;
}

/** The nodes that lie on a cycle, in linear time: Tarjan's strongly connected components, without recursion. */
export function nodesOnCycles(nodes: Nodes, successorsOf: (node: number) => Nodes): Nodes {
  const onCycles = new Set<number>();
  // The position in `open`, or Infinity once the node's component is closed.
  const indexOf = new Map<number, number>();
  const open: number[] = [];
  const path: Visit[] = [];

  function enter(node: number): void {
    const index = open.push(node) - 1;
    const successors = successorsOf(node);
    if (successors.has(node)) onCycles.add(node);
    indexOf.set(node, index);
    path.push({ node, index, lowest: index, successors: successors.values() });
  }

  function leave(visit: Visit): void {
    path.pop();
    const parent = path.at(-1);
    if (parent !== undefined) parent.lowest = Math.min(parent.lowest, visit.lowest);
    if (visit.lowest < visit.index) return;
    const component = open.splice(visit.index);
    for (const member of component) {
      indexOf.set(member, Infinity);
      if (component.length > 1) onCycles.add(member);
    }
  }

  for (const root of nodes) {
    if (!indexOf.has(root)) enter(root);
    for (let visit = path.at(-1); visit !== undefined; visit = path.at(-1)) {
      const next = visit.successors.next();
      if (next.done === true) leave(visit);
      else {
        const index = indexOf.get(next.value);
        if (index === undefined) enter(next.value);
        else visit.lowest = Math.min(visit.lowest, index);
      }
    }
  }
  return onCycles;
}
