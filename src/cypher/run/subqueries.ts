/** `CALL { … }` runs once for each row, and sees what it wrote for the rows before. */
import type { Batches, Clause } from '../ast.js';
import { returnsColumns } from '../parse/children.js';
import { streamQuery } from './clauses.js';
import type { Context } from './context.js';
import { Hidden, joined, type Datum } from './data.js';
import { note, withNulls, withVariable, type Line } from './lines.js';
import { countOf } from './projection.js';
import { abort, unsupported } from './stops.js';
import { inBatches, transaction } from './transactions.js';

type Subquery = Extract<Clause, { kind: 'subquery' }>;

const DEFAULT_BATCH_SIZE = 1000;

export function callSubquery(clause: Subquery, lines: readonly Line[], context: Context): Line[] {
  const { batches } = clause;
  return batches
    ? callInBatches(clause, batches, lines, context)
    : lines.flatMap((line) => callOnce(clause, line, context));
}

function callOnce(clause: Subquery, line: Line, context: Context): Line[] {
  const { imports, query, optional } = clause;
  const { row, origin } = note(clause, 'started', line, context);
  const imported = imports === '*' ? row : new Map(imports?.map((name) => [name, row.get(name) ?? null]));
  const start = (position: number): Line[] => [
    imports === undefined && query.parts[position][0].kind === 'with' ? line : { row: imported, origin },
  ];
  const results = [...streamQuery(query, start, { ...context, imported, origin })];
  if (!returnsColumns(query)) return [line];
  return optional && results.length === 0
    ? [withoutResult(clause, line)]
    : results.map((result) => ({ row: joined(row, result.row), origin: result.origin }));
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

function callInBatches(clause: Subquery, batches: Batches, lines: readonly Line[], context: Context): Line[] {
  const { concurrent, onError, statusVariable } = batches;
  const size = countOf(batches.size, context) ?? DEFAULT_BATCH_SIZE;
  if (size === 0) abort('a batch cannot have 0 rows');
  const concurrentIn = concurrent && lines.length > size ? clause.span : undefined;
  const options = { swallowsErrors: onError !== 'fail', concurrentIn };
  let isBroken = false;
  return [...inBatches(lines, size)].flatMap((batch) => {
    const started = !isBroken;
    const work = (): Line[] => batch.flatMap((line) => callOnce(clause, line, context));
    const results = started ? transaction(context, options, work) : undefined;
    isBroken = results === undefined && onError === 'break';
    const outcome = results ?? batch.map((line) => withoutResult(clause, line));
    if (statusVariable === undefined) return outcome;
    const status = new Map<string, Datum>()
      .set('started', started)
      .set('committed', results !== undefined)
      .set('transactionId', started ? new Hidden('the id of a transaction') : null)
      .set('errorMessage', started && results === undefined ? new Hidden('the text of an error') : null);
    return outcome.map((line) => withVariable(line, statusVariable, status));
  });
}
