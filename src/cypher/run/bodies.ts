/** Runs the queries that procedures run. They see nothing of the statement around them but what they are given. */
import type { Query } from '../parse/ast.js';
import { returnsColumns } from '../parse/children.js';
import { streamWhole } from './clauses.js';
import type { Context, Line } from './context.js';
import { type DataMap, EMPTY_ROW } from './data.js';
import { requireParameters } from './parameters.js';
import type { Origin } from './trace.js';

export interface Start {
  /** Of the calling row, with the choice of the branch, batch or round. */
  readonly origin: Origin;
  readonly parameters: DataMap;
  /** What the first part runs on, all together, with origins that start with `origin`. The others get an empty row. */
  readonly lines: readonly Line[];
}

/** The rows of the query, none if it has no columns. It runs only as far as they are asked for. */
export function* streamBody(query: Query, start: Start, context: Context): Iterable<Line> {
  const { origin, parameters, lines } = start;
  requireParameters(query, parameters);
  const inner = { ...context, parameters, origin, imported: EMPTY_ROW };
  const first = (index: number): readonly Line[] => (index === 0 ? lines : [{ row: EMPTY_ROW, origin }]);
  const hasColumns = returnsColumns(query);
  for (const line of streamWhole(query, first, inner)) if (hasColumns) yield line;
}

export const runBody = (query: Query, start: Start, context: Context): Line[] => [
  ...streamBody(query, start, context),
];
