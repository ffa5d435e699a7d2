/** WITH and RETURN. Where Cypher leaves the order of rows open, they keep the order in which they were found. */
import { append } from '../../logic/collections.js';
import type { Expression, Projection } from '../ast.js';
import { aggregatesIn, descendants, mayAggregate, present, type FunctionCall } from '../parse/children.js';
import { groupKey, order, withoutRepeats } from './compare.js';
import type { Context } from './context.js';
import { isNumeric, joined, mismatch, type Datum, type Row } from './data.js';
import { evaluate, holds } from './evaluate.js';
import { operate } from './operators.js';
import { abort, unsupported } from './stops.js';

/** A projected row, with all that ORDER BY and WHERE can see of it. */
interface Projected {
  readonly columns: Row;
  readonly visible: Row;
  readonly context: Context;
}

export function project(projection: Projection, rows: readonly Row[], context: Context): Row[] {
  const { star, items, orderBy, where } = projection;
  const projectRow = (row: Row, inner: Context): Projected => {
    const columns = new Map(star ? row : []);
    for (const { name, expression } of items) columns.set(name, evaluate(expression, row, inner));
    return { columns, visible: orderBy.length > 0 || where ? joined(row, columns) : columns, context: inner };
  };
  const keys = items.map(({ expression }) => expression).filter((item) => aggregatesIn(item).length === 0);
  // An aggregate gives a row even where there is none, and so where its name would never be looked up.
  for (const part of keys.flatMap((key) => [...descendants(key)]))
    if (part.kind === 'function' && mayAggregate(part.name)) unsupported(`the function \`${part.name}\``);
  let results: Projected[];
  if (keys.length === items.length) results = rows.map((row) => projectRow(row, context));
  else {
    const expressions = [...[...items, ...orderBy].map(({ expression }) => expression), ...present(where)];
    const calls = expressions.flatMap(aggregatesIn);
    results = groups(rows, keys, star, context).map((group) => {
      const aggregates = new Map(calls.map((call) => [call, aggregate(call, group, context)]));
      return projectRow(group.at(0) ?? context.imported, { ...context, aggregates });
    });
  }
  if (projection.distinct) results = withoutRepeats(results, ({ columns }) => columns);
  if (orderBy.length > 0) results = sorted(results, orderBy);
  const skip = countOf(projection.skip, context) ?? 0;
  return results
    .slice(skip, skip + (countOf(projection.limit, context) ?? Infinity))
    .filter((result) => holds(where, result.visible, result.context))
    .map(({ columns }) => columns);
}

function groups(
  rows: readonly Row[],
  keys: readonly Expression[],
  star: boolean,
  context: Context,
): (readonly Row[])[] {
  if (keys.length === 0 && !star) return [rows];
  if (keys.length === 0 && rows.length === 0) unsupported('`*` beside an aggregate, without rows');
  const byKey = new Map<string, Row[]>();
  for (const row of rows)
    append(byKey, groupKey([star ? row : null, ...keys.map((key) => evaluate(key, row, context))]), row);
  return [...byKey.values()];
}

function aggregate(
  { name, distinct, arguments: operands }: FunctionCall,
  rows: readonly Row[],
  context: Context,
): Datum {
  if (name === 'count' && operands.length === 0) return BigInt(rows.length);
  if (operands.length !== 1) unsupported(`the function \`${name}\``);
  const all = rows.map((row) => evaluate(operands[0], row, context)).filter((value) => value !== null);
  const values = distinct ? withoutRepeats(all, (value) => value) : all;
  const numbers = (): (bigint | number)[] =>
    values.map((value) => (isNumeric(value) ? value : mismatch(`\`${name}\``, value)));
  switch (name) {
    case 'count':
      return BigInt(values.length);
    case 'collect':
      return values;
    case 'min':
    case 'max':
      return values.toSorted((left, right) => order(left, right) * (name === 'min' ? 1 : -1)).at(0) ?? null;
    case 'sum':
      return numbers().reduce<Datum>((sum, value) => operate('+', sum, value), 0n);
    case 'avg':
      // A running mean, which rounds as the server's does.
      return values.length === 0
        ? null
        : numbers().reduce<number>((mean, value, index) => mean + (Number(value) - mean) / (index + 1), 0);
    default:
      return unsupported(`the function \`${name}\``);
  }
}

function sorted(results: readonly Projected[], orderBy: Projection['orderBy']): Projected[] {
  const keyed = results.map((result) => ({
    result,
    keys: orderBy.map(({ expression }) => evaluate(expression, result.visible, result.context)),
  }));
  keyed.sort((left, right) =>
    orderBy.reduce(
      (sign, { descending }, index) =>
        sign || order(left.keys[index], right.keys[index]) * (descending ? -1 : 1),
      0,
    ),
  );
  return keyed.map(({ result }) => result);
}

export function countOf(expression: Expression | undefined, context: Context): number | undefined {
  if (expression === undefined) return undefined;
  const count = evaluate(expression, new Map(), context);
  if (typeof count !== 'bigint') return mismatch('a number of rows', count);
  return count < 0n ? abort('a number of rows is negative') : Number(count);
}
