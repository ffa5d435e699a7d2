/** Runs a query clause by clause: each clause takes all the rows of the one before it. */
import type { Clause, Query } from '../ast.js';
import { variablesOf } from '../parse/children.js';
import { withoutRepeats } from './compare.js';
import type { Context } from './context.js';
import { extended, isList, joined, type Datum, type Row } from './data.js';
import { evaluate, holds } from './evaluate.js';
import { matchPatterns } from './match.js';
import { callProcedure } from './procedures.js';
import { project } from './projection.js';
import { Stop, unsupported } from './stops.js';
import { callSubquery } from './subqueries.js';
import { create, deleteAll, merge, update } from './updates.js';

/** `start` gives the first row of each part. */
export function runQuery(query: Query, start: (part: readonly Clause[]) => Row, context: Context): Row[] {
  const rows = query.parts.flatMap((part) => runClauses(part, [start(part)], context));
  return query.distinct ? withoutRepeats(rows, (row) => row) : rows;
}

export function runClauses(
  clauses: readonly Clause[],
  first: readonly Row[],
  context: Context,
): readonly Row[] {
  let rows = first;
  for (const clause of clauses) {
    try {
      context.pace(rows.length);
      rows = runClause(clause, rows, context);
    } catch (error) {
      if (error instanceof Stop) error.span ??= clause.span;
      throw error;
    }
  }
  return rows;
}

export function withNulls(row: Row, names: readonly string[]): Row {
  return joined(new Map(names.map((name) => [name, null])), row);
}

const itemsOf = (datum: Datum): readonly Datum[] => (datum === null ? [] : isList(datum) ? datum : [datum]);

function runClause(clause: Clause, rows: readonly Row[], context: Context): readonly Row[] {
  switch (clause.kind) {
    case 'match':
      return rows.flatMap((row) => {
        const { patterns, where, optional } = clause;
        const matches = matchPatterns(patterns, row, context).filter((match) => holds(where, match, context));
        return optional && matches.length === 0 ? [withNulls(row, patterns.flatMap(variablesOf))] : matches;
      });
    case 'unwind':
      return rows.flatMap((row) => {
        const items = itemsOf(evaluate(clause.list, row, context));
        context.pace(items.length);
        return items.map((item) => extended(row, clause.variable, item));
      });
    case 'loadCsv':
      return rows.length === 0 ? rows : unsupported('`LOAD CSV`');
    case 'with':
      return project(clause, rows, context).map((row) => joined(context.imported, row));
    case 'return':
      return project(clause, rows, context);
    case 'create':
      return create(clause, rows, context);
    case 'merge':
      return merge(clause, rows, context);
    case 'update':
      update(clause.updates, rows, context);
      return rows;
    case 'delete':
      deleteAll(clause, rows, context);
      return rows;
    case 'foreach':
      for (const row of rows)
        for (const item of itemsOf(evaluate(clause.list, row, context)))
          runClauses(clause.body, [extended(row, clause.variable, item)], context);
      return rows;
    case 'subquery':
      return callSubquery(clause, rows, context);
    case 'call':
      return rows.flatMap((row) => callProcedure(clause, row, context));
  }
}
