/** Cypher's comparison of two stored values. */
import { type Comparison, equalityKey, isNumber, type Opaque, type StoredValue } from './values.js';

export type Comparator = Comparison | '=';
type Value = StoredValue | undefined;

export const MIRRORED = { '<': '>', '<=': '>=', '=': '=', '>': '<', '>=': '<=' } as const;

export const areEqual = (left: Value, right: Value): boolean =>
  (equalityKey(left) ?? 0) === equalityKey(right);

/** False where Cypher gives null, as for a missing value or two of different types. */
export function relates(left: Value, relation: Comparator, right: Value): boolean {
  if (relation.startsWith('>')) return relates(right, MIRRORED[relation], left);
  return (relation !== '<' && areEqual(left, right)) || (relation !== '=' && isLess(left, right));
}

function isLess(left: Value, right: Value): boolean {
  if (isNumber(left) && isNumber(right)) return left < right;
  if (typeof left === 'boolean') return !left && right === true;
  if (typeof left === 'string')
    return typeof right === 'string' && isLess(codePoints(left), codePoints(right));
  if (typeof left !== 'object' || typeof right !== 'object') return false;
  if (Array.isArray(left) && Array.isArray(right)) {
    const first = left.findIndex((item, index) => !areEqual(item, right.at(index)));
    return first < 0 ? left.length < right.length : isLess(left[first], right.at(first));
  }
  if (Array.isArray(left) || Array.isArray(right) || left.type !== right.type) return false;
  return /date|time/.test(left.type) && isLess(placeInTime(left), placeInTime(right));
}

const codePoints = (text: string): number[] => Array.from(text, (character) => character.codePointAt(0) ?? 0);

/** The calendar repeats every 400 years. */
const SECONDS_IN_400_YEARS = 146_097n * 86_400n;

/** Times that name one instant are ordered by their offsets, and then by the names of their zones. */
function placeInTime({ canonical }: Opaque): (bigint | number | string)[] {
  const parts = canonical.split(' ');
  const [year, month, day, hour, minute, second, nanosecond] = parts.map(Number);
  const [hours = 0, minutes = 0, seconds = 0] = parts[7].match(/\d\d/g)?.map(Number) ?? [];
  const offset = (parts[7].startsWith('-') ? -1 : 1) * (hours * 3600 + minutes * 60 + seconds);
  const local = Date.UTC(2000 + (year % 400), month - 1, day, hour, minute, second) / 1000;
  const instant = BigInt(Math.trunc(year / 400)) * SECONDS_IN_400_YEARS + BigInt(local - offset);
  return [instant, nanosecond, offset, parts[8].slice(1, -1)];
}
