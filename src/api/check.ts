import { withInputs } from '../inputs/inputs.js';
import type { CheckOptions } from '../inputs/options.js';
import { budgetLeft, type TimeSpent } from '../inputs/time-spent.js';
import { namesIn } from '../logic/vocabulary.js';
import { locationOf } from '../report/diagnostic.js';
import { timeLimitReason } from '../report/reason.js';
import { reportOf } from '../report/results.js';
import type { CheckReport, CheckResult } from '../report/types.js';
import { Interrupted } from '../solver/budget.js';
import { checkGraph } from '../verify/check.js';

/** Does `graph` satisfy `kb`? */
export const check = (options: CheckOptions): Promise<CheckReport> => checkWith(options, []);

/** `assumed` are statements from the `assumes` of a report. */
export function checkWith(
  options: CheckOptions & TimeSpent,
  assumed: readonly string[],
): Promise<CheckReport> {
  return withInputs(options, async (inputs): Promise<CheckReport> => {
    const budget = budgetLeft(inputs.budget, options);
    const constraints = [
      ...inputs.constraintsFor('check', options.kb).constraints,
      ...inputs.assumed(assumed),
    ];
    const graph = await inputs.readonlyGraph(options.graph, namesIn(constraints), budget);
    const isUnread = graph instanceof Interrupted;
    const findings = isUnread ? [] : checkGraph(graph, constraints, budget);
    const outOfTime = timeLimitReason(inputs.budget.seconds);
    const results = constraints.map(({ name: constraint, span }, index): CheckResult => {
      const finding = findings.at(index);
      if (finding?.kind === 'holds') return { constraint, verdict: 'holds' };
      const location = locationOf(span);
      return finding?.kind === 'violated'
        ? { constraint, verdict: 'violated', location, failingNodes: finding.failingNodes }
        : { constraint, verdict: 'unknown', location, ...outOfTime };
    });
    const report = reportOf(results, ['holds', 'violated'], inputs.warnings());
    // Even without a constraint, a file that was not read may be no graph.
    return isUnread ? { ...report, verdict: 'unknown', reason: outOfTime.reason } : report;
  });
}
