/**
 * Finitely many tests split all values into finitely many classes, and a few values stand for each class.
 * A proof relies on every class being found: one that is missing would rule out graphs that exist.
 */
import { parseTemporal } from '../../graph/temporal.js';
import { append, getOrCreate, range } from '../../logic/collections.js';
import {
  equalityKey,
  isNumber,
  type Literal,
  literalText,
  MAX_INTEGER,
  MIN_INTEGER,
  passes,
  type PropertyTest,
  type Scalar,
  type StoredValue,
  TEMPORAL_TYPES,
  testText,
  VALUE_TYPES,
  type ValueType,
} from '../../logic/values.js';
import type { Budget } from '../budget.js';
import { stringsFor } from './strings.js';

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
  for (const value of candidates(tests, wanted, budget)) {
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

/** At least `wanted` values of every class. */
export function candidates(
  tests: readonly PropertyTest[],
  wanted: number,
  budget: Budget | undefined,
): (StoredValue | undefined)[] {
  const constants = tests.flatMap((test): readonly Literal[] => {
    if (test.kind === 'oneOf') return test.values;
    return test.kind === 'compare' ? [test.bound] : [];
  });
  const texts = new Set(constants.filter((constant) => typeof constant === 'string'));
  const bounds = [
    ...new Map(constants.filter(isNumber).map((bound) => [literalText(bound), bound])).values(),
  ];
  const centres = bounds.length === 0 ? [0n] : bounds;
  const patterns = tests.flatMap((test) => (test.kind === 'matches' ? test.pattern : []));
  return [
    undefined,
    ...constants,
    ...range(wanted + texts.size).map(letters),
    ...(patterns.length === 0 ? [] : stringsFor(patterns, wanted + texts.size, budget)),
    ...centres.flatMap((centre) => integersNear(centre, wanted)),
    ...centres.flatMap((centre) => readableFloatsNear(Number(centre), wanted)),
    true,
    false,
    ...centres.flatMap((centre) => floatsNear(Number(centre), wanted)),
    NaN,
    ...range(wanted).map((index) => [letters(index)]),
    // Where no test tells those apart, the lists stand for the values of all other types.
    ...(tests.some(namesOtherType) ? opaqueValues(wanted) : []),
    ...(tests.some(({ kind }) => kind === 'items') ? listsOfEachType(wanted) : []),
  ];
}

type ItemType = Exclude<ValueType, 'list' | 'number'>;

const clock = (index: number): string => new Date(index * 1e3).toISOString().slice(11, 19);
const day = (index: number): string => new Date(Date.UTC(2024, 0, 1 + index)).toISOString().slice(0, 10);

/** Each gives values in rising order, where its type has one. */
export const SAMPLES: Readonly<Record<ItemType, (index: number) => Scalar>> = {
  string: letters,
  integer: BigInt,
  float: Number,
  boolean: (index) => index > 0,
  date: (index) => parseTemporal('date', day(index)) as Scalar,
  datetime: (index) => parseTemporal('datetime', `${day(index)}T00:00:00Z`) as Scalar,
  localdatetime: (index) => parseTemporal('localdatetime', `${day(index)}T00:00:00`) as Scalar,
  time: (index) => parseTemporal('time', `${clock(index)}Z`) as Scalar,
  localtime: (index) => parseTemporal('localtime', clock(index)) as Scalar,
  duration: (index) => parseTemporal('duration', `P${index + 1}D`) as Scalar,
  point: (index) => ({
    type: 'point',
    text: `SRID=7203;POINT(${index} 0)`,
    canonical: `7203 ${index}.0 0.0`,
  }),
};
const ITEM_TYPES = VALUE_TYPES.filter((type) => type !== 'list' && type !== 'number');
const OPAQUE_TYPES = [...TEMPORAL_TYPES, 'point'] as const;

const namesOtherType = (test: PropertyTest): boolean =>
  test.kind === 'items' || (test.kind === 'type' && [...OPAQUE_TYPES, 'list'].includes(test.type));

export const opaqueValues = (wanted: number): Scalar[] =>
  OPAQUE_TYPES.flatMap((type) => range(wanted).map(SAMPLES[type]));

/** A graph file can hold mixed lists, though a server cannot, so those come last. */
function listsOfEachType(wanted: number): Scalar[][] {
  const ofOneType = (type: ItemType, index: number): Scalar[] =>
    type === 'boolean' ? range(index + 1).map(() => true) : [SAMPLES[type](index)];
  return [
    ...ITEM_TYPES.flatMap((type) => range(wanted).map((index) => ofOneType(type, index))),
    [],
    ...range(wanted).flatMap((index) => [
      [BigInt(index), index],
      [letters(index), true],
    ]),
  ];
}

/** a, b, …, z, aa, ab, … */
function letters(index: number): string {
  return (index < 26 ? '' : letters(Math.floor(index / 26) - 1)) + String.fromCharCode(97 + (index % 26));
}

/** Any run of integers between two constants starts or ends beside one of them, or at an end of the range. */
export function integersNear(centre: bigint | number, count: number): bigint[] {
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

export function nextUp(float: number): number {
  if (float === Infinity) return float;
  if (float === 0) return Number.MIN_VALUE;
  bits.setFloat64(0, float);
  bits.setBigInt64(0, bits.getBigInt64(0) + (float > 0 ? 1n : -1n));
  return bits.getFloat64(0);
}
