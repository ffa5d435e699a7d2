/** WITH, RETURN and UNWIND. */
import * as r from '../../logic/simplify-roles.js';
import * as s from '../../logic/simplify.js';
import { ANY } from '../../logic/terms.js';
import type { Expression, Projection } from '../ast.js';
import { filter } from './filter.js';
import {
  ANYTHING,
  CONSTANT,
  dependenceOf,
  type Frame,
  nodeVariable,
  ON_ANYTHING,
  type Operand,
  UNKNOWN,
  type Variable,
} from './frame.js';
import { frozen, partOf, variableFor } from './operands.js';
import { type Column, Table } from './table.js';
import { decide, operandOf } from './truth.js';
import { hasAggregate, syntaxIn } from '../walk.js';

export function project(frame: Frame, projection: Projection): void {
  const { items, star, distinct, skip, limit, where } = projection;
  const aggregates = items.filter(({ expression }) => hasAggregate(expression));
  const scope = new Map(star ? [...frame.scope].filter(([name]) => !name.startsWith('\0')) : []);
  for (const item of items)
    if (!aggregates.includes(item)) scope.set(item.name, variableFor(frame, item.expression, decide));

  const isGrouped = distinct || aggregates.length > 0;
  const groups = [...scope.values()];
  const key = isGrouped ? soleKey(frame, groups) : undefined;
  const grouped = groups.flatMap(({ operand }) => (operand.kind === 'node' ? [operand.column] : []));
  const isWhole = groups.length === 0 && frame.outer === undefined;
  for (const { name, expression } of aggregates)
    scope.set(name, aggregate(frame, expression, { key, isWhole, grouped }));
  if (aggregates.length > 0 && groups.length === 0) {
    // One row comes out even if none went in.
    frame.table = frame.base?.clone() ?? new Table(frame.builder);
  } else if (isGrouped) {
    frame.table.groupBy(grouped);
    if (key !== undefined) frame.table.keys.add(key);
  }
  // A user's function that looks like an aggregate may be none, and then the rows are as they were.
  const mayKeepRows = syntaxIn(aggregates).some(
    (part) => part.kind === 'function' && part.name.includes('.'),
  );
  if (mayKeepRows) {
    frame.table.multiply();
    frame.table.thin(true);
    for (const { name } of aggregates) scope.set(name, ANYTHING);
  }

  // WHERE still sees the variables from before, unless rows were grouped.
  const earlier = isGrouped ? [...frame.scope.keys()].map((name) => [name, ANYTHING] as const) : frame.scope;
  frame.scope = new Map([...(isGrouped && !mayKeepRows ? [] : earlier), ...scope]);
  if (skip !== undefined || limit !== undefined) {
    frame.builder.approximate('which rows SKIP and LIMIT keep');
    const keepsOne = limit?.kind === 'literal' && limit.value === 1n && frame.outer === undefined;
    if (skip !== undefined || !keepsOne) frame.table.thin(true);
    if (keepsOne) frame.table.limitToOne();
  }
  filter(frame, where);
  frame.scope = scope;
}

/** The node that the groups are by, if every other grouping value follows from it. */
function soleKey(frame: Frame, groups: readonly Variable[]): Column | undefined {
  const node = groups.map(({ operand }) => operand).find((operand) => operand.kind === 'node');
  if (node === undefined || frame.outer !== undefined || frame.table.optionalOf(node.column) !== undefined)
    return undefined;
  const follows = ({ dependence }: Variable): boolean =>
    !dependence.onRow &&
    !dependence.onEdge &&
    [...dependence.columns].every((column) => column === node.column);
  return groups.every(follows) ? node.column : undefined;
}

function aggregate(
  frame: Frame,
  expression: Expression,
  { key, isWhole, grouped }: { key?: Column; isWhole: boolean; grouped: readonly Column[] },
): Variable {
  const { table } = frame;
  const dependence = key !== undefined ? nodeVariable(key).dependence : isWhole ? CONSTANT : ON_ANYTHING;
  if (expression.kind !== 'function') return { operand: UNKNOWN, dependence };
  const { name, distinct, arguments: given } = expression;
  const value = given.length === 1 && !hasAggregate(given[0]) ? operandOf(frame, given[0]) : UNKNOWN;
  let operand: Operand =
    name === 'count' ? { kind: 'computed', types: ['integer'], isNull: 'never', inputs: [] } : UNKNOWN;
  if (name === 'count' && key !== undefined && value.kind === 'node') {
    operand = { kind: 'count', column: key, role: table.pairs(key, value.column), exact: distinct };
  } else if (name === 'collect' && value.kind === 'node') {
    const nodes = table.nodes(value.column);
    const whole =
      key !== undefined
        ? { owner: key, role: table.pairs(key, value.column) }
        : isWhole
          ? { role: r.product(ANY, nodes) }
          : undefined;
    operand = { kind: 'nodes', nodes, whole };
  } else if (name === 'collect' && value.kind === 'edge') {
    const isBundle =
      value.ways.length === 1 &&
      value.marker === undefined &&
      value.keyUntil === table.lastMultiplied &&
      frame.outer === undefined &&
      [value.from, value.to].every((column) => grouped.includes(column));
    operand = {
      kind: 'edges',
      types: value.ways.map(({ type }) => type),
      role: isBundle ? 'bundle' : undefined,
    };
  }
  return { operand, dependence };
}

export function unwind(frame: Frame, list: Expression, name: string): void {
  const { table, builder } = frame;
  // `CASE WHEN c THEN [1] ELSE [] END` is how FOREACH is made an `if`.
  if (
    list.kind === 'case' &&
    list.branches.length === 1 &&
    list.otherwise?.kind === 'list' &&
    list.branches[0][1].kind === 'list'
  ) {
    const [[when, then], otherwise] = [list.branches[0], list.otherwise];
    if (otherwise.items.length === 0 || (then.kind === 'list' && then.items.length === 0)) {
      filter(frame, when, otherwise.items.length === 0);
      return unwind(frame, otherwise.items.length === 0 ? then : otherwise, name);
    }
  }

  const dependence = dependenceOf(frame, list);
  const operand = frozen(frame, operandOf(frame, list));
  if (operand.kind === 'list' && operand.items.length === 1) {
    frame.scope.set(name, { operand: operand.items[0], dependence });
    return;
  }
  table.multiply();
  if (operand.kind === 'nodes' && operand.whole !== undefined) {
    const { owner, role } = operand.whole;
    const column = table.addColumn(operand.nodes);
    if (owner !== undefined) table.keepPairs(owner, column, role);
    frame.scope.set(name, nodeVariable(column));
    return;
  }
  if (operand.kind === 'list') {
    if (operand.items.length === 0) table.keepIf(s.exists(s.not(ANY)));
    frame.scope.set(name, {
      operand: { kind: 'oneOf', options: operand.items },
      dependence: { ...dependence, onRow: true },
    });
    return;
  }
  builder.approximate('whether this list is empty', list.span);
  if (dependence.columns.size === 0 && !dependence.onRow && !dependence.onEdge && frame.outer === undefined)
    table.keepIf(builder.unknownTruth());
  else table.thin(dependence.onEdge);
  frame.scope.set(name, { operand: partOf(operand), dependence: { ...dependence, onRow: true } });
}

/** Rows from outside the graph, or from a procedure: any number for each row, with anything in them. */
export function unknownRows(frame: Frame, names: readonly string[]): void {
  frame.table.multiply();
  frame.table.thin(true);
  for (const name of names) frame.scope.set(name, ANYTHING);
}
