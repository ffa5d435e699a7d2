/** A place in the tokens, with what every rule of the grammar needs. */
import { reject } from '../../logic/errors.js';
import { LIMITS } from '../../logic/limits.js';
import type { Span } from '../../logic/script.js';
import { type Locate, rejectNesting, type Token, tokenize } from './tokens.js';

/** Valid Cypher that the syntax tree cannot hold. It makes its statement `other`. */
export class BeyondTree extends Error {
  constructor(
    what: string,
    readonly help?: string,
  ) {
    super(what);
  }
}

export class Cursor {
  index = 0;
  /** In a comprehension, the index of the `|` or `:` that ends the part in hand, and so belongs to no label. */
  separator = -1;
  /** Whether the statement so far asks for Cypher 25, or has a form that only it has. */
  isCypher25 = false;
  private tokens: readonly Token[];

  constructor(
    private readonly text: string,
    private readonly locate: Locate,
    public depth = 0,
  ) {
    this.tokens = tokenize(text, locate);
  }

  peek(ahead = 0): Token {
    return this.tokens[Math.min(this.index + ahead, this.tokens.length - 1)];
  }

  next(): Token {
    const token = this.peek();
    if (token.kind !== 'end') this.index++;
    return token;
  }

  /** How far ahead the token after this one is, where brackets and what they hold count as one. */
  past(ahead: number): number {
    const { closer } = this.peek(ahead);
    return (closer === undefined ? ahead : closer - this.index) + 1;
  }

  at(...keys: string[]): boolean {
    return keys.every((key, ahead) => this.peek(ahead).key === key);
  }

  atAny(keys: readonly string[], ahead = 0): boolean {
    return keys.includes(this.peek(ahead).key);
  }

  atEndOfStatement(ahead = 0): boolean {
    return this.atAny([';'], ahead) || this.peek(ahead).kind === 'end';
  }

  accept(...keys: string[]): boolean {
    if (!this.at(...keys)) return false;
    this.index += keys.length;
    return true;
  }

  /** For words that Cypher 5 does not have in this place. */
  acceptNew(...keys: string[]): boolean {
    const isThere = this.accept(...keys);
    this.isCypher25 ||= isThere;
    return isThere;
  }

  /** Reads with the token that is this far ahead as the separator. */
  until<Result>(ahead: number | undefined, read: () => Result): Result {
    const outer = this.separator;
    this.separator = ahead === undefined ? -1 : this.index + ahead;
    const result = read();
    this.separator = outer;
    return result;
  }

  /** Reads as if these spellings were in backticks. */
  withPlainNames<Result>(names: ReadonlySet<string>, read: () => Result): Result {
    const { tokens } = this;
    this.tokens = tokens.map((token) =>
      token.kind === 'name' && names.has(token.text) ? { ...token, key: '' } : token,
    );
    try {
      return read();
    } finally {
      this.tokens = tokens;
    }
  }

  acceptAny(...keys: string[]): string | undefined {
    return this.atAny(keys) ? this.next().key : undefined;
  }

  expect(...keys: string[]): void {
    for (const key of keys) if (!this.accept(key)) this.fail(`\`${key}\``);
  }

  name(what: string): string {
    if (this.peek().kind !== 'name' || this.peek().text === '')
      this.fail(what, 'a name that is not a plain word goes in backticks');
    return this.next().text;
  }

  separated<Item>(item: () => Item, separator = ','): Item[] {
    const items = [item()];
    while (this.accept(separator)) items.push(item());
    return items;
  }

  /** Items between brackets; there may be none. */
  enclosed<Item>(open: string, item: () => Item, close: string): Item[] {
    this.expect(open);
    const items = this.at(close) ? [] : this.separated(item);
    if (!this.accept(close)) this.fail(`\`,\` or \`${close}\``);
    return items;
  }

  /** For what nests without brackets, such as NOT and CASE. */
  deeper<Result>(read: () => Result): Result {
    this.checkDepth(1);
    this.depth++;
    const result = read();
    this.depth--;
    return result;
  }

  checkDepth(extra: number): void {
    if (this.depth + extra > LIMITS.nesting) rejectNesting(this.spanOf(this.peek()));
  }

  spanOf({ start, end }: Token): Span {
    return this.locate(start, end);
  }

  /** From the token with this index to the last one read. */
  spanFrom(first: number): Span {
    return this.locate(this.tokens[first].start, this.tokens[Math.max(first, this.index - 1)].end);
  }

  textFrom(first: number): string {
    return this.text.slice(this.tokens[first].start, this.tokens[this.index - 1].end);
  }

  onNewLine(): boolean {
    return /[\r\n]/.test(this.text.slice(this.tokens[this.index - 1].end, this.peek().start));
  }

  fail(expected: string, help = 'look for a missing or misspelled word just before this'): never {
    const token = this.peek();
    const found =
      token.kind === 'end'
        ? 'the end of the text'
        : token.kind === 'string'
          ? 'a string'
          : `\`${token.text.slice(0, 40)}\``;
    return reject(`expected ${expected}, found ${found}`, this.spanOf(token), help);
  }
}

// The words that start a clause.

export const WRITING_WORDS = [
  'CREATE',
  'INSERT',
  'MERGE',
  'SET',
  'REMOVE',
  'DELETE',
  'DETACH',
  'NODETACH',
  'FOREACH',
];

export const CLAUSE_WORDS = [
  ...WRITING_WORDS,
  ...'MATCH OPTIONAL UNWIND LOAD WITH RETURN FINISH CALL FILTER LET ORDER SKIP OFFSET LIMIT USE WHEN FOR SHOW TERMINATE'.split(
    ' ',
  ),
];
