/** A place in the tokens of a file, with what every rule of the grammar needs. */
import type { Source, Span } from '../logic/script.js';
import { type Fixed, type Lexeme, spanOf, tokenize, type Varying } from './lexer.js';
import { type Expectation, rejectSyntax } from './syntax-errors.js';
import type { Mention, NamedSyntax } from './syntax.js';
import { readWord } from './words.js';

const DESCRIPTIONS: Partial<Record<Lexeme['kind'], string>> = {
  Name: 'a name',
  Parameter: 'a parameter such as `$x`',
  Key: 'a property such as `.name`',
  Text: 'a string',
  Numeral: 'a number',
};

export class TermCursor {
  /** The next token. */
  token: Lexeme;
  private readonly tokens: Lexeme[];
  private index = 0;
  private mentions: Mention[] = [];

  constructor(readonly source: Source) {
    const tokens = (this.tokens = tokenize(source));
    const last = tokens.at(-1);
    tokens.push({ kind: 'End', image: '', startOffset: last === undefined ? 0 : spanOf(source, last).end });
    this.token = tokens[0];
  }

  /** There must be a token. */
  next(): Lexeme {
    const { token } = this;
    this.token = this.tokens[++this.index];
    return token;
  }

  at(kind: Lexeme['kind']): boolean {
    return this.token.kind === kind;
  }

  accept(kind: Fixed): boolean {
    if (this.token.kind !== kind) return false;
    this.token = this.tokens[++this.index];
    return true;
  }

  expect(kind: Fixed | Varying): Lexeme {
    return this.token.kind === kind ? this.next() : this.reject(DESCRIPTIONS[kind] ?? `\`${kind}\``);
  }

  fail(expected: Expectation): never {
    return this.reject(expected);
  }

  /** One or more items. */
  separated<Item>(item: (cursor: TermCursor) => Item, separator: Fixed): Item[] {
    const items = [item(this)];
    while (this.accept(separator)) items.push(item(this));
    return items;
  }

  /** After an opening bracket: items that start with one of these tokens, or none, and the closing bracket. */
  listed<Item>(item: (cursor: TermCursor) => Item, starts: readonly Lexeme['kind'][], close: Fixed): Item[] {
    return this.closed(starts.includes(this.token.kind) ? this.separated(item, ',') : [], close);
  }

  closed<Inner>(inner: Inner, close: Fixed): Inner {
    this.expect(close);
    return inner;
  }

  spanFrom(first: Lexeme): Span {
    return spanOf(this.source, first, this.tokens[this.index - 1]);
  }

  read<Result>(kind: Varying, reader: (span: Span) => Result): Result {
    return reader(spanOf(this.source, this.expect(kind)));
  }

  named(kind: 'Name' | 'Parameter' | 'Key'): NamedSyntax {
    const token = this.expect(kind);
    return {
      name: readWord(kind === 'Name' ? token.image : token.image.slice(1)),
      span: spanOf(this.source, token),
    };
  }

  /** `?` and a word with nothing between them. The lexer keeps them apart, as in `path R?within S`. */
  variable(): NamedSyntax {
    const word = this.at('?') ? this.touching : undefined;
    if (word === undefined || !(word.kind === 'Name' || /^[a-z_]/.test(word.kind)))
      this.fail('a variable such as `?x`');
    const span = spanOf(this.source, this.next(), this.next());
    return { name: readWord(word.image), span };
  }

  /** Two tokens, so that outside a pattern they are the slip that they look like. */
  get atDoubleBar(): boolean {
    return this.at('|') && this.touching?.kind === '|';
  }

  get atCall(): boolean {
    return this.at('Name') && this.tokens[this.index + 1].kind === '(';
  }

  /** The token after the next, if there is no space before it. */
  private get touching(): Lexeme | undefined {
    const after = this.tokens[this.index + 1];
    return after.startOffset === this.token.startOffset + this.token.image.length ? after : undefined;
  }

  mention(kind: Mention['kind'], written = false): string {
    const { name, span } = this.named(kind === 'key' ? 'Key' : kind === 'parameter' ? 'Parameter' : 'Name');
    this.mentions.push({ kind, name, span, written });
    return name;
  }

  exceptedType(): string {
    const { name, span } = this.named('Name');
    this.mentions.push({ kind: 'edge', name, span, excepted: true });
    return name;
  }

  /** Those since the last call. */
  takeMentions(): Mention[] {
    const { mentions } = this;
    this.mentions = [];
    return mentions;
  }

  private reject(expected: string): never {
    const { source, token, tokens, index } = this;
    return rejectSyntax(
      source,
      expected,
      token,
      tokens.length === 1 ? undefined : tokens[Math.max(index - 1, 0)],
    );
  }
}
