import { getOrCreate } from '../logic/collections.js';
import type { Term } from '../logic/terms.js';
import type { PropertyTest } from '../logic/values.js';

/** Property keys whose values are compared with each other, and every test on any of them. */
export interface KeyGroup {
  readonly keys: Set<string>;
  readonly tests: PropertyTest[];
  /** Whether `same` reads these keys, so that it matters which values are equal. */
  compared: boolean;
}

/** The group of each key that the terms themselves, not their subterms, mention. */
export function groupKeys(terms: Iterable<Term>): Map<string, KeyGroup> {
  const groups = new Map<string, KeyGroup>();
  const groupOf = (key: string): KeyGroup =>
    getOrCreate(groups, key, () => ({ keys: new Set([key]), tests: [], compared: false }));
  for (const term of terms) {
    if (term.kind === 'property') groupOf(term.key).tests.push(term.test);
    if (term.kind !== 'same') continue;
    const kept = groupOf(term.startKey);
    const merged = groupOf(term.endKey);
    kept.compared = true;
    if (merged === kept) continue;
    for (const test of merged.tests) kept.tests.push(test);
    for (const key of merged.keys) {
      kept.keys.add(key);
      groups.set(key, kept);
    }
  }
  return groups;
}
