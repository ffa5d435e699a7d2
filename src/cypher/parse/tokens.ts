/** Splits Cypher into tokens, and pairs its brackets so that the parser can look past them in one step. */
import { reject } from '../../logic/errors.js';
import { LIMITS } from '../../logic/limits.js';
import type { Span } from '../../logic/script.js';

export interface Token {
  readonly kind: 'name' | 'string' | 'number' | 'symbol' | 'end';
  /** Of a name or string, without quotes and escapes. */
  readonly text: string;
  /** What the grammar sees: a symbol, or an unquoted name in upper case. Otherwise empty. */
  readonly key: string;
  readonly start: number;
  readonly end: number;
  /** Of an opening bracket, the index of the token that closes it. */
  closer?: number;
}

export type Locate = (start: number, end: number) => Span;

const SPACE = /[\s\x1c-\x1f\x85\u180e]+|\/\/[^\r\n]*/y;
const NAME = /[\p{ID_Start}\p{Pc}][\p{ID_Continue}\p{Sc}]*/uy;
const NUMBER = /(?:\d[\d_]*(?:\.\d[\d_]*)?|\.\d[\d_]*)(?:[eE][+-]?\d+)?\w*/y;
const SYMBOL = /<>|<=|>=|=~|\+=|!=|\.\.|::|\|\||[-+*/%^=<>()[\]{},.:;|&!$?]/y;
const INTERPOLATION = /s['"]/iy;
const CLOSERS: Partial<Record<string, string>> = { '(': ')', '[': ']', '{': '}', 's"': '"' };
const ESCAPES: Partial<Record<string, string>> = { t: '\t', b: '\b', n: '\n', r: '\r', f: '\f' };

/** The server replaces `\uXXXX` before it reads anything else, even in comments and names. */
function decodeUnicode(text: string, locate: Locate): { decoded: string; original: (at: number) => number } {
  const replaced: number[] = [];
  const decoded = text.replace(/\\\\|\\u(.{0,4})/gs, (whole, digits: string | undefined, at: number) => {
    if (digits === undefined) return whole;
    if (!/^[\da-f]{4}$/i.test(digits)) {
      const help = 'write `\\\\u` for a backslash and a `u`, even in a comment';
      reject('`\\u` needs four hexadecimal digits', locate(at, at + 2), help);
    }
    replaced.push(at - 5 * replaced.length);
    return String.fromCharCode(parseInt(digits, 16));
  });
  const original = (at: number): number => {
    let [low, high] = [0, replaced.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (replaced[middle] < at) low = middle + 1;
      else high = middle;
    }
    return at + 5 * low;
  };
  return { decoded, original };
}

/** The offset after the closing quote, if there is one. */
function endOfQuoted(text: string, start: number): number | undefined {
  const quote = text[start];
  for (let at = start + 1; at < text.length; at++) {
    if (quote === '`' ? text.startsWith('``', at) : text[at] === '\\') at++;
    else if (text[at] === quote) return at + 1;
  }
  return undefined;
}

export function tokenize(written: string, locate: Locate): Token[] {
  const { decoded, original } = decodeUnicode(written, locate);
  const tokens: Token[] = [];
  let at = 0;
  const here = (length: number): Span => locate(original(at), original(at + length));
  const read = (expression: RegExp): string | undefined => {
    expression.lastIndex = at;
    return expression.exec(decoded)?.[0];
  };
  const add = (kind: Token['kind'], length: number, text: string, key = ''): void => {
    tokens.push({ kind, text, key, start: original(at), end: original(at + length) });
    at += length;
  };

  // An interpolated string is `s"`, pieces of text with a value in braces between each two, and `"`.
  const strings: { quote: string; opening: Span; braces: number }[] = [];
  const addPiece = ({ quote, opening }: (typeof strings)[number]): void => {
    let end = at;
    while (end < decoded.length && !`${quote}{}`.includes(decoded[end])) end += decoded[end] === '\\' ? 2 : 1;
    if (end >= decoded.length) reject('this string never ends', opening, 'add the closing quote');
    add('string', end - at, unescaped(decoded.slice(at, end), /\\([tbnrf'"\\{}])/g));
    if (decoded[at] === '}') reject('this `}` closes nothing', here(1), 'write `\\}`');
    if (decoded[at] !== quote) return;
    add('symbol', 1, quote, '"');
    strings.pop();
  };

  while (at < decoded.length) {
    const first = decoded[at];
    const string = strings.at(-1);
    let text: string | undefined;
    if ((text = read(SPACE)) !== undefined) at += text.length;
    else if ((text = read(INTERPOLATION)) !== undefined) {
      const opened = { quote: text[1], opening: here(2), braces: 0 };
      strings.push(opened);
      add('symbol', 2, text, 's"');
      addPiece(opened);
    } else if (string !== undefined && (first === '{' || first === '}')) {
      add('symbol', 1, first, first);
      string.braces += first === '{' ? 1 : -1;
      if (string.braces === 0) addPiece(string);
    } else if (decoded.startsWith('/*', at)) {
      const end = decoded.indexOf('*/', at + 2);
      if (end < 0) reject('this comment never ends', here(2), 'close it with `*/`');
      at = end + 2;
    } else if ('\'"`'.includes(first)) {
      const what = first === '`' ? 'name' : 'string';
      const end =
        endOfQuoted(decoded, at) ?? reject(`this ${what} never ends`, here(1), 'add the closing quote');
      const inner = decoded.slice(at + 1, end - 1);
      add(what, end - at, what === 'name' ? inner.replaceAll('``', '`') : unescaped(inner));
    } else if ((text = read(NAME)) !== undefined) add('name', text.length, text, text.toUpperCase());
    else if ((text = read(NUMBER)) !== undefined) add('number', text.length, text);
    else if ((text = read(SYMBOL)) !== undefined) add('symbol', text.length, text, text);
    else if (/[\u00ad\u2010-\u2015\ufe58\ufe63\uff0d]/.test(first)) add('symbol', 1, first, '-');
    else if (/[\u27e8\u3008\ufe64\uff1c]/.test(first)) add('symbol', 1, first, '<');
    else if (/[\u27e9\u3009\ufe65\uff1e]/.test(first)) add('symbol', 1, first, '>');
    else {
      const character = String.fromCodePoint(decoded.codePointAt(at) ?? 0);
      const help = 'put strings in straight quotes, and unusual names in backticks';
      reject(`unexpected character \`${character}\``, here(character.length), help);
    }
  }
  add('end', 0, '');
  pairBrackets(tokens, locate);
  return tokens;
}

/** An unknown escape keeps its backslash, as on the server. */
const unescaped = (text: string, escape = /\\([tbnrf'"\\])/g): string =>
  text.replace(escape, (_, letter: string) => ESCAPES[letter] ?? letter);

export function rejectNesting(span: Span): never {
  return reject(`this is nested more than ${LIMITS.nesting} deep`, span, 'name the inner parts with `WITH`');
}

function pairBrackets(tokens: readonly Token[], locate: Locate): void {
  const open: Token[] = [];
  tokens.forEach((token, index) => {
    if (token.kind !== 'symbol' && token.kind !== 'end') return;
    const innermost = open.at(-1);
    if (CLOSERS[token.key] !== undefined) {
      if (open.push(token) > LIMITS.nesting) rejectNesting(locate(token.start, token.end));
    } else if (innermost !== undefined && CLOSERS[innermost.key] === token.key) {
      innermost.closer = index;
      open.pop();
    } else if ([')', ']', '}', ';', ''].includes(token.key)) {
      if (innermost !== undefined) {
        const help = `add \`${CLOSERS[innermost.key]}\``;
        reject(`this \`${innermost.key}\` is never closed`, locate(innermost.start, innermost.end), help);
      }
      if (token.key !== ';' && token.kind !== 'end')
        reject(`this \`${token.key}\` closes nothing`, locate(token.start, token.end), 'remove it');
    }
  });
}
