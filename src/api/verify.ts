import { reject } from '../logic/errors.js';
import type { Action, Constraint } from '../logic/script.js';
import type { Literal } from '../logic/values.js';
import { overall, verifyResult } from '../report/results.js';
import type { VerifyReport } from '../report/types.js';
import type { Migration } from '../verify/cypher/migration.js';
import { subjectOf, verifySubjects } from '../verify/verify.js';
import { type Inputs, isCypher, withInputs } from './inputs.js';
import type { ProofOptions, VerifyOptions } from './options.js';

export interface Problem {
  readonly actions: readonly (Action | Migration)[];
  readonly before: readonly Constraint[];
  readonly after: readonly Constraint[];
}

/** Does every run of each action, from a graph that satisfies `kb`, end in one that satisfies `post`? */
export function verify(options: VerifyOptions): Promise<VerifyReport> {
  return withInputs(options, async (inputs) =>
    verifyProblem(await readProblem(options, inputs), options, inputs),
  );
}

/** `values` are for the parameters of Cypher files. */
export async function readProblem(
  options: VerifyOptions,
  inputs: Inputs,
  values?: ReadonlyMap<string, Literal>,
): Promise<Problem> {
  const { scripts, kb, post, procedures = [] } = options;
  if (scripts.length === 0)
    reject(
      'there is no script to verify',
      undefined,
      'name one, as in `verify-action migrate.act --kb app.kb`',
    );
  const before = inputs.knowledgeBase(kb).constraints;
  const after = post === undefined ? before : inputs.knowledgeBase(post).constraints;
  // Loaded only where it is needed, as it is large.
  const cypher = scripts.some(isCypher) || procedures.length > 0 ? await import('./migration.js') : undefined;
  const readMigration = cypher?.migrationReader(inputs, [...before, ...after], procedures, values);
  const actions = scripts.flatMap((script): readonly (Action | Migration)[] =>
    readMigration && isCypher(script) ? [readMigration(script)] : inputs.script(script),
  );
  return { before, after, actions };
}

export function verifyProblem(
  { actions, before, after }: Problem,
  options: ProofOptions,
  inputs: Inputs,
): VerifyReport {
  const { explain = false, illustrate = false } = options;
  const { budget } = inputs;
  const { verdicts, warnings } = verifySubjects(
    actions.map((action) => ('steps' in action ? subjectOf(action) : action)),
    before,
    after,
    { budget, explain, illustrate },
  );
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
