/** Cypher's functions on strings. They count code points. */
import { type Datum, isList } from '../data.js';
import { abort, unsupported } from '../outcome.js';
import { boundedLength, type Library, type List, smallInteger } from './implementation.js';

/** Java's white space, which leaves out the no-break spaces. */
const isSpace = (character: string): boolean => /[^\S\xa0\u2007\u202f\ufeff]|[\x1c-\x1f]/.test(character);

export function trimmed(
  text: string,
  drops: (character: string) => boolean,
  start = true,
  end = true,
): string {
  const characters = [...text];
  let [from, to] = [0, characters.length];
  while (start && from < to && drops(characters[from])) from++;
  while (end && from < to && drops(characters[to - 1])) to--;
  return characters.slice(from, to).join('');
}

/** Java's own `trim` drops the control characters too, but no space outside ASCII. */
export const javaTrimmed = (text: string): string => trimmed(text, (character) => character <= ' ');

const trimming = (start: boolean, end: boolean) => (text: string, dropped?: string) =>
  trimmed(text, dropped === undefined ? isSpace : (character) => dropped.includes(character), start, end);

const position = (integer: bigint): number =>
  integer < 0n ? unsupported('a negative position in a string') : smallInteger(integer);

const lengthOf = (text: string): bigint => BigInt([...text].length);

/** Java has its own rule for when a sigma ends a word. */
export const lower = (text: string): string =>
  /Σ/.test(text) && /[^\p{Lu}\p{Ll} ]/u.test(text)
    ? unsupported('the lower case of this text')
    : text.toLowerCase();
const upper = (text: string): string => text.toUpperCase();

/** At the empty string, the server cuts a surrogate pair in two. */
const charactersOf = (text: string): string[] =>
  /[^\0-\uffff]/u.test(text) ? unsupported('cutting this text at the empty string') : [...text];

function split(text: string, separator: string | List): Datum {
  if (separator === '') return text === '' ? [''] : charactersOf(text);
  if (!isList(separator)) return text.split(separator);
  const separators = separator.map((item) =>
    typeof item === 'string' && item.length === 1 ? item : unsupported('`split` with these separators'),
  );
  return separators.reduce((parts, next) => parts.flatMap((part) => part.split(next)), [text]);
}

function replace(text: string, search: string, replacement: string): string {
  const parts = search === '' ? ['', ...charactersOf(text), ''] : text.split(search);
  boundedLength(parts.length * replacement.length);
  return parts.join(replacement);
}

const normalized = (text: string, form = 'NFC'): string =>
  /^NFK?[CD]$/.test(form) ? text.normalize(form) : unsupported('this normal form');

export const TEXT: Library = {
  strict: {
    char_length: lengthOf,
    character_length: lengthOf,
    tolower: lower,
    lower,
    toupper: upper,
    upper,
    trim: (text: string, dropped?: string) =>
      dropped === undefined || lengthOf(dropped) === 1n
        ? trimming(true, true)(text, dropped)
        : abort('`trim` takes one character'),
    btrim: trimming(true, true),
    ltrim: trimming(true, false),
    rtrim: trimming(false, true),
    left: (text: string, length: bigint) => [...text].slice(0, position(length)).join(''),
    right: (text: string, length: bigint) =>
      position(length) === 0 ? '' : [...text].slice(-Number(length)).join(''),
    substring: (text: string, start: bigint, length?: bigint) =>
      [...text]
        .slice(position(start))
        .slice(0, length === undefined ? undefined : position(length))
        .join(''),
    split,
    replace,
    normalize: normalized,
    isnormalized: (text: Datum, form: string) =>
      typeof text === 'string' ? normalized(text, form) === text : null,
  },
};
