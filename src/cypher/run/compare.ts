/** Cypher's three ways to compare: equality and `<`, which may give null, and the total order of ORDER BY. */
import { equalityKey, type Opaque } from '../../logic/values.js';
import { type Datum, Entity, Hidden, isList, isMap, isNumeric, isOpaque, Path, typeName } from './data.js';
import { unsupported } from './outcome.js';
import { instantOf, momentOf } from './time/moment.js';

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

export function equals(left: Datum, right: Datum): boolean | null {
  if (left === null || right === null) return null;
  for (const side of [left, right]) if (side instanceof Hidden) unsupported(side.what);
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
  if (datum instanceof Hidden) return unsupported(datum.what);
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

/** Times that name one instant are told apart by their offsets. */
function compareOpaque(left: Opaque, right: Opaque): number | null {
  const [first, second] = [momentOf(left), momentOf(right)];
  if (first === undefined || second === undefined)
    return left.type === 'bytes' ? unsupported('the order of bytes') : null;
  const result = sign(instantOf(first), instantOf(second)) || sign(first.offset, second.offset);
  return result !== 0 || first.zone === second.zone
    ? result
    : unsupported('the order of one time in two zones');
}

/** Negative if `left < right`. NaN makes every comparison false, and null makes it null. */
export function compare(left: Datum, right: Datum): number | null {
  if (left === null || right === null) return null;
  if (isNumeric(left) && isNumeric(right)) {
    if (Number.isNaN(left) || Number.isNaN(right)) return NaN;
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
  if (isList(left) && isList(right)) {
    const result = compareLists(left, right, compare);
    const isPlain = [...left, ...right].every((item) => !isOpaque(item) && !Number.isNaN(item));
    return isPlain || (result !== null && !Number.isNaN(result))
      ? result
      : unsupported('the order of these lists');
  }
  if (isOpaque(left) && isOpaque(right)) return compareOpaque(left, right);
  if (left instanceof Entity && right instanceof Entity) return sign(left.serial, right.serial);
  return unsupported(`the order of two values of type ${typeName(left).toLowerCase()}`);
}

export function order(left: Datum, right: Datum): number {
  const rank = (datum: Datum): number =>
    TYPE_ORDER.indexOf(isNumeric(datum) ? 'INTEGER' : typeName(datum)) + (Number.isNaN(datum) ? 0.5 : 0);
  if (rank(left) !== rank(right)) return rank(left) - rank(right);
  if (isList(left) && isList(right)) return compareLists(left, right, order);
  if (left === null || Number.isNaN(left) || equals(left, right) === true) return 0;
  return (
    compare(left, right) ?? unsupported(`the order of two values of type ${typeName(left).toLowerCase()}`)
  );
}

// `IS ::`, for a type in the spelling of valueType().

export function hasType(value: Datum, type: string): boolean {
  const bare = type.replace(/ NOT NULL$/, '');
  if (value === null) return bare === type && type !== 'NOTHING';
  const itemType = /^LIST<(.*)>$/.exec(bare)?.[1];
  if (bare === 'PROPERTY VALUE' || itemType?.includes('|')) return unsupported(`a test for \`${type}\``);
  if (itemType !== undefined) return isList(value) && value.every((item) => hasType(item, itemType));
  return bare === 'ANY' || bare === typeName(value);
}

// What DISTINCT, UNION and grouping take as one.

const hasNaN = (datum: Datum): boolean =>
  isList(datum) ? datum.some(hasNaN) : isMap(datum) ? [...datum.values()].some(hasNaN) : Number.isNaN(datum);

/** The server takes two NaN as one only if they are the same object in its memory. */
export function checkRepeat(value: Datum): void {
  if (hasNaN(value)) unsupported('grouping by NaN');
}

export function* distinct<Item>(items: Iterable<Item>, identity: (item: Item) => Datum): Iterable<Item> {
  const seen = new Set<string>();
  for (const item of items) {
    const value = identity(item);
    if (seen.size < seen.add(groupKey(value)).size) yield item;
    else checkRepeat(value);
  }
}
