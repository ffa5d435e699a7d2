/** Text that is put together from parts of a user's file, such as Cypher in XML, and knows where each part is from. */
import { textOf } from './position.js';
import type { Source, Span } from './script.js';

interface Stretch {
  readonly text: string;
  readonly span: Span;
  /** Each of its parts is from the whole span. Otherwise it follows the span character by character. */
  readonly isWhole?: boolean;
}

export type Traced = readonly Stretch[];

export const verbatim = (span: Span, text = textOf(span)): Traced => [{ text, span }];
export const standingFor = (span: Span, text: string): Traced => [{ text, span, isWhole: true }];
export const plainText = (traced: Traced): string => traced.map(({ text }) => text).join('');

/** For what a parser has decoded from the span. Escapes and layout change the rest, but leave the words in order. */
export function aligned(span: Span, decoded: string): Traced {
  const written = textOf(span);
  const part = (start: number, end: number): Span => ({
    source: span.source,
    start: span.start + start,
    end: span.start + end,
  });
  const whole = written.indexOf(decoded);
  if (whole >= 0) return verbatim(part(whole, whole + decoded.length));
  const stretches: Stretch[] = [];
  let [read, found, misses] = [0, 0, 0];
  for (const { 0: word, index } of decoded.matchAll(/\w+/g)) {
    const start = misses < MAX_MISSES ? written.indexOf(word, found) : -1;
    if (start < 0) misses++;
    else {
      stretches.push({ text: decoded.slice(read, index), span: part(found, start) });
      [read, found] = [index + word.length, start + word.length];
      stretches.push({ text: word, span: part(start, found) });
    }
  }
  return [...stretches, { text: decoded.slice(read), span: part(found, written.length) }];
}

/** Each search that fails reads all the rest of the text. */
const MAX_MISSES = 100;
/** Parts that are further apart in the file, as a constant and its use are, do not make one place. */
const MAX_GAP = 120;

function narrowed({ span, isWhole }: Stretch, from: number, to: number): Span {
  const at = (offset: number): number => Math.min(span.start + offset, span.end);
  return isWhole ? span : { source: span.source, start: at(from), end: at(to) };
}

export interface TextReplacement {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** The replacements are in order, and do not overlap. */
export function replaced(traced: Traced, replacements: readonly TextReplacement[]): Traced {
  const result: Stretch[] = [];
  let [offset, read, next] = [0, 0, 0];
  for (const stretch of traced) {
    const end = offset + stretch.text.length;
    const keep = (until: number): void => {
      const [from, to] = [read - offset, until - offset];
      if (from < to)
        result.push({ ...stretch, text: stretch.text.slice(from, to), span: narrowed(stretch, from, to) });
      read = Math.max(read, until);
    };
    for (; next < replacements.length && replacements[next].start < end; next++) {
      const { start, end: after, text } = replacements[next];
      keep(start);
      result.push(...standingFor(narrowed(stretch, start - offset, after - offset), text));
      read = after;
    }
    keep(end);
    offset = end;
  }
  return result;
}

export const sliced = (traced: Traced, start: number, end: number): Traced =>
  replaced(traced, [
    { start: 0, end: start, text: '' },
    { start: end, end: Infinity, text: '' },
  ]).filter(({ text }) => text !== '');

/** All of a new source with this text, whose places lead back to the file. `fallback` is the place of an empty text. */
export function derived(traced: Traced, fallback: Span): Span {
  const stretches = traced.filter(({ text }) => text !== '');
  const starts = [0];
  for (const { text } of stretches) starts.push(starts[starts.length - 1] + text.length);
  function origin(start: number, end: number): Span {
    const first = starts.findLastIndex((offset, index) => offset <= start && index < stretches.length);
    if (first < 0) return fallback;
    const partOf = (index: number): Span =>
      narrowed(
        stretches[index],
        Math.max(start - starts[index], 0),
        Math.min(end, starts[index + 1]) - starts[index],
      );
    let place = partOf(first);
    for (let index = first + 1; index < stretches.length && starts[index] < end; index++) {
      const part = partOf(index);
      if (part.source === place.source && part.end > place.end && part.start - place.end < MAX_GAP)
        place = { ...place, end: part.end };
    }
    return place;
  }
  const source: Source = { name: fallback.source.name, text: plainText(stretches), origin };
  return { source, start: 0, end: source.text.length };
}
