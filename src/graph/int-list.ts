/** Stands for no node, place or entry. */
export const NOT_FOUND = -1;

/** A list of 32-bit integers that grows, and that the garbage collector need not look into. */
export class IntList {
  length = 0;
  /** Has room beyond `length`, and is replaced when that is used up. */
  items = new Int32Array(8);

  /** Returns the place of the item. */
  push(item: number): number {
    if (this.length === this.items.length) {
      const larger = new Int32Array(2 * this.length);
      larger.set(this.items);
      this.items = larger;
    }
    this.items[this.length] = item;
    return this.length++;
  }

  /** The items so far, without a copy. */
  get filled(): Int32Array {
    return this.items.subarray(0, this.length);
  }
}
