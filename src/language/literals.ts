/** The values of literal tokens. */
import { reject } from '../logic/errors.js';
import { LIMITS } from '../logic/limits.js';
import { textOf } from '../logic/position.js';
import { matcherOf } from '../logic/regex/matcher.js';
import { UnsupportedRegex } from '../logic/regex/parse.js';
import type { Span } from '../logic/script.js';
import { parseNumber, VALUE_TYPES, type ValueType } from '../logic/values.js';

export function readString(span: Span): string {
  const swapped: Partial<Record<string, string>> = { '"': '\\"', "\\'": "'" };
  const inner = textOf(span)
    .slice(1, -1)
    .replace(/\\.|"/g, (part) => swapped[part] ?? part);
  try {
    return JSON.parse(`"${inner}"`) as string;
  } catch {
    return reject(
      'this string is not valid',
      span,
      'escapes are those of JSON: write `\\\\` for a backslash and `\\t` for a tab',
    );
  }
}

export function readNumber(span: Span): bigint | number {
  return (
    parseNumber(textOf(span)) ??
    reject('this number is out of range', span, 'integers and floats have 64 bits')
  );
}

export function readCount(span: Span): number {
  const text = textOf(span);
  if (/^\d+$/.test(text) && Number(text) <= LIMITS.count) return Number(text);
  return reject(`\`${text}\` is not a count`, span, `write a whole number from 0 to ${LIMITS.count}`);
}

export function readPattern(span: Span): string {
  const pattern = readString(span);
  try {
    matcherOf(pattern);
    return pattern;
  } catch (error) {
    if (!(error instanceof UnsupportedRegex)) throw error;
    const help =
      'it may have characters, classes, groups, `|` and repetitions, and start with `(?i)`; for a look-ahead, join two tests with `&`';
    return reject(`this regular expression ${error.message}`, span, help);
  }
}

const OTHER_SPELLINGS: Partial<Record<string, ValueType>> = {
  INT: 'integer',
  BOOL: 'boolean',
  ZONED: 'datetime',
  LOCAL: 'localdatetime',
};

export function readType(span: Span): ValueType {
  const text = textOf(span);
  const type = VALUE_TYPES.find((each) => each === text.toLowerCase());
  if (type === text) return type;
  const meant = type ?? OTHER_SPELLINGS[text.toUpperCase()];
  const all = `the types are ${VALUE_TYPES.map((each) => `\`${each}\``).join(', ')}`;
  return reject(`\`${text}\` is not a type`, span, meant === undefined ? all : `write \`${meant}\`; ${all}`);
}
