/** Makes dates and times from text, from maps and from each other. The server's default time zone is UTC. */
import { type DataMap, type Datum, isMap } from '../data.js';
import { abort, unsupported } from '../outcome.js';
import { dateOf, firstWeekOf, validDay, within } from './calendar.js';
import {
  clockOf,
  converted,
  hasDate,
  hasTime,
  hasZone,
  instantOf,
  localMoment,
  type Moment,
  momentAt,
  momentOf,
  type MomentType,
  nanosecondsOf,
  NOW,
  SECOND,
} from './moment.js';
import { readZone, type Zone } from './zones.js';

/** The server takes still more forms than these, so only a text that is plainly none of them is an error. */
function unreadable(type: MomentType, text: string): never {
  const isPlainlyWrong =
    /^(?![\d+-]|T\d|DEFAULT_)|^[^[]*[ /]/.test(text) || (type === 'date' && /T/.test(text));
  return isPlainlyWrong ? abort(`a text is not a ${type}`) : unsupported(`reading this text as a ${type}`);
}

function readDays(text: string): number | undefined {
  const numbers = (pattern: RegExp): number[] | undefined =>
    pattern
      .exec(text)
      ?.slice(1)
      .map((part: string | undefined) => Number(part ?? 1));
  const date =
    numbers(/^(\d{4})(?:-(\d\d)(?:-(\d\d))?)?$/) ??
    numbers(/^(\d{4})(\d\d)(\d\d)$/) ??
    numbers(/^(\d{4}|[+-]\d{4,5})-(\d\d?)-(\d\d?)$/);
  if (date !== undefined) return validDay(date[0], date[1], date[2]);
  const week = numbers(/^(\d{4})-W(0[1-9]|[1-4]\d|5[0-2])(?:-([1-7]))?$/);
  return week && firstWeekOf(week[0]) + (week[1] - 1) * 7 + week[2] - 1;
}

const TIME_TEXT =
  /^(\d\d)(?:(:?)(\d\d)(?:\2(\d\d)(?:[.,](\d{1,9}))?)?)?(Z|[+-]\d\d(?::?[0-5]\d)?)?(?:\[([\w/]+)\])?$/;

const validTime = (hour: number, minute: number, second: number, nanosecond: number): number =>
  nanosecondsOf(
    within(hour, 0, 23),
    within(minute, 0, 59),
    within(second, 0, 59),
    within(nanosecond, 0, 1e9 - 1),
  );

function fromText(type: MomentType, text: string): Moment {
  const [, date, time = '00'] = hasDate(type)
    ? (/^([^T]*)(?:T(.*))?$/s.exec(text) ?? [])
    : [text, '1970', text];
  const parts: (string | undefined)[] | null = TIME_TEXT.exec(time);
  if (parts === null || (type === 'date' && date !== text)) return unreadable(type, text);
  const [, hour, , minute = 0, second = 0, fraction = '', offset, region] = parts;
  if ((!hasZone(type) && offset !== undefined) || (type !== 'datetime' && region !== undefined))
    unreadable(type, text);
  const days = readDays(date ?? '') ?? unreadable(type, text);
  const nanoseconds = validTime(
    Number(hour),
    Number(minute),
    Number(second),
    Number(fraction.padEnd(9, '0')),
  );
  const moment = localMoment(type, days, nanoseconds, readZone(region ?? offset ?? 'Z'));
  return offset === undefined || readZone(offset) === moment.offset
    ? moment
    : unsupported('an offset that its region lacks');
}

const DATE_FIELDS = ['year', 'month', 'day'];
const TIME_FIELDS = ['hour', 'minute', 'second'];
const FRACTIONS = new Map([
  ['millisecond', 1e6],
  ['microsecond', 1e3],
  ['nanosecond', 1],
]);

const unusual = (): never => unsupported('a date or time from this map');

export const zoneIn = (name: Datum): Zone =>
  typeof name === 'string' && !/^[+-]\d+$/.test(name) ? readZone(name) : unusual();

function fromEpoch(fields: DataMap, zone: Zone): Moment {
  const [[name, amount], ...others] = [...fields].filter(([key]) => key !== 'timezone');
  if (others.length > 0) unusual();
  if (typeof amount !== 'bigint') return abort(`\`${name}\` is not an integer`);
  return momentAt(amount * (name === 'epochseconds' ? SECOND : 1_000_000n), zone);
}

/** The date and the time of day that the fields select from other values. */
function selected(type: MomentType, fields: DataMap): { date?: Moment; time?: Moment } {
  const source = (name: string, fits: (type: MomentType) => boolean): Moment | undefined => {
    if (!fields.has(name)) return undefined;
    const moment = momentOf(fields.get(name) ?? null);
    return moment !== undefined && fits(moment.type) && fits(type) ? moment : unusual();
  };
  const both = source('datetime', (kind) => hasDate(kind) && hasTime(kind));
  if (both !== undefined && (fields.has('date') || fields.has('time'))) unusual();
  return { date: both ?? source('date', hasDate), time: both ?? source('time', hasTime) };
}

function fromMap(type: MomentType, written: DataMap): Moment {
  const fields = new Map([...written].map(([key, value]) => [key.toLowerCase(), value]));
  if (fields.size < written.size || fields.size === 0) unusual();
  const zone = fields.has('timezone') ? zoneIn(fields.get('timezone') ?? null) : undefined;
  if (zone !== undefined && fields.size === 1) return converted(momentAt(NOW, zone), type);
  if (type === 'datetime' && (fields.has('epochmillis') || fields.has('epochseconds')))
    return fromEpoch(fields, zone ?? 0);

  const numeric = [
    ...(hasDate(type) ? DATE_FIELDS : []),
    ...(hasTime(type) ? [...TIME_FIELDS, ...FRACTIONS.keys()] : []),
  ];
  const others = ['date', 'time', 'datetime', ...(hasZone(type) ? ['timezone'] : [])];
  for (const [key, value] of fields)
    if (numeric.includes(key) ? typeof value !== 'bigint' : !others.includes(key)) unusual();
  const field = (name: string, otherwise: number): number => Number(fields.get(name) ?? otherwise);
  const { date, time } = selected(type, fields);

  // A unit needs all the larger ones, unless another value supplies them.
  const fractions = [...FRACTIONS].filter(([name]) => fields.has(name));
  const given = [
    ...(hasDate(type) ? DATE_FIELDS.map((name) => date !== undefined || fields.has(name)) : []),
    ...TIME_FIELDS.map((name) => time !== undefined || fields.has(name)),
    fractions.length > 0,
  ];
  if (given.some((isGiven, index) => isGiven && index > 0 && !given[index - 1]) || fractions.length > 1)
    unusual();

  const { year, month, day } = dateOf(date?.days ?? 0);
  // The server changes one part after another, and stops at the end of a shorter month each time.
  if (day > 28 && (fields.has('year') || fields.has('month'))) unusual();
  const days = validDay(field('year', year), field('month', month), field('day', day));
  const clock = clockOf(time ?? momentAt(0n, 0));
  if (fractions.length > 0 && clock.nanosecond > 0) unusual();
  const [fraction = clock.nanosecond] = fractions.map(([name, unit]) => field(name, 0) * unit);
  const nanoseconds = validTime(
    field('hour', clock.hour),
    field('minute', clock.minute),
    field('second', clock.second),
    fraction,
  );
  if (time === undefined || !hasZone(time.type) || !hasZone(type))
    return localMoment(type, days, nanoseconds, zone ?? 0);
  const moment = localMoment(type, days, nanoseconds, type === 'time' ? time.offset : time.zone);
  if (zone === undefined) return moment;
  return type === 'datetime' && fields.size === 2 ? momentAt(instantOf(moment), zone) : unusual();
}

export function construct(type: MomentType, given: Datum): Moment {
  if (typeof given === 'string') return fromText(type, given);
  if (isMap(given)) return fromMap(type, given);
  if (typeof given !== 'object')
    return abort(`\`${type}\` cannot take a ${typeof given === 'boolean' ? 'boolean' : 'number'}`);
  const moment = momentOf(given) ?? unsupported(`\`${type}\` of this value`);
  if ((hasDate(type) && !hasDate(moment.type)) || (hasTime(type) && !hasTime(moment.type)))
    abort(`a ${moment.type} lacks a part of a ${type}`);
  return converted(moment, type);
}
