/** Cypher's three ways to compare: equality and `<`, which may give null, and the total order of ORDER BY. */
import { equalityKey, type Opaque } from '../../logic/values.js';
import { Entity, Hidden, isList, isMap, isNumeric, isOpaque, Path, typeName, type Datum } from './data.js';
import { unsupported } from './stops.js';

const TYPE_ORDER = [
  ...['MAP', 'NODE', 'RELATIONSHIP', 'LIST', 'PATH', 'POINT', 'ZONED DATETIME', 'LOCAL DATETIME', 'DATE'],
  ...['ZONED TIME', 'LOCAL TIME', 'DURATION', 'STRING', 'BOOLEAN', 'INTEGER', 'NULL'],
];

const sign = <Kind>(left: Kind, right: Kind): number => (left < right ? -1 : left > right ? 1 : 0);

export function allTrue(truths: readonly (boolean | null)[]): boolean | null {
  return truths.includes(false) ? false : truths.includes(null) ? null : true;
}

export function anyTrue(truths: readonly (boolean | null)[]): boolean | null {
  return truths.includes(true) ? true : truths.includes(null) ? null : false;
}

/** The server may number entities in any order, and so in that of their age. */
function compareIds(left: Datum, right: Datum): number {
  const [first, second] = [left, right].map((datum) => (datum instanceof Hidden ? datum : undefined));
  if (
    first?.idOf &&
    second?.idOf &&
    first.what === second.what &&
    typeName(first.idOf) === typeName(second.idOf)
  )
    return sign(first.idOf.serial, second.idOf.serial);
  return unsupported((first ?? second)?.what ?? 'an id');
}

export function equals(left: Datum, right: Datum): boolean | null {
  if (left === null || right === null) return null;
  if (left instanceof Hidden || right instanceof Hidden) return compareIds(left, right) === 0;
  if (isNumeric(left) && isNumeric(right)) return compare(left, right) === 0;
  if (isList(left) && isList(right))
    return left.length === right.length && allTrue(left.map((item, index) => equals(item, right[index])));
  if (isMap(left) && isMap(right)) {
    if (left.size !== right.size) return false;
    return allTrue([...left].map(([key, value]) => right.has(key) && equals(value, right.get(key) ?? null)));
  }
  const isComposite = (datum: Datum): boolean => datum instanceof Path || isOpaque(datum);
  return isComposite(left) && isComposite(right) ? groupKey(left) === groupKey(right) : left === right;
}

/** The same for values that DISTINCT takes as one. */
export function groupKey(datum: Datum): string {
  if (datum === null) return 'null';
  if (datum instanceof Entity) return `#${datum.serial}`;
  if (datum instanceof Path) return `path${groupKey([datum.nodes, datum.relationships])}`;
  if (datum instanceof Hidden)
    return datum.idOf ? datum.what + groupKey(datum.idOf) : unsupported(datum.what);
  if (isList(datum)) return `[${datum.map(groupKey).join()}]`;
  if (!isMap(datum)) return equalityKey(datum) ?? 'NaN';
  const entries = [...datum].map(([key, value]) => JSON.stringify(key) + groupKey(value));
  return `{${entries.sort().join()}}`;
}

export function withoutRepeats<Item>(items: readonly Item[], identity: (item: Item) => Datum): Item[] {
  const seen = new Set<string>();
  return items.filter((item) => seen.size < seen.add(groupKey(identity(item))).size);
}

function compareLists<Result extends number | null>(
  left: readonly Datum[],
  right: readonly Datum[],
  compareItems: (left: Datum, right: Datum) => Result,
): Result | number {
  for (let index = 0; index < Math.min(left.length, right.length); index++) {
    const result = compareItems(left[index], right[index]);
    if (result !== 0) return result;
  }
  return sign(left.length, right.length);
}

function compareOpaque(left: Opaque, right: Opaque): number {
  const [first, second] = [left, right].map(({ canonical }) => canonical.split(' '));
  // Seven numbers from year to nanosecond, then the offset and the zone.
  const isInstant = first.length === 9 && first.slice(7).join() === second.slice(7).join();
  if (!isInstant) unsupported(`the order of two values of type ${left.type}`);
  return compareLists(first.slice(0, 7).map(Number), second.slice(0, 7).map(Number), sign);
}

/** Negative if `left < right`. NaN makes every comparison false, and null makes it null. */
export function compare(left: Datum, right: Datum): number | null {
  if (left === null || right === null) return null;
  if (left instanceof Hidden || right instanceof Hidden) return compareIds(left, right);
  if (Number.isNaN(left) || Number.isNaN(right))
    return isNumeric(left) && isNumeric(right) ? NaN : unsupported('comparing NaN with what is not a number');
  if (isNumeric(left) && isNumeric(right)) {
    // The server sometimes rounds the integer first.
    if (typeof left !== typeof right && sign(left, right) !== sign(Number(left), Number(right)))
      unsupported('comparing a very large integer with a float');
    return sign(left, right);
  }
  if (typeName(left) !== typeName(right)) return null;
  if (typeof left === 'string' && typeof right === 'string') {
    const codePoints = (text: string): number[] =>
      [...text].map((character) => character.codePointAt(0) ?? 0);
    return compareLists(codePoints(left), codePoints(right), sign);
  }
  if (typeof left === 'boolean') return sign<Datum>(left, right);
  if (isList(left) && isList(right)) return compareLists(left, right, compare);
  if (isOpaque(left) && isOpaque(right)) return compareOpaque(left, right);
  if (left instanceof Entity && right instanceof Entity) return sign(left.serial, right.serial);
  return unsupported(`the order of two values of type ${typeName(left).toLowerCase()}`);
}

export function order(left: Datum, right: Datum): number {
  if ((left instanceof Hidden || right instanceof Hidden) && (left === null || right === null))
    return left === null ? 1 : -1;
  if (left instanceof Hidden || right instanceof Hidden) return compareIds(left, right);
  const rank = (datum: Datum): number =>
    TYPE_ORDER.indexOf(isNumeric(datum) ? 'INTEGER' : typeName(datum)) + (Number.isNaN(datum) ? 0.5 : 0);
  if (rank(left) !== rank(right)) return rank(left) - rank(right);
  if (isList(left) && isList(right)) return compareLists(left, right, order);
  return compare(left, right) || 0;
}
