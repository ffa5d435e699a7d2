import { createToken, type IToken, Lexer, type TokenType } from 'chevrotain';
import { reject } from '../logic/errors.js';
import { LIMITS } from '../logic/limits.js';
import type { Source, Span } from '../logic/script.js';
import { IDENTIFIER, KEYWORDS } from './words.js';

const PUNCTUATION = [
  ...(['-[', '->', '+=', '-=', '!=', '<=', '>=', '::', '(', ')', '{', '}', '[', ']', ',', ';'] as const),
  ...([':', '=', '<', '>', '!', '&', '|', '\\', '/', '^', '*', '+', '?'] as const),
];

export type Fixed = (typeof KEYWORDS)[number] | (typeof PUNCTUATION)[number] | 'same';

const fixedTypes = new Map<string, TokenType>(
  [...KEYWORDS, ...PUNCTUATION].map((text, index) => [
    text,
    createToken({ name: `Fixed${index}`, label: `\`${text}\``, pattern: Lexer.NA }),
  ]),
);

// `same` is a keyword only before a parenthesis, where no name can stand.
const Same = createToken({ name: 'Same', label: '`same`', pattern: Lexer.NA });

export const fixed = (text: Fixed): TokenType => fixedTypes.get(text) ?? Same;

// Chevrotain drops the `u` flag from a plain pattern, so each is matched here.
function scanned(name: string, label: string, source: string, skipped = false): TokenType {
  const expression = new RegExp(source, 'uy');
  const pattern = (text: string, offset: number): [string] | null => {
    expression.lastIndex = offset;
    return expression.test(text) ? [text.slice(offset, expression.lastIndex)] : null;
  };
  return createToken({
    name,
    label,
    pattern,
    line_breaks: false,
    ...(skipped ? { group: Lexer.SKIPPED } : {}),
  });
}

const WORD = `(?:${IDENTIFIER}|\`(?:[^\`]+(?![^\`])|\`\`)+\`(?!\`))`;
const escaped = (text: string): string => text.replace(/[\\^*+?()[\]{}|/]/g, '\\$&');

export const Name = scanned('Name', 'a name', WORD);
export const Parameter = scanned('Parameter', 'a parameter such as `$x`', String.raw`\$${WORD}`);
export const Key = scanned('Key', 'a property such as `.name`', String.raw`\.${WORD}`);
export const Text = scanned('Text', 'a string', String.raw`"[^"\\\r\n]*(?:\\.[^"\\\r\n]*)*"`);
export const Numeral = scanned(
  'Numeral',
  'a number',
  String.raw`-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?(?![\w.])`,
);

const Space = scanned('Space', '', String.raw`[\s\u0085\u200B\u2060]+|\x1A$`, true);
const Comment = scanned('Comment', '', String.raw`//[^\r\n\u0085\u2028\u2029]*|/\*[^]*?\*/`, true);
const Mark = scanned('Mark', '', String.raw`(?!/\*)(?:${PUNCTUATION.map(escaped).join('|')})`);

const SCANNED = [Space, Name, Comment, Mark, Parameter, Key, Text, Numeral];
export const TOKEN_TYPES: TokenType[] = [...SCANNED, ...fixedTypes.values(), Same];

const lexer = new Lexer(SCANNED, {
  positionTracking: 'onlyOffset',
  recoveryEnabled: false,
  safeMode: true,
  skipValidations: true,
});

export function spanOf(source: Source, first: IToken, last: IToken = first): Span {
  return { source, start: first.startOffset, end: last.startOffset + last.image.length };
}

export function tokenize(source: Source): IToken[] {
  const { tokens, errors } = lexer.tokenize(source.text);
  if (errors.length > 0) rejectCharacter(source, errors[0].offset);
  let depth = 0;
  tokens.forEach((token, index) => {
    const { image } = token;
    const type = image === 'same' && tokens.at(index + 1)?.image === '(' ? Same : fixedTypes.get(image);
    if (type === undefined) return;
    token.tokenType = type;
    token.tokenTypeIdx = type.tokenTypeIdx ?? 0;
    if (image === ')' || image === '}' || image === ']') depth--;
    else if ((image === '(' || image === '{' || image.endsWith('[')) && ++depth > LIMITS.nesting) {
      reject(
        `brackets are nested more than ${LIMITS.nesting} deep`,
        spanOf(source, token),
        'give the inner parts names with `define label` or `define edge`',
      );
    }
  });
  return tokens;
}

const CHARACTER_PROBLEMS: readonly (readonly [RegExp, string | undefined, string])[] = [
  [/^\/\*/, 'this comment is never closed', 'end it with `*/`'],
  [/^"/, 'this string is never closed', 'end it with `"` on the same line'],
  [/^[$.]?``(?!`)/, 'a name cannot be empty', 'put its text between the backticks'],
  [/^[$.]?`/, 'this name is never closed', 'end it with a backtick; write two for a backtick inside it'],
  [/^\$/, 'expected a name after `$`', 'write a parameter as `$x`'],
  [/^\./, 'expected a property key after `.`', 'write a property as `.name`, without a space'],
  [/^-?\d[\w.]*/, 'this is neither a number nor a name', 'put a name that starts with a digit in backticks'],
  [/^['‘’“”„]/, undefined, 'write a string in straight double quotes, and a name in backticks'],
  [/^(#|--)/, undefined, 'a comment starts with `//`'],
  [/^-/, undefined, 'put a name with a hyphen in backticks; arrows are `->` and `-[path]->`'],
  [/^[–—−→]/, undefined, 'write arrows with plain characters, as `->`'],
];

function rejectCharacter(source: Source, start: number): never {
  const rest = source.text.slice(start, start + 80);
  const code = rest.codePointAt(0) ?? 0;
  const character = String.fromCodePoint(code);
  const unicode = `U+${code.toString(16).toUpperCase().padStart(4, '0')}`;
  const unexpected = `unexpected character ${/\p{C}/u.test(character) ? unicode : `\`${character}\``}`;
  for (const [pattern, message, help] of CHARACTER_PROBLEMS) {
    const match = pattern.exec(rest);
    if (match !== null) reject(message ?? unexpected, { source, start, end: start + match[0].length }, help);
  }
  const help = 'remove it, or put the name that it belongs to in backticks';
  return reject(unexpected, { source, start, end: start + character.length }, help);
}
