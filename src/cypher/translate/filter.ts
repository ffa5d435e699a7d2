/** WHERE: keeps the rows in which a condition is true. */
import * as s from '../../logic/simplify.js';
import type { Expression } from '../ast.js';
import { dependenceOf, type Frame } from './frame.js';
import type { Column } from './table.js';
import { Truth } from './truth.js';
import { conjunctsOf } from '../walk.js';

export function filter(frame: Frame, condition: Expression | undefined, wanted = true): void {
  if (condition === undefined) return;
  for (const conjunct of wanted ? conjunctsOf(condition) : [condition]) filterBy(frame, conjunct, wanted);
}

/** With `wanted` false it keeps the other rows, those in which the condition is false or null. */
function filterBy(frame: Frame, condition: Expression, wanted: boolean): void {
  const { table, builder } = frame;
  if (wanted && filterOnNull(frame, condition)) return;
  const dependence = dependenceOf(frame, condition);
  if (wanted) for (const column of columnsThatMustExist(frame, condition)) table.dropNulls(column);
  const columns = [...dependence.columns];
  const varies = dependence.onRow || dependence.onEdge;
  if (
    columns.length > 2 ||
    columns.some((column) => table.optionalOf(column) !== undefined) ||
    (!wanted && (varies || columns.length === 2))
  ) {
    builder.approximate('when a condition holds', condition.span);
    table.thin(dependence.onEdge);
    return;
  }

  const truth = new Truth(frame);
  if (columns.length === 2)
    table.keepPairs(columns[0], columns[1], truth.atPairs(condition, columns[0], columns[1], true));
  else {
    const passing = truth.atNodes(condition, columns.at(0), true);
    const nodes = wanted ? passing : s.not(passing);
    if (columns.length === 0) table.keepIf(s.exists(nodes));
    else table.keep(columns[0], nodes);
  }
  // The sets just kept are those with some row that passes. Other rows with the same nodes may not.
  if (varies || (truth.isApproximate && frame.outer !== undefined)) table.thin(dependence.onEdge);
}

/** The column whose being null makes this variable null. */
function nullableColumn(frame: Frame, expression: Expression): Column | undefined {
  const operand = expression.kind === 'variable' ? frame.scope.get(expression.name)?.operand : undefined;
  const column =
    operand?.kind === 'node' ? operand.column : operand?.kind === 'edge' ? operand.marker : undefined;
  return column !== undefined && frame.table.optionalOf(column) !== undefined ? column : undefined;
}

/** `x IS NULL` and `x IS NOT NULL` after an OPTIONAL MATCH. */
function filterOnNull(frame: Frame, condition: Expression): boolean {
  const isNegated = condition.kind === 'unary' && condition.operator === 'not';
  const test = isNegated ? condition.operand : condition;
  const column =
    test.kind === 'unary' && test.operator === 'isNull' ? nullableColumn(frame, test.operand) : undefined;
  if (column === undefined) return false;
  const { matched } = frame.table.optionalOf(column) ?? {};
  if (isNegated) frame.table.dropNulls(column);
  else if (matched !== undefined) frame.table.keep(matched.column, s.not(matched.nodes));
  return isNegated || matched !== undefined;
}

/** Columns that cannot be null in a row in which the condition is true. */
function columnsThatMustExist(frame: Frame, condition: Expression): Column[] {
  const isComparison =
    condition.kind === 'binary' && !['and', 'or', 'xor', 'in'].includes(condition.operator);
  const sides = isComparison
    ? [condition.left, condition.right]
    : condition.kind === 'hasLabels'
      ? [condition.target]
      : [];
  return sides.flatMap((side) => nullableColumn(frame, side.kind === 'property' ? side.target : side) ?? []);
}
