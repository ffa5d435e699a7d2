/**
 * Finitely many tests split all values into finitely many classes, and a few values stand for each class.
 * A proof relies on every class being found: one that is missing would rule out graphs that exist.
 */
import { append, getOrCreate, range } from '../logic/collections.js';
import {
  equalityKey,
  isNumber,
  type Literal,
  literalText,
  MAX_INTEGER,
  MIN_INTEGER,
  passes,
  type PropertyTest,
  type StoredValue,
  testText,
} from '../logic/values.js';
import type { Budget } from './budget.js';

/** Values that pass the same tests, the most readable first. `undefined` is the missing property. */
export type ValueClass = readonly (StoredValue | undefined)[];

export const signatureOf = (tests: readonly PropertyTest[], value: StoredValue | undefined): string =>
  tests.map((test) => (passes(test, value) ? '1' : '0')).join('');

/** The same few tests come up in question after question. */
const remembered = new Map<string, ValueClass[]>();
const MAX_REMEMBERED = 8;

/** Every class that has a value, each with `wanted` unequal values besides the missing one, if it has that many. */
export function valueClasses(
  tests: readonly PropertyTest[],
  wanted: number,
  budget: Budget,
): readonly ValueClass[] {
  if (wanted > MAX_REMEMBERED || tests.length > MAX_REMEMBERED) return findClasses(tests, wanted, budget);
  budget.charge(10 * (wanted + tests.length));
  if (remembered.size > 1000) remembered.clear();
  const key = JSON.stringify([wanted, ...tests.map(testText)]);
  return getOrCreate(remembered, key, () => findClasses(tests, wanted, undefined));
}

function findClasses(
  tests: readonly PropertyTest[],
  wanted: number,
  budget: Budget | undefined,
): ValueClass[] {
  const classes = new Map<string, (StoredValue | undefined)[]>();
  const taken = new Set<string>();
  for (const value of candidates(tests, wanted)) {
    budget?.charge(1 + tests.length);
    const signature = signatureOf(tests, value);
    const identity = `${signature} ${equalityKey(value) ?? typeof value}`;
    const members = classes.get(signature) ?? [];
    const present = members.length - (members.includes(undefined) ? 1 : 0);
    if (taken.has(identity) || present >= wanted) continue;
    taken.add(identity);
    append(classes, signature, value);
  }
  return [...classes.values()];
}

function candidates(tests: readonly PropertyTest[], wanted: number): (StoredValue | undefined)[] {
  const constants = tests.flatMap((test): readonly Literal[] => {
    if (test.kind === 'oneOf') return test.values;
    return test.kind === 'compare' ? [test.bound] : [];
  });
  const texts = new Set(constants.filter((constant) => typeof constant === 'string'));
  const bounds = [
    ...new Map(constants.filter(isNumber).map((bound) => [literalText(bound), bound])).values(),
  ];
  const centres = bounds.length === 0 ? [0n] : bounds;
  return [
    undefined,
    ...constants,
    ...range(wanted + texts.size).map(letters),
    ...centres.flatMap((centre) => integersNear(centre, wanted)),
    ...centres.flatMap((centre) => readableFloatsNear(Number(centre), wanted)),
    true,
    false,
    ...centres.flatMap((centre) => floatsNear(Number(centre), wanted)),
    NaN,
    // Lists stand for every value that is of none of the four types.
    ...range(wanted).map((index) => [letters(index)]),
  ];
}

/** a, b, …, z, aa, ab, … */
function letters(index: number): string {
  return (index < 26 ? '' : letters(Math.floor(index / 26) - 1)) + String.fromCharCode(97 + (index % 26));
}

/** Any run of integers between two constants starts or ends beside one of them, or at an end of the range. */
function integersNear(centre: bigint | number, count: number): bigint[] {
  const floor = typeof centre === 'bigint' ? centre : BigInt(Math.floor(centre));
  const start = floor < MIN_INTEGER ? MIN_INTEGER : floor > MAX_INTEGER ? MAX_INTEGER : floor;
  return range(count + 1)
    .flatMap((distance) => [start + BigInt(distance), start - BigInt(distance)])
    .filter((integer) => MIN_INTEGER <= integer && integer <= MAX_INTEGER);
}

function readableFloatsNear(centre: number, count: number): number[] {
  const offsets = [0.5, 0.25, 0.125, 1 / 1024].flatMap((unit) =>
    range(count).map((index) => unit * (2 * index + 1)),
  );
  return offsets.flatMap((offset) => [centre + offset, centre - offset]);
}

/** The float nearest to a constant and its neighbours, the infinities included. */
function floatsNear(centre: number, count: number): number[] {
  const floats = [centre];
  for (let step = 0, above = centre, below = centre; step < count; step++) {
    floats.push((above = nextUp(above)), (below = -nextUp(-below)));
  }
  return floats;
}

const bits = new DataView(new ArrayBuffer(8));

function nextUp(float: number): number {
  if (float === Infinity) return float;
  if (float === 0) return Number.MIN_VALUE;
  bits.setFloat64(0, float);
  bits.setBigInt64(0, bits.getBigInt64(0) + (float > 0 ? 1n : -1n));
  return bits.getFloat64(0);
}
