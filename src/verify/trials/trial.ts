/** A question about a run itself: whether it completes from some point on, and ends in the graph of some point. */
import type { CypherStatement, Declaration } from '../../cypher/parse/ast.js';
import type { Problem } from '../../logic/errors.js';
import type { Span } from '../../logic/script.js';
import type { CypherProgram } from '../cypher/program.js';

export interface RunTrial {
  readonly program: CypherProgram;
  /** The statements before this one. */
  readonly upTo: (statement: CypherStatement) => CypherProgram;
  /** From this statement on, no error may come up. An earlier one only ends a run that does not count. */
  readonly mustCompleteFrom: CypherStatement;
  /** The run must end in the graph that it had before this statement. */
  readonly mustEndAsAt?: CypherStatement;
  /** What the server refuses after the last statement, whatever the data. */
  readonly refused?: Problem;
  /** The constraints of the server that hold at every moment of a statement, and not only after it. */
  readonly guarded: ReadonlyMap<CypherStatement, readonly Declaration[]>;
  /** For the place of each check of such a constraint: what the server says if it fails. */
  readonly errors: ReadonlyMap<Span, string>;
}
