/** Dates and times in a form to compute with, and as the server prints them. */
import { parseTemporal } from '../../../graph/temporal.js';
import type { Opaque, TemporalType } from '../../../logic/values.js';
import { type Datum, isOpaque } from '../data.js';
import { unsupported } from '../outcome.js';
import { dateOf, dayNumber } from './calendar.js';
import { DAY_IN_SECONDS, offsetAt, offsetOfLocal, offsetText, padded, readZone, type Zone } from './zones.js';

export type MomentType = Exclude<TemporalType, 'duration'>;

/** What the type lacks is zero. */
export interface Moment {
  readonly type: MomentType;
  /** Since 1970, by the local calendar. */
  readonly days: number;
  /** Since local midnight. */
  readonly nanoseconds: number;
  readonly offset: number;
  readonly zone: Zone;
}

export const MOMENT_TYPES = ['date', 'time', 'localtime', 'datetime', 'localdatetime'] as const;
export const SECOND = 1_000_000_000n;
export const DAY = BigInt(DAY_IN_SECONDS) * SECOND;

/** Any moment would do: this is noon on 1 January 2025. */
export const NOW = 1_735_732_800n * SECOND;

export const hasDate = (type: MomentType): boolean => type.includes('date');
export const hasTime = (type: MomentType): boolean => type !== 'date';
export const hasZone = (type: MomentType): boolean => type === 'time' || type === 'datetime';

export const floorDivide = (number: bigint, divisor: bigint): bigint =>
  number / divisor - (number % divisor < 0n ? 1n : 0n);

export const nanosecondsOf = (hour: number, minute: number, second: number, nanosecond: number): number =>
  ((hour * 60 + minute) * 60 + second) * 1e9 + nanosecond;

export function clockOf({
  nanoseconds,
}: Moment): Record<'hour' | 'minute' | 'second' | 'nanosecond', number> {
  const seconds = Math.floor(nanoseconds / 1e9);
  const [hour, minute] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  return { hour, minute, second: seconds % 60, nanosecond: nanoseconds % 1e9 };
}

/** Keeps the parts that the type has. */
export function localMoment(type: MomentType, days: number, nanoseconds: number, zone: Zone): Moment {
  // A time of day takes the offset that its region has when the query runs.
  if (type === 'time' && typeof zone === 'string' && zone !== 'UTC') unsupported('a time of day in a region');
  const offset = hasZone(type)
    ? offsetOfLocal(zone, days * DAY_IN_SECONDS + Math.floor(nanoseconds / 1e9))
    : 0;
  return {
    type,
    days: hasDate(type) ? days : 0,
    nanoseconds: hasTime(type) ? nanoseconds : 0,
    offset,
    zone: type === 'datetime' ? zone : offset,
  };
}

/** The date and time in a zone, so many nanoseconds after the start of 1970 in Greenwich. */
export function momentAt(instant: bigint, zone: Zone): Moment {
  const offset = offsetAt(zone, Number(floorDivide(instant, SECOND)));
  const local = instant + BigInt(offset) * SECOND;
  const days = floorDivide(local, DAY);
  return { type: 'datetime', days: Number(days), nanoseconds: Number(local - days * DAY), offset, zone };
}

export const instantOf = ({ days, nanoseconds, offset }: Moment): bigint =>
  BigInt(days) * DAY + BigInt(nanoseconds) - BigInt(offset) * SECOND;

export const converted = (moment: Moment, type: MomentType): Moment =>
  type === moment.type
    ? moment
    : localMoment(type, moment.days, moment.nanoseconds, type === 'time' ? moment.offset : moment.zone);

export function momentOf(datum: Datum): Moment | undefined {
  if (!isOpaque(datum)) return undefined;
  const type = MOMENT_TYPES.find((candidate) => candidate === datum.type);
  if (type === undefined) return undefined;
  const parts = datum.canonical.split(' ');
  const [year, month, day, hour, minute, second, nanosecond] = parts.map(Number);
  const offset = Number(readZone(parts[7]));
  const zone = parts[8] === '' ? offset : parts[8].slice(1, -1);
  const days = hasDate(type) ? dayNumber(year, month, day) : 0;
  return { type, days, nanoseconds: nanosecondsOf(hour, minute, second, nanosecond), offset, zone };
}

export const fractionText = (nanoseconds: number | bigint): string =>
  `.${padded(nanoseconds, 9)}`.replace(/\.?0*$/, '');

function dateText(days: number): string {
  const { year, month, day } = dateOf(days);
  return `${year < 0 ? '-' : year > 9999 ? '+' : ''}${padded(Math.abs(year), 4)}-${padded(month)}-${padded(day)}`;
}

export function momentText(moment: Moment): string {
  const { type, zone } = moment;
  const { hour, minute, second, nanosecond } = clockOf(moment);
  const time = `${padded(hour)}:${padded(minute)}:${padded(second)}${fractionText(nanosecond)}`;
  const local = [...(hasDate(type) ? [dateText(moment.days)] : []), ...(hasTime(type) ? [time] : [])].join(
    'T',
  );
  return (
    local + (hasZone(type) ? offsetText(moment.offset) : '') + (typeof zone === 'string' ? `[${zone}]` : '')
  );
}

export const momentValue = (moment: Moment): Opaque =>
  parseTemporal(moment.type, momentText(moment)) ?? unsupported('this date or time');
