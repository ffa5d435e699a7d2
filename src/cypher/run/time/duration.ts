/** Durations: months, days and nanoseconds, which do not convert into each other. */
import { parseTemporal } from '../../../graph/temporal.js';
import type { Opaque } from '../../../logic/values.js';
import { type DataMap, type Datum, isNumeric, isOpaque } from '../data.js';
import { abort, unsupported } from '../outcome.js';
import { DAY, fractionText, SECOND } from './moment.js';

export interface Duration {
  readonly months: bigint;
  readonly days: bigint;
  readonly nanoseconds: bigint;
}

export const NO_TIME: Duration = { months: 0n, days: 0n, nanoseconds: 0n };

export function durationOf(datum: Datum): Duration | undefined {
  if (!isOpaque(datum) || datum.type !== 'duration') return undefined;
  const [months, days, nanoseconds] = datum.canonical.split(' ').map(BigInt);
  return { months, days, nanoseconds };
}

const size = (number: bigint): bigint => (number < 0n ? -number : number);

export function durationText({ months, days, nanoseconds }: Duration): string {
  const part = (amount: bigint, unit: string): string => (amount === 0n ? '' : `${amount}${unit}`);
  const seconds = nanoseconds / SECOND;
  const rest = size(nanoseconds % (60n * SECOND));
  const time =
    part(seconds / 3600n, 'H') +
    part((seconds / 60n) % 60n, 'M') +
    (rest === 0n ? '' : `${nanoseconds < 0n ? '-' : ''}${rest / SECOND}${fractionText(rest % SECOND)}S`);
  const date = part(months / 12n, 'Y') + part(months % 12n, 'M') + part(days, 'D');
  return date + time === '' ? 'PT0S' : `P${date}${time && 'T'}${time}`;
}

export function durationValue(duration: Duration): Opaque {
  // The server overflows or rounds beyond some size, which depends on the operation.
  const isModest = [duration.months, duration.days, duration.nanoseconds / SECOND].every(
    (part) => size(part) < 2n ** 40n,
  );
  return (
    (isModest ? parseTemporal('duration', durationText(duration)) : undefined) ??
    unsupported('so long a duration')
  );
}

export const sum = (left: Duration, right: Duration): Duration => ({
  months: left.months + right.months,
  days: left.days + right.days,
  nanoseconds: left.nanoseconds + right.nanoseconds,
});

export const negated = ({ months, days, nanoseconds }: Duration): Duration => ({
  months: -months,
  days: -days,
  nanoseconds: -nanoseconds,
});

/** The server computes this in floats, so only results that need no rounding are given. */
export function scaled(
  { months, days, nanoseconds }: Duration,
  times: bigint | number,
  over: bigint | number = 1n,
): Duration {
  const eighths = (factor: bigint | number): bigint =>
    Number.isSafeInteger(Number(factor) * 8)
      ? BigInt(Number(factor) * 8)
      : unsupported('this fraction of a duration');
  const [numerator, denominator] = [eighths(times), eighths(over)];
  const exactly = (amount: bigint, unit = 1n): bigint =>
    denominator !== 0n && (amount * numerator) % (denominator * unit) === 0n
      ? (amount * numerator) / denominator
      : unsupported('this fraction of a duration');
  const isWhole = numerator % 8n === 0n && denominator === 8n;
  const ofDays = exactly(days * DAY, DAY / 8n);
  return {
    months: exactly(months),
    days: ofDays / DAY,
    nanoseconds: (ofDays % DAY) + exactly(nanoseconds, isWhole ? 1n : SECOND / 8n),
  };
}

const UNITS = new Map<string, Partial<Duration>>([
  ['years', { months: 12n }],
  ['months', { months: 1n }],
  ['weeks', { days: 7n }],
  ['days', { days: 1n }],
  ['hours', { nanoseconds: 3600n * SECOND }],
  ['minutes', { nanoseconds: 60n * SECOND }],
  ['seconds', { nanoseconds: SECOND }],
  ['milliseconds', { nanoseconds: 1_000_000n }],
  ['microseconds', { nanoseconds: 1000n }],
  ['nanoseconds', { nanoseconds: 1n }],
]);

export function durationFromMap(fields: DataMap): Duration {
  if (fields.size === 0) unsupported('a duration without a unit');
  // A fraction of a day is carried over only after the days and weeks are added up.
  if (
    fields.has('weeks') &&
    fields.has('days') &&
    [...fields.values()].some((amount) => typeof amount === 'number')
  )
    unsupported('this fraction of a duration');
  const parts = [...fields].map(([name, amount]) => {
    const unit = UNITS.get(name);
    if (unit === undefined || !isNumeric(amount)) return unsupported('a duration from this map');
    return scaled({ ...NO_TIME, ...unit }, amount);
  });
  return parts.reduce(sum);
}

export function durationFromText(text: string): Duration {
  if (!/^[+-]?P/i.test(text)) abort('a text is not a duration');
  const duration = durationOf(parseTemporal('duration', text.replace(/^[+-]/, '')) ?? null);
  if (duration === undefined) return unsupported('reading this text as a duration');
  return text.startsWith('-') ? negated(duration) : duration;
}
