/** The server asks for every parameter before it runs a query, even for one that no row reaches. */
import type { Expression, Query } from '../parse/ast.js';
import { ownSyntaxOf } from '../parse/children.js';
import type { DataMap } from './data.js';
import { abort } from './stops.js';

type Parameter = Extract<Expression, { kind: 'parameter' }>;

const known = new WeakMap<Query, Parameter[]>();

/** Not those in the strings of APOC, which are bound when it runs them. */
export function parametersOf(query: Query): readonly Parameter[] {
  let parameters = known.get(query);
  if (parameters !== undefined) return parameters;
  parameters = [...ownSyntaxOf(query)].filter(
    (part): part is Parameter => 'kind' in part && part.kind === 'parameter',
  );
  known.set(query, parameters);
  return parameters;
}

export function requireParameters(query: Query, given: DataMap): void {
  for (const { name, span } of parametersOf(query))
    if (!given.has(name)) abort(`the parameter \`$${name}\` has no value`, span);
}
