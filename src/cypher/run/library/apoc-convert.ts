/** APOC's functions that convert values, to JSON and back above all. */
import { parseNumber } from '../../../logic/values.js';
import { type DataMap, type Datum, Entity, entriesOf, isList, isMap } from '../data.js';
import { abort, unsupported } from '../outcome.js';
import { scalarText } from './conversions.js';
import type { Library } from './implementation.js';

/** In the order of Java's hash table of 16 buckets, unless it would grow or two keys share a bucket. */
function inJavaOrder(map: DataMap): string[] {
  const placed = [...map.keys()].map((key) => {
    const hash = key.split('').reduce((sum, unit) => (Math.imul(sum, 31) + unit.charCodeAt(0)) | 0, 0);
    return { key, bucket: (hash ^ (hash >>> 16)) & 15 };
  });
  if (map.size > 12 || new Set(placed.map(({ bucket }) => bucket)).size < map.size)
    unsupported('the order of these keys in JSON');
  return placed.sort((left, right) => left.bucket - right.bucket).map(({ key }) => key);
}

function toJson(value: Datum): string {
  if (isList(value)) return `[${value.map(toJson).join()}]`;
  if (isMap(value))
    return `{${inJavaOrder(value)
      .map((key) => `${toJson(key)}:${toJson(value.get(key) ?? null)}`)
      .join()}}`;
  if (value === null) return 'null';
  if (typeof value === 'string')
    return JSON.stringify(value).replace(
      /\\(?:u00..|.)/g,
      (escape) => escape.slice(0, 2) + escape.slice(2).toUpperCase(),
    );
  if (typeof value === 'object') return unsupported('this value as JSON');
  return typeof value === 'number' && !Number.isFinite(value) ? `"${value}"` : scalarText(value);
}

/** APOC reads more than JSON, so what is not JSON is not sure to be an error. */
function fromJson(text: string): Datum {
  const revive = (value: unknown): Datum => {
    if (typeof value === 'string')
      return value.startsWith('s')
        ? value.slice(1)
        : (parseNumber(value.slice(1)) ?? unsupported('so large a number in JSON'));
    if (Array.isArray(value)) return value.map(revive);
    if (typeof value !== 'object' || value === null) return value as boolean | null;
    return new Map(Object.entries(value).map(([key, inner]) => [key.slice(1), revive(inner)]));
  };
  try {
    JSON.parse(text);
  } catch {
    return unsupported('reading this text as JSON');
  }
  // Numbers become marked strings, since JavaScript would not tell 1 from 1.0.
  const marked = text.replace(/"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*/g, (token) =>
    token.startsWith('"') ? `"s${token.slice(1)}` : `"n${token}"`,
  );
  return revive(JSON.parse(marked));
}

const reading =
  (fits: (value: Datum) => boolean) =>
  (text: string, path = '', ...options: Datum[]) => {
    const value = path === '' && options.length === 0 ? fromJson(text) : unsupported('a path into JSON');
    return value === null
      ? unsupported('JSON that is null')
      : fits(value)
        ? value
        : abort('JSON holds a value of another type');
  };

export const APOC_CONVERT: Library = {
  strict: {
    'apoc.convert.tojson': toJson,
    'apoc.convert.fromjsonmap': reading(isMap),
    'apoc.convert.fromjsonlist': reading(isList),
    'apoc.convert.tolist': (value: Datum) => (isList(value) ? value : unsupported('this value as a list')),
    'apoc.convert.tomap': (value: Datum) =>
      value instanceof Entity || isMap(value) ? new Map(entriesOf(value, 'APOC')) : null,
  },
};
