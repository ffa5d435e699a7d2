/** The server asks for every parameter before it runs a query, even for one that no row reaches. */
import { cached } from '../../logic/collections.js';
import type { Expression, ExpressionOf, Query } from '../parse/ast.js';
import { ownSyntaxOf } from '../parse/children.js';
import type { DataMap } from './data.js';
import { abort } from './outcome.js';

/** Not those in the strings of APOC, which are bound when it runs them. */
export const parametersOf = cached((query: Query): readonly ExpressionOf<'parameter'>[] =>
  ([...ownSyntaxOf(query)] as Expression[]).filter((part) => part.kind === 'parameter'),
);

export function requireParameters(query: Query, given: DataMap): void {
  for (const { name, span } of parametersOf(query))
    if (!given.has(name)) abort(`the parameter \`$${name}\` has no value`, span);
}
