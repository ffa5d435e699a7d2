/** How a name or parameter finds its node in a database. */
import { parameterOf } from '../../logic/names.js';
import type { Literal } from '../../logic/values.js';
import type { QueryBuilder } from './query.js';
import { quoteName, valueText } from './syntax.js';

export interface Binding {
  readonly label: string;
  readonly key: string;
  /** Without one, the value is a parameter of the query. */
  readonly value?: Literal;
}

/** A name or parameter without an entry is bound by a parameter of the query that holds its element id. */
export type Bindings = ReadonlyMap<string, Binding>;

/** The parameter `$x` is the query's `$x`, and the name `root` its `$root`, or `$name:root` if that is taken. */
export function queryParameterOf(name: string, parameters: readonly string[]): string {
  return parameterOf(name) ?? (parameters.includes(name) || name.startsWith('name:') ? `name:${name}` : name);
}

/** A variable with the nodes that match; more than two are not needed to tell that there are too many. */
export function bindNodes(query: QueryBuilder, binding: Binding | undefined, queryParameter: string): string {
  const node = query.fresh('n');
  const parameter = `$${quoteName(queryParameter)}`;
  if (binding === undefined)
    return query.bind(
      'node',
      `COLLECT { MATCH (${node}) WHERE elementId(${node}) = ${parameter} RETURN ${node} }`,
    );
  const value = binding.value === undefined ? parameter : valueText(binding.value);
  const pattern = `(${node}:${query.name('label', binding.label)} {${query.name('key', binding.key)}: ${value}})`;
  return query.bind('node', `COLLECT { MATCH ${pattern} RETURN ${node} LIMIT 2 }`);
}
