/** Cypher's functions on lists, some of which take strings and maps too. */
import { equals } from '../compare.js';
import { type DataMap, type Datum, isList, isMap, storedLists } from '../data.js';
import { abort, unsupported } from '../outcome.js';
import { boundedLength, type Library, type List } from './implementation.js';

function range(first: bigint, last: bigint, step = 1n): Datum {
  if (step === 0n) abort('the step of `range` is zero');
  const span = last - first;
  // The server gives the start although it is past the end.
  if (span * step < 0n && span / step === 0n) return [first];
  boundedLength((span < 0n ? -span : span) > 2n ** 62n ? Infinity : span / step);
  const items: bigint[] = [];
  for (let item = first; step > 0n ? item <= last : item >= last; item += step) items.push(item);
  return items;
}

function reverse(value: string | List): Datum {
  if (!isList(value)) return [...value].reverse().join('');
  // Neo4j 5.26 fails on this, against its own manual.
  return storedLists.has(value) ? unsupported('`reverse` of the list of a property') : value.toReversed();
}

export const LISTS: Library = {
  strict: {
    size: (value: string | List) => BigInt((isList(value) ? value : [...value]).length),
    isempty: (value: string | List | DataMap) => (isMap(value) ? value.size : value.length) === 0,
    head: (list: List) => list.at(0) ?? null,
    last: (list: List) => list.at(-1) ?? null,
    tail: (list: List) => list.slice(1),
    reverse,
    range,
    nullif: (value: Datum, other: Datum) => (equals(value, other) === true ? null : value),
  },
};
