/** Time zones, by offset or by name. Offsets are in seconds east of Greenwich. */
import { abort, unsupported } from '../outcome.js';

/** An offset, or the name of a region. */
export type Zone = number | string;

export const DAY_IN_SECONDS = 86_400;

export const padded = (number: number | bigint, width = 2): string => String(number).padStart(width, '0');

export function offsetText(offset: number): string {
  if (offset === 0) return 'Z';
  const size = Math.abs(offset);
  const parts = [
    Math.floor(size / 3600),
    Math.floor(size / 60) % 60,
    ...(size % 60 === 0 ? [] : [size % 60]),
  ];
  return (offset < 0 ? '-' : '+') + parts.map((part) => padded(part)).join(':');
}

export function readZone(text: string): Zone {
  if (text === 'Z') return 0;
  const parts = /^([+-])(\d\d)(?::?([0-5]\d))?$/.exec(text);
  if (parts === null) return text === 'UTC' || formatFor(text) ? text : unsupported('this time zone');
  const size = Number(parts[2]) * 3600 + Number(parts.at(3) ?? 0) * 60;
  if (size > 18 * 3600) abort('the offset of a time zone is too large');
  return parts[1] === '-' ? 0 - size : size;
}

const formats = new Map<string, Intl.DateTimeFormat | undefined>();

/** Only for a name as the time zone database spells it: Node.js takes more spellings than the server. */
function formatFor(timeZone: string): Intl.DateTimeFormat | undefined {
  if (!formats.has(timeZone) && Intl.supportedValuesOf('timeZone').includes(timeZone))
    formats.set(timeZone, new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' }));
  return formats.get(timeZone);
}

export function offsetAt(zone: Zone, epochSecond: number): number {
  if (typeof zone === 'number') return zone;
  if (zone === 'UTC') return 0;
  const date = new Date(epochSecond * 1000);
  // Releases of the time zone database differ on the distant past and on the future.
  const isSettled = date.getUTCFullYear() >= 1990 && date.getUTCFullYear() <= 2030;
  const text = isSettled ? formatFor(zone)?.format(date).split('GMT')[1] : undefined;
  const offset = text === undefined ? undefined : readZone(text || 'Z');
  return typeof offset === 'number' ? offset : unsupported('this time zone at this time');
}

/** The offset that holds when the zone's clocks show this many seconds since 1970. */
export function offsetOfLocal(zone: Zone, localSecond: number): number {
  const nearby = new Set([-1, 1].map((days) => offsetAt(zone, localSecond + days * DAY_IN_SECONDS)));
  const valid = [...nearby].filter((offset) => offsetAt(zone, localSecond - offset) === offset);
  return valid.length === 1 ? valid[0] : unsupported('a time at which the clocks change');
}
