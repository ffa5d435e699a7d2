/** Runs a query clause by clause: each clause takes all the rows of the one before it. */
import type { Clause, Query } from '../ast.js';
import { variablesOf } from '../parse/children.js';
import { withoutRepeats } from './compare.js';
import type { Context } from './context.js';
import { EMPTY_ROW, extended, isList, joined, type Datum, type Row } from './data.js';
import { evaluate, holds } from './evaluate.js';
import { chooseAt, note, withNulls, type Line } from './lines.js';
import { matchPatterns } from './match.js';
import { callProcedure } from './procedures.js';
import { project } from './projection.js';
import { Stop, unsupported } from './stops.js';
import { callSubquery } from './subqueries.js';
import { create, deleteAll, merge, update } from './updates.js';

/** The rows that a statement returns. */
export function runQuery(query: Query, context: Context): Row[] {
  const start = [{ row: EMPTY_ROW, origin: context.origin }];
  return [...streamQuery(query, () => start, context)].map(({ row }) => row);
}

/** `start` gives the first rows of the part at a position. */
export function streamQuery(
  query: Query,
  start: (position: number) => readonly Line[],
  context: Context,
): Iterable<Line> {
  if (query.parts.length === 1) return runClauses(query.parts[0], start(0), context);
  const lines = query.parts.flatMap((part, position) => {
    const first = start(position).map(({ row, origin }) => ({
      row,
      origin: chooseAt(origin, query, position, context),
    }));
    return runClauses(part, first, {
      ...context,
      origin: chooseAt(context.origin, query, position, context),
    });
  });
  if (!query.distinct) return lines;
  return withoutRepeats(lines, ({ row }) => row).map((line) => note(query, 'grouped', line, context));
}

function runClauses(clauses: readonly Clause[], first: readonly Line[], context: Context): readonly Line[] {
  let lines = first;
  for (const clause of clauses) {
    try {
      context.pace(lines.length);
      lines = runClause(clause, lines, context);
      if (context.trace !== undefined) for (const line of lines) note(clause, 'out', line, context);
    } catch (error) {
      if (error instanceof Stop) error.span ??= clause.span;
      throw error;
    }
  }
  return lines;
}

function unwind(clause: Extract<Clause, { list: object }>, line: Line, context: Context): Line[] {
  const list = evaluate(clause.list, line, context);
  const items: readonly Datum[] = list === null ? [] : isList(list) ? list : [list];
  context.pace(items.length);
  return items.map((item, position) => ({
    row: extended(line.row, clause.variable, item),
    origin: chooseAt(line.origin, clause, position, context),
  }));
}

function runClause(clause: Clause, lines: readonly Line[], context: Context): readonly Line[] {
  switch (clause.kind) {
    case 'match':
      return lines.flatMap((line) => {
        const { patterns, where, optional } = clause;
        const matches = matchPatterns(patterns, line, context, clause)
          .filter((match) => holds(where, match, context))
          .map((match) => note(clause, 'matched', match, context));
        return optional && matches.length === 0 ? [withNulls(line, patterns.flatMap(variablesOf))] : matches;
      });
    case 'unwind':
      return lines.flatMap((line) => unwind(clause, line, context));
    case 'loadCsv':
      return lines.length === 0 ? lines : unsupported('`LOAD CSV`');
    case 'with':
      return project(clause, lines, context).map(({ row, origin }) => ({
        row: joined(context.imported, row),
        origin,
      }));
    case 'return':
      return project(clause, lines, context);
    case 'create':
      return create(clause, lines, context);
    case 'merge':
      return merge(clause, lines, context);
    case 'update':
      update(clause.updates, lines, context);
      return lines;
    case 'delete':
      deleteAll(clause, lines, context);
      return lines;
    case 'foreach':
      for (const line of lines)
        for (const inner of unwind(clause, line, context))
          runClauses(clause.body, [inner], { ...context, origin: inner.origin });
      return lines;
    case 'subquery':
      return callSubquery(clause, lines, context);
    case 'call':
      return lines.flatMap((line) => callProcedure(clause, line, context));
  }
}
