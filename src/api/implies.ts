import { impliesResult, overall } from '../report/results.js';
import type { ImpliesReport } from '../report/types.js';
import { verifyImplication } from '../verify/verify.js';
import { withInputs } from './inputs.js';
import type { ImpliesOptions } from './options.js';

/** Does every finite graph that satisfies `kb` satisfy `goal`? */
export function implies(options: ImpliesOptions): Promise<ImpliesReport> {
  return withInputs(options, (inputs): ImpliesReport => {
    const { explain = false, illustrate = false } = options;
    const { budget } = inputs;
    const assumed = inputs.knowledgeBase(options.kb).constraints;
    const goals = inputs.knowledgeBase(options.goal).constraints;
    const { verdicts, warnings } = verifyImplication(assumed, goals, { budget, explain, illustrate });
    const results = goals.map((goal, index) => impliesResult(goal, verdicts[0][index], budget.seconds));
    return {
      version: 1,
      ...overall(results, 'implied', 'refuted'),
      results,
      warnings: inputs.warnings(warnings),
    };
  });
}
