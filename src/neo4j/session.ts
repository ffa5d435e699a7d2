/** What the rest of the tool sees of a server. Importing this does not load the driver. */

export type ResultRow = Readonly<Record<string, unknown>>;
export type Parameters = Readonly<Record<string, unknown>>;

/** Calls `onRow` as the rows arrive. Integers are `bigint`, both ways. */
export type RunQuery = (
  text: string,
  parameters: Parameters,
  onRow: (row: ResultRow) => void,
) => Promise<void>;

export interface Database {
  /** In a transaction of its own, in which the server refuses writes. */
  readonly read: RunQuery;
  /** Whatever the work writes is rolled back. */
  rolledBack<Result>(work: (run: RunQuery) => Promise<Result>): Promise<Result>;
  /** Commits only if the work succeeds. */
  committed<Result>(work: (run: RunQuery) => Promise<Result>): Promise<Result>;
}

/** The server cannot be used, or refused a query. The message is one line, without any password. */
export class DatabaseError extends Error {
  constructor(
    message: string,
    /** The server's status code, if it was the server that refused. */
    readonly code?: string,
  ) {
    super(message);
  }
}

/** For queries with few rows. The caller states their shape, as it wrote the query. */
export async function rowsOf<Shape>(
  run: RunQuery,
  text: string,
  parameters: Parameters = {},
): Promise<Shape[]> {
  const rows: Shape[] = [];
  await run(text, parameters, (row) => rows.push(row as Shape));
  return rows;
}
