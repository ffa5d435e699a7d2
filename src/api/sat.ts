import { writeGraph } from '../graph/write.js';
import { withInputs } from '../inputs/inputs.js';
import type { SatOptions } from '../inputs/options.js';
import { locationOf } from '../report/diagnostic.js';
import { reasonOf } from '../report/reason.js';
import type { SatReport } from '../report/types.js';
import { satisfy } from '../verify/satisfy.js';
import { runInTurns } from '../verify/schedule.js';

/** Does some finite graph satisfy `kb`? */
export function sat(options: SatOptions): Promise<SatReport> {
  return withInputs(options, (inputs): SatReport => {
    const [answer] = runInTurns([
      satisfy(inputs.constraintsFor('sat', options.kb).constraints, inputs.budget),
    ]);
    const head = { version: 1, verdict: answer.kind } as const;
    const warnings = inputs.warnings();
    switch (answer.kind) {
      case 'satisfiable':
        return { ...head, model: writeGraph(answer.graph), minimal: answer.isMinimal, warnings };
      case 'unsatisfiable': {
        const conflict = answer.constraints.map(({ name, span }) => ({
          constraint: name,
          location: locationOf(span),
        }));
        return { ...head, conflict, minimal: answer.isMinimal, warnings };
      }
      case 'unknown':
        return { ...head, ...reasonOf(answer, inputs.budget.seconds, 'model'), warnings };
    }
  });
}
