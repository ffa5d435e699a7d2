import { getOrCreate } from '../../logic/collections.js';
import type { Term } from '../../logic/terms.js';
import type { PropertyTest } from '../../logic/values.js';

/** Property keys whose values are compared with each other, and every test on any of them. */
export interface KeyGroup {
  readonly keys: Set<string>;
  readonly tests: PropertyTest[];
  /** Whether it matters which values are equal. */
  compared: boolean;
  /** Whether it matters which of two values is less. */
  ordered: boolean;
  /** Whether values of different nodes or edges are compared. */
  shared: boolean;
}

/** The group of each key that the terms themselves, not their subterms, mention. */
export function groupKeys(terms: Iterable<Term>): Map<string, KeyGroup> {
  const groups = new Map<string, KeyGroup>();
  const groupOf = (key: string): KeyGroup =>
    getOrCreate(groups, key, () => ({
      keys: new Set([key]),
      tests: [],
      compared: false,
      ordered: false,
      shared: false,
    }));
  const joined = (one: string, other: string): KeyGroup => {
    const [kept, merged] = [groupOf(one), groupOf(other)];
    kept.compared = true;
    if (merged === kept) return kept;
    kept.ordered ||= merged.ordered;
    kept.shared ||= merged.shared;
    for (const test of merged.tests) kept.tests.push(test);
    for (const key of merged.keys) {
      kept.keys.add(key);
      groups.set(key, kept);
    }
    return kept;
  };
  for (const term of terms) {
    if (term.kind === 'property') groupOf(term.key).tests.push(term.test);
    if (term.kind === 'same') joined(term.startKey, term.endKey).shared = true;
    if (term.kind !== 'compared') continue;
    const { key, relation, other } = term;
    const group = joined(key, other.kind === 'key' ? other.name : key);
    group.ordered ||= relation !== '=';
    if (other.kind === 'value' && typeof other.value !== 'object')
      group.tests.push({ kind: 'oneOf', values: [other.value] });
  }
  return groups;
}
