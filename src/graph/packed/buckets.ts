/** Items in the order of their keys. Those of key k are from `starts[k]` up to `starts[k + 1]`. */
export interface Buckets {
  readonly starts: Int32Array;
  readonly items: Int32Array;
}

/** A counting sort, which keeps the order within a key. The key of item i is `keys[i]`, and is below `keyCount`. */
export function bucketsOf(items: Int32Array, keys: Int32Array, keyCount: number): Buckets {
  const starts = new Int32Array(keyCount + 1);
  for (let at = 0; at < items.length; at++) starts[keys[items[at]]]++;
  for (let key = 0; key < keyCount; key++) starts[key + 1] += starts[key];
  const sorted = new Int32Array(items.length);
  for (let at = items.length - 1; at >= 0; at--) sorted[--starts[keys[items[at]]]] = items[at];
  return { starts, items: sorted };
}

/** 0, 1, …, length - 1. */
export function numbersBelow(length: number): Int32Array {
  const numbers = new Int32Array(length);
  for (let number = 0; number < length; number++) numbers[number] = number;
  return numbers;
}
