/** The links of node n have the slots from `starts[n]` up to `starts[n + 1]`. */
export interface Slots {
  readonly starts: Int32Array;
  readonly kinds: Int32Array;
  readonly neighbours: Int32Array;
}

export type LinkVisitor = (node: number, kind: number, neighbour: number) => void;

/**
 * Sorts links by their nodes, and otherwise keeps their order. A link that comes again gets no second slot.
 * `forEachLink` is called twice, and must give the links kind by kind.
 */
export function slotsOf(nodeCount: number, forEachLink: (visit: LinkVisitor) => void): Slots {
  const starts = new Int32Array(nodeCount + 1);
  forEachLink((node) => starts[node + 1]++);
  for (let node = 0; node < nodeCount; node++) starts[node + 1] += starts[node];
  const [kinds, neighbours] = [new Int32Array(starts[nodeCount]), new Int32Array(starts[nodeCount])];
  const free = starts.slice();
  forEachLink((node, kind, neighbour) => {
    kinds[free[node]] = kind;
    neighbours[free[node]++] = neighbour;
  });
  return withoutRepeats({ starts, kinds, neighbours }, free.fill(-1));
}

/** Moves the slots up in place. `lastSlots` is for the last slot that leads to each node. */
function withoutRepeats(slots: Slots, lastSlots: Int32Array): Slots {
  const { starts, kinds, neighbours } = slots;
  let kept = 0;
  for (let node = 0, slot = 0; node < starts.length - 1; starts[++node] = kept) {
    for (const end = starts[node + 1]; slot < end;) {
      const kind = kinds[slot];
      const firstOfKind = kept;
      // Most links are the only one of their kind, and these need no look far away in memory.
      const isAlone = slot + 1 === end || kinds[slot + 1] !== kind;
      for (; slot < end && kinds[slot] === kind; slot++) {
        const neighbour = neighbours[slot];
        if (!isAlone) {
          if (lastSlots[neighbour] >= firstOfKind) continue;
          lastSlots[neighbour] = kept;
        }
        kinds[kept] = kind;
        neighbours[kept++] = neighbour;
      }
    }
  }
  return slots;
}
