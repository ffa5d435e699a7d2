import { reject } from '../logic/errors.js';
import { overall, verifyResult } from '../report/results.js';
import type { VerifyReport } from '../report/types.js';
import { verifyActions } from '../verify/verify.js';
import { withInputs } from './inputs.js';
import type { VerifyOptions } from './options.js';

/** Does every run of each action, from a graph that satisfies `kb`, end in one that satisfies `post`? */
export function verify(options: VerifyOptions): Promise<VerifyReport> {
  return withInputs(options, (inputs): VerifyReport => {
    const { scripts, explain = false, illustrate = false } = options;
    const { budget } = inputs;
    if (scripts.length === 0)
      reject(
        'there is no script to verify',
        undefined,
        'name one, as in `verify-action migrate.act --kb app.kb`',
      );
    const before = inputs.knowledgeBase(options.kb).constraints;
    const after = options.post === undefined ? before : inputs.knowledgeBase(options.post).constraints;
    const actions = scripts.flatMap((script) => inputs.script(script));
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
  });
}
