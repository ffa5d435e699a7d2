/** Cypher's functions on numbers. */
import { abort, unsupported } from '../outcome.js';
import type { Implementation, Library } from './implementation.js';

type Numeric = bigint | number;

const onFloat =
  (calculate: (float: number) => number): Implementation =>
  (value: Numeric) =>
    calculate(Number(value));

/** Java and JavaScript may round these differently, so only results that need no rounding are given. */
const whereExact =
  (calculate: (...floats: number[]) => number): Implementation =>
  (...values: Numeric[]) => {
    const floats = values.map(Number);
    const result = calculate(...floats);
    const isExact =
      Number.isNaN(result) ||
      (!Number.isFinite(result) && floats[0] === 0) ||
      (Number.isInteger(result) &&
        floats.every((float) => /^(?:0|10{0,15})$/.test(String(float))) &&
        Math.abs(result) < 16);
    return isExact ? result : unsupported('a function whose last digit depends on the platform');
  };

/** Whether to round away from zero, given how twice the rest compares with one unit. */
const ROUNDINGS = new Map<string, (half: number, isNegative: boolean, isOdd: boolean) => boolean>([
  ['UP', () => true],
  ['DOWN', () => false],
  ['CEILING', (_, isNegative) => !isNegative],
  ['FLOOR', (_, isNegative) => isNegative],
  ['HALF_UP', (half) => half >= 0],
  ['HALF_DOWN', (half) => half > 0],
  ['HALF_EVEN', (half, _, isOdd) => half > 0 || (half === 0 && isOdd)],
]);

/** With a precision, the server rounds the decimal text of the float. */
function round(value: Numeric, precision: Numeric = 0n, mode?: string): number {
  const [float, places] = [Number(value), Number(precision)];
  const roundsAway = ROUNDINGS.get(mode ?? 'HALF_UP') ?? unsupported('this rounding');
  if (!Number.isInteger(places) || places > 100 || !(Math.abs(float) < 2 ** 53)) unsupported('this rounding');
  if (places < 0) abort('the precision of `round` is negative');
  if (places === 0 && mode === undefined) return Math.round(float) + 0;
  const [mantissa, exponent] = Math.abs(float).toExponential().split('e');
  const digits = mantissa.replace('.', '');
  const dropped = digits.length - 1 - Number(exponent) - places;
  if (dropped <= 0) return float + 0;
  const unit = 10n ** BigInt(dropped);
  const [kept, rest] = [BigInt(digits) / unit, BigInt(digits) % unit];
  const isAway = rest > 0n && roundsAway(Number(2n * rest - unit), float < 0, kept % 2n === 1n);
  return Math.sign(float) * Number(`${kept + (isAway ? 1n : 0n)}e-${places}`) + 0;
}

export const NUMBERS: Library = {
  strict: {
    abs: (value: Numeric) =>
      typeof value === 'bigint' ? BigInt.asIntN(64, value < 0n ? -value : value) : Math.abs(value),
    sign: (value: Numeric) => BigInt(Math.sign(Number(value)) || 0),
    isnan: (value: Numeric) => Number.isNaN(value),
    ceil: onFloat(Math.ceil),
    floor: onFloat(Math.floor),
    sqrt: onFloat(Math.sqrt),
    degrees: onFloat((float) => float * (180 / Math.PI)),
    radians: onFloat((float) => float * (Math.PI / 180)),
    round,
    pi: () => Math.PI,
    e: () => Math.E,
    exp: whereExact(Math.exp),
    log: whereExact(Math.log),
    log10: whereExact(Math.log10),
    sin: whereExact(Math.sin),
    cos: whereExact(Math.cos),
    tan: whereExact(Math.tan),
    asin: whereExact(Math.asin),
    acos: whereExact(Math.acos),
    atan: whereExact(Math.atan),
    atan2: whereExact(Math.atan2),
  },
};
