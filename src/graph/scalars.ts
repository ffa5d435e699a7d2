/** What the strings and the tagged values of a graph file stand for. */
import {
  literalText,
  type Opaque,
  parseNumber,
  type Scalar,
  TEMPORAL_TYPES,
  type TemporalType,
} from '../logic/values.js';
import type { ScalarValue } from './format.js';
import { isTemporal, parseTemporal } from './temporal.js';

export const nfc = (text: string): string => (/^[\0-\u02FF]*$/.test(text) ? text : text.normalize('NFC'));

export function readScalar(scalar: ScalarValue): Scalar | undefined {
  if (typeof scalar === 'number') return Number.isInteger(scalar) ? BigInt(scalar) : scalar;
  if (typeof scalar !== 'object') return scalar;
  const [[tag, text]] = Object.entries(scalar);
  return readTagged(tag, text);
}

const isTemporalType = (tag: string): tag is TemporalType => TEMPORAL_TYPES.some((type) => type === tag);

/** Whether `readTagged` gives a value. */
export const isValidTagged = (tag: string, text: string): boolean =>
  isTemporalType(tag) ? isTemporal(tag, text) : readTagged(tag, text) !== undefined;

export function readTagged(tag: string, text: string): Scalar | undefined {
  if (isTemporalType(tag)) return parseTemporal(tag, text);
  if (tag === 'point') return parsePoint(text);
  if (tag === 'bytes')
    return /^([\dA-Za-z+/]{4})*([\dA-Za-z+/]{2}[\dA-Za-z+/=]=)?$/.test(text)
      ? { type: tag, text, canonical: text }
      : undefined;
  if (tag === 'integer') return /^-?\d+$/.test(text) ? parseNumber(text) : undefined;
  if (/^(NaN|-?Infinity)$/.test(text)) return Number(text);
  return /^-?\d+(\.\d+)?([eE][+-]?\d+)?$/.test(text) && Number.isFinite(Number(text))
    ? Number(text)
    : undefined;
}

function parsePoint(text: string): Opaque | undefined {
  const [, srid, coordinates] = /^SRID=(\d{1,9});POINT\((\S+ \S+(?: \S+)?)\)$/.exec(text) ?? [];
  const numbers = coordinates ? coordinates.split(' ').map(Number) : [NaN];
  return numbers.every(Number.isFinite)
    ? { type: 'point', text, canonical: [Number(srid), ...numbers.map(literalText)].join(' ') }
    : undefined;
}
