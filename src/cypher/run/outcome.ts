/** What goes into a concrete run of a Cypher file, and what comes out. */
import type { Graph } from '../../graph/graph.js';
import type { Span } from '../../logic/script.js';
import type { Scalar } from '../../logic/values.js';
import type { Clause, CypherStatement, Pattern } from '../parse/ast.js';
import type { TraceEvent } from './trace.js';

export type Argument = Scalar | null | readonly Argument[] | ReadonlyMap<string, Argument>;

export interface CypherRunOptions {
  /** By name, without `$`. */
  readonly parameters: ReadonlyMap<string, Argument>;
  /** Called after each statement that is a query. */
  readonly observe?: (statement: CypherStatement, graph: Graph) => void;
  /** Told how much work is done, about one unit a row; it may throw to end the run. */
  readonly pace?: (work: number) => void;
  /** The run adds its events to this. */
  readonly trace?: TraceEvent[];
  /** The text of a file for LOAD CSV. Without one, the run is unsupported. */
  readonly readFile?: (url: string, clause: Extract<Clause, { kind: 'loadCsv' }>) => string | undefined;
  /** The first concurrent batch that writes, and whose errors are swallowed, is lost as if by a deadlock. */
  readonly losesBatch?: boolean;
  /** Told where one row has several matches, with the first pattern of the clause. */
  readonly onSeveralMatches?: (pattern: Pattern) => void;
  /** Reorders matches and groups, wherever Cypher leaves their order open. */
  readonly arrange?: <Item>(items: readonly Item[]) => readonly Item[];
}

export type CypherRun =
  /** Nodes keep their numbers and names, and the first graph is not changed. `lostBatch` is a clause. */
  | {
      readonly kind: 'completed';
      readonly after: Graph;
      readonly lostBatch?: Span;
      /** The errors that batches have swallowed. */
      readonly swallowed?: readonly { readonly span?: Span; readonly reason: string }[];
    }
  /** The server would raise an error. */
  | { readonly kind: 'aborted'; readonly span: Span; readonly reason: string }
  /** The run came to something that it cannot do exactly as the server does. */
  | { readonly kind: 'unsupported'; readonly span: Span; readonly what: string };

/** The two ways in which a run ends early. The innermost clause gives each its place. */
export class Stop extends Error {
  constructor(
    readonly kind: 'aborted' | 'unsupported',
    message: string,
    public span?: Span,
  ) {
    super(message);
  }
}

/** The server would raise an error. */
export function abort(reason: string, span?: Span): never {
  throw new Stop('aborted', reason, span);
}

/** An error that the server takes for a fault of its own. Some kinds of batch swallow it, and others do not. */
export class Fault extends Stop {
  constructor(reason: string) {
    super('aborted', reason);
  }
}

export function fault(reason: string): never {
  throw new Fault(reason);
}

export function unsupported(what: string, span?: Span): never {
  throw new Stop('unsupported', what, span);
}

export const isAbort = (error: unknown): error is Stop => error instanceof Stop && error.kind === 'aborted';
