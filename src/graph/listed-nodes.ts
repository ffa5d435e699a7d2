/** Sets of nodes in typed arrays. Like a `Set`, each gives its nodes in the order in which they were added. */
import { IntList } from './int-list.js';
import { FEW_NODES } from './sizes.js';

class NodeIterator implements SetIterator<number> {
  constructor(
    private readonly list: Int32Array,
    private at: number,
    private readonly end: number,
  ) {}

  next(): IteratorResult<number, undefined> {
    // A single literal lets the compiler do without the object.
    const done = this.at === this.end;
    return { done, value: done ? undefined : this.list[this.at++] } as IteratorResult<number, undefined>;
  }

  [Symbol.iterator](): this {
    return this;
  }
}

abstract class ListedNodes implements ReadonlySet<number> {
  abstract readonly size: number;
  abstract has(node: number): boolean;
  abstract [Symbol.iterator](): SetIterator<number>;

  values(): SetIterator<number> {
    return this[Symbol.iterator]();
  }

  keys(): SetIterator<number> {
    return this.values();
  }

  *entries(): SetIterator<[number, number]> {
    for (const node of this) yield [node, node];
  }

  forEach(visit: (node: number, same: number, nodes: ReadonlySet<number>) => void): void {
    for (const node of this) visit(node, node, this);
  }
}

/** A set that can grow. It has a bit for each number up to its highest node. */
export class DenseNodes extends ListedNodes {
  private readonly list = new IntList();
  private bits = new Int32Array(8);

  constructor(nodes: Iterable<number>) {
    super();
    for (const node of nodes) this.add(node);
  }

  get size(): number {
    return this.list.length;
  }

  has(node: number): boolean {
    const word = node >>> 5;
    return word < this.bits.length && (this.bits[word] & (1 << (node & 31))) !== 0;
  }

  add(node: number): this {
    if (this.has(node)) return this;
    const word = node >>> 5;
    if (word >= this.bits.length) {
      const larger = new Int32Array(2 * word);
      larger.set(this.bits);
      this.bits = larger;
    }
    this.bits[word] |= 1 << (node & 31);
    this.list.push(node);
    return this;
  }

  [Symbol.iterator](): SetIterator<number> {
    return new NodeIterator(this.list.items, 0, this.list.length);
  }
}

/** A stretch of a list, without a copy. No node may be in it twice. */
export class NodeSlice extends ListedNodes {
  declare private readonly list: Int32Array;
  declare private readonly start: number;
  declare readonly size: number;
  declare private index: ReadonlySet<number> | undefined;

  constructor(list: Int32Array, start: number, end: number) {
    super();
    this.list = list;
    this.start = start;
    this.size = end - start;
    this.index = undefined;
  }

  has(node: number): boolean {
    const { list, start, size } = this;
    if (size > FEW_NODES) return (this.index ??= new Set(this)).has(node);
    for (let at = start; at < start + size; at++) if (list[at] === node) return true;
    return false;
  }

  [Symbol.iterator](): SetIterator<number> {
    return new NodeIterator(this.list, this.start, this.start + this.size);
  }
}
