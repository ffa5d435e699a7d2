/** Values for the parameters whose types are declared. */
import { isList, isMap } from '../../cypher/run/arguments.js';
import type { Argument } from '../../cypher/run/outcome.js';
import type { ParameterType } from '../../logic/parameter-types.js';
import { isOfType, type Scalar, type StoredValue } from '../../logic/values.js';
import { SAMPLES } from '../../solver/values/classes.js';

/** The value itself if it has the type, and otherwise the nearest that has. `pick` chooses among the samples of a type. */
export function conformed(type: ParameterType, value: Argument, pick: () => number): Argument {
  if (value === null && type.mayBeNull) return value;
  if (type.kind === 'map') {
    const given = isMap(value) ? value : new Map<string, Argument>();
    const fields = [...type.fields].map(
      ([key, field]) => [key, conformed(field, given.get(key) ?? null, pick)] as const,
    );
    return new Map([...given, ...fields.filter(([key, field]) => field !== null || given.has(key))]);
  }
  if (type.kind === 'list')
    return (isList(value) ? value : [value]).map((item) => conformed(type.item, item, pick));
  if (type.type === 'list') return isList(value) ? value : [];
  const fits = value !== null && !isList(value) && !isMap(value) && isOfType(value, type.type);
  return fits ? value : SAMPLES[type.type === 'number' ? 'integer' : type.type](pick());
}

export function hasType(type: ParameterType, value: Argument): boolean {
  if (value === null) return type.mayBeNull;
  if (type.kind === 'map')
    return isMap(value) && [...type.fields].every(([key, field]) => hasType(field, value.get(key) ?? null));
  if (type.kind === 'list') return isList(value) && value.every((item) => hasType(type.item, item));
  return isList(value) ? type.type === 'list' : !isMap(value) && isOfType(value, type.type);
}

const isScalar = (value: Argument): value is Scalar => value !== null && !isList(value) && !isMap(value);

/** The values as constraints see them. */
export const comparable = (values: ReadonlyMap<string, Argument>): Map<string, StoredValue | undefined> =>
  new Map(
    [...values].map(([name, value]) => [
      name,
      isScalar(value) ? value : isList(value) && value.every(isScalar) ? [...value] : undefined,
    ]),
  );
