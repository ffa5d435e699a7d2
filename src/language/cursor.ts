/** A place in the tokens of a file, with what every rule of the grammar needs. */
import { reject } from '../logic/errors.js';
import type { Source, Span } from '../logic/script.js';
import { type Fixed, type Lexeme, spanOf, tokenize, type Varying } from './lexer.js';
import { spellingOfCypher } from './cypher-hints.js';
import type { Mention, NamedSyntax } from './syntax.js';
import { KEYWORDS, readWord } from './words.js';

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

  /** The token so many places after the next. */
  peek(distance: number): Lexeme {
    return this.tokens[Math.min(this.index + distance, this.tokens.length - 1)];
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

  /** The key of a map, which may be a keyword. */
  field(): NamedSyntax {
    if (!this.at('Name') && !/^[a-z_]/.test(this.token.kind)) this.fail('a field');
    const token = this.next();
    return { name: readWord(token.image), span: spanOf(this.source, token) };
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
    const isParameter = kind === 'parameter' || kind === 'value';
    const { name, span } = this.named(kind === 'key' ? 'Key' : isParameter ? 'Parameter' : 'Name');
    this.mentions.push({ kind, name, span, written });
    return name;
  }

  /** An edge type in a place where no abbreviation can stand. */
  plainType(use: 'excepted' | 'tested' | 'written'): string {
    const { name, span } = this.named('Name');
    this.mentions.push({ kind: 'edge', name, span, [use]: true });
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
    const previous = tokens.length === 1 ? undefined : tokens[Math.max(index - 1, 0)];
    return rejectSyntax(source, expected, token, previous, spellingOfCypher(tokens, index));
  }
}

// Turns what the parser expected and found into a message with a hint.

/** What each choice in the grammar expects, with an example of it. */
const EXAMPLES = {
  'a node set':
    'a node set is a label such as `Course`, `{$x}`, `some(path)`, or a combination with `!`, `&` and `|`',
  'a path':
    'a path is an edge type such as `OFFERS`, `{$a -> $b}`, or a combination with `^`, `/`, `|` and `*`',
  'the end of the path': 'join steps with `/`, and alternatives with `|`',
  'a statement': 'a statement reads like `every A is B`, `no A & B`, `exists A` or `edge R: A -> B`',
  '`is`, `=`, `!=` or `-[`':
    'a statement reads like `root is A` or `every A is B`; node sets are joined by `&` and `|`, not `and` and `or`',
  'a variable such as `?x`': 'write a variable as `?` and a word, without a space',
  'an atom': 'an atom reads like `?x -[R]-> ?y`, `?x is C` or `?x = ?y`',
  '`is`, `=` or `-[`': 'an atom reads like `?x -[R]-> ?y`, `?x is C` or `?x = ?y`',
  '`,` or `then`': 'write `match PATTERN then PATTERN`, with commas between the atoms of a pattern',
  '`query`': 'write each query as `query NAME(?x, …): PATTERN`, with commas between the atoms',
  'a property test': 'write `.key = "value"`, `.key in [1, 2]`, `.key >= 0`, `.key :: string` or `has(.key)`',
  'a test of the edge': 'write tests on its properties, such as `.active = true & has(.since)`',
  'a field': 'write a map as `{id: string, name: string?}`',
  'a value': 'a value is a string in quotes, a number, `true` or `false`',
  'a name or a parameter': 'write a name such as `root`, or a parameter such as `$x`',
  '`+=` or `-=`': 'add with `+=` and remove with `-=`',
  '`label` or `edge`': 'write `define label NAME = …` or `define edge NAME = …`',
  '`{` or `if`': 'write `else { … }` or `else if … { … }`',
  '`constraint`, `define` or `import`': 'write each rule as `constraint NAME: STATEMENT`',
  'a field or `}`': 'a type reads like `type Book { author: Person, cites: set Book }`',
  'a type': 'write `field: Type` for exactly one node, or `field: set Type` for any number',
  '`,` or `}`': 'write each field as `field: Type` or `field: set Type`, with commas between them',
  'a step': 'a step starts with `label`, `edge`, `set`, `create`, `delete`, `require` or `if`',
  '`action`': 'a script is either a list of steps or a list of `action NAME($x) { … }`, not both',
} as const;

type Expectation = keyof typeof EXAMPLES;

const MAX_QUOTED = 40;

function rejectSyntax(
  source: Source,
  expected: string,
  found: Lexeme,
  previous: Lexeme | undefined,
  help?: string,
): never {
  const { image } = found;
  const quoted = `\`${image.length > MAX_QUOTED ? `${image.slice(0, MAX_QUOTED)}…` : image}\``;
  return reject(
    `expected ${expected}, found ${found.kind === 'End' ? 'the end of the file' : quoted}`,
    spanOf(source, found),
    help ?? hint(expected, found, previous),
  );
}

const WANTS_NAME = ['a field or `}`', 'a type', 'a name', 'a node set', 'a path', 'a name or a parameter'];
const STARTS_LINE = [
  'constraint',
  'define',
  'import',
  'action',
  'label',
  'edge',
  'if',
  'require',
  'create',
  'delete',
  'set',
];
const OPERATORS = new Map([
  ['and', '&'],
  ['or', '|'],
  ['not', '!'],
]);

function hint(expected: string, found: Lexeme, previous: Lexeme | undefined): string {
  const isKeyword = (word: string): boolean => KEYWORDS.some((keyword) => keyword === word);
  const { image } = found;
  if (expected === 'a step' && /^(match|merge|call|unwind|with)$/i.test(image))
    return `this looks like Cypher; ${EXAMPLES['a step']}`;
  for (const token of [found, ...(expected.includes('`is`') && previous !== undefined ? [previous] : [])]) {
    const lower = token.image.toLowerCase();
    if (token.kind === 'Name' && isKeyword(lower)) return `keywords are lower case: write \`${lower}\``;
  }
  if (['&', '|', '='].includes(image) && previous?.image === image) return `write a single \`${image}\``;
  const operator = OPERATORS.get(image);
  if (operator !== undefined && expected !== 'a name')
    return `\`${image}\` is for statements; for node sets write \`${operator}\``;
  if (previous !== undefined && OPERATORS.has(previous.image) && expected === 'a statement') {
    return `\`${previous.image}\` is for statements; for node sets write \`${OPERATORS.get(previous.image) ?? ''}\``;
  }
  if (
    isKeyword(image) &&
    WANTS_NAME.includes(expected) &&
    (expected === 'a name' || !STARTS_LINE.includes(image))
  ) {
    return `\`${image}\` is a keyword; put it in backticks to use it as a name`;
  }
  if (image === 'null') return 'test for a missing property with `!has(.key)`';
  if (image.startsWith('$') && expected === 'a node set')
    return `write \`{${image}}\` for the node that it denotes`;
  if (image === ':' && WANTS_NAME.includes(expected)) return 'write labels and edge types without a colon';
  if (image === 'action' && expected === 'a step') return EXAMPLES['`action`'];
  if (expected in EXAMPLES) return EXAMPLES[expected as Expectation];
  return previous === undefined
    ? `add ${expected}`
    : `add ${expected} after \`${previous.image.slice(0, MAX_QUOTED)}\``;
}
