/** What the commands that use a database have in common. They are not part of the library, which does no I/O. */
import { NotCompilable } from '../cypher/emit/query.js';
import type { Inputs } from '../inputs/inputs.js';
import type { CommonOptions } from '../inputs/options.js';
import { timeLimitReason } from '../report/reason.js';
import type { Reason } from '../report/types.js';
import { OutOfTime } from '../logic/cut-off.js';
import { Interrupted } from '../solver/budget.js';
import type { Database } from './session.js';

export interface LiveOptions extends CommonOptions {
  /** Called only after all input was read without error. */
  readonly connect: <Outcome>(
    millisecondsLeft: () => number,
    work: (database: Database) => Promise<Outcome>,
  ) => Promise<Outcome>;
  readonly progress: (doing: string) => void;
}

export function connected<Outcome>(
  options: LiveOptions,
  inputs: Inputs,
  work: (database: Database) => Promise<Outcome>,
): Promise<Outcome> {
  return options.connect(() => inputs.budget.millisecondsLeft, work);
}

/** Why a question to the server has no answer. Any other error is thrown on. */
export function reasonFor(error: unknown, inputs: Inputs): Reason {
  if (error instanceof OutOfTime || (error instanceof Interrupted && error.limit === 'time'))
    return timeLimitReason(inputs.budget.seconds);
  if (!(error instanceof NotCompilable || error instanceof Interrupted)) throw error;
  const cause = error instanceof Interrupted ? 'the memory limit was reached' : error.message;
  return {
    reason: `it cannot be compiled to Cypher: ${cause}`,
    help: 'split the script or the constraint into smaller ones',
  };
}
