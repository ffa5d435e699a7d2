/** Xorshift. The sequence is always the same, and so is every counterexample. */
export class Random {
  private state = 0x9e3779b9;

  next(): number {
    this.state ^= this.state << 13;
    this.state ^= this.state >>> 17;
    this.state ^= this.state << 5;
    return (this.state >>> 0) / 2 ** 32;
  }

  chance(share: number): boolean {
    return this.next() < share;
  }

  below(count: number): number {
    return Math.floor(this.next() * count);
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }

  /** An item whose weight is `false` is never chosen. */
  weighted<Item>(options: readonly (readonly [weight: number | false, item: Item])[]): Item {
    let left = this.next() * options.reduce((sum, [weight]) => sum + Number(weight), 0);
    return (options.find(([weight]) => (left -= Number(weight)) < 0) ?? options[options.length - 1])[1];
  }

  shuffled<Item>(items: readonly Item[]): Item[] {
    const keyed = items.map((item) => ({ item, key: this.next() }));
    return keyed.sort((left, right) => left.key - right.key).map(({ item }) => item);
  }
}
