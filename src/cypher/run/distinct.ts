/** What DISTINCT, UNION and grouping take as one. */
import { groupKey } from './compare.js';
import { type Datum, isList, isMap } from './data.js';
import { unsupported } from './stops.js';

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
