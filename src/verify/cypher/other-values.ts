/** Other values for a property, a parameter or a line of a CSV file. */
import { isList, isMap } from '../../cypher/run/arguments.js';
import { elementIdOf, idOf } from '../../cypher/run/ids.js';
import type { Argument } from '../../cypher/run/outcome.js';
import { append, range } from '../../logic/collections.js';
import type { Statement } from '../../logic/terms.js';
import { valueTestsIn } from '../../logic/traverse.js';
import { isNumber, passes, type Scalar, type StoredValue } from '../../logic/values.js';
import { SAMPLES } from '../../solver/values/classes.js';
import { samplesFor } from './mending.js';
import type { Random } from './random.js';
import type { ParameterShape, Usage } from './usage.js';

const PLAIN: readonly Scalar[] = ['a', 'b', 'c', 0n, 1n, 2n, 3n, true, false];
const ODD: readonly StoredValue[] = [
  ...['', 'A', ' a', 'a,b', '1', '2024-01-01', -1n, 100n, 0.5, 1, SAMPLES.date(0)],
  ...[[], ['a'], ['a', 'b'], [1n], [1n, 2n]],
];
const SIZES = [1n, 1n, 2n, 100n];
const MAX_SIZE = 40n;
const MAX_ITEMS = 4;

/** What the run in hand offers. */
export interface Offer {
  readonly values: readonly Scalar[];
  readonly nodeCount: number;
}

export class OtherValues {
  private readonly byKey = new Map<string, StoredValue[]>();
  /** The numbers just beyond a bound of the goal. A run may copy one to its key from anywhere, or convert it. */
  private readonly failing: readonly (bigint | number)[];

  constructor(
    private readonly usage: Usage,
    goal: Statement,
    near: readonly Statement[],
    /** Groups of labels, types and keys, which a parameter may name. */
    private readonly names: readonly (readonly string[])[],
    private readonly random: Random,
  ) {
    for (const [key, literals] of usage.literalsByKey) this.byKey.set(key, [...literals]);
    for (const term of valueTestsIn([goal, ...near])) {
      if (term.kind !== 'property') continue;
      const samples = samplesFor(term.test).filter((each) => each !== undefined);
      const passing = samples.filter((each) => passes(term.test, each));
      if (passing.length < samples.length || term.test.kind === 'type')
        for (const sample of passing.slice(0, 3)) append(this.byKey, term.key, sample);
    }
    this.failing = valueTestsIn([goal]).flatMap((term) =>
      term.kind === 'property' && term.test.kind === 'compare'
        ? samplesFor(term.test)
            .filter(isNumber)
            .filter((each) => !passes(term.test, each))
        : [],
    );
  }

  value(key: string | undefined, { values }: Pick<Offer, 'values'>): StoredValue {
    const { random } = this;
    const related = this.byKey.get(key ?? '');
    if (related !== undefined && random.chance(0.4)) return random.pick(related);
    if (this.failing.length > 0 && random.chance(0.2)) {
      const number = random.pick(this.failing);
      return random.chance(0.6) ? number : `${number}`;
    }
    if (values.length > 0 && random.chance(0.45)) return this.around(random.pick(values));
    if (this.usage.literals.length > 0 && random.chance(0.3)) return random.pick(this.usage.literals);
    return random.pick(random.chance(0.8) ? PLAIN : ODD);
  }

  /** The value, or one that compares with it in another way. */
  around(value: Scalar): StoredValue {
    const { random } = this;
    if (random.chance(0.7)) return value;
    // The number may be a size.
    if (typeof value === 'bigint' && value > 0n && value <= MAX_SIZE && random.chance(0.2))
      return 'a'.repeat(Number(value));
    if (typeof value === 'bigint')
      return Math.abs(Number(value)) < 2 ** 53
        ? random.pick([value + 1n, value - 1n, value + 1n, value - 1n, Number(value), `${value}`, [value]])
        : value;
    if (typeof value === 'number') return value + random.pick([1, -1]);
    if (typeof value !== 'string') return value;
    return random.pick([value.toUpperCase(), value.toLowerCase(), `${value}a`, ` ${value}`, [value]]);
  }

  properties(offer: Pick<Offer, 'values'>): Map<string, StoredValue> {
    const share = this.random.pick([0, 0.5, 1]);
    const keys = this.usage.keys.filter(() => this.random.chance(share));
    return new Map(keys.map((key) => [key, this.value(key, offer)]));
  }

  ofAnyKind(offer: Offer): Argument {
    return this.random.weighted<() => Argument>([
      [3, () => this.value(undefined, offer)],
      [2, () => this.properties(offer)],
      [1, () => [this.value(undefined, offer)]],
      [1, () => [this.properties(offer)]],
    ])();
  }

  /** With one part changed. Without an old value, all is new. */
  argument(shape: ParameterShape, old: Argument | undefined, offer: Offer): Argument {
    const { random } = this;
    switch (shape.kind) {
      case 'size':
        return random.pick(SIZES);
      case 'id': {
        const serial = random.below(offer.nodeCount);
        return shape.isElementId ? elementIdOf(serial, 'node') : idOf(serial);
      }
      case 'list':
        return this.items(shape.item, old !== undefined && isList(old) ? old : undefined, offer);
      case 'map': {
        const fields = [...shape.fields];
        if (old === undefined || !isMap(old))
          return new Map(fields.map(([key, field]) => [key, this.argument(field, undefined, offer)]));
        // The whole map may be stored, with keys that the text does not read.
        if (random.chance(0.15)) return this.withOtherField(old, offer);
        const [key, field] = random.pick(fields);
        return new Map(old).set(key, this.argument(field, old.get(key), offer));
      }
      case 'properties':
        return old !== undefined && isMap(old) ? this.withOtherField(old, offer) : this.properties(offer);
      case 'value':
        return this.anything(shape, old, offer);
    }
  }

  items(shape: ParameterShape, old: readonly Argument[] | undefined, offer: Offer): Argument[] {
    const { random } = this;
    if (old === undefined || old.length === 0)
      return range(random.pick([1, 1, 2])).map(() => this.argument(shape, undefined, offer));
    const at = random.below(old.length);
    if (random.chance(0.15)) return old.toSpliced(at, 1);
    if (old.length >= MAX_ITEMS || random.chance(0.65))
      return old.with(at, this.argument(shape, old[at], offer));
    const added = random.chance(0.3) ? old[at] : this.argument(shape, old[at], offer);
    return old.toSpliced(random.below(old.length + 1), 0, added);
  }

  /** The text does not always show that a parameter has to be a map or a list. */
  private anything(
    shape: ParameterShape & { kind: 'value' },
    old: Argument | undefined,
    offer: Offer,
  ): Argument {
    const { random, names } = this;
    if (old !== undefined && isMap(old) && random.chance(0.8)) return this.withOtherField(old, offer);
    if (old !== undefined && isList(old) && random.chance(0.7)) return this.items(shape, old, offer);
    if (random.chance(0.1)) return null;
    const isField = shape.path
      .split('\0')
      .slice(1)
      .some((key) => key !== '');
    if (!isField && random.chance(0.08)) return this.properties(offer);
    if (names.length > 0 && random.chance(isField ? 0.08 : 0.35)) return random.pick(random.pick(names));
    return this.value(shape.path.split('\0').at(-1), offer);
  }

  private withOtherField(old: ReadonlyMap<string, Argument>, offer: Offer): Argument {
    const { random, usage } = this;
    if (usage.keys.length === 0) return old;
    const key = random.pick(usage.keys);
    if (old.has(key) && random.chance(0.2)) return new Map([...old].filter(([own]) => own !== key));
    return new Map(old).set(key, random.chance(0.1) ? null : this.value(key, offer));
  }
}
