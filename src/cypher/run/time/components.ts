/** The parts of dates, times and durations, as in `born.year`. */
import type { Datum } from '../data.js';
import { abort, unsupported } from '../outcome.js';
import { dateOf, dayNumber, dayOfWeek, firstWeekOf, quarterStartOf, weekYearOf } from './calendar.js';
import type { Duration } from './duration.js';
import { clockOf, floorDivide, hasDate, hasTime, hasZone, instantOf, type Moment, SECOND } from './moment.js';
import { offsetText } from './zones.js';

type Parts = Record<string, bigint | number | string>;

function dateParts(days: number): Parts {
  const date = dateOf(days);
  const [weekyear, dayofquarter] = [weekYearOf(days), days - quarterStartOf(days) + 1];
  return {
    ...date,
    quarter: Math.ceil(date.month / 3),
    weekyear,
    week: Math.floor((days - firstWeekOf(weekyear)) / 7) + 1,
    dayofweek: dayOfWeek(days),
    weekday: dayOfWeek(days),
    dayofquarter,
    quarterday: dayofquarter,
    ordinalday: days - dayNumber(date.year, 1, 0),
  };
}

function momentParts(moment: Moment): Parts {
  const { type, offset, zone } = moment;
  const clock = clockOf(moment);
  return {
    ...(hasDate(type) && dateParts(moment.days)),
    ...(hasTime(type) && {
      ...clock,
      millisecond: Math.floor(clock.nanosecond / 1e6),
      microsecond: Math.floor(clock.nanosecond / 1e3),
    }),
    ...(hasZone(type) && {
      timezone: typeof zone === 'string' ? zone : offsetText(zone),
      offset: offsetText(offset),
      offsetminutes: Math.trunc(offset / 60),
      offsetseconds: offset,
    }),
    ...(type === 'datetime' && {
      epochseconds: floorDivide(instantOf(moment), 1_000_000n) / 1000n,
      epochmillis: floorDivide(instantOf(moment), 1_000_000n),
    }),
  };
}

function durationParts({ months, days, nanoseconds }: Duration): Parts {
  // The server keeps the fraction of a second positive.
  const seconds = floorDivide(nanoseconds, SECOND);
  const fraction = nanoseconds - seconds * SECOND;
  return {
    years: months / 12n,
    quarters: months / 3n,
    months,
    quartersofyear: (months / 3n) % 4n,
    monthsofyear: months % 12n,
    monthsofquarter: months % 3n,
    weeks: days / 7n,
    days,
    daysofweek: days % 7n,
    hours: seconds / 3600n,
    minutes: seconds / 60n,
    seconds,
    milliseconds: floorDivide(nanoseconds, 1_000_000n),
    microseconds: floorDivide(nanoseconds, 1000n),
    nanoseconds,
    minutesofhour: (seconds / 60n) % 60n,
    secondsofminute: seconds % 60n,
    millisecondsofsecond: fraction / 1_000_000n,
    microsecondsofsecond: fraction / 1000n,
    nanosecondsofsecond: fraction,
  };
}

export function temporalComponent(value: Moment | Duration, key: string): Datum {
  const parts = 'type' in value ? momentParts(value) : durationParts(value);
  const part =
    new Map(Object.entries(parts)).get(key.toLowerCase()) ?? abort(`a value has no part \`${key}\``);
  if (typeof part === 'string') return part;
  return BigInt.asIntN(64, BigInt(part)) === BigInt(part) ? BigInt(part) : unsupported('so long a duration');
}
