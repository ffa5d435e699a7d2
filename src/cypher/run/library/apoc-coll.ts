/** APOC's functions on lists. */
import { compare, groupKey, withoutRepeats } from '../compare.js';
import { type Datum, Entity, isList, isMap, isNumeric, mismatch, typeName } from '../data.js';
import { abort, unsupported } from '../outcome.js';
import { type Library, type List, smallInteger } from './implementation.js';

type Given = List | null;

/** APOC compares as Java does, which agrees with Cypher except on NaN and on null within a value. */
function keyOf(item: Datum): string {
  const isDoubtful = (inner: Datum): boolean =>
    inner === null ||
    Number.isNaN(inner) ||
    ((isList(inner) || isMap(inner)) && [...inner.values()].some(isDoubtful));
  return item !== null && isDoubtful(item) ? unsupported('how APOC compares this value') : groupKey(item);
}

const distinct = (list: List): List => withoutRepeats(list, keyOf);

function filtered(list: List, other: List, isShared: boolean): List {
  const keys = new Set(other.map(keyOf));
  return list.filter((item) => keys.has(keyOf(item)) === isShared);
}

/** APOC promises no order for a set. This one is the same for equal sets. */
const asSet = (list: List): List =>
  distinct(list).toSorted((left, right) => (keyOf(left) < keyOf(right) ? -1 : 1));

const positionsOf = (list: Given, value: Datum): number[] =>
  value === null ? [] : (list ?? []).flatMap((item, index) => (keyOf(item) === keyOf(value) ? [index] : []));

const either = (combine: (first: List, second: List) => List) => (first: Given, second: Given) =>
  first === null || second === null ? (first ?? second) : combine(first, second);

/** Java can order only values of one class, and strings by their UTF-16 units. */
function sort(list: Given): Datum {
  if (list === null || list.length < 2) return list ?? [];
  if (list.some((item) => typeof item === 'object' || Number.isNaN(item) || Object.is(item, -0)))
    unsupported('how APOC sorts these values');
  if (list.some((item) => typeof item !== typeof list[0])) abort('APOC cannot sort values of several types');
  return (list as readonly (string | number | bigint | boolean)[]).toSorted((left, right) =>
    left < right ? -1 : Number(left > right),
  );
}

const extreme =
  (sign: number) =>
  (list: List): Datum => {
    if (
      list.some(
        (item) =>
          item instanceof Entity || Number.isNaN(item) || /LIST|MAP|PATH|POINT|DURATION/.test(typeName(item)),
      )
    )
      unsupported('how APOC orders these values');
    return list.reduce<Datum>(
      (best, item) => (best === null || sign * (compare(item, best) ?? 0) > 0 ? item : best),
      null,
    );
  };

const total = (list: List): number =>
  list.reduce<number>((sum, item) => sum + Number(isNumeric(item) ? item : mismatch('a sum', item)), 0);

function flatten(list: List, depth: number): List {
  return list.flatMap((item) => {
    if (item === null) unsupported('flattening a list with null');
    return depth > 0 && isList(item) ? (depth === 1 ? item : flatten(item, depth)) : [item];
  });
}

const zip = (first: List, second: List): Datum =>
  second.length === 0 ? [] : first.map((item, index) => [item, second.at(index) ?? null]);

function spliced(list: List, index: bigint, removed: bigint, added: List): List {
  return index < 0n || index > list.length
    ? list
    : list.toSpliced(Number(index), smallInteger(removed), ...added);
}

export const APOC_COLL: Library = {
  strict: {
    'apoc.coll.toset': distinct,
    'apoc.coll.min': extreme(-1),
    'apoc.coll.max': extreme(1),
    'apoc.coll.sum': (list: List) => (list.length === 0 ? null : total(list)),
    'apoc.coll.avg': (list: List) => (list.length === 0 ? null : total(list) / list.length),
    'apoc.coll.zip': zip,
    'apoc.coll.pairs': (list: List) => zip(list, list.slice(1)),
    'apoc.coll.pairsmin': (list: List) => zip(list.slice(0, -1), list.slice(1)),
    'apoc.coll.set': (list: List, index: bigint, value: Datum) =>
      value === null || index >= list.length ? list : spliced(list, index, 1n, [value]),
    'apoc.coll.insert': (list: List, index: bigint, value: Datum) =>
      value === null ? list : spliced(list, index, 0n, [value]),
    'apoc.coll.insertall': (list: List, index: bigint, values: List) => spliced(list, index, 0n, values),
    'apoc.coll.remove': (list: List, index: bigint, count = 1n) => spliced(list, index, count, []),
    'apoc.coll.randomitem': (list: List) => list.at(0) ?? null,
  },
  lenient: {
    'apoc.coll.sort': sort,
    'apoc.coll.shuffle': (list: Given) => list ?? [],
    'apoc.coll.flatten': (list: Given, isDeep: boolean | null = false) =>
      isDeep === null ? abort('APOC cannot take null here') : flatten(list ?? [], isDeep ? Infinity : 1),
    'apoc.coll.contains': (list: Given, value: Datum) => positionsOf(list, value).length > 0,
    'apoc.coll.containsall': (list: Given, values: Given) =>
      Boolean(list?.length) &&
      values !== null &&
      values.every((value) => positionsOf(list, value).length > 0),
    'apoc.coll.indexof': (list: Given, value: Datum) => BigInt(positionsOf(list, value).at(0) ?? -1),
    'apoc.coll.occurrences': (list: Given, value: Datum) => BigInt(positionsOf(list, value).length),
    'apoc.coll.containsduplicates': (list: Given) => list !== null && distinct(list).length < list.length,
    'apoc.coll.different': (list: Given) => list !== null && distinct(list).length === list.length,
    'apoc.coll.duplicates': (list: Given) => {
      const seen = new Set<string>();
      return distinct((list ?? []).filter((item) => seen.size === seen.add(keyOf(item)).size));
    },
    'apoc.coll.union': either((first, second) => asSet([...first, ...second])),
    'apoc.coll.unionall': either((first, second) => [...first, ...second]),
    'apoc.coll.disjunction': either((first, second) =>
      asSet([...filtered(first, second, false), ...filtered(second, first, false)]),
    ),
    'apoc.coll.intersection': (first: Given, second: Given) =>
      asSet(filtered(first ?? [], second ?? [], true)),
    'apoc.coll.subtract': (first: List, second: Given) =>
      second === null ? first : asSet(filtered(first, second, false)),
    'apoc.coll.removeall': (first: List, second: Given) => filtered(first, second ?? [], false),
  },
};
