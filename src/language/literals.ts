/** The values of literal tokens. */
import { reject } from '../logic/errors.js';
import { LIMITS } from '../logic/limits.js';
import { textOf } from '../logic/position.js';
import type { Span } from '../logic/script.js';
import { parseNumber, VALUE_TYPES, type ValueType } from '../logic/values.js';

export function readString(span: Span): string {
  try {
    return JSON.parse(textOf(span)) as string;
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

export function readType(span: Span): ValueType {
  const text = textOf(span);
  return (
    VALUE_TYPES.find((type) => type === text) ??
    reject(`\`${text}\` is not a type`, span, 'the types are `integer`, `float`, `string` and `boolean`')
  );
}
