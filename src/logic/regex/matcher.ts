/** A regular expression as an automaton, so that a match takes linear time and a solver can list what matches. */
import { getOrCreate, range } from '../collections.js';
import { LIMITS } from '../limits.js';
import { type CharacterTest, parseRegex, type Regex, UnsupportedRegex } from './parse.js';

/** A place with a test reads one character. One without goes on to each of `next` for free. */
interface Place {
  readonly test?: CharacterTest;
  readonly next: number[];
}

/** The places at which a match can be, in order. */
export type MatchState = readonly number[];

const END = 0;
const MAX_REMEMBERED = 1000;

export class Matcher {
  readonly start: MatchState;
  readonly boundaries: readonly number[] | undefined;
  private readonly places: Place[] = [{ next: [] }];

  constructor(pattern: string) {
    const { root, boundaries } = parseRegex(pattern);
    this.start = this.closed([this.build(root, END)]);
    this.boundaries = boundaries;
  }

  get tests(): CharacterTest[] {
    return [...new Set(this.places.flatMap(({ test }) => test ?? []))];
  }

  after(state: MatchState, code: number): MatchState {
    return this.closed(state.flatMap((at) => (this.places[at].test?.(code) ? this.places[at].next : [])));
  }

  accepts(state: MatchState): boolean {
    return state.at(0) === END;
  }

  matches(text: string): boolean {
    let state = this.start;
    for (const character of text)
      if ((state = this.after(state, character.codePointAt(0) ?? 0)).length === 0) break;
    return this.accepts(state);
  }

  private closed(places: readonly number[]): MatchState {
    const reached = new Set(places);
    for (const at of reached)
      if (this.places[at].test === undefined) for (const next of this.places[at].next) reached.add(next);
    return [...reached].filter((at) => at === END || this.places[at].test).sort((a, b) => a - b);
  }

  private add(place: Place): number {
    if (this.places.length > LIMITS.regexParts)
      throw new UnsupportedRegex(
        `has more than ${LIMITS.regexParts} parts, with its repetitions written out`,
      );
    return this.places.push(place) - 1;
  }

  /** The place from which the expression leads to `then`. */
  private build(regex: Regex, then: number): number {
    switch (regex.kind) {
      case 'character':
        return this.add({ test: regex.test, next: [then] });
      case 'sequence':
        return regex.parts.reduceRight((next, part) => this.build(part, next), then);
      case 'choice':
        return this.add({ next: regex.parts.map((part) => this.build(part, then)) });
      case 'repeat': {
        const { part, min, max } = regex;
        const optional = (next: number): number => this.add({ next: [this.build(part, next), then] });
        const rest = max === Infinity ? this.add({ next: [then] }) : range(max - min).reduce(optional, then);
        if (max === Infinity) this.places[rest].next.push(this.build(part, rest));
        return range(min).reduce((next) => this.build(part, next), rest);
      }
    }
  }
}

const matchers = new Map<string, Matcher>();

/** Throws `UnsupportedRegex`. */
export function matcherOf(pattern: string): Matcher {
  if (matchers.size > MAX_REMEMBERED) matchers.clear();
  return getOrCreate(matchers, pattern, () => new Matcher(pattern));
}
