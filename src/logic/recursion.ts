interface Cache<Key, Result> {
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
  let base = 0;

  function finish(height: number): Result {
    const key = unfinished[height];
    const result = compute(key);
    cache.set(key, result);
    unfinished.length = height;
    return result;
  }

  function finishAll(): Result {
    for (;;) {
      base = unfinished.length - 1;
      try {
        const result = finish(base);
        if (unfinished.length === 0) return result;
      } catch (error) {
        if (error === UNWIND && unwinding === unfinished) continue;
        unfinished.length = 0;
        throw error;
      }
    }
  }

  return (key) => {
    const known = cache.get(key);
    if (known !== undefined) return known;
    const height = unfinished.push(key) - 1;
    if (height === 0) return finishAll();
    if (height - base < MAX_NESTED_CALLS) return finish(height);
    unwinding = unfinished;
    throw UNWIND;
  };
}

/** `memoize` for a module-level function: its cache does not keep terms alive. */
export function memoizeWeakly<Key extends object, Result>(
  compute: (key: Key) => Result,
): (key: Key) => Result {
  return memoize(compute, new WeakMap<Key, Result>());
}
