/**
 * Finitely many values for some properties that are compared with each other. Whatever real values do under the tests
 * and comparisons, some of these do too, unless those values are ordered and `isLoose` holds of them.
 */
import { range } from '../../logic/collections.js';
import {
  isNumber,
  literalText,
  MAX_INTEGER,
  MIN_INTEGER,
  type Scalar,
  type StoredValue,
} from '../../logic/values.js';
import type { Budget } from '../budget.js';
import { candidates, integersNear, nextUp, opaqueValues, valueClasses } from './classes.js';
import type { KeyGroup } from './key-groups.js';

export type Domain = readonly (StoredValue | undefined)[];

/** A longer chain of values in rising order is not provided for. */
const MAX_CHAIN = 6;

/** NaN is like no other value of its class, as it does not equal itself. */
const UNEQUAL: Domain = [NaN, [NaN]];
const UNEQUAL_MIXED: Domain = [
  [0n, NaN],
  ['a', NaN],
];

/** For one of `cells` properties. With `usable`, for the one that comes after `usable - 1` others. */
export function domainOf(
  { tests, compared, ordered }: KeyGroup,
  cells: number,
  budget: Budget,
  usable = cells,
): Domain {
  const classes = valueClasses(tests, compared ? cells : 1, budget);
  if (!compared) return classes.map(([first]) => first);
  // The values of a class are interchangeable, so each cell needs only one more than those before it.
  const own = classes.flatMap((members) =>
    members.slice(0, (ordered ? cells : usable) + Number(members[0] === undefined)),
  );
  const chain = Math.min(cells, MAX_CHAIN);
  const all = ordered
    ? [...own, ...candidates(tests, chain, budget), ...opaqueValues(chain), ...chainsFrom(tests, chain)]
    : own;
  const unequal = tests.some(({ kind }) => kind === 'items') ? [...UNEQUAL, ...UNEQUAL_MIXED] : UNEQUAL;
  const values = [...all, ...all.flatMap(equalOfOtherTypes), ...unequal];
  return [...new Map(values.map((value) => [identityOf(value), value])).values()];
}

/** The order of lists is partial, and that of strings has no simple relation to what they match. */
export const isLoose = ({ tests }: KeyGroup, cells: number, value: StoredValue | undefined): boolean =>
  value !== undefined &&
  (cells > MAX_CHAIN ||
    Array.isArray(value) ||
    (typeof value === 'string' && tests.some(({ kind }) => kind === 'matches')));

function identityOf(value: StoredValue | undefined): string {
  if (Array.isArray(value)) return `[${value.map(identityOf).join()}]`;
  return typeof value === 'object'
    ? `${value.type} ${value.text}`
    : value === undefined
      ? ''
      : literalText(value);
}

/** Any rising values between two constants can be moved down, each to the least of its type above the one before it. */
function chainsFrom(tests: KeyGroup['tests'], length: number): Scalar[] {
  const constants = tests.flatMap((test) =>
    test.kind === 'oneOf' ? test.values : test.kind === 'compare' ? test.bound : [],
  );
  const numbers = new Set([-Infinity, ...constants.filter(isNumber)]);
  for (let step = 0; step < length; step++)
    for (const number of [...numbers]) {
      const floats = [Number(number), nextUp(Number(number))];
      const integers = integersNear(
        Math.abs(floats[0]) === Infinity ? Math.sign(floats[0]) * 1e19 : number,
        1,
      );
      for (const near of [floats, integers]) numbers.add(near.find((each) => each > number) ?? number);
    }
  const texts = ['', ...constants.filter((each) => typeof each === 'string')];
  const extended = (suffix: string): string[] =>
    texts.flatMap((text) => range(length + 1).map((count) => text + suffix.repeat(count)));
  return [...extended('a'), ...numbers, ...extended('\0')];
}

/** 1.0 for 1 and 1 for 1.0, also in a list. */
function equalOfOtherTypes(value: StoredValue | undefined): StoredValue[] {
  if (Array.isArray(value))
    return value.length === 0 || !value.every(isNumber)
      ? []
      : [value.map(Number), value.map((item) => BigInt(item))];
  if (!isNumber(value)) return [];
  if (typeof value === 'bigint') return BigInt(Number(value)) === value ? [Number(value)] : [];
  return Number.isInteger(value) && MIN_INTEGER <= value && value <= MAX_INTEGER ? [BigInt(value)] : [];
}
