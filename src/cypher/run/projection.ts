/** WITH and RETURN. Where Cypher leaves the order of rows open, they keep the order in which they were found. */
import { MAX_INTEGER, MIN_INTEGER } from '../../logic/values.js';
import type { Clause, Expression, Projection } from '../parse/ast.js';
import {
  aggregatesIn,
  descendants,
  type FunctionCall,
  isSameText,
  mayAggregate,
  present,
} from '../parse/children.js';
import { checkRepeat, distinct, groupKey, order } from './compare.js';
import { arranged, type Context, type Line, note, untraced } from './context.js';
import { type Datum, isNumeric, joined, mismatch, type Row } from './data.js';
import { evaluate, holds } from './evaluate.js';
import { abort, isAbort, unsupported } from './outcome.js';

type Projecting = Extract<Clause, Projection>;
type Item = Projection['items'][number];

/** A projected row, with what ORDER BY and WHERE need besides. */
interface Projected extends Line {
  readonly source: Row;
  readonly context: Context;
}

interface Group {
  readonly first: Line;
  readonly keys: ReadonlyMap<Item, Datum>;
  readonly lines: Line[];
  /** For each row, the arguments of each aggregate. */
  readonly operands: Datum[][][];
}

/** It reads all its rows, even past a LIMIT, as the server does after a write. */
export function* project(clause: Projecting, lines: Iterable<Line>, context: Context): Iterable<Line> {
  const { items, orderBy, where } = clause;
  const keys = items.filter(({ expression }) => aggregatesIn(expression).length === 0);
  // An aggregate gives a row even where there is none, and so where its name would never be looked up.
  for (const part of keys.flatMap(({ expression }) => [...descendants(expression)]))
    if (part.kind === 'function' && mayAggregate(part.name)) unsupported(`the function \`${part.name}\``);
  const aggregates = keys.length < items.length;
  const visible = viewOf(clause, aggregates || clause.distinct, context);
  let results = aggregates ? aggregated(clause, keys, lines, context) : projected(clause, lines, context);
  results = grouped(clause, keys, results, context);
  if (orderBy.length > 0) results = sorted(clause, results, visible);
  const skip = countOf(clause.skip, context) ?? 0;
  const end = skip + (countOf(clause.limit, context) ?? Infinity);
  let count = 0;
  for (const result of results) {
    if (++count <= skip || count > end) continue;
    note(clause, 'limited', result, context);
    if (where === undefined || holds(where, visible(result), result.context)) yield result;
  }
}

/** What ORDER BY and WHERE see. After grouping, a dropped variable lives on only where they repeat an item. */
function viewOf(clause: Projection, groups: boolean, { imported }: Context): (result: Projected) => Line {
  if (!groups) return ({ source, row, origin }) => ({ row: joined(source, row), origin });
  const parts = laterExpressions(clause).flatMap((expression) => [...descendants(expression)]);
  const named = new Set(parts.flatMap((part) => (part.kind === 'variable' ? part.name : [])));
  return ({ source, row, origin }) => ({
    row: new Map([...imported, ...[...source].filter(([name]) => named.has(name)), ...row]),
    origin,
  });
}

const laterExpressions = ({ orderBy, where }: Projection): Expression[] =>
  present(...orderBy.map(({ expression }) => expression), where);

function projectLine(
  { star, items }: Projection,
  line: Line,
  context: Context,
  known?: Group['keys'],
): Projected {
  const row = new Map(star ? line.row : []);
  for (const item of items) {
    const value = known?.get(item);
    row.set(item.name, value === undefined ? evaluate(item.expression, line, context) : value);
  }
  return { row, origin: line.origin, source: line.row, context };
}

function* projected(clause: Projection, lines: Iterable<Line>, context: Context): Iterable<Projected> {
  for (const line of lines) yield projectLine(clause, line, context);
}

function* aggregated(
  clause: Projection,
  items: readonly Item[],
  lines: Iterable<Line>,
  context: Context,
): Iterable<Projected> {
  const calls = [...clause.items.map(({ expression }) => expression), ...laterExpressions(clause)].flatMap(
    aggregatesIn,
  );
  const operandsOf = (line: Line, own: Context): Datum[][] =>
    calls.map((call) => call.arguments.map((operand) => evaluate(operand, line, own)));
  const groups = new Map<string, Group>();
  for (const line of lines) {
    const keys = new Map(items.map((item) => [item, evaluate(item.expression, line, context)]));
    const identity = [clause.star ? line.row : null, ...keys.values()];
    const key = groupKey(identity);
    const group = groups.get(key) ?? { first: line, keys, lines: [], operands: [] };
    if (groups.has(key)) checkRepeat(identity);
    groups.set(key, group);
    group.lines.push(line);
    group.operands.push(operandsOf(line, context));
  }
  if (groups.size === 0 && items.length === 0) {
    if (clause.star) unsupported('`*` beside an aggregate, without rows');
    groups.set('', {
      first: { row: context.imported, origin: context.origin },
      keys: new Map(),
      lines: [],
      operands: [],
    });
  }
  const { version } = context.store;
  for (const { first, keys, lines: members, operands } of arranged(groups.values(), context)) {
    // Where rows come in the order of their keys, the server passes each group on before it reads the next.
    if (context.store.version !== version)
      requireUnchanged(operands, () => members.map((line) => operandsOf(line, untraced(context))));
    const aggregates = new Map(
      calls.map((call, at) => [
        call,
        aggregate(
          call,
          operands.map((row) => row[at]),
        ),
      ]),
    );
    const origin = context.trace ? new Map([...first.origin, ...keys]) : first.origin;
    yield projectLine(clause, { row: first.row, origin }, { ...context, known: aggregates }, keys);
  }
}

function requireUnchanged(earlier: Datum, now: () => Datum): void {
  try {
    if (groupKey(now()) === groupKey(earlier)) return;
  } catch (error) {
    if (!isAbort(error)) throw error;
  }
  unsupported('a write for one group that changes what another aggregates');
}

function* grouped(
  clause: Projecting,
  keys: readonly Item[],
  results: Iterable<Projected>,
  context: Context,
): Iterable<Projected> {
  for (let result of clause.distinct ? distinct(results, ({ row }) => row) : results) {
    if (clause.distinct && context.trace !== undefined) {
      const { row, origin } = result;
      result = {
        ...result,
        origin: new Map([...origin, ...keys.map((item) => [item, row.get(item.name) ?? null] as const)]),
      };
    }
    note(clause, 'grouped', result, context);
    yield result;
  }
}

/** A key that repeats an item is that item, even if the item's name hides a variable in it. */
function sorted(
  { items, orderBy }: Projection,
  results: Iterable<Projected>,
  visible: (result: Projected) => Line,
): Projected[] {
  const repeated = orderBy.map(({ expression }) =>
    expression.kind === 'variable'
      ? undefined
      : items.find((item) => isSameText(item.expression, expression)),
  );
  const keyed = [...results].map((result) => ({
    result,
    keys: orderBy.map(({ expression }, at) => {
      const item = repeated[at];
      return item
        ? (result.row.get(item.name) ?? null)
        : evaluate(expression, visible(result), result.context);
    }),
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

// The aggregating functions.

/** Unlike `+`, a sum that overflows goes on as a float. */
function plus(left: bigint | number, right: bigint | number): bigint | number {
  const exact = typeof left === 'bigint' && typeof right === 'bigint' ? left + right : undefined;
  return exact !== undefined && exact >= MIN_INTEGER && exact <= MAX_INTEGER
    ? exact
    : Number(left) + Number(right);
}

/** `rows` has the values of the arguments for each row of the group. */
export function aggregate(call: FunctionCall, rows: readonly (readonly Datum[])[]): Datum {
  const { name, arguments: operands } = call;
  if (name === 'count' && operands.length === 0) return BigInt(rows.length);
  if (operands.length !== 1) unsupported(`the function \`${name}\``);
  const all = rows.map(([value]) => value).filter((value) => value !== null);
  const values = call.distinct ? [...distinct(all, (value) => value)] : all;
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
      return numbers().reduce<bigint | number>((sum, value) => plus(sum, value), 0n);
    case 'avg':
      // A running mean, which rounds as the server's does.
      return values.length === 0
        ? null
        : numbers().reduce<number>((mean, value, index) => mean + (Number(value) - mean) / (index + 1), 0);
    default:
      return unsupported(`the function \`${name}\``);
  }
}
