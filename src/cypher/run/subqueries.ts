/** `CALL { … }` runs once for each row, and sees what it wrote for the rows before. */
import type { Batches, Clause } from '../ast.js';
import { returnsColumns } from '../parse/children.js';
import { runQuery, withNulls } from './clauses.js';
import type { Context } from './context.js';
import { extended, Hidden, joined, type Datum, type Row } from './data.js';
import { countOf } from './projection.js';
import { abort, unsupported } from './stops.js';

type Subquery = Extract<Clause, { kind: 'subquery' }>;

const DEFAULT_BATCH_SIZE = 1000;

export function callSubquery(clause: Subquery, rows: readonly Row[], context: Context): Row[] {
  const { batches } = clause;
  return batches
    ? callInBatches(clause, batches, rows, context)
    : rows.flatMap((row) => callOnce(clause, row, context));
}

function callOnce(clause: Subquery, row: Row, context: Context): Row[] {
  const { imports, query, optional } = clause;
  const imported = imports === '*' ? row : new Map(imports?.map((name) => [name, row.get(name) ?? null]));
  const start = ([first]: readonly Clause[]): Row =>
    imports === undefined && first.kind === 'with' ? row : imported;
  const results = runQuery(query, start, { ...context, imported });
  if (!returnsColumns(query)) return [row];
  return optional && results.length === 0
    ? [withoutResult(clause, row)]
    : results.map((result) => joined(row, result));
}

function withoutResult({ query }: Subquery, row: Row): Row {
  const last = query.parts[0].at(-1);
  if (last?.kind !== 'return') return row;
  if (last.star) unsupported('`RETURN *` in a subquery that gives no rows');
  return withNulls(
    row,
    last.items.map(({ name }) => name),
  );
}

export function inBatches<Item>(items: readonly Item[], size: number): Item[][] {
  const batches: Item[][] = [];
  for (let start = 0; start < items.length; start += size) batches.push(items.slice(start, start + size));
  return batches;
}

function callInBatches(clause: Subquery, batches: Batches, rows: readonly Row[], context: Context): Row[] {
  const { concurrent, onError, statusVariable } = batches;
  const size = countOf(batches.size, context) ?? DEFAULT_BATCH_SIZE;
  if (size === 0) abort('a batch cannot have 0 rows');
  if (concurrent && rows.length > size) unsupported('concurrent transactions');
  let isBroken = false;
  return inBatches(rows, size).flatMap((batch) => {
    const started = !isBroken;
    const work = (): Row[] => batch.flatMap((row) => callOnce(clause, row, context));
    const results = started ? context.store.separately(work, onError !== 'fail') : undefined;
    isBroken = results === undefined && onError === 'break';
    const outcome = results ?? batch.map((row) => withoutResult(clause, row));
    if (statusVariable === undefined) return outcome;
    const status = new Map<string, Datum>()
      .set('started', started)
      .set('committed', results !== undefined)
      .set('transactionId', started ? new Hidden('the id of a transaction') : null)
      .set('errorMessage', started && results === undefined ? new Hidden('the text of an error') : null);
    return outcome.map((row) => extended(row, statusVariable, status));
  });
}
