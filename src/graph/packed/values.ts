/** The value of a property stays in the file. It is checked when the file is read, and made when it is asked for. */
import { parseNumber, type Scalar, type StoredValue, TEMPORAL_TYPES } from '../../logic/values.js';
import { isValidTagged, readTagged } from '../scalars.js';
import { bytesOf, decline, FieldNames, OPEN_LIST, OPEN_OBJECT, QUOTE, type Scanner } from './scanner.js';

export const NULL = bytesOf('null');
const TRUE = bytesOf('true');
const FALSE = bytesOf('false');
const TAGS = new FieldNames([], ['integer', 'float', ...TEMPORAL_TYPES, 'point', 'bytes']);
const [MINUS, PLUS, POINT, ZERO, NINE, SMALL_E, CAPITAL_E] = bytesOf('-+.09eE');

/** Without an exponent, a number that is no longer than this is in range. */
const SHORT_NUMBER = 18;
/** A float holds every integer with so many digits. */
const EXACT_DIGITS = 15;

export function skipValue(scanner: Scanner): void {
  if (scanner.peek() !== OPEN_LIST) return skipScalar(scanner);
  for (let more = scanner.enter(OPEN_LIST); more; more = scanner.goesOn(OPEN_LIST)) skipScalar(scanner);
}

export function readValue(scanner: Scanner): StoredValue {
  if (scanner.peek() !== OPEN_LIST) return readScalar(scanner);
  const items: Scalar[] = [];
  for (let more = scanner.enter(OPEN_LIST); more; more = scanner.goesOn(OPEN_LIST))
    items.push(readScalar(scanner));
  return items;
}

function skipScalar(scanner: Scanner): void {
  const first = scanner.peek();
  if (first === QUOTE) scanner.string();
  else if (first === OPEN_OBJECT) {
    if (!withTagged(scanner, isValidTagged)) decline();
  } else if (!scanner.accept(TRUE) && !scanner.accept(FALSE)) skipNumber(scanner);
}

function readScalar(scanner: Scanner): Scalar {
  const first = scanner.peek();
  if (first === QUOTE) return scanner.text();
  if (first === OPEN_OBJECT) return withTagged(scanner, readTagged) ?? decline();
  if (scanner.accept(TRUE)) return true;
  if (scanner.accept(FALSE)) return false;
  const start = scanner.at;
  skipNumber(scanner);
  return shortInteger(scanner.bytes, start, scanner.at) ?? numberSince(scanner, start);
}

function withTagged<Result>(scanner: Scanner, use: (tag: string, text: string) => Result): Result {
  scanner.expect(OPEN_OBJECT);
  const result = use(TAGS.names[scanner.field(TAGS)], scanner.text());
  return scanner.goesOn(OPEN_OBJECT) ? decline() : result;
}

const numberSince = (scanner: Scanner, start: number): bigint | number =>
  parseNumber(scanner.slice(start, scanner.at)) ?? decline();

/** The most common kind of number, which needs no text. */
function shortInteger(bytes: Uint8Array, start: number, end: number): bigint | undefined {
  if (end - start > EXACT_DIGITS) return undefined;
  let number = 0;
  for (let at = start; at < end; at++) {
    if (bytes[at] < ZERO || bytes[at] > NINE) return undefined;
    number = 10 * number + (bytes[at] - ZERO);
  }
  return BigInt(number);
}

function skipNumber(scanner: Scanner): void {
  const { bytes, at: start } = scanner;
  let at = bytes[start] === MINUS ? start + 1 : start;
  at = bytes[at] === ZERO ? at + 1 : afterDigits(bytes, at);
  if (bytes[at] === POINT) at = afterDigits(bytes, at + 1);
  const hasExponent = bytes[at] === SMALL_E || bytes[at] === CAPITAL_E;
  if (hasExponent)
    at = afterDigits(bytes, bytes[at + 1] === PLUS || bytes[at + 1] === MINUS ? at + 2 : at + 1);
  scanner.at = at;
  if (hasExponent || at - start > SHORT_NUMBER) numberSince(scanner, start);
}

function afterDigits(bytes: Uint8Array, start: number): number {
  let at = start;
  while (bytes[at] >= ZERO && bytes[at] <= NINE) at++;
  return at > start ? at : decline();
}
