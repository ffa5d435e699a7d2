import { cached } from './collections.js';
import type { Source, Span } from './script.js';

export const LINE_BREAK = /\r\n|[\n\r\u0085\u2028\u2029]/g;

/** Both count from 1. Columns count UTF-16 code units, as editors and SARIF do. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

export const textOf = ({ source, start, end }: Span): string => source.text.slice(start, end);

/** The place as the user can find it. */
export const inFile = (span: Span): Span =>
  span.source.origin === undefined ? span : inFile(span.source.origin(span.start, span.end));

const lineStarts = cached(({ text }: Source): number[] => {
  const starts = [0];
  for (const match of text.matchAll(LINE_BREAK)) starts.push(match.index + match[0].length);
  return starts;
});

export function positionAt(source: Source, offset: number): Position {
  const starts = lineStarts(source);
  let low = 0;
  for (let high = starts.length - 1; low < high;) {
    const middle = (low + high + 1) >> 1;
    if (starts[middle] <= offset) low = middle;
    else high = middle - 1;
  }
  return { line: low + 1, column: offset - starts[low] + 1 };
}

export function lineText(source: Source, line: number): string {
  const starts = lineStarts(source);
  return source.text.slice(starts[line - 1], starts.at(line)).replace(LINE_BREAK, '');
}

export function placeText(within: Source, offset: number): string {
  const { source, start } = inFile({ source: within, start: offset, end: offset });
  const { line, column } = positionAt(source, start);
  return `${source.name}:${line}:${column}`;
}
