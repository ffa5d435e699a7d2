/** WITH and RETURN. */
import * as f from '../../logic/facts/formula.js';
import { type Formula, Mapping, type Variable } from '../../logic/facts/formula.js';
import { canonical, POSITION } from '../../logic/facts/values.js';
import type { Clause, Expression, Projection, Query } from '../parse/ast.js';
import { aggregatesIn } from '../parse/children.js';
import { hasAggregate } from '../parse/walk.js';
import { aggregate } from './aggregates.js';
import { exactly } from './bounds.js';
import { IS_GROUPED } from './collections.js';
import { RANGES } from './graph.js';
import { keyFor, meaning } from './meaning.js';
import { type Frame, isOnly, kindOf, type Operand, operand, traitsOf } from './operand.js';
import { noteSeeks } from './seeks.js';
import { compact, filter, type Stage, unknownColumn } from './stage.js';
import type { Table } from './writes.js';

type Projecting = Clause & Projection;

/** The groups of a table, and which rows each has. */
export interface Groups {
  readonly table: Table;
  /** The keys of a row of a group, other than those of the run. */
  readonly variables: readonly Variable[];
  /** Whether that row is in the group. */
  readonly members: Formula;
  /** Says of that row what was said of a row of the table. */
  readonly member: f.Substitution;
  /** For each value that the rows are grouped by, that of the group. */
  readonly values: readonly Operand[];
}

export function project(stage: Stage, frame: Frame, clause: Projecting): Frame {
  const { items, star, distinct, where, orderBy } = clause;
  const reader = stage.reader(frame);
  const calls = items.flatMap(({ expression }) => aggregatesIn(expression));
  const plain = items.filter(({ expression }) => aggregatesIn(expression).length === 0);
  if (plain.some(({ expression }) => hasAggregate(expression)))
    return withUnknownAggregate(stage, frame, clause);
  if (orderBy.some(({ expression }) => expression.kind !== 'variable')) reader.risk(f.TRUE);

  const keys = plain.map((item) => ({ item, value: compact(reader.value(item.expression), frame.table) }));
  let columns = new Map([
    ...(star ? frame.scope : []),
    ...keys.map(({ item, value }) => [item.name, value] as const),
  ]);
  let [table, visible] = [frame.table, frame.scope];
  if (calls.length > 0 || distinct) {
    const kept = star
      ? [...frame.scope].filter(([name]) => !keys.some(({ item }) => item.name === name))
      : [];
    const by = [...keys, ...kept.map(([, value]) => ({ item: undefined, value }))];
    const groups = group(stage, frame, clause, by, calls.length > 0 && by.length === 0);
    const names = [...keys.map(({ item }) => item.name), ...kept.map(([name]) => name)];
    columns = new Map(names.map((name, index) => [name, groups.values[index]]));
    // After grouping, an expression sees only the variables that the rows are grouped by.
    const passed = keys.flatMap(({ item: { expression } }, index) =>
      expression.kind === 'variable' ? [[expression.name, groups.values[index]] as const] : [],
    );
    visible = new Map([...frame.imported, ...kept, ...passed]);
    table = groups.table;
    const inGroup = stage.reader({
      ...frame,
      table,
      scope: table.keys === frame.table.keys ? frame.scope : visible,
    });
    const aggregates = new Map<Expression, Operand>(
      calls.map((call) => [call, aggregate(reader, inGroup, call, groups)]),
    );
    for (const { name, expression } of items)
      if (!columns.has(name))
        columns.set(name, compact(inGroup.with({ aggregates }).value(expression), table));
  }
  table = limited(stage, { ...frame, table }, clause);
  const inWhere = { ...frame, table, scope: new Map([...visible, ...columns]) };
  noteSeeks(stage.reader(inWhere), inWhere.scope, [], where, () => true);
  const filtered = filter(stage, inWhere, clause, where);
  return { ...filtered, scope: clause.kind === 'with' ? new Map([...frame.imported, ...columns]) : columns };
}

/**
 * A group by nodes and edges alone has them as its keys. Any other is stood for by one of its rows.
 * With `isWhole`, each run is one group, even without rows.
 */
export function group(
  { builder }: Stage,
  { table, runs }: Pick<Frame, 'table' | 'runs'>,
  syntax: Clause | Query,
  by: readonly { item: object | undefined; value: Operand }[],
  isWhole: boolean,
): Groups {
  const member = f.renaming(table.keys.filter((key) => !runs.keys.includes(key)));
  const { variables } = member;
  const isRow = member.formula(table.holds);
  if (isWhole)
    return {
      table: builder.table(syntax, 'grouped', runs.keys, runs),
      variables,
      members: isRow,
      member,
      values: [],
    };

  if (by.every(({ item, value }) => item !== undefined && kindOf(value) !== undefined)) {
    const keys = by.map(({ item, value }) =>
      keyFor(
        item as object,
        (item as { name: string }).name,
        RANGES[kindOf(value) ?? 'node'],
        value.isNeverNull !== true,
      ),
    );
    const members = f.and([
      f.allSame(
        by.map(({ value }) => member.value(value.value)),
        keys,
      ),
      isRow,
    ]);
    return {
      table: builder.table(syntax, 'grouped', [...runs.keys, ...keys], exactly(f.exists(variables, members))),
      variables,
      members,
      member,
      values: by.map(({ value }, index) =>
        operand(keys[index], { ...traitsOf(value), isDirect: value.isDirect }),
      ),
    };
  }

  const loose = by.flatMap(({ value }) =>
    isOnly(value, 'NODE', 'RELATIONSHIP', 'STRING', 'BOOLEAN', 'INTEGER') ? [] : canonical(value.value),
  );
  const strict = by.flatMap(({ value }) =>
    isOnly(value, 'NODE', 'RELATIONSHIP', 'STRING', 'BOOLEAN', 'INTEGER') ? value.value : [],
  );
  // The server takes some NaN as one and others not, so rows with one are grouped by something more.
  const tag: Mapping = new Mapping('tag', table.keys, () => ({
    facts: [f.or([f.isNull(tag.of()), ...loose.map((value) => f.not(IS_GROUPED.of([value])))])],
    usually: f.NULL,
  }));
  const values = [...strict, ...loose, ...(loose.length === 0 ? [] : [meaning(tag, { kind: 'tag' }).of()])];
  const agree = f.allSame(values.map(member.value), values);
  const own = table.keys.filter((key) => !runs.keys.includes(key));
  const groups = builder.table(
    syntax,
    'grouped',
    table.keys,
    { must: f.FALSE, may: table.holds },
    ({ holds }) => {
      const given = values.map(() => f.variable('key'));
      const formula = f.and([member.formula(holds), f.allSame(values.map(member.value), given)]);
      const first = own.map(({ name }, index) =>
        meaning(new Mapping(`first.${name}`, [...runs.keys, ...given]), {
          kind: 'sole',
          variables,
          formula,
          index,
        }).of([...runs.keys, ...values]),
      );
      const isInGroup = f.substitution(variables, first).formula(f.and([member.formula(holds), agree]));
      return {
        facts: [f.implies(holds, f.allSame(first, own))],
        axioms: [f.forAll(table.keys, f.implies(table.holds, isInGroup))],
      };
    },
  );
  const members = f.and([isRow, agree]);
  return { table: groups, variables, members, member, values: by.map(({ value }) => value) };
}

function limited(stage: Stage, frame: Frame, clause: Projecting): Table {
  const { table, runs } = frame;
  if (clause.skip === undefined && clause.limit === undefined) return table;
  const reader = stage.reader(frame).inCondition;
  const [skip, limit] = [clause.skip, clause.limit].map((count) => {
    const value = count && reader.value(count);
    const known = value?.value.kind === 'constant' && value.doubt === f.FALSE ? value.value.value : undefined;
    const isKnown = typeof known === 'bigint' && known >= 0n;
    if (count !== undefined && !isKnown) reader.risk(f.TRUE);
    return count === undefined ? undefined : isKnown ? known : 'any';
  });
  stage.builder.approximate('which rows SKIP and LIMIT keep');
  const own = table.keys.filter((key) => !runs.keys.includes(key));
  const other = f.renaming(own);
  return stage.builder.table(
    clause,
    'limited',
    table.keys,
    { must: f.FALSE, may: limit === 0n ? f.FALSE : table.holds },
    ({ holds }) => {
      const isOnlyOne = f.forAll(
        other.variables,
        f.implies(other.formula(holds), f.allSame(other.variables, own)),
      );
      const keepsOne: Formula = f.forAll(
        table.keys,
        f.implies(table.holds, f.exists(other.variables, other.formula(holds))),
      );
      return {
        facts: limit === 1n ? [f.implies(holds, isOnlyOne)] : [],
        axioms: (skip ?? 0n) === 0n && limit !== 'any' && limit !== 0n ? [keepsOne] : [],
      };
    },
  );
}

/** A function that is not known may be an aggregate. Then each row stands for a group, or for no rows at all. */
function withUnknownAggregate(stage: Stage, frame: Frame, clause: Projecting): Frame {
  const { builder } = stage;
  builder.approximate('the rows of a function that may be an aggregate');
  stage.reader(frame).risk(f.TRUE);
  const keys = clause.items.filter(({ expression }) => !hasAggregate(expression));
  const nth = keyFor(clause, 'nth', POSITION);
  const table =
    keys.length > 0
      ? builder.table(clause, 'out', frame.table.keys, { must: f.FALSE, may: frame.table.holds })
      : builder.table(clause, 'out', [...frame.runs.keys, nth], { must: f.FALSE, may: frame.runs.may });
  const reader = stage.reader({ ...frame, table });
  const columnOf = (name: string): [string, Operand] => [name, unknownColumn(table, clause, 'out', name)];
  const passed = clause.star
    ? [...frame.scope].map((entry) => (keys.length > 0 ? entry : columnOf(entry[0])))
    : [];
  const columns = clause.items.map((item): [string, Operand] =>
    keys.includes(item) ? [item.name, reader.value(item.expression)] : columnOf(item.name),
  );
  return { ...frame, table, scope: new Map([...frame.imported, ...passed, ...columns]) };
}
