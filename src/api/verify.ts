import { reject } from '../logic/errors.js';
import type { Action, Constraint } from '../logic/script.js';
import { overall, verifyResult } from '../report/results.js';
import type { VerifyReport } from '../report/types.js';
import { verifyActions } from '../verify/verify.js';
import { type Inputs, withInputs } from './inputs.js';
import type { ProofOptions, VerifyOptions } from './options.js';

export interface Problem {
  readonly actions: readonly Action[];
  readonly before: readonly Constraint[];
  readonly after: readonly Constraint[];
}

/** Does every run of each action, from a graph that satisfies `kb`, end in one that satisfies `post`? */
export function verify(options: VerifyOptions): Promise<VerifyReport> {
  return withInputs(options, (inputs) => verifyProblem(readProblem(options, inputs), options, inputs));
}

export function readProblem({ scripts, kb, post }: VerifyOptions, inputs: Inputs): Problem {
  if (scripts.length === 0)
    reject(
      'there is no script to verify',
      undefined,
      'name one, as in `verify-action migrate.act --kb app.kb`',
    );
  const before = inputs.knowledgeBase(kb).constraints;
  const after = post === undefined ? before : inputs.knowledgeBase(post).constraints;
  return { before, after, actions: scripts.flatMap((script) => inputs.script(script)) };
}

export function verifyProblem(
  { actions, before, after }: Problem,
  options: ProofOptions,
  inputs: Inputs,
): VerifyReport {
  const { explain = false, illustrate = false } = options;
  const { budget } = inputs;
  const { verdicts, warnings } = verifyActions(actions, before, after, { budget, explain, illustrate });
  const results = actions.flatMap((action, row) =>
    after.map((constraint, column) =>
      verifyResult(action, constraint, verdicts[row][column], budget.seconds),
    ),
  );
  return {
    version: 1,
    ...overall(results, 'preserved', 'violated'),
    results,
    warnings: inputs.warnings(warnings),
  };
}
