/** Dates, times and durations in ISO 8601, as Neo4j prints them. */
import type { Opaque, TemporalType } from '../logic/values.js';

const DATE = String.raw`(?<year>\d{4}|[+-]\d{4,9})-(?<month>\d\d)-(?<day>\d\d)`;
const TIME = String.raw`(?<hour>[01]\d|2[0-3]):(?<minute>[0-5]\d)(?::(?<second>[0-5]\d)(?:\.(?<fraction>\d{1,9}))?)?`;
const OFFSET = String.raw`(?<offset>Z|[+-](?:0\d|1[0-8]):[0-5]\d(?::[0-5]\d)?)`;
const amount = (name: string, unit: string): string => String.raw`(?:(?<${name}>-?\d+)${unit})?`;

const PATTERNS: Record<TemporalType, string> = {
  date: DATE,
  localtime: TIME,
  time: TIME + OFFSET,
  localdatetime: `${DATE}T${TIME}`,
  datetime: String.raw`${DATE}T${TIME}${OFFSET}(?<zone>\[[\w/+-]+\])?`,
  duration:
    `P(?=.)${amount('years', 'Y')}${amount('months', 'M')}${amount('weeks', 'W')}${amount('days', 'D')}` +
    String.raw`(?:T(?=.)${amount('hours', 'H')}${amount('minutes', 'M')}(?:(?<seconds>-?\d+)(?:\.(?<fraction>\d{1,9}))?S)?)?`,
};
const EXPRESSIONS = new Map(
  Object.entries(PATTERNS).map(([type, pattern]) => [type, new RegExp(`^${pattern}$`)]),
);

type Fields = Partial<Record<string, string>>;

export function parseTemporal(type: TemporalType, text: string): Opaque | undefined {
  const fields: Fields | undefined = EXPRESSIONS.get(type)?.exec(text)?.groups;
  if (fields === undefined || (fields.year !== undefined && !isInCalendar(fields))) return undefined;
  return {
    type,
    text,
    canonical: type === 'duration' ? canonicalDuration(fields) : canonicalInstant(fields),
  };
}

const DAY_OF_EVERY_MONTH = /^[+-]?\d+-(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])/;

/** Whether `parseTemporal` gives a value, which takes much longer to make. */
export function isTemporal(type: TemporalType, text: string): boolean {
  const expression = EXPRESSIONS.get(type);
  if (expression?.test(text) !== true) return false;
  if (!type.includes('date') || DAY_OF_EVERY_MONTH.test(text)) return true;
  return isInCalendar(expression.exec(text)?.groups ?? {});
}

function isInCalendar(fields: Fields): boolean {
  const [year, month, day] = [fields.year, fields.month, fields.day].map(Number);
  // The calendar repeats every 400 years.
  const date = new Date(Date.UTC(2000 + (year % 400), month - 1, day));
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
}

const nanoseconds = (fields: Fields): string => (fields.fraction ?? '').padEnd(9, '0');

function canonicalInstant(fields: Fields): string {
  const { year, month, day, hour, minute, second, offset = '', zone } = fields;
  const numbers = [year, month, day, hour, minute, second, nanoseconds(fields)].map((part) =>
    Number(part ?? 0),
  );
  return [...numbers, /[1-9]/.test(offset) ? offset.replace(/(:\d\d):00$/, '$1') : 'Z', zone].join(' ');
}

/** Months, days and seconds do not convert into each other. */
function canonicalDuration(fields: Fields): string {
  const field = (name: string): bigint => BigInt(fields[name] ?? 0);
  const seconds = field('hours') * 3600n + field('minutes') * 60n + field('seconds');
  const fraction = BigInt(nanoseconds(fields)) * (fields.seconds?.startsWith('-') === true ? -1n : 1n);
  return [
    field('years') * 12n + field('months'),
    field('weeks') * 7n + field('days'),
    seconds * 10n ** 9n + fraction,
  ].join(' ');
}
