/** Runs a query. Each clause takes all the rows of the one before it, or one at a time where the schedule says so. */
import { getOrCreate } from '../../logic/collections.js';
import type { Clause, ClauseOf, Query } from '../parse/ast.js';
import { descendants, isUpdating, variablesOf } from '../parse/children.js';
import { type Quirk, quirksOf } from '../server/planner/quirks.js';
import {
  IN_TURN,
  isSure,
  rowByRow,
  streamsWrites,
  type Timing,
  timingsOf,
} from '../server/planner/schedule.js';
import { hasUnseenRead, isTyped } from '../server/planner/unseen.js';
import { distinct } from './compare.js';
import { arranged, chooseAt, type Context, type Line, note } from './context.js';
import { loadCsv } from './csv.js';
import { EMPTY_ROW, Entity, extended, itemsOf, joined, type Row } from './data.js';
import { DELETED_USE, mayReadDeleted } from './deleted.js';
import { evaluate, withAnswers } from './evaluate.js';
import { match } from './match.js';
import { isAbort, Stop, unsupported } from './outcome.js';
import { callProcedure } from './procedures.js';
import { project } from './projection.js';
import { Rivals } from './rivals.js';
import { callSubquery } from './subqueries.js';
import { checkEarlyTests, checkLateTests } from './test-order.js';
import { create, deleteAll, merge, mergeOvertaken, update } from './updates.js';

type Start = (position: number) => readonly Line[];

/** The rows that a statement returns. */
export function runQuery(query: Query, context: Context): Row[] {
  const start = [{ row: EMPTY_ROW, origin: context.origin }];
  return Array.from(
    streamWhole(query, () => start, context),
    ({ row }) => row,
  );
}

/** For a query that the server plans on its own. */
export function* streamWhole(query: Query, start: Start, context: Context): Iterable<Line> {
  const { doubts } = context.notes;
  if (!isSure(query)) doubts.add('inTurn');
  if (hasUnseenRead(query)) doubts.add('rowByRow');
  const own = { streamsWrites: streamsWrites(query), rivals: new Rivals(), stale: new Map() };
  const { version } = context.store;
  yield* streamQuery(query, start, { ...context, ...own });
  const isInDoubt = own.rivals.isInDoubt || [...own.rivals.copied].some((entity) => !isTyped(entity, query));
  if (isInDoubt && !own.streamsWrites && context.store.version !== version) doubts.add('rowByRow');
}

/** `start` gives the first rows of the part at a position. `isOvertaken` is that of a subquery's clause. */
export function streamQuery(
  query: Query,
  start: Start,
  context: Context,
  isOvertaken = false,
): Iterable<Line> {
  if (query.parts.length === 1) return runClauses(query.parts[0], start(0), context, isOvertaken);
  const lines = flatMap(query.parts.entries(), ([position, part]) => {
    const first = start(position).map(({ row, origin }) => ({
      row,
      origin: chooseAt(origin, query, position, context),
    }));
    const origin = chooseAt(context.origin, query, position, context);
    return runClauses(part, first, { ...context, origin }, isOvertaken);
  });
  if (!query.distinct) return lines;
  return flatMap(
    // `RETURN *` leaves out what was imported.
    distinct(lines, ({ row }) => new Map([...row].filter(([name]) => !context.imported.has(name)))),
    (line) => [note(query, 'grouped', line, context)],
  );
}

function* flatMap<Item, Result>(
  items: Iterable<Item>,
  each: (item: Item) => Iterable<Result>,
): Iterable<Result> {
  for (const item of items) yield* each(item);
}

function runClauses(
  clauses: readonly Clause[],
  first: readonly Line[],
  context: Context,
  isOvertaken = false,
): Iterable<Line> {
  const { schedule, rivals } = context;
  const streams = schedule === 'rowByRow' || context.streamsWrites === true;
  const timings = schedule === 'inTurn' ? [] : (streams ? rowByRow : timingsOf)(clauses, isOvertaken);
  let lines: Iterable<Line> = first;
  let hadSeveral = false;
  for (const [at, clause] of clauses.entries()) {
    const timing = timings.at(at) ?? IN_TURN;
    const quirks = quirksOf(clauses)[at];
    if (quirks.length > 0) lines = withoutQuirks(quirks, lines, context);
    if (timing.streams) {
      const given = withoutEarlyReads(clauses.slice(at), lines, context);
      const run = (some: Iterable<Line>): Iterable<Line> => output(clause, some, timing, context);
      const mayBeHeld = clause.kind === 'match' && timing.isOvertaken && context.notes.doubts.has('inTurn');
      lines = mayBeHeld ? withoutLaterDeletions(clause, given, run, context) : run(given);
      continue;
    }
    const all = [...lines];
    const mayFail = mayReadDeleted(clause, all, context.store);
    const mayFailLater =
      context.store.hasNewlyDeleted &&
      clauses.slice(at + 1).some((later) => mayReadDeleted(later, all, context.store));
    if ((hadSeveral ||= all.length > 1)) rivals.nextPass();
    try {
      const results = [...output(clause, all, IN_TURN, context)];
      if (mayFailLater && results.length === 0) unsupported(DELETED_USE, clause.span);
      if (clause.kind === 'match') checkEarlyTests(clause, all, context);
      lines = results;
    } catch (error) {
      if (isAbort(error) && mayBeCutOff(clauses, at))
        unsupported('an error in a row that may not be needed', error.span);
      if (isAbort(error) && clause.kind === 'match')
        checkLateTests(clause, all, clauses.slice(at + 1), context, runClauses);
      throw error;
    }
    if (mayFail) unsupported(DELETED_USE, clause.span);
  }
  return lines;
}

function* withoutQuirks(
  quirks: readonly Quirk[],
  lines: Iterable<Line>,
  { imported }: Context,
): Iterable<Line> {
  for (const line of lines) {
    const quirk = quirks.find(({ arises }) => arises(line.row, imported));
    yield quirk === undefined ? line : unsupported(quirk.what, quirk.span);
  }
}

/** The server may fail on a deleted entity in a row that the interpreter gets through without reading it. */
function* withoutEarlyReads(
  clauses: readonly Clause[],
  lines: Iterable<Line>,
  { store }: Context,
): Iterable<Line> {
  for (const line of lines) {
    const reading = clauses.find((clause) => mayReadDeleted(clause, [line], store));
    yield line;
    if (reading !== undefined) unsupported(DELETED_USE, reading.span);
  }
}

/** The server may hold the matches back while the clauses before go on, and so hand a procedure what those have deleted. */
function* withoutLaterDeletions(
  { patterns, span }: ClauseOf<'match'>,
  lines: Iterable<Line>,
  run: (lines: Iterable<Line>) => Iterable<Line>,
  { store, pace }: Context,
): Iterable<Line> {
  const names = patterns.flatMap(variablesOf);
  const found = new Set<Entity>();
  const deleted = (): Entity[] => {
    if (!store.hasNewlyDeleted) return [];
    pace(found.size);
    return [...found].filter((entity) => entity.deleted);
  };
  for (const line of lines) {
    if (deleted().length > 0) unsupported(DELETED_USE, span);
    for (const result of run([line])) {
      for (const value of names.map((name) => result.row.get(name)))
        if (value instanceof Entity) found.add(value);
      yield result;
    }
    for (const entity of deleted()) found.delete(entity);
  }
}

/** Unless it must write, the server does not make the rows that a LIMIT drops, nor the items of those that SKIP drops. */
function mayBeCutOff(clauses: readonly Clause[], at: number): boolean {
  const end = clauses.findIndex(
    (clause, later) => later >= at && 'items' in clause && (clause.limit ?? clause.skip),
  );
  return end >= 0 && !clauses.slice(at, end).some(isUpdating);
}

function* output(clause: Clause, lines: Iterable<Line>, timing: Timing, context: Context): Iterable<Line> {
  try {
    for (const line of runClause(clause, lines, timing, context)) {
      context.pace(1);
      yield note(clause, 'out', line, context);
    }
  } catch (error) {
    if (error instanceof Stop) error.span ??= clause.span;
    throw error;
  }
}

function unwind(clause: Extract<Clause, { variable: string }>, line: Line, context: Context): Line[] {
  const list =
    clause.kind === 'loadCsv' ? loadCsv(clause, line, context) : evaluate(clause.list, line, context);
  const items = itemsOf(list);
  context.pace(items.length);
  return items.map((item, position) => ({
    row: extended(line.row, clause.variable, item),
    origin: chooseAt(line.origin, clause, position, context),
  }));
}

function runClause(clause: Clause, lines: Iterable<Line>, timing: Timing, context: Context): Iterable<Line> {
  const write = (run: (together: readonly Line[]) => readonly Line[]): Iterable<Line> =>
    timing.streams ? flatMap(lines, (line) => run([line])) : run([...lines]);
  switch (clause.kind) {
    case 'match': {
      const matches = flatMap(lines, (line) => match(clause, line, context, timing));
      return timing.streams ? matches : arranged(matches, context);
    }
    case 'unwind':
    case 'loadCsv':
      return flatMap(lines, (line) => unwind(clause, line, context));
    case 'with':
      return flatMap(project(clause, lines, context), ({ row, origin }) => [
        { row: joined(context.imported, row), origin },
      ]);
    case 'return':
      return project(clause, lines, context);
    case 'create':
      return write((together) => create(clause, together, context));
    case 'merge':
      return timing.isOvertaken
        ? flatMap(lines, (line) => mergeOvertaken(clause, line, context))
        : write((together) => merge(clause, together, context));
    case 'update':
      return write((together) => update(clause.updates, together, context));
    case 'delete':
      return write((together) => deleteAll(clause, together, context));
    case 'foreach': {
      const listed = flatMap(lines, (line) => [{ line, items: unwind(clause, line, context) }]);
      return flatMap(context.schedule === 'inTurn' ? [...listed] : listed, ({ line, items }) => {
        for (const inner of items)
          Array.from(runClauses(clause.body, [inner], { ...context, origin: inner.origin }));
        return [line];
      });
    }
    case 'subquery':
      return callSubquery(clause, lines, context, timing.isOvertaken);
    case 'call':
      return call(clause, lines, context);
  }
}

function call(
  clause: Extract<Clause, { kind: 'call' }>,
  lines: Iterable<Line>,
  context: Context,
): Iterable<Line> {
  const run = (line: Line, inner = context): Iterable<Line> =>
    watchingCache(line, inner, () => callProcedure(clause, line, inner));
  if (context.schedule !== 'inTurn') return flatMap(lines, run);
  // A subquery in an argument is a step of its own in the plan, which may be done for all rows before the first call.
  const queries = clause.arguments
    .flatMap((operand) => [...descendants(operand)])
    .filter(({ kind }) => kind === 'subquery');
  const prepared = Array.from(lines, (line) => [line, withAnswers(queries, line, context)] as const);
  return flatMap(prepared, ([line, inner]) => run(line, inner));
}

// A query may keep a property that it has read, and then misses what a procedure's own transactions write to it.

/** Runs a call, and notes the keys that it committed for the nodes and relationships of its row. */
function* watchingCache(
  { row }: Line,
  { store, stale }: Context,
  call: () => Iterable<Line>,
): Iterable<Line> {
  const { commits } = store;
  const entities = [...row.values()].filter((value) => value instanceof Entity);
  const earlier = entities.map(({ properties }) => new Map(properties));
  for (const line of call()) {
    if (store.commits > commits)
      entities.forEach((entity, at) => {
        for (const key of [...earlier[at].keys(), ...entity.properties.keys()])
          if (earlier[at].get(key) !== entity.properties.get(key))
            getOrCreate(stale, entity, () => new Set()).add(key);
      });
    yield line;
  }
}
