/** The functions that do not aggregate. One that is missing here is unsupported, since a plugin may define it. */
import { parseTemporal } from '../../graph/temporal.js';
import { MAX_INTEGER, MIN_INTEGER, TEMPORAL_TYPES, type TemporalType } from '../../logic/values.js';
import { equals } from './compare.js';
import type { Context } from './context.js';
import {
  alive,
  asInteger,
  asList,
  asNode,
  asRelationship,
  asString,
  entriesOf,
  floatText,
  Hidden,
  inRange,
  isList,
  isNumeric,
  isOpaque,
  mismatch,
  Node,
  Path,
  Relationship,
  type Datum,
} from './data.js';
import { elementIdOf, idOf } from './ids.js';
import { LONGEST_VALUE } from './operators.js';
import { abort, unsupported } from './stops.js';

/** Any moment would do. */
const NOW: Partial<Record<TemporalType, string>> = {
  date: '2025-01-01',
  time: '12:00:00Z',
  localtime: '12:00:00',
  datetime: '2025-01-01T12:00:00Z',
  localdatetime: '2025-01-01T12:00:00',
};
const NOW_IN_MILLISECONDS = 1_735_732_800_000n;

/** Java's white space, which leaves out the no-break spaces. */
const isSpace = (character: string): boolean => /[^\S\xa0\u2007\u202f\ufeff]|[\x1c-\x1f]/.test(character);

/** Takes its argument and its own name, in backticks. */
type Unary = (value: Datum, name: string) => Datum;

const onFloat =
  (calculate: (float: number) => number): Unary =>
  (value, name) =>
    isNumeric(value) ? calculate(Number(value)) : mismatch(name, value);
const asEntity = (value: Datum, name: string): Node | Relationship =>
  value instanceof Node || value instanceof Relationship ? value : mismatch(name, value);
const asPath = (value: Datum, name: string): Path => (value instanceof Path ? value : mismatch(name, value));
const lower: Unary = (value, name) => asString(value, name).toLowerCase();
const upper: Unary = (value, name) => asString(value, name).toUpperCase();
const sizeOf: Unary = (value, name) => BigInt((isList(value) ? value : [...asString(value, name)]).length);

const trimming =
  (start: boolean, end: boolean): Unary =>
  (value, name) => {
    const text = asString(value, name);
    let [from, to] = [0, text.length];
    while (start && from < to && isSpace(text[from])) from++;
    while (end && from < to && isSpace(text[to - 1])) to--;
    return text.slice(from, to);
  };

/** Each gives null for null. */
const UNARY = new Map<string, Unary>(
  Object.entries({
    id: (value, name) => idOf(asEntity(value, name).serial),
    elementid: (value, name) =>
      elementIdOf(asEntity(value, name).serial, value instanceof Node ? 'node' : 'relationship'),
    labels: (value, name) => [...alive(asNode(value, name)).labels],
    type: (value, name) => asRelationship(value, name).type,
    startnode: (value, name) => asRelationship(value, name).from,
    endnode: (value, name) => asRelationship(value, name).to,
    keys: (value, name) => [...entriesOf(value, name).keys()],
    properties: (value, name) => new Map(entriesOf(value, name)),
    nodes: (value, name) => asPath(value, name).nodes,
    relationships: (value, name) => asPath(value, name).relationships,
    length: (value, name) => BigInt(asPath(value, name).relationships.length),
    size: sizeOf,
    char_length: sizeOf,
    character_length: sizeOf,
    isempty: (value, name) =>
      (isList(value) || typeof value === 'string' ? value.length : entriesOf(value, name).size) === 0,
    head: (value, name) => asList(value, name).at(0) ?? null,
    last: (value, name) => asList(value, name).at(-1) ?? null,
    tail: (value, name) => (isList(value) ? value.slice(1) : unsupported(`${name} of what is not a list`)),
    reverse: (value, name) =>
      isList(value) ? value.toReversed() : [...asString(value, name)].reverse().join(''),
    tolower: lower,
    lower,
    toupper: upper,
    upper,
    trim: trimming(true, true),
    btrim: trimming(true, true),
    ltrim: trimming(true, false),
    rtrim: trimming(false, true),
    tostring: (value, name) => toText(value) ?? mismatch(name, value),
    tostringornull: (value) => toText(value) ?? null,
    tointeger: toInteger,
    tofloat: (value, name) => (isNumeric(value) ? Number(value) : readFloat(asString(value, name))),
    toboolean: toBoolean,
    abs: (value, name) =>
      typeof value === 'bigint' ? inRange(value < 0n ? -value : value) : onFloat(Math.abs)(value, name),
    sign: (value, name) => (isNumeric(value) ? BigInt(Math.sign(Number(value)) || 0) : mismatch(name, value)),
    ceil: onFloat(Math.ceil),
    floor: onFloat(Math.floor),
    round: onFloat((float) =>
      Math.abs(float) < 2 ** 63 ? Math.round(float) + 0 : unsupported('this rounding'),
    ),
    sqrt: onFloat(Math.sqrt),
    isnan: (value, name) => (isNumeric(value) ? Number.isNaN(value) : mismatch(name, value)),
  } satisfies Record<string, Unary>),
);

function toText(value: Datum): string | undefined {
  if (value instanceof Hidden) unsupported(value.what);
  if (isOpaque(value)) return value.type === 'date' ? value.text : unsupported(`the text of a ${value.type}`);
  return typeof value === 'number' ? floatText(value) : typeof value === 'object' ? undefined : String(value);
}

/** Java reads more spellings than these, but none without a digit apart from NaN and Infinity. */
function readFloat(text: string): number | null {
  if (/^[+-]?\d+(?:\.\d+)?(?:e[+-]?\d+)?$/i.test(text)) return Number(text);
  const mayBeNumber = /NaN|Infinity/.test(text) || (/\p{Nd}/u.test(text) && !/[g-oq-wyz]/i.test(text));
  return mayBeNumber ? unsupported('reading this text as a number') : null;
}

function toInteger(value: Datum, name: string): Datum {
  if (typeof value === 'bigint' || typeof value === 'boolean') return BigInt(value);
  if (typeof value === 'string' && /^-?\d{1,19}$/.test(value)) {
    const integer = BigInt(value);
    if (MIN_INTEGER <= integer && integer <= MAX_INTEGER) return integer;
  }
  const float = typeof value === 'number' ? value : readFloat(asString(value, name));
  if (float === null) return null;
  return Math.abs(float) < 2 ** 53
    ? BigInt(Math.trunc(float))
    : unsupported(`${name} of a very large number`);
}

function toBoolean(value: Datum, name: string): Datum {
  if (typeof value === 'boolean' || typeof value === 'bigint') return Boolean(value);
  const text = asString(trimming(true, true)(value, name), name).toLowerCase();
  return text === 'true' ? true : text === 'false' ? false : null;
}

function temporal(type: TemporalType, operands: readonly Datum[]): Datum {
  const [given = NOW[type]] = operands;
  if (given === null || (given !== undefined && isOpaque(given) && given.type === type)) return given;
  // The server's default time zone is UTC.
  const endings = type === 'datetime' ? ['', 'Z', 'T00:00:00Z'] : [''];
  const readings =
    typeof given === 'string' ? endings.map((ending) => parseTemporal(type, given + ending)) : [];
  return readings.find((reading) => reading !== undefined) ?? unsupported(`\`${type}\` of this value`);
}

function range(operands: readonly Datum[], { pace }: Context): Datum {
  const [first, last, step = 1n] = operands.map((operand) => asInteger(operand, '`range`'));
  if (step === 0n) abort('the step of `range` is zero');
  if ((last - first) / step > LONGEST_VALUE) unsupported('a very long `range`');
  const items: bigint[] = [];
  for (let item = first; step > 0n ? item <= last : item >= last; item += step) items.push(item);
  pace(items.length);
  return items;
}

function cut(name: string, [text, ...bounds]: readonly Datum[]): Datum {
  if (text === null) return null;
  const characters = [...asString(text, `\`${name}\``)];
  const [first, length = Infinity] = bounds.map((bound) =>
    typeof bound === 'bigint' && bound >= 0n && bound < 2n ** 30n
      ? Number(bound)
      : unsupported(`\`${name}\` with this bound`),
  );
  if (name === 'substring') return characters.slice(first, first + length).join('');
  return (
    name === 'left' ? characters.slice(0, first) : characters.slice(Math.max(0, characters.length - first))
  ).join('');
}

function splitOrReplace(name: string, operands: readonly Datum[]): Datum {
  if (operands.includes(null)) return null;
  if (isList(operands[1]) || operands[1] === '') unsupported(`\`${name}\` with this separator`);
  const [text, separator, replacement] = operands.map((operand) => asString(operand, `\`${name}\``));
  return name === 'split' ? text.split(separator) : text.split(separator).join(replacement);
}

export function callFunction(name: string, operands: readonly Datum[], context: Context): Datum {
  const unary = UNARY.get(name);
  if (unary !== undefined && operands.length === 1)
    return operands[0] === null ? null : unary(operands[0], `\`${name}\``);
  const type = TEMPORAL_TYPES.find((candidate) => candidate === name);
  if (type !== undefined && operands.length <= 1) return temporal(type, operands);
  switch (`${name}/${operands.length}`) {
    case 'timestamp/0':
      return NOW_IN_MILLISECONDS;
    case 'rand/0':
      // Multiples of the golden ratio spread evenly.
      return (context.draw() * 0.6180339887498949) % 1;
    case 'randomuuid/0':
    case 'apoc.create.uuid/0':
      return `00000000-0000-4000-8000-${context.draw().toString(16).padStart(12, '0')}`;
    case 'pi/0':
      return Math.PI;
    case 'e/0':
      return Math.E;
    case 'nullif/2':
      return equals(operands[0], operands[1]) === true ? null : operands[0];
    case 'range/2':
    case 'range/3':
      return range(operands, context);
    case 'substring/2':
    case 'substring/3':
    case 'left/2':
    case 'right/2':
      return cut(name, operands);
    case 'split/2':
    case 'replace/3':
      return splitOrReplace(name, operands);
    default:
      return unsupported(`the function \`${name}\``);
  }
}
