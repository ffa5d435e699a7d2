/** Java's patterns for dates, such as `yyyy-MM-dd`, as far as its two formatters agree on them. */
import { abort, unsupported } from '../outcome.js';
import { dateOf, dayNumber } from './calendar.js';
import { clockOf, hasDate, hasTime, hasZone, localMoment, type Moment, nanosecondsOf } from './moment.js';
import { offsetText, padded, type Zone } from './zones.js';

const FIELDS = ['yyyy', 'MM', 'dd', 'HH', 'mm', 'ss', 'SSS'];

type Piece = { readonly field: string } | { readonly text: string };

function piecesOf(pattern: string): Piece[] {
  if (pattern === '' || pattern.includes("''")) unsupported('this pattern for dates');
  return [...pattern.matchAll(/([a-zA-Z])\1*|'[^']+'|./gs)].map(([piece]) => {
    if (FIELDS.includes(piece) || piece === 'XXX') return { field: piece };
    return /^(?:'.+'|[-/:., _])$/s.test(piece)
      ? { text: piece.replaceAll("'", '') }
      : unsupported('this pattern for dates');
  });
}

/** The older formatter changes to the Julian calendar before 1583. */
const modern = (year: number): number =>
  year >= 1583 && year <= 9999 ? year : unsupported('a pattern on a date so far off');

export function formatted(moment: Moment, pattern: string): string {
  const { year, month, day } = dateOf(moment.days);
  const { hour, minute, second, nanosecond } = clockOf(moment);
  const values = [modern(year), month, day, hour, minute, second, Math.floor(nanosecond / 1e6)];
  const texts = piecesOf(pattern).map((piece) => {
    if ('text' in piece) return piece.text;
    const index = FIELDS.indexOf(piece.field);
    if (!(index < 0 ? hasZone : index < 3 ? hasDate : hasTime)(moment.type))
      unsupported('a pattern for a missing part');
    return index < 0 ? offsetText(moment.offset) : padded(values[index], piece.field.length);
  });
  return texts.join('');
}

/** Java is lenient with a text that does not fit exactly, in ways that are left unsupported. */
export function parsed(text: string, pattern: string, zone: Zone): Moment {
  const pieces = piecesOf(pattern);
  if ('field' in pieces[0] && FIELDS.includes(pieces[0].field) && /^[a-mo-zA-MO-Z]/.test(text))
    abort('a text does not fit the pattern');
  const values = [1970, 1, 1, 0, 0, 0, 0];
  let at = 0;
  for (const piece of pieces) {
    const { length } = 'text' in piece ? piece.text : piece.field;
    if ('field' in piece)
      values[FIELDS.indexOf(piece.field)] = parseInt(text.slice(at, at + length), 10) || 0;
    at += length;
  }
  const [year, month, day, hour, minute, second, millisecond] = values;
  const nanoseconds = nanosecondsOf(hour % 24, minute, second, millisecond * 1e6);
  const moment = localMoment('datetime', dayNumber(year, month, day), nanoseconds, zone);
  const fits = nanoseconds >= 0 && nanoseconds < 86_400e9 && formatted(moment, pattern) === text;
  return fits ? moment : unsupported('reading this text by this pattern');
}
