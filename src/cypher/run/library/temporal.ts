/** The functions on dates, times and durations, with those of APOC. */
import type { Opaque } from '../../../logic/values.js';
import { type DataMap, type Datum, isMap } from '../data.js';
import { unsupported } from '../outcome.js';
import { between, truncated } from '../time/arithmetic.js';
import { construct, zoneIn } from '../time/construct.js';
import { type Duration, durationFromMap, durationFromText, durationValue } from '../time/duration.js';
import {
  converted,
  instantOf,
  type Moment,
  MOMENT_TYPES,
  momentAt,
  momentOf,
  type MomentType,
  momentValue,
  NOW,
  SECOND,
} from '../time/moment.js';
import { formatted, parsed } from '../time/patterns.js';
import { readZone, type Zone } from '../time/zones.js';
import type { Implementation, Library } from './implementation.js';

const MILLISECOND = 1_000_000n;

const asMoment = (value: Datum): Moment =>
  momentOf(value) ?? unsupported('this value in the place of a date or time');

function functionsOf(type: MomentType): [string, Implementation][] {
  const now = (zone: Datum = 'Z'): Datum => momentValue(converted(momentAt(NOW, zoneIn(zone)), type));
  const truncate = (unit: string, value: Datum = momentValue(momentAt(NOW, 0)), fields?: DataMap): Datum =>
    fields?.size
      ? unsupported('this truncation')
      : momentValue(truncated(type, unit.toLowerCase(), asMoment(value)));
  return [
    [type, (given?: Datum) => (given === undefined ? now() : momentValue(construct(type, given)))],
    [`${type}.realtime`, now],
    [`${type}.statement`, now],
    [`${type}.transaction`, now],
    [`${type}.truncate`, truncate],
  ];
}

const difference = (unit?: keyof Duration) => (from: Opaque, to: Opaque) =>
  durationValue(between(asMoment(from), asMoment(to), unit));

const UNITS: readonly (readonly [RegExp, bigint])[] = [
  [/^(?:ms|millis?|milliseconds)$/, 1n],
  [/^(?:s|seconds?)$/, 1000n],
  [/^(?:m|minutes?)$/, 60_000n],
  [/^(?:h|hours?)$/, 3_600_000n],
  [/^(?:d|days?)$/, 86_400_000n],
];

const millisecondsIn = (unit: string): bigint =>
  UNITS.find(([names]) => names.test(unit))?.[1] ?? unsupported('this unit of time');

function convert(amount: bigint, unit: string, toUnit: string): bigint {
  return modest((amount * millisecondsIn(unit)) / millisecondsIn(toUnit));
}

/** Java stops at the largest integer in some places, and wraps around in others. */
const modest = (amount: bigint): bigint =>
  BigInt.asIntN(63, amount) === amount ? amount : unsupported('so long a time');

/** Java's older time zones take an offset without a prefix for Greenwich, so only names are read. */
const regionOf = (name: string): Zone =>
  /^(?:|UTC|GMT)$/.test(name) ? 0 : name.includes('/') ? readZone(name) : unsupported('this time zone');

const DEFAULT_PATTERN = 'yyyy-MM-dd HH:mm:ss';

const format = (amount: bigint, unit = 'ms', pattern = DEFAULT_PATTERN, zone = ''): string =>
  // With a pattern that is only an offset, APOC takes the zone of the server's machine.
  pattern === 'XXX'
    ? unsupported('this pattern for dates')
    : formatted(momentAt(convert(amount, unit, 'ms') * MILLISECOND, regionOf(zone)), pattern);

export const TEMPORAL: Library = {
  strict: {
    ...Object.fromEntries(MOMENT_TYPES.flatMap(functionsOf)),
    timestamp: () => NOW / MILLISECOND,
    'datetime.fromepoch': (seconds: bigint, nanoseconds: bigint) =>
      nanoseconds < 0n || nanoseconds >= SECOND
        ? unsupported('so many nanoseconds')
        : momentValue(momentAt(seconds * SECOND + nanoseconds, 0)),
    'datetime.fromepochmillis': (milliseconds: bigint) =>
      momentValue(momentAt(milliseconds * MILLISECOND, 0)),
    duration: (given: string | DataMap) =>
      durationValue(isMap(given) ? durationFromMap(given) : durationFromText(given)),
    'duration.between': difference(),
    'duration.inmonths': difference('months'),
    'duration.indays': difference('days'),
    'duration.inseconds': difference('nanoseconds'),
    'apoc.date.currenttimestamp': () => NOW / MILLISECOND,
    'apoc.date.convert': convert,
    'apoc.date.add': (amount: bigint, unit: string, added: bigint, addedUnit: string) =>
      modest(amount + convert(added, addedUnit, unit)),
    'apoc.date.format': format,
    'apoc.date.toiso8601': (amount: bigint, unit = 'ms') =>
      format(amount, unit, "yyyy-MM-dd'T'HH:mm:ss.SSS'Z'"),
    'apoc.date.parse': (text: string, unit = 'ms', pattern = DEFAULT_PATTERN, zone = '') =>
      text === ''
        ? null
        : convert(instantOf(parsed(text, pattern, regionOf(zone))) / MILLISECOND, 'ms', unit),
    'apoc.date.fromiso8601': (text: string) =>
      /^\d{4}-\d\d-\d\dT[01]\d:\d\d:[0-5]\d(?:\.\d{1,3})?Z$/.test(text)
        ? instantOf(construct('datetime', text)) / MILLISECOND
        : unsupported('reading this text as an instant'),
    'apoc.temporal.format': (value: Datum, pattern = 'yyyy-MM-dd') => formatted(asMoment(value), pattern),
  },
};
