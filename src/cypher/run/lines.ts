/** Rows with their origins, and what the trace learns of them. Without a trace, every origin stays empty. */
import type { Clause, Query } from '../parse/ast.js';
import type { Context } from './context.js';
import { type Datum, extended, type Row } from './data.js';
import type { Origin, RowStage } from './trace.js';

export interface Line {
  readonly row: Row;
  readonly origin: Origin;
}

/** The origin after one more choice. */
export function chooseAt(origin: Origin, syntax: object, position: number, { trace }: Context): Origin {
  return trace === undefined ? origin : new Map(origin).set(syntax, BigInt(position));
}

/** Records that a row has come to a stage, and gives it back. */
export function note(syntax: Clause | Query, stage: RowStage, line: Line, { trace }: Context): Line {
  trace?.push({ kind: 'row', syntax, stage, origin: line.origin, row: line.row });
  return line;
}

export const withVariable = ({ row, origin }: Line, name: string, value: Datum): Line => ({
  row: extended(row, name, value),
  origin,
});

/** A variable that has a value keeps it. */
export function withNulls({ row, origin }: Line, names: readonly string[]): Line {
  return { row: new Map([...names.map((name) => [name, null] as const), ...row]), origin };
}
