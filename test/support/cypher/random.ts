/** Chance that depends on nothing but the seed. */
export class Random {
  constructor(seed, stream = 0) {
    this.state = Math.imul(seed, 0x2c1b3c6d) ^ Math.imul(stream + 1, 0x297a2d39);
  }

  /** A counter that is scrambled, so that neighbouring seeds have nothing in common. */
  fraction() {
    let bits = (this.state = (this.state + 0x9e3779b9) | 0);
    for (const factor of [0x85ebca6b, 0xc2b2ae35]) bits = Math.imul(bits ^ (bits >>> 15), factor);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  }

  below = (limit) => Math.floor(this.fraction() * limit);
  chance = (share) => this.fraction() < share;
  pick = (items) => items[this.below(items.length)];
  several = (count, make) => Array.from({ length: count }, (_, index) => make(index));

  /** Each option is a weight, which is false where it does not apply, and a result or a function that makes one. */
  one(...options) {
    const possible = options.filter(([weight]) => weight > 0);
    let rest = this.fraction() * possible.reduce((sum, [weight]) => sum + weight, 0);
    const [, chosen] = possible.find(([weight]) => (rest -= weight) < 0) ?? possible.at(-1);
    return typeof chosen === 'function' ? chosen() : chosen;
  }

  /** A number from 0, by the weight of each. */
  count = (...weights) => this.one(...weights.map((weight, count) => [weight, count]));

  shuffled(items) {
    const rest = [...items];
    return this.several(rest.length, () => rest.splice(this.below(rest.length), 1)[0]);
  }
}
