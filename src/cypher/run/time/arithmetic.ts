/** Sums, differences and truncation of dates, times and durations. */
import { type Datum, isNumeric } from '../data.js';
import { unsupported } from '../outcome.js';
import {
  dateOf,
  dayNumber,
  dayOfWeek,
  firstWeekOf,
  plusMonths,
  quarterStartOf,
  weekYearOf,
} from './calendar.js';
import { type Duration, durationOf, durationValue, negated, NO_TIME, scaled, sum } from './duration.js';
import {
  converted,
  DAY,
  floorDivide,
  hasDate,
  hasTime,
  hasZone,
  instantOf,
  localMoment,
  type Moment,
  momentAt,
  momentOf,
  type MomentType,
  momentValue,
  SECOND,
} from './moment.js';

function shifted(moment: Moment, { months, days, nanoseconds }: Duration, sign: bigint): Moment {
  const { type, zone } = moment;
  const onDay = (day: number): Moment => localMoment(type, day, moment.nanoseconds, zone);
  let start = moment;
  if (hasDate(type) && (months !== 0n || days !== 0n))
    start = onDay(onDay(plusMonths(moment.days, Number(sign * months))).days + Number(sign * days));
  if (type === 'date')
    return onDay(start.days + Number(sign * (floorDivide(nanoseconds, SECOND) / (DAY / SECOND))));
  return converted(momentAt(instantOf(start) + sign * nanoseconds, zone), type);
}

/** Undefined if the operator does not apply to such values. */
export function calculateWithTime(operator: string, left: Datum, right: Datum): Datum | undefined {
  const [first, second] = [durationOf(left), durationOf(right)];
  if (operator === '+' || operator === '-') {
    if (second === undefined)
      return first && operator === '+' ? calculateWithTime('+', right, left) : undefined;
    if (first !== undefined) return durationValue(sum(first, operator === '+' ? second : negated(second)));
    const moment = momentOf(left);
    return moment && momentValue(shifted(moment, second, operator === '+' ? 1n : -1n));
  }
  if (operator === '*' && second !== undefined && isNumeric(left)) return durationValue(scaled(second, left));
  if (first === undefined || !isNumeric(right)) return undefined;
  if (operator === '*') return durationValue(scaled(first, right));
  return operator === '/' ? durationValue(scaled(first, 1n, right)) : undefined;
}

function wholeMonths(from: Moment, to: Moment): number {
  const sign = Math.sign(to.days - from.days);
  // A day counts only once the time of day is reached.
  const last = to.days - (Math.sign(to.nanoseconds - from.nanoseconds) === -sign ? sign : 0);
  const [start, end] = [from.days, last]
    .map(dateOf)
    .map(({ year, month, day }) => (year * 12 + month) * 32 + day);
  return Math.trunc((end - start) / 32);
}

export function between(first: Moment, second: Moment, unit?: keyof Duration): Duration {
  const isPlain = [first, second].every(({ type, zone }) =>
    hasDate(type)
      ? typeof zone === 'number' || zone === 'UTC'
      : first.type === second.type && (unit ?? 'nanoseconds') === 'nanoseconds',
  );
  if (!isPlain) unsupported('the duration between these values');
  // A value without a time zone takes that of the other.
  const from = { ...first, offset: 0 };
  const end = instantOf({
    ...second,
    offset: hasZone(first.type) && hasZone(second.type) ? second.offset - first.offset : 0,
  });
  const whole = end - instantOf(from);
  if (unit === 'nanoseconds' || !hasDate(from.type)) return { ...NO_TIME, nanoseconds: whole };
  if (unit === 'days') return { ...NO_TIME, days: whole / DAY };
  const months = wholeMonths(from, momentAt(end, 0));
  const rest = unit === 'months' ? 0n : end - instantOf({ ...from, days: plusMonths(from.days, months) });
  return { months: BigInt(months), days: rest / DAY, nanoseconds: rest % DAY };
}

const startOfYears = (count: number) => (days: number) =>
  dayNumber(Math.trunc(dateOf(days).year / count) * count, 1, 1);

const DATE_UNITS = new Map<string, (days: number) => number>([
  ['millennium', startOfYears(1000)],
  ['century', startOfYears(100)],
  ['decade', startOfYears(10)],
  ['year', startOfYears(1)],
  ['weekyear', (days) => firstWeekOf(weekYearOf(days))],
  ['quarter', quarterStartOf],
  ['month', (days) => days - dateOf(days).day + 1],
  ['week', (days) => days - dayOfWeek(days) + 1],
  ['day', (days) => days],
]);
const TIME_UNITS = new Map(
  Object.entries({ hour: 3600e9, minute: 60e9, second: 1e9, millisecond: 1e6, microsecond: 1e3 }),
);

export function truncated(type: MomentType, unit: string, moment: Moment): Moment {
  const [startOf, step] = [DATE_UNITS.get(unit), TIME_UNITS.get(unit)];
  const zone = type === 'time' ? moment.offset : moment.zone;
  if (startOf !== undefined && hasDate(type) && hasDate(moment.type))
    return localMoment(type, startOf(moment.days), 0, zone);
  if (
    step === undefined ||
    !hasTime(type) ||
    !hasTime(moment.type) ||
    (hasDate(type) && !hasDate(moment.type))
  )
    return unsupported('this truncation');
  return localMoment(type, moment.days, moment.nanoseconds - (moment.nanoseconds % step), zone);
}
