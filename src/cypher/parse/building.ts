/** Makes the plain syntax that other forms stand for. A variable of its own starts with a space. */
import type { Span } from '../../logic/script.js';
import type { Literal } from '../../logic/values.js';
import type { ClauseOf, Expression, ExpressionOf, Projection } from './ast.js';

/** `WITH *`. */
export const PASS_THROUGH: Projection = { distinct: false, star: true, items: [], orderBy: [] };

export const literal = (value: Literal | null, span: Span): Expression => ({ kind: 'literal', value, span });

export const variable = (name: string, span: Span): ExpressionOf<'variable'> => ({
  kind: 'variable',
  name,
  span,
});

export const call = (name: string, operands: readonly Expression[], span: Span): Expression => ({
  kind: 'function',
  name,
  distinct: false,
  arguments: operands,
  span,
});

export const projection = (
  kind: 'with' | 'return',
  items: readonly (readonly [name: string, expression: Expression])[],
  span: Span,
): ClauseOf<'with' | 'return'> => ({
  kind,
  ...PASS_THROUGH,
  star: false,
  items: items.map(([name, expression]) => ({ expression, name })),
  span,
});
