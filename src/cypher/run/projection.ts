/** WITH and RETURN. Where Cypher leaves the order of rows open, they keep the order in which they were found. */
import { getOrCreate } from '../../logic/collections.js';
import type { Clause, Expression, Projection } from '../ast.js';
import { aggregatesIn, descendants, mayAggregate, present, type FunctionCall } from '../parse/children.js';
import { groupKey, order, withoutRepeats } from './compare.js';
import type { Context } from './context.js';
import { isNumeric, joined, mismatch, type Datum, type Row } from './data.js';
import { evaluate, holds } from './evaluate.js';
import { note, type Line } from './lines.js';
import { operate } from './operators.js';
import { abort, unsupported } from './stops.js';

type Projecting = Extract<Clause, Projection>;
type Item = Projection['items'][number];

/** A projected row, with all that ORDER BY and WHERE can see of it. */
interface Projected extends Line {
  readonly visible: Row;
  readonly context: Context;
}

interface Group {
  readonly lines: Line[];
  readonly keys: ReadonlyMap<Item, Datum>;
}

export function project(clause: Projecting, lines: readonly Line[], context: Context): Line[] {
  const { star, items, orderBy, where } = clause;
  const projectLine = (line: Line, inner: Context, known?: Group['keys']): Projected => {
    const row = new Map(star ? line.row : []);
    for (const item of items) {
      const value = known?.get(item);
      row.set(item.name, value === undefined ? evaluate(item.expression, line, inner) : value);
    }
    const visible = orderBy.length > 0 || where ? joined(line.row, row) : row;
    return { row, origin: line.origin, visible, context: inner };
  };
  const keys = items.filter(({ expression }) => aggregatesIn(expression).length === 0);
  // An aggregate gives a row even where there is none, and so where its name would never be looked up.
  for (const part of keys.flatMap(({ expression }) => [...descendants(expression)]))
    if (part.kind === 'function' && mayAggregate(part.name)) unsupported(`the function \`${part.name}\``);
  let results: Projected[];
  if (keys.length === items.length) results = lines.map((line) => projectLine(line, context));
  else {
    const expressions = [...[...items, ...orderBy].map(({ expression }) => expression), ...present(where)];
    const calls = expressions.flatMap(aggregatesIn);
    results = groups(lines, keys, star, context).map((group) => {
      const aggregates = new Map(calls.map((call) => [call, aggregate(call, group.lines, context)]));
      const { row, origin } = group.lines.at(0) ?? { row: context.imported, origin: context.origin };
      const first = { row, origin: context.trace ? new Map([...origin, ...group.keys]) : origin };
      return projectLine(first, { ...context, aggregates }, group.keys);
    });
  }
  if (clause.distinct) results = withoutRepeats(results, ({ row }) => row);
  if (clause.distinct && context.trace !== undefined)
    results = results.map((result) => {
      const choices = keys.map((item) => [item, result.row.get(item.name) ?? null] as const);
      return { ...result, origin: new Map([...result.origin, ...choices]) };
    });
  for (const result of results) note(clause, 'grouped', result, context);
  if (orderBy.length > 0) results = sorted(results, orderBy);
  const skip = countOf(clause.skip, context) ?? 0;
  results = results.slice(skip, skip + (countOf(clause.limit, context) ?? Infinity));
  for (const result of results) note(clause, 'limited', result, context);
  return results.filter((result) => holds(where, visibleOf(result), result.context));
}

const visibleOf = ({ visible, origin }: Projected): Line => ({ row: visible, origin });

function groups(lines: readonly Line[], items: readonly Item[], star: boolean, context: Context): Group[] {
  if (items.length === 0 && !star) return [{ lines: [...lines], keys: new Map() }];
  if (items.length === 0 && lines.length === 0) unsupported('`*` beside an aggregate, without rows');
  const byKey = new Map<string, Group>();
  for (const line of lines) {
    const keys = new Map(items.map((item) => [item, evaluate(item.expression, line, context)]));
    const key = groupKey([star ? line.row : null, ...keys.values()]);
    getOrCreate(byKey, key, () => ({ lines: [], keys })).lines.push(line);
  }
  return [...byKey.values()];
}

function aggregate(
  { name, distinct, arguments: operands }: FunctionCall,
  lines: readonly Line[],
  context: Context,
): Datum {
  if (name === 'count' && operands.length === 0) return BigInt(lines.length);
  if (operands.length !== 1) unsupported(`the function \`${name}\``);
  const all = lines.map((line) => evaluate(operands[0], line, context)).filter((value) => value !== null);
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
    keys: orderBy.map(({ expression }) => evaluate(expression, visibleOf(result), result.context)),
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
  const count = evaluate(expression, { row: new Map(), origin: context.origin }, context);
  if (typeof count !== 'bigint') return mismatch('a number of rows', count);
  return count < 0n ? abort('a number of rows is negative') : Number(count);
}
