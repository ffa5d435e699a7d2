/** The server asks for every parameter before it runs a query, even for one that no row reaches. */
import type { Expression, Query } from '../ast.js';
import type { DataMap } from './data.js';
import { abort } from './stops.js';

type Parameter = Extract<Expression, { kind: 'parameter' }>;

const known = new WeakMap<Query, Parameter[]>();

/** Not those in the strings of APOC, which are bound when it runs them. */
export function parametersOf(query: Query): readonly Parameter[] {
  let parameters = known.get(query);
  if (parameters !== undefined) return parameters;
  known.set(query, (parameters = []));
  const parts = new Set<object>([query]);
  for (const part of parts) {
    if ('kind' in part && part.kind === 'parameter') parameters.push(part as Parameter);
    for (const [key, child] of Object.entries(part) as [string, unknown][])
      if (key !== 'span' && typeof child === 'object' && child !== null) parts.add(child);
  }
  return parameters;
}

export function requireParameters(query: Query, given: DataMap): void {
  for (const { name, span } of parametersOf(query))
    if (!given.has(name)) abort(`the parameter \`$${name}\` has no value`, span);
}
