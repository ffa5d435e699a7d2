import { nodeIds } from '../graph/write.js';
import { withInputs } from '../inputs/inputs.js';
import type { CheckOptions } from '../inputs/options.js';
import { namesIn } from '../logic/vocabulary.js';
import { locationOf } from '../report/diagnostic.js';
import { timeLimitReason } from '../report/reason.js';
import { reportOf } from '../report/results.js';
import type { CheckReport, CheckResult } from '../report/types.js';
import { checkGraph } from '../verify/check.js';

/** Does `graph` satisfy `kb`? */
export const check = (options: CheckOptions): Promise<CheckReport> => checkWith(options, []);

/** `assumed` are statements from the `assumes` of a report. */
export function checkWith(options: CheckOptions, assumed: readonly string[]): Promise<CheckReport> {
  return withInputs(options, async (inputs): Promise<CheckReport> => {
    const constraints = [
      ...inputs.constraintsFor('check', options.kb).constraints,
      ...inputs.assumed(assumed),
    ];
    const graph = await inputs.graph(options.graph, namesIn(constraints));
    const idOf = nodeIds(graph);
    const results = checkGraph(graph, constraints, inputs.budget).map((finding, index): CheckResult => {
      const { name: constraint, span } = constraints[index];
      if (finding.kind === 'holds') return { constraint, verdict: 'holds' };
      const location = locationOf(span);
      if (finding.kind !== 'violated')
        return { constraint, verdict: 'unknown', location, ...timeLimitReason(inputs.budget.seconds) };
      return {
        constraint,
        verdict: 'violated',
        location,
        failingNodes: [...finding.failingNodes].sort((a, b) => a - b).map(idOf),
      };
    });
    return reportOf(results, ['holds', 'violated'], inputs.warnings());
  });
}
