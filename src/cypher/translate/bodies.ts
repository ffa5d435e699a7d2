/** FOREACH and CALL { … }, whose body runs once for each row, and the batches that may fail. */
import * as f from '../../logic/facts/formula.js';
import { type Formula, Predicate, type Variable } from '../../logic/facts/formula.js';
import { POSITION } from '../../logic/facts/values.js';
import type { Clause, ClauseOf, Query } from '../parse/ast.js';
import { isImporting, returnsColumns } from '../parse/children.js';
import { mayLoseNulls } from '../run/subqueries.js';
import { renamedIn } from '../server/planner/quirks.js';
import { exactly } from './bounds.js';
import type { Builder, Remark } from './builder.js';
import { contains, positionAt } from './collections.js';
import { type EntityKind, RANGES } from './graph.js';
import { keyFor, meaning } from './meaning.js';
import {
  chosen,
  entityTraits,
  type Frame,
  isOnly,
  kindOf,
  literal,
  type Operand,
  operand,
  orNull,
  type Scope,
  traitsOf,
} from './operand.js';
import { group } from './projection.js';
import type { Reader } from './reader.js';
import { eachOf } from './reading.js';
import { nullable, padded, type Stage, unknownColumn } from './stage.js';
import type { Table } from './writes.js';

export const runsOf = ({ keys, holds }: Table): Frame['runs'] => ({ keys, must: holds, may: holds });

export function forEach(stage: Stage, frame: Frame, clause: ClauseOf<'foreach'>): void {
  const { builder } = stage;
  builder.within({ syntax: clause, exposesReads: true, thread: frame.table.keys }, () => {
    const items = eachOf(stage, frame, clause);
    builder.within({ syntax: clause.body, exposesReads: true, thread: items.table.keys }, (region) => {
      region.turns = builder.turnsAt(clause.body[0], 'out', items.table.keys);
      stage.run({ ...items, runs: runsOf(items.table) }, clause.body);
    });
  });
}

/** `start` gives the frame of each part. The result has the columns of the query as its scope. */
export function query(
  stage: Stage,
  syntax: Query,
  start: (part: readonly Clause[], index: number) => Frame,
): Frame {
  const starts = syntax.parts.map(start);
  const parts = syntax.parts.map((clauses, index) => stage.run(starts[index], clauses));
  if (parts.length === 1 || !returnsColumns(syntax)) return parts[0];
  const united = unite(stage, starts[0], syntax, parts, 'items');
  if (!syntax.distinct) return united;
  // `RETURN *` leaves out what was imported.
  const by = [...united.scope].flatMap(([name, value]) =>
    starts[0].imported.has(name) ? [] : { item: undefined, value },
  );
  return { ...united, table: group(stage, united, syntax, by, false).table };
}

/** The rows of all the parts. One key says which part a row is from, and the keys of the others are null. */
export function unite(
  { builder }: Stage,
  start: Frame,
  syntax: Clause | Query,
  parts: readonly Pick<Frame, 'table' | 'scope'>[],
  stage: 'items' | 'yielded',
): Frame {
  const shared = start.runs.keys;
  const which = keyFor(syntax, 'part', POSITION);
  const own = parts.map(({ table }) => table.keys.filter((key) => !shared.includes(key)));
  const keys: Variable[][] = own.map((some) => some.map(nullable));
  const renamed = own.map((some, index) => f.substitution(some, keys[index]));
  const isFrom = (index: number): Formula => f.same(which, positionAt(index));
  const ways = parts.map(({ table }, index) =>
    f.and([
      isFrom(index),
      renamed[index].formula(table.holds),
      ...keys.toSpliced(index, 1).flat().map(f.isNull),
    ]),
  );
  const columnOf = (name: string): Operand =>
    parts
      .map(({ scope }, index) => {
        const given = scope.get(name) ?? literal(null);
        return operand(renamed[index].value(given.value), traitsOf(given));
      })
      .reduceRight((later, given, index) => chosen(isFrom(index), given, later));
  const table = builder.table(syntax, stage, [...shared, which, ...keys.flat()], exactly(f.or(ways)));
  return {
    ...start,
    table,
    scope: new Map([...parts[0].scope.keys()].map((name) => [name, columnOf(name)])),
  };
}

/** Translates work whose errors are swallowed. It gets the formula that says that it meets none. */
export function swallowing<Result>(
  builder: Builder,
  syntax: Clause,
  needed: Remark | undefined,
  work: (unfailing: Formula) => Result,
): Result {
  const { isSwallowing, risks, safeguards, assumptions } = builder;
  const [first, known] = [risks.length, assumptions.length];
  let formula = f.TRUE;
  const describe = (): f.Theory<Formula> => (formula === f.FALSE ? { definition: f.TRUE } : {});
  const unfailing = meaning(new Predicate('unfailing', [], describe), { kind: 'unfailing', syntax }).of();
  builder.isSwallowing ||= needed === undefined;
  const result = work(unfailing);
  builder.isSwallowing = isSwallowing;
  formula = f.or(risks.slice(first));
  // A procedure that goes on after an error requires nothing of its rows.
  if (needed !== undefined) assumptions.length = known;
  if (formula !== f.FALSE)
    safeguards.push({ formula, assumptions: builder.transaction.assumptions, unfailing, needed });
  return result;
}

/** Translates work in batches that commit on their own. */
export function inBatches<Result>(builder: Builder, isConcurrent: boolean, work: () => Result): Result {
  const outer = builder.isConcurrent;
  builder.isConcurrent ||= isConcurrent;
  // Any batch that runs beside another may lose a deadlock.
  if (isConcurrent) builder.risks.push(f.TRUE);
  const result = work();
  builder.isConcurrent = outer;
  return result;
}

/** A batch or a procedure may fail on a node or edge that is gone, also on one inside a list or a map. */
export function riskOfDeleted(reader: Reader, given: Scope): void {
  for (const value of [...given.values()].flatMap((each) => each.items ?? each)) {
    if (value.isPlain === true) continue;
    const item = value.item !== undefined && kindOf(value.item) !== undefined ? value.item : undefined;
    const inside = (kind: EntityKind): Formula => {
      const entity = f.variable('x', RANGES[kind]);
      const isHeld = item === undefined ? f.TRUE : contains(value.value, entity);
      return f.and([isHeld, reader.mayBeDeleted(operand(entity, item ?? entityTraits(kind)))]);
    };
    const kinds = (['node', 'edge'] as const).filter((kind) => item === undefined || kindOf(item) === kind);
    reader.risk(kindOf(value) === undefined ? f.or(kinds.map(inside)) : reader.mayBeDeleted(value));
  }
}

export function subquery(stage: Stage, frame: Frame, clause: ClauseOf<'subquery'>): Frame {
  const { builder } = stage;
  const { imports, batches, optional } = clause;
  const outer = frame.table;
  const imported: Scope =
    imports === '*' ? frame.scope : new Map([...frame.scope].filter(([name]) => imports?.includes(name)));
  const body = (table: Table): Frame =>
    builder.within({ syntax: clause, exposesReads: true, thread: outer.keys }, (region) =>
      inBatches(builder, batches?.concurrent === true, () => {
        if (table !== outer)
          riskOfDeleted(stage.reader({ ...frame, table }), imports === undefined ? frame.scope : imported);
        region.turns = builder.turnsAt(clause, 'started', outer.keys);
        return query(stage, clause.query, ([first]) => ({
          ...frame,
          table,
          scope: imports === undefined && isImporting(first) ? frame.scope : imported,
          imported,
          runs: runsOf(table),
        }));
      }),
    );
  let started = outer;
  const inner =
    batches === undefined || batches.onError === 'fail'
      ? body(outer)
      : swallowing(builder, clause, undefined, (unfailing) => {
          builder.approximate('which batches fail');
          started = builder.table(clause, 'started', outer.keys, {
            must: f.and([outer.holds, unfailing]),
            may: outer.holds,
          });
          return body(started);
        });

  let result = frame;
  if (returnsColumns(clause.query)) {
    // The rows of a batch that failed go on without results.
    const isPadded = optional ? f.TRUE : started === outer ? f.FALSE : f.not(started.holds);
    const { table, column } =
      isPadded === f.FALSE
        ? { table: inner.table, column: (given: Operand) => given }
        : padded(stage, clause, outer, inner.table, { isPadded });
    const columns = [...inner.scope].filter(([name]) => !frame.scope.has(name));
    if (
      mayLoseNulls(clause) &&
      columns.some(([, given]) => given.isPlain !== true && !isOnly(given, 'LIST', 'MAP'))
    )
      builder.opaque.push({
        span: clause.span,
        what: 'an `OPTIONAL CALL` that creates or aggregates, and returns a node or an edge,',
        help: 'Neo4j 5.26 gives a broken value in the place of null here; return a list, as with `collect`, from a plain CALL',
      });
    const mayKeep = started !== outer && renamedIn(clause).some((name) => frame.scope.has(name));
    const resultOf = (name: string, given: Operand): Operand =>
      mayKeep
        ? unknownColumn(table, clause, 'out', name, orNull(given), (own) => [
            f.implies(started.holds, f.same(own, column(given).value)),
          ])
        : column(given);
    const results = columns.map(([name, given]) => [name, resultOf(name, given)] as const);
    result = { ...frame, table, joined: undefined, scope: new Map([...frame.scope, ...results]) };
  }
  const status = batches?.statusVariable;
  if (status === undefined) return result;
  const { history } = builder;
  const column = unknownColumn(
    result.table,
    clause,
    'out',
    status,
    { types: ['MAP'], isNeverNull: true, isPlain: true },
    (own) => [
      f.same(
        history.initialProperty('committed').of([own]),
        f.choice(started.holds, f.constant(true), f.constant(false)),
      ),
    ],
  );
  return { ...result, scope: new Map(result.scope).set(status, column) };
}
