/** `IS ::`, for a type in the spelling of valueType(). */
import { type Datum, isList, typeName } from './data.js';
import { unsupported } from './stops.js';

export function hasType(value: Datum, type: string): boolean {
  const bare = type.replace(/ NOT NULL$/, '');
  if (value === null) return bare === type && type !== 'NOTHING';
  const itemType = /^LIST<(.*)>$/.exec(bare)?.[1];
  if (bare === 'PROPERTY VALUE' || itemType?.includes('|')) return unsupported(`a test for \`${type}\``);
  if (itemType !== undefined) return isList(value) && value.every((item) => hasType(item, itemType));
  return bare === 'ANY' || bare === typeName(value);
}
