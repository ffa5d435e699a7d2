/** What clauses and expressions need besides their row. */
import type { Span } from '../../logic/script.js';
import type { Clause, Expression, Query } from '../parse/ast.js';
import type { Schedule } from '../server/planner/schedule.js';
import { type DataMap, type Datum, EMPTY_ROW, type Entity, extended, type Row } from './data.js';
import type { CypherRunOptions } from './outcome.js';
import { Rivals } from './rivals.js';
import type { Store } from './store.js';
import type { Origin, RowStage, TraceEvent } from './trace.js';

export interface Context {
  readonly store: Store;
  readonly options: CypherRunOptions;
  readonly parameters: DataMap;
  readonly pace: (work: number) => void;
  /** Another number each time, in the place of chance. */
  readonly draw: () => number;
  readonly trace?: TraceEvent[];
  /** What the run has found out about itself. `doubts` are the other schedules that the server may follow. */
  readonly notes: { readonly doubts: Set<Schedule>; lostBatch?: Span; isTransactionOpen?: boolean };
  /** For a second run, in the place of what the server is thought to do. */
  readonly schedule?: Schedule;
  /** Whether this query does all its writes for one row before the next row's. */
  readonly streamsWrites?: boolean;
  readonly rivals: Rivals;
  /** The keys for which this query may have kept an old value. */
  readonly stale: Map<Entity, Set<string>>;
  /** The variables that a subquery was given, which no WITH drops. */
  readonly imported: Row;
  /** What every row of this part of a query starts with, even the one that an aggregate makes of none. */
  readonly origin: Origin;
  /** Values that were found beforehand, such as those of the aggregates while a group is projected. */
  readonly known?: ReadonlyMap<Expression, Datum>;
}

export function contextOf(store: Store, options: CypherRunOptions): Context {
  const { parameters, pace = () => {}, trace } = options;
  let drawn = 0;
  const draw = (): number => ++drawn;
  return {
    store,
    options,
    parameters,
    pace,
    draw,
    trace,
    notes: { doubts: new Set() },
    rivals: new Rivals(),
    stale: new Map(),
    imported: EMPTY_ROW,
    origin: new Map(),
  };
}

/** For items whose order Cypher leaves open. */
export const arranged = <Item>(items: Iterable<Item>, { options }: Context): Iterable<Item> =>
  options.arrange?.([...items]) ?? items;

/** For a look ahead that is no part of the run. */
export const untraced = (context: Context): Context =>
  context.trace === undefined ? context : { ...context, trace: undefined };

// Rows with their origins, and what the trace learns of them. Without a trace, every origin stays empty.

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
