/** Java's regular expressions, which Cypher uses, as far as a finite automaton can run them. */

export type CharacterTest = (code: number) => boolean;

export type Regex = Readonly<
  | { kind: 'character'; test: CharacterTest }
  | { kind: 'sequence' | 'choice'; parts: readonly Regex[] }
  | { kind: 'repeat'; part: Regex; min: number; max: number }
>;

export interface ParsedRegex {
  readonly root: Regex;
  /** Past ASCII, no test tells a character from the one before it unless it is listed. Undefined if any may. */
  readonly boundaries: readonly number[] | undefined;
}

/** The message completes "this regular expression …". */
export class UnsupportedRegex extends Error {}

const MAX_DEPTH = 50;
const LINE_ENDS = [0x0a, 0x0d, 0x85, 0x2028, 0x2029];
const CONTROLS: Partial<Record<string, number>> = { t: 9, n: 10, f: 12, r: 13 };
const CLASSES: Partial<Record<string, RegExp>> = { d: /\d/, w: /\w/, s: /[ \t-\r]/ };

const otherCase = (code: number): number => ((code | 32) >= 97 && (code | 32) <= 122 ? code ^ 32 : code);
const testBy =
  (expression: RegExp, isNegated: boolean): CharacterTest =>
  (code) =>
    expression.test(String.fromCodePoint(code)) !== isNegated;

export const parseRegex = (pattern: string): ParsedRegex => new Parser(pattern).whole();

class Parser {
  private at = 0;
  private flags = '';
  private boundaries: number[] | undefined = LINE_ENDS.flatMap((code) => [code, code + 1]);

  constructor(private readonly text: string) {}

  whole(): ParsedRegex {
    this.flags = this.accept(/\(\?[is]+\)/y) ?? '';
    const root = this.choice(0);
    return this.at < this.text.length ? this.refuse() : { root, boundaries: this.boundaries };
  }

  private accept(expression: RegExp): string | undefined {
    expression.lastIndex = this.at;
    const found = expression.exec(this.text)?.[0];
    this.at += found?.length ?? 0;
    return found;
  }

  private refuse(): never {
    const rest = this.text.slice(this.at, this.at + 12);
    throw new UnsupportedRegex(rest === '' ? 'ends too early' : `cannot be read at \`${rest}\``);
  }

  /** The whole text must match, so anchors at the ends say nothing. */
  private choice(depth: number): Regex {
    const choices: Regex[] = [];
    do {
      const parts: Regex[] = [];
      if (depth === 0) this.accept(/\^/y);
      while (this.accept(depth === 0 ? /\$?(?=\||$)/y : /(?=[|)]|$)/y) === undefined)
        parts.push(this.repeated(this.atom(depth)));
      choices.push({ kind: 'sequence', parts });
    } while (this.accept(/\|/y) !== undefined);
    return { kind: 'choice', parts: choices };
  }

  private repeated(part: Regex): Regex {
    const mark = this.accept(/[*+?]|\{\d{1,4}(?:,\d{0,4})?\}/y);
    if (mark === undefined) return part;
    // A reluctant repetition matches the same whole texts.
    this.accept(/\?/y);
    const [min, max = min] = ({ '*': '0,', '+': '1,', '?': '0,1' }[mark] ?? mark.slice(1, -1)).split(',');
    if (max !== '' && Number(max) < Number(min))
      throw new UnsupportedRegex(`has a count that runs backwards: \`${mark}\``);
    return { kind: 'repeat', part, min: Number(min), max: max === '' ? Infinity : Number(max) };
  }

  private atom(depth: number): Regex {
    if (depth < MAX_DEPTH && this.accept(/\((?:\?:|\?<[A-Za-z][A-Za-z\d]*>|(?!\?))/y) !== undefined) {
      const inner = this.choice(depth + 1);
      return this.accept(/\)/y) === undefined ? this.refuse() : inner;
    }
    return { kind: 'character', test: this.characters() };
  }

  private characters(): CharacterTest {
    if (this.accept(/\./y) !== undefined)
      return (code) => this.flags.includes('s') || !LINE_ENDS.includes(code);
    const opening = this.accept(/\[\^?/y);
    if (opening === undefined) {
      const named = this.namedClass();
      if (named !== undefined) return named;
      const code = this.character(/[^\\()*+?{^$]/uy);
      return this.between(code, code);
    }
    const members = [this.member()];
    while (this.accept(/\]/y) === undefined) members.push(this.member());
    return (code) => members.some((test) => test(code)) === (opening === '[');
  }

  private member(): CharacterTest {
    const named = this.namedClass();
    if (named !== undefined) return named;
    const plain = /(?!&&)[^\\[\]]/uy;
    const first = this.character(plain);
    const last = this.accept(/-(?!\])/y) === undefined ? first : this.character(plain);
    if (last < first) throw new UnsupportedRegex('has a range that runs backwards');
    return this.between(first, last);
  }

  private namedClass(): CharacterTest | undefined {
    const letter = this.accept(/\\[dDwWsS]/y)?.[1] ?? '';
    const known = CLASSES[letter.toLowerCase()];
    if (known !== undefined) return testBy(known, letter < 'a');
    const category = this.flags.includes('i') ? undefined : this.accept(/\\[pP]\{(?:[LNMP]|L[lu]|Nd)\}/y);
    if (category === undefined) return undefined;
    this.boundaries = undefined;
    return testBy(new RegExp(category, 'u'), false);
  }

  private character(plain: RegExp): number {
    const escape = this.accept(/\\(?:[ -/:-@[-`{-~tnfr]|x[\da-fA-F]{2}|u(?![dD][89a-fA-F])[\da-fA-F]{4})/y);
    if (escape === undefined) return this.accept(plain)?.codePointAt(0) ?? this.refuse();
    return escape.length > 2 ? parseInt(escape.slice(2), 16) : (CONTROLS[escape[1]] ?? escape.charCodeAt(1));
  }

  /** Java folds the case of ASCII only. */
  private between(first: number, last: number): CharacterTest {
    this.boundaries?.push(first, last + 1);
    const isIn = (code: number): boolean => first <= code && code <= last;
    return this.flags.includes('i') ? (code) => isIn(code) || isIn(otherCase(code)) : isIn;
  }
}
