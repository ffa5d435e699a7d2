/** The value of a string literal. */
import { textOf } from '../../../logic/position.js';
import type { Span } from '../../../logic/script.js';
import { plainText, replaced, type Traced, verbatim } from '../../../logic/traced.js';

const ESCAPE = /\\(u\{[\da-fA-F]+\}|u+[\da-fA-F]{4}|U[\da-fA-F]{8}|x[\da-fA-F]{2}|[0-7]{1,3}|[^])/g;
const LETTERS: Partial<Record<string, string>> = {
  n: '\n',
  t: '\t',
  r: '\r',
  b: '\b',
  f: '\f',
  v: '\v',
  '\n': '',
};

export const withEach = (traced: Traced, pattern: RegExp, text: (match: RegExpExecArray) => string): Traced =>
  replaced(
    traced,
    [...plainText(traced).matchAll(pattern)].map((match) => ({
      start: match.index,
      end: match.index + match[0].length,
      text: text(match),
    })),
  );

/** As it is written. Every language reads a line break in a string as one character. */
export const raw = (span: Span): Traced => withEach(verbatim(span, textOf(span)), /\r\n/g, () => '\n');

/** `other` gives the meaning of an escape that the languages do not agree on. */
export const unescaped = (traced: Traced, other = (letter: string): string => letter): Traced =>
  withEach(traced, ESCAPE, ([whole, escape]) => {
    if (/^[0-7]/.test(escape)) return String.fromCharCode(parseInt(escape, 8));
    if (escape.length === 1) return LETTERS[escape] ?? (/['"\\]/.test(escape) ? escape : other(escape));
    const point = parseInt(escape.replace(/^[uUx{]+|\}/g, ''), 16);
    return point <= 0x10ffff ? String.fromCodePoint(point) : whole;
  });

export const inside = (span: Span, before: number, after = before): Span => ({
  source: span.source,
  start: span.start + before,
  end: Math.max(span.end - after, span.start + before),
});

/** The literal text around the interpolations, which are in order. */
export function around<Part extends { readonly span: Span }>(
  whole: Span,
  interpolations: readonly Part[],
  read: (span: Span) => Traced,
): (Traced | Part)[] {
  const starts = [whole.start, ...interpolations.map(({ span }) => span.end)];
  return starts.flatMap((start, index) => [
    read({ ...whole, start, end: interpolations.at(index)?.span.start ?? whole.end }),
    ...interpolations.slice(index, index + 1),
  ]);
}
