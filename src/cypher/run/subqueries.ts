/** `CALL { … }` runs once for each row, and sees what it wrote for the rows before. */
import type { Span } from '../../logic/script.js';
import type { Batches, Clause } from '../parse/ast.js';
import { isImporting, returnsColumns } from '../parse/children.js';
import { hasAggregate, syntaxIn } from '../parse/walk.js';
import { renamedIn } from '../server/planner/quirks.js';
import { streamQuery } from './clauses.js';
import { type Context, type Line, note, withNulls, withVariable } from './context.js';
import { type Datum, Hidden, joined } from './data.js';
import { abort, fault, unsupported } from './outcome.js';
import { countOf } from './projection.js';

type Subquery = Extract<Clause, { kind: 'subquery' }>;

const DEFAULT_BATCH_SIZE = 1000;

/** Where such a body gives no row, the server puts an id of -1 in the place of a node or an edge, and that is not null. */
export const mayLoseNulls = ({ optional, query }: Subquery): boolean =>
  optional &&
  syntaxIn(query).some((part) => part.kind === 'create' || (part.kind === 'function' && hasAggregate(part)));

/** With `isOvertaken`, procedures run for each of its rows before it makes the next. */
export function* callSubquery(
  clause: Subquery,
  lines: Iterable<Line>,
  context: Context,
  isOvertaken: boolean,
): Iterable<Line> {
  if (clause.batches) yield* callInBatches(clause, clause.batches, lines, context);
  else for (const line of lines) yield* callOnce(clause, line, context, isOvertaken);
}

function* callOnce(clause: Subquery, line: Line, context: Context, isOvertaken = false): Iterable<Line> {
  const { imports, query, optional } = clause;
  const { row, origin } = note(clause, 'started', line, context);
  const imported = imports === '*' ? row : new Map(imports?.map((name) => [name, row.get(name) ?? null]));
  const start = (position: number): Line[] => [
    imports === undefined && isImporting(query.parts[position][0]) ? line : { row: imported, origin },
  ];
  const hasColumns = returnsColumns(query);
  let isFound = false;
  for (const result of streamQuery(
    query,
    start,
    { ...context, imported, origin },
    isOvertaken && hasColumns,
  )) {
    isFound = true;
    if (hasColumns) yield { row: joined(row, result.row), origin: result.origin };
  }
  if (!hasColumns) yield line;
  else if (optional && !isFound) {
    if (mayLoseNulls(clause)) unsupported('an `OPTIONAL CALL` that creates or aggregates, and gives no row');
    yield withoutResult(clause, line);
  }
}

function withoutResult({ query }: Subquery, line: Line): Line {
  const last = query.parts[0].at(-1);
  if (last?.kind !== 'return') return line;
  if (last.star) unsupported('`RETURN *` in a subquery that gives no rows');
  return withNulls(
    line,
    last.items.map(({ name }) => name),
  );
}

function* callInBatches(
  clause: Subquery,
  batches: Batches,
  lines: Iterable<Line>,
  context: Context,
): Iterable<Line> {
  const { concurrent, onError, statusVariable } = batches;
  const size = countOf(batches.size, context) ?? DEFAULT_BATCH_SIZE;
  if (size === 0) abort('a batch cannot have 0 rows');
  if (context.notes.isTransactionOpen) fault('`IN TRANSACTIONS` is inside another transaction');
  const options = { swallowsErrors: onError !== 'fail', concurrentIn: concurrent ? clause.span : undefined };
  let isBroken = false;
  for (const batch of inBatches(lines, size)) {
    const started: boolean = !isBroken;
    const work = (): Line[] => batch.flatMap((line) => [...callOnce(clause, line, context)]);
    const results: Line[] | undefined = started ? transaction(context, options, work) : undefined;
    if (results === undefined && renamedIn(clause).some((name) => batch[0].row.has(name)))
      unsupported('a batch that fails, and returns a variable that it imported');
    isBroken = results === undefined && onError === 'break';
    const status = new Map<string, Datum>()
      .set('started', started)
      .set('committed', results !== undefined)
      .set('transactionId', started ? new Hidden('the id of a transaction') : null)
      .set('errorMessage', started && results === undefined ? new Hidden('the text of an error') : null);
    for (const line of results ?? batch.map((line) => withoutResult(clause, line)))
      yield statusVariable === undefined ? line : withVariable(line, statusVariable, status);
  }
}

// The inner transactions of batches and rounds.

interface TransactionOptions {
  /** Whether the run goes on after an error. */
  readonly swallowsErrors: boolean;
  /** The clause, if its batches may run at the same time. They run in order here, as they may on the server. */
  readonly concurrentIn?: Span;
}

/** Commits the work. If it fails and that is swallowed, it leaves nothing in the graph or the trace: undefined. */
export function transaction<Result>(
  context: Context,
  { swallowsErrors, concurrentIn }: TransactionOptions,
  work: () => Result,
): Result | undefined {
  const { store, options, notes } = context;
  const mayBeLost = options.losesBatch === true && swallowsErrors && concurrentIn !== undefined;
  return store.separately(() => {
    const { version } = store;
    const result = work();
    if (!mayBeLost || notes.lostBatch !== undefined || store.version === version) return result;
    notes.lostBatch = concurrentIn;
    return abort('a deadlock');
  }, swallowsErrors);
}

/** Takes no item before the batch that it belongs to is asked for. */
export function* inBatches<Item>(items: Iterable<Item>, size: number): Iterable<Item[]> {
  let batch: Item[] = [];
  for (const item of items) {
    if (batch.push(item) < size) continue;
    yield batch;
    batch = [];
  }
  if (batch.length > 0) yield batch;
}
