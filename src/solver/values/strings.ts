/** Strings for every way in which some regular expressions can match and fail together. */
import { getOrCreate, range } from '../../logic/collections.js';
import { type Matcher, matcherOf, type MatchState } from '../../logic/regex/matcher.js';
import { type Budget, Interrupted } from '../budget.js';

const MAX_STATES = 20_000;
const LAST_CHARACTER = 0x10ffff;
const READABLE = [
  [97, 26],
  [65, 26],
  [48, 10],
  [33, 94],
  [32, 1],
  [0, 128],
].flatMap(([first, count]) => range(count).map((step) => first + step));

/** Up to `count` of each kind of character that the matchers tell apart, the most readable first. */
function alphabetFor(matchers: readonly Matcher[], count: number, budget: Budget | undefined): number[][] {
  const tests = matchers.flatMap((matcher) => matcher.tests);
  const others = matchers.every(({ boundaries }) => boundaries !== undefined)
    ? [128, 0xe000, ...matchers.flatMap(({ boundaries = [] }) => boundaries)].flatMap((first) =>
        range(count).map((step) => first + step),
      )
    : range(LAST_CHARACTER + 1);
  const kinds = new Map<string, Set<number>>();
  for (const code of READABLE.concat(others)) {
    // Half of a surrogate pair cannot be stored.
    if (code > LAST_CHARACTER || (code >= 0xd800 && code < 0xe000)) continue;
    budget?.charge(1);
    let key = '';
    for (const test of tests) key += test(code) ? '1' : '0';
    const kind = getOrCreate(kinds, key, () => new Set<number>());
    if (kind.size < count) kind.add(code);
  }
  return [...kinds.values()].map((kind) => [...kind]);
}

/** The shortest first. Of the strings that match just the same patterns it has `count`, or all if there are fewer. */
export function stringsFor(patterns: readonly string[], count: number, budget: Budget | undefined): string[] {
  const matchers = [...new Set(patterns)].map(matcherOf);
  const alphabet = alphabetFor(matchers, count, budget);
  const visits = new Map<string, number>();
  const found: { text: string; states: MatchState[] }[] = [
    { text: '', states: matchers.map(({ start }) => start) },
  ];
  for (const { text, states } of found) {
    for (const codes of alphabet) {
      budget?.charge(states.reduce((sum, { length }) => sum + length, 10));
      const next = matchers.map((matcher, index) => matcher.after(states[index], codes[0]));
      const key = next.join(';');
      const earlier = visits.get(key) ?? 0;
      for (const code of codes.slice(0, Math.max(count - earlier, 0)))
        found.push({ text: text + String.fromCodePoint(code), states: next });
      visits.set(key, earlier + codes.length);
    }
    if (visits.size > MAX_STATES) throw new Interrupted('memory');
  }
  return found.map(({ text }) => text);
}
