import { withInputs } from '../inputs/inputs.js';
import type { VerifyOptions } from '../inputs/options.js';
import { refuseDetails } from '../logic/constructs.js';
import { reject } from '../logic/errors.js';
import { allSteps, termsOf } from '../logic/script.js';
import type { Diagnostic } from '../report/types.js';
import { Interrupted, orInterruption } from '../solver/budget.js';
import { smtlibScript } from '../solver/smtlib/script.js';

export interface Exported {
  readonly text: string;
  readonly warnings: readonly Diagnostic[];
}

/** The questions that `verify` answers, for an SMT solver. */
export function exportSmtlib(options: VerifyOptions): Promise<Exported> {
  return withInputs(options, (inputs): Exported => {
    const first = inputs.knowledgeBase(options.kb);
    const [before, after] = [
      first.constraints,
      (options.post === undefined ? first : inputs.knowledgeBase(options.post)).goals,
    ];
    const actions = options.scripts.flatMap((file) => inputs.script(file));
    for (const { statement, span } of [...before, ...after]) {
      if (statement.kind === 'keep')
        reject('`export` cannot use `keep`', span, 'leave that out of the files for this command');
      refuseDetails('`export`', statement, span);
    }
    for (const step of actions.flatMap(({ steps }) => allSteps(steps)))
      for (const term of termsOf(step)) refuseDetails('`export`', term, step.span);
    const text = orInterruption(() => inputs.budget.building(() => smtlibScript(actions, before, after)));
    if (text instanceof Interrupted)
      reject(`the export is too large: the ${text.limit} limit was reached`, undefined, 'split the script');
    return { text, warnings: inputs.warnings() };
  });
}
