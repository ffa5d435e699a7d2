/** Calls the functions that do not aggregate. One that is missing is unsupported, since a plugin may define it. */
import type { Opaque } from '../../logic/values.js';
import { signatureOf } from '../server/functions/catalog.js';
import type { TypeName } from '../server/functions/signature.js';
import type { Context } from './context.js';
import { alive, type Datum, Entity, isList, isOpaque, typeName } from './data.js';
import { APOC_COLL } from './library/apoc-coll.js';
import { APOC_CONVERT } from './library/apoc-convert.js';
import { APOC_MAP } from './library/apoc-map.js';
import { APOC_TEXT } from './library/apoc-text.js';
import { CONVERSIONS } from './library/conversions.js';
import { ENTITIES } from './library/entities.js';
import { boundedLength, type Implementation } from './library/implementation.js';
import { LISTS } from './library/lists.js';
import { NUMBERS } from './library/numbers.js';
import { pointComponent, POINTS } from './library/points.js';
import { TEMPORAL } from './library/temporal.js';
import { TEXT } from './library/text.js';
import { abort, unsupported } from './outcome.js';
import { temporalComponent } from './time/components.js';
import { durationOf } from './time/duration.js';
import { momentOf } from './time/moment.js';

const LIBRARIES = [
  ENTITIES,
  LISTS,
  TEXT,
  NUMBERS,
  CONVERSIONS,
  TEMPORAL,
  POINTS,
  APOC_TEXT,
  APOC_COLL,
  APOC_MAP,
  APOC_CONVERT,
];

const uuid = (drawn: number): string => `00000000-0000-4000-8000-${drawn.toString(16).padStart(12, '0')}`;

const BY_CHANCE = new Map<string, (drawn: number) => Datum>([
  // Multiples of the golden ratio spread evenly.
  ['rand', (drawn) => (drawn * 0.6180339887498949) % 1],
  ['randomuuid', uuid],
  ['apoc.create.uuid', uuid],
]);

function implementationOf(name: string): { run: Implementation; takesNull: boolean } | undefined {
  for (const { strict, lenient = {} } of LIBRARIES) {
    if (Object.hasOwn(strict, name)) return { run: strict[name], takesNull: false };
    if (Object.hasOwn(lenient, name)) return { run: lenient[name], takesNull: true };
  }
  return undefined;
}

/** The server converts some values that a function is not meant to get, and fails on the others. */
function mayBeConverted(name: string, type: TypeName, taken: readonly TypeName[]): boolean {
  // These take anything for a list, or may be done before they look at a later argument.
  if (['tail', 'split', 'substring'].includes(name)) return true;
  if (type === 'FLOAT') return taken.includes('INTEGER');
  return taken.includes('LIST') && (type === 'PATH' || (type === 'MAP' && name.startsWith('apoc.')));
}

export function callFunction(
  name: string,
  given: readonly Datum[],
  context: Pick<Context, 'draw' | 'pace'>,
): Datum {
  const signature = signatureOf(name, given.length);
  const byChance = signature && BY_CHANCE.get(name);
  if (byChance !== undefined) return byChance(context.draw());
  const implementation = signature && implementationOf(name);
  if (signature === undefined || implementation === undefined) return unsupported(`the function \`${name}\``);

  const operands = given.map((operand, position) => {
    const taken = signature.takes[position];
    if (isOpaque(operand) && operand.type === 'bytes') unsupported(`\`${name}\` of bytes`);
    if (operand instanceof Entity && taken?.includes('MAP') && !taken.includes('NODE'))
      return name.startsWith('apoc.') || name === 'point'
        ? new Map(alive(operand).properties)
        : unsupported(`\`${name}\` of an entity`);
    const type = typeName(operand) as TypeName;
    if (type === 'NULL' || taken === undefined || taken.includes(type)) return operand;
    const what = `\`${name}\` of this ${type.toLowerCase()}`;
    // Whether null or a wrong type decides depends on the function.
    return given.includes(null) || mayBeConverted(name, type, taken)
      ? unsupported(what)
      : abort(`\`${name}\` cannot take ${type.toLowerCase()}`);
  });

  const strayNull = operands.findIndex(
    (operand, position) =>
      operand === null && signature.takes[position] !== undefined && !signature.nullFor.includes(position),
  );
  if (strayNull >= 0 && !implementation.takesNull)
    return operands.length === 1 ? abort(`\`${name}\` cannot take null`) : unsupported(`\`${name}\` of null`);
  if (signature.nullFor.some((position) => operands[position] === null))
    // The server checks the items of a list against what APOC declares, before APOC sees the null.
    return name.startsWith('apoc.') && operands.some((operand) => isList(operand) && operand.length > 0)
      ? unsupported(`\`${name}\` of null`)
      : null;

  const result = (implementation.run as (...operands: Datum[]) => Datum)(...operands);
  if (typeof result === 'string') boundedLength(result.length);
  else if (isList(result)) context.pace(boundedLength(result.length));
  return result;
}

/** A part of a date, time, duration or point, as in `born.year`. */
export function componentOf(value: Opaque, key: string): Datum {
  if (value.type === 'point') return pointComponent(value, key);
  return temporalComponent(momentOf(value) ?? durationOf(value) ?? unsupported('a part of bytes'), key);
}
