/** The values of parameters, as reports write them. */
import type { ArgumentValue } from '../../graph/format.js';
import { writeScalar } from '../../graph/write.js';
import { type Scalar, TEMPORAL_TYPES } from '../../logic/values.js';
import type { Argument } from './outcome.js';

const TAGS: readonly string[] = ['integer', 'float', 'point', 'bytes', ...TEMPORAL_TYPES];

export const isList = (value: Argument): value is readonly Argument[] => Array.isArray(value);
export const isMap = (value: Argument): value is ReadonlyMap<string, Argument> => value instanceof Map;

export const writeArguments = (values: ReadonlyMap<string, Argument>): Record<string, ArgumentValue> =>
  Object.fromEntries([...values].map(([name, value]) => [name, writeArgument(value)]));

function writeArgument(value: Argument): ArgumentValue {
  if (value === null) return null;
  if (isList(value)) return value.map(writeArgument);
  if (!isMap(value)) return writeScalar(value satisfies Scalar);
  const [key] = value.keys();
  return value.size === 1 && (key === 'map' || TAGS.includes(key))
    ? { map: writeArguments(value) }
    : writeArguments(value);
}

/** The entries of a written map, or undefined for a tagged value. */
export function mapEntries(written: object): [string, ArgumentValue][] | undefined {
  const entries = Object.entries(written) as [string, ArgumentValue][];
  if (entries.length !== 1) return entries;
  const [[key, value]] = entries;
  if (key === 'map' && typeof value === 'object' && value !== null) return Object.entries(value);
  return TAGS.includes(key) && typeof value === 'string' ? undefined : entries;
}
