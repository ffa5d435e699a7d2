import { cutOffs } from './cut-off.js';
import type { Interned } from './intern.js';

export interface Cache<Key, Result> {
  get(key: Key): Result | undefined;
  set(key: Key, result: Result): unknown;
}

const MAX_NESTED_CALLS = 60;
const UNWIND = new Error('unwinding a deep recursion');
let unwinding: unknown;

/**
 * Memoises a recursive function so that it is linear on shared terms and never overflows the stack.
 *
 * A long script makes terms that are thousands of levels deep. When the calls nest too far they are
 * abandoned and run again, innermost first, on an empty stack. So `compute` may start more than once for a
 * key: it must make its recursive calls before any side effect, and must not return `undefined`.
 */
export function memoize<Key, Result>(
  compute: (key: Key) => Result,
  cache: Cache<Key, Result> = new Map<Key, Result>(),
): (key: Key) => Result {
  const unfinished: Key[] = [];
  let [height, base, era] = [0, 0, cutOffs];

  function finishAll(): Result {
    for (;;) {
      const key = unfinished[(base = height - 1)];
      try {
        const result = compute(key);
        cache.set(key, result);
        if ((height = base) === 0) return result;
      } catch (error) {
        if (error === UNWIND && unwinding === unfinished) continue;
        height = 0;
        throw error;
      }
    }
  }

  return (key) => {
    const known = cache.get(key);
    if (known !== undefined) return known;
    // Work that was cut off has left its calls unfinished.
    if (era !== cutOffs) [height, era] = [0, cutOffs];
    const place = height++;
    unfinished[place] = key;
    if (place === 0) return finishAll();
    if (place - base >= MAX_NESTED_CALLS) {
      unwinding = unfinished;
      throw UNWIND;
    }
    const result = compute(key);
    cache.set(key, result);
    height = place;
    return result;
  };
}

let slots = 0;

/** A cache for a module-level function of terms. It keeps each result on its term, and so keeps no term alive. */
export function onTerms<Key extends Interned, Result>(): Cache<Key, Result> {
  const slot = slots++;
  return {
    get: (term) => term.memo?.[slot] as Result | undefined,
    set: (term, result) => ((term.memo ??= new Array<unknown>(slots))[slot] = result),
  };
}

export function memoizeWeakly<Key extends Interned, Result>(
  compute: (key: Key) => Result,
): (key: Key) => Result {
  return memoize(compute, onTerms<Key, Result>());
}
