import { reject } from '../logic/errors.js';
import { LIMITS } from '../logic/limits.js';
import type { Source, Span } from '../logic/script.js';
import { IDENTIFIER, KEYWORDS } from './words.js';

const PUNCTUATION = [
  ...([
    '-[',
    '->',
    '+=',
    '-=',
    '!=',
    '<=',
    '>=',
    '=~',
    '::',
    '(',
    ')',
    '{',
    '}',
    '[',
    ']',
    ',',
    ';',
  ] as const),
  ...([':', '=', '<', '>', '!', '&', '|', '\\', '/', '^', '*', '+', '?'] as const),
];

/** `same` is a keyword only before a parenthesis, where no name can stand. */
export type Fixed = (typeof KEYWORDS)[number] | (typeof PUNCTUATION)[number] | 'same';
export type Varying = 'Name' | 'Parameter' | 'Key' | 'Text' | 'Numeral';

export interface Lexeme {
  readonly kind: Fixed | Varying | 'End';
  readonly image: string;
  readonly startOffset: number;
}

const FIXED = new Map<string, Fixed>([...KEYWORDS, ...PUNCTUATION].map((text) => [text, text]));

/** Nearly every token is one of these. The rest need Unicode's tables, which are slow to load. */
const COMMON =
  /[$.]?[A-Za-z_]\w*(?=[\0-\x7f]|$)(?!\w)|-[[>=]|[+!<>]=|=~|::|\/(?![/*])|[(){}[\],;:=<>!&|\\^*+?]/y;
const SKIPPED = /[\s\u0085\u200B\u2060]+|\x1A$|\/\/[^\r\n\u0085\u2028\u2029]*|\/\*[^]*?\*\//y;
const LITERAL =
  /"[^"\\\r\n]*(?:\\.[^"\\\r\n]*)*"|'[^'\\\r\n]*(?:\\.[^'\\\r\n]*)*'|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?(?![\w.])/y;
let anyWord: RegExp | undefined;

function endOf(expression: RegExp, text: string, start: number): number {
  expression.lastIndex = start;
  return expression.test(text) ? expression.lastIndex : 0;
}

function kindOf(image: string): Lexeme['kind'] {
  const first = image[0];
  if (first === '$') return 'Parameter';
  if (first === '.') return 'Key';
  if (first === '"' || first === "'") return 'Text';
  return FIXED.get(image) ?? (first === '-' || (first >= '0' && first <= '9') ? 'Numeral' : 'Name');
}

export function spanOf(source: Source, first: Lexeme, last: Lexeme = first): Span {
  return { source, start: first.startOffset, end: last.startOffset + last.image.length };
}

export function tokenize(source: Source): Lexeme[] {
  const { text } = source;
  const tokens: Lexeme[] = [];
  let depth = 0;
  for (let start = 0; start < text.length;) {
    const code = text.charCodeAt(start);
    if (code === 32 || code === 10) {
      start++;
      continue;
    }
    let end = endOf(COMMON, text, start);
    if (end === 0 && (end = endOf(SKIPPED, text, start)) > 0) {
      start = end;
      continue;
    }
    end ||=
      endOf(LITERAL, text, start) ||
      endOf(
        (anyWord ??= new RegExp(`[$.]?(?:${IDENTIFIER}|\`(?:[^\`]+(?![^\`])|\`\`)+\`(?!\`))`, 'uy')),
        text,
        start,
      ) ||
      rejectCharacter(source, start);
    const image = text.slice(start, end);
    const kind = kindOf(image);
    const token = { kind, image, startOffset: start };
    if (kind === '(' && tokens.at(-1)?.image === 'same')
      tokens.push({ ...(tokens.pop() as Lexeme), kind: 'same' });
    tokens.push(token);
    if (kind === ')' || kind === '}' || kind === ']') depth--;
    else if ((kind === '(' || kind === '{' || kind === '[' || kind === '-[') && ++depth > LIMITS.nesting) {
      reject(
        `brackets are nested more than ${LIMITS.nesting} deep`,
        spanOf(source, token),
        'give the inner parts names with `define label` or `define edge`',
      );
    }
    start = end;
  }
  return tokens;
}

const CHARACTER_PROBLEMS: readonly (readonly [RegExp, string | undefined, string])[] = [
  [/^\/\*/, 'this comment is never closed', 'end it with `*/`'],
  [/^"/, 'this string is never closed', 'end it with `"` on the same line'],
  [/^'/, 'this string is never closed', "end it with `'` on the same line"],
  [/^[$.]?``(?!`)/, 'a name cannot be empty', 'put its text between the backticks'],
  [/^[$.]?`/, 'this name is never closed', 'end it with a backtick; write two for a backtick inside it'],
  [/^\$/, 'expected a name after `$`', 'write a parameter as `$x`'],
  [/^\./, 'expected a property key after `.`', 'write a property as `.name`, without a space'],
  [/^-?\d[\w.]*/, 'this is neither a number nor a name', 'put a name that starts with a digit in backticks'],
  [/^[‘’“”„]/, undefined, 'write a string in straight quotes, and a name in backticks'],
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
