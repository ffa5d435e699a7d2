import { getOrCreate } from '../../logic/collections.js';
import type { Nodes } from '../graph.js';
import { NodeSlice } from '../listed-nodes.js';
import { FEW_NODES } from '../sizes.js';
import { type LinkVisitor, type Slots, slotsOf } from '../slots.js';
import type { FarEnds } from '../readonly-graph.js';

/**
 * The neighbours of each node in one direction, in an index that is made when it is first needed. All edge types
 * share it, so that its size does not grow with their number.
 */
export class Links {
  private slots: Slots | undefined;
  /** These are kept, by their first slot, as each makes an index of its own. */
  private readonly large = new Map<number, Nodes>();

  /** The kinds of the links are their types, which must come in the order of their numbers. */
  constructor(
    private readonly nodeCount: number,
    private readonly forEachLink: (visit: LinkVisitor) => void,
  ) {}

  neighboursOf(node: number, type: number): Nodes | undefined {
    const { starts, kinds, neighbours } = (this.slots ??= slotsOf(this.nodeCount, this.forEachLink));
    const start = firstFrom(type, kinds, starts[node], starts[node + 1]);
    const end = firstFrom(type + 1, kinds, start, starts[node + 1]);
    if (start === end) return undefined;
    return end - start > FEW_NODES
      ? this.kept(neighbours, start, end)
      : new NodeSlice(neighbours, start, end);
  }

  private kept(neighbours: Int32Array, start: number, end: number): Nodes {
    return getOrCreate(this.large, start, () => new NodeSlice(neighbours, start, end));
  }
}

export class LinksOfType implements FarEnds {
  constructor(
    private readonly links: Links,
    private readonly type: number,
  ) {}

  get(node: number): Nodes | undefined {
    return this.links.neighboursOf(node, this.type);
  }
}

/** The first of these slots that has this type or a later one. */
function firstFrom(type: number, types: Int32Array, low: number, high: number): number {
  while (low < high) {
    const middle = (low + high) >> 1;
    if (types[middle] < type) low = middle + 1;
    else high = middle;
  }
  return low;
}
