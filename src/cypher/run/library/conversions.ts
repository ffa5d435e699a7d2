/** Cypher's functions that turn a value into one of another type. */
import { MAX_INTEGER, MIN_INTEGER } from '../../../logic/values.js';
import { type Datum, floatText, isList, isNumeric, isOpaque, typeName } from '../data.js';
import { abort, isAbort, unsupported } from '../outcome.js';
import { durationOf, durationText } from '../time/duration.js';
import { momentOf, momentText } from '../time/moment.js';
import type { Library, List } from './implementation.js';
import { pointText } from './points.js';
import { javaTrimmed, trimmed } from './text.js';

/** Before Java 19, some very large and very small floats are printed with more digits than they need. */
export function scalarText(value: string | boolean | bigint | number): string {
  if (typeof value !== 'number') return String(value);
  const size = Math.abs(value);
  const isDoubtful =
    Number.isFinite(size) &&
    (size >= 1e16 || (size < 1e-7 && (size < 1e-300 ? size > 0 : floatText(size).length > 18)));
  return isDoubtful ? unsupported('the text of this float') : floatText(value);
}

export function toText(value: Datum): string | null {
  if (typeof value !== 'object') return scalarText(value);
  if (typeName(value) === 'LIST' || !isOpaque(value)) return null;
  const [moment, duration] = [momentOf(value), durationOf(value)];
  return moment ? momentText(moment) : duration ? durationText(duration) : pointText(value);
}

const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?$/;

function toFloat(value: Datum): number | null {
  if (isNumeric(value)) return Number(value);
  if (typeof value !== 'string') return null;
  const text = javaTrimmed(value);
  if (/^[+-]?0x/i.test(text)) unsupported('reading a hexadecimal number');
  if (/^[+-]?(?:NaN|Infinity)$/.test(text)) return Number(text);
  const digits = text.replace(/[dDfF]$/, '');
  return DECIMAL.test(digits) ? Number(digits) : null;
}

function readInteger(text: string): bigint | null {
  if (/(?![0-9])\p{Nd}/u.test(text)) unsupported('reading digits of another script');
  const parts: (string | undefined)[] | null = DECIMAL.exec(text);
  if (parts === null) return null;
  const [, sign, whole = '', fraction = '', exponent = '0'] = parts;
  if (exponent.length > 3) unsupported('reading so large an exponent');
  const shift = BigInt(Number(exponent) - fraction.length);
  const digits = BigInt(whole + fraction) * (sign === '-' ? -1n : 1n);
  const integer = shift < 0n ? digits / 10n ** -shift : digits * 10n ** shift;
  const size = integer < 0n ? -integer : integer;
  if (size > 2n ** 64n) abort('an integer is too large');
  return size < MAX_INTEGER || (/^-?\d+$/.test(text) && BigInt.asIntN(64, integer) === integer)
    ? integer
    : unsupported('reading a number at the limit of the integers');
}

/** As Java casts it. */
export const truncatedFloat = (float: number): bigint =>
  float >= 2 ** 63 ? MAX_INTEGER : float <= -(2 ** 63) ? MIN_INTEGER : BigInt(Math.trunc(float) || 0);

function toInteger(value: Datum): bigint | null {
  if (typeof value === 'bigint' || typeof value === 'boolean') return BigInt(value);
  return typeof value === 'number'
    ? truncatedFloat(value)
    : typeof value === 'string'
      ? readInteger(value)
      : null;
}

function toIntegerOrNull(value: Datum): bigint | null {
  try {
    return toInteger(value);
  } catch (error) {
    if (isAbort(error)) return null;
    throw error;
  }
}

function toBoolean(value: Datum): boolean | null {
  if (typeof value === 'boolean' || typeof value === 'bigint') return Boolean(value);
  if (typeof value !== 'string') return null;
  // Which white space is dropped depends on how the server holds the string.
  const text = trimmed(value, (character) => ' \t\n\r'.includes(character));
  if (/[^ -~]/.test(text) && /true|fal.e/i.test(text)) unsupported('reading this text as a boolean');
  return /^(?:true|false)$/i.test(text) ? text.length === 4 : null;
}

function valueType(value: Datum): string {
  if (value === null) return 'NULL';
  if (!isList(value))
    return `${typeName(value) === 'LIST' ? unsupported('the type of bytes') : typeName(value)} NOT NULL`;
  const types = new Set(value.filter((item) => item !== null).map(valueType));
  if (types.size > 1) unsupported('the type of a mixed list');
  const [type = value.length === 0 ? 'NOTHING' : 'NULL'] = types;
  return `LIST<${value.includes(null) ? type.replace(/ NOT NULL$/, '') : type}> NOT NULL`;
}

const each =
  (convert: (value: Datum) => Datum) =>
  (list: List): Datum =>
    // Asking for the type stops the run at a value that only the server knows.
    list.map((item) => (typeName(item) === 'NULL' ? null : convert(item)));

export const CONVERSIONS: Library = {
  strict: {
    tostring: toText,
    tostringornull: toText,
    tostringlist: each(toText),
    tointeger: toInteger,
    tointegerornull: toIntegerOrNull,
    tointegerlist: each(toIntegerOrNull),
    tofloat: toFloat,
    tofloatornull: toFloat,
    tofloatlist: each(toFloat),
    toboolean: toBoolean,
    tobooleanornull: toBoolean,
    tobooleanlist: each(toBoolean),
    valuetype: valueType,
  },
};
