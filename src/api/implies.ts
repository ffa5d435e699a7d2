import { Dispatcher } from '../analysis/paths/dispatch.js';
import { loadProcedures } from '../analysis/paths/procedure.js';
import { withInputs } from '../inputs/inputs.js';
import type { ImpliesOptions } from '../inputs/options.js';
import { impliesResult, reportOf } from '../report/results.js';
import type { ImpliesReport } from '../report/types.js';

/** Does every finite graph that satisfies `kb` satisfy `goal`? */
export function implies(options: ImpliesOptions): Promise<ImpliesReport> {
  return withInputs(options, async (inputs): Promise<ImpliesReport> => {
    const { budget, settings } = inputs;
    const assumed = inputs.constraintsFor('implies', options.kb).constraints;
    const goals = inputs.constraintsFor('implies', options.goal).constraints;
    const dispatcher = new Dispatcher(await loadProcedures(), assumed, goals, settings);
    const { results: answers, warnings } = dispatcher.run(goals.map((goal) => dispatcher.answer(goal)));
    const results = answers.map(({ verdict, method, derivation }, index) => ({
      ...impliesResult(goals[index], verdict, budget.seconds),
      ...(method !== undefined && { method }),
      ...(derivation && {
        derivation: derivation.map(({ claim, rule, from }) => ({ claim, rule, from: [...from] })),
      }),
    }));
    return reportOf(results, ['implied', 'refuted'], inputs.warnings(warnings));
  });
}
