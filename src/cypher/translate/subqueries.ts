/** EXISTS and COUNT subqueries, and patterns used as values. */
import type { Clause, Expression } from '../ast.js';
import { dependenceOf, type Frame, type Operand } from './frame.js';
import { type Column, Table } from './table.js';
import { hasAggregate } from '../walk.js';

type Subquery = Expression & { kind: 'subquery' };

const keepsRows = (clause: Clause): boolean =>
  clause.kind === 'return' &&
  (clause.star || clause.items.length > 0) &&
  !clause.distinct &&
  !clause.skip &&
  !clause.limit &&
  !clause.items.some(({ expression }) => hasAggregate(expression));

/**
 * The rows that the subquery has for any nodes in these columns, which must be all that it depends on.
 * Undefined unless it is a plain MATCH.
 */
export function rowsOf(frame: Frame, { query }: Subquery, columns: readonly Column[]): Frame | undefined {
  const clauses = query.parts[0].filter((clause) => !keepsRows(clause));
  if (query.parts.length > 1 || !clauses.every((clause) => clause.kind === 'match' && !clause.optional))
    return undefined;
  const { builder } = frame;
  const inner: Frame = { ...frame, table: new Table(builder), scope: new Map(frame.scope) };
  for (const column of columns) inner.table.addColumn(frame.table.nodes(column), column);
  inner.table.multiply();
  const { isProbing } = builder;
  builder.isProbing = true;
  frame.run(inner, clauses);
  builder.isProbing = isProbing;
  return inner;
}

export function countOf(frame: Frame, subquery: Subquery): Operand {
  const { columns, onRow, onEdge } = dependenceOf(frame, subquery);
  const [column] = columns;
  const isOwn =
    columns.size === 1 &&
    !onRow &&
    !onEdge &&
    !frame.unstable?.size &&
    frame.table.optionalOf(column) === undefined;
  const inner = isOwn ? rowsOf(frame, subquery, [column]) : undefined;
  if (inner === undefined) return { kind: 'computed', types: ['integer'], isNull: 'never', inputs: [] };
  return { kind: 'count', column, role: inner.table.pairs(column, inner.table.lastColumn), exact: false };
}
