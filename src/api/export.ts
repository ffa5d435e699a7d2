import { withInputs } from '../inputs/inputs.js';
import type { VerifyOptions } from '../inputs/options.js';
import { reject } from '../logic/errors.js';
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
    const before = inputs.knowledgeBase(options.kb).constraints;
    const after = options.post === undefined ? before : inputs.knowledgeBase(options.post).constraints;
    const actions = options.scripts.flatMap((file) => inputs.script(file));
    const text = orInterruption(() => inputs.budget.building(() => smtlibScript(actions, before, after)));
    if (text instanceof Interrupted)
      reject(`the export is too large: the ${text.limit} limit was reached`, undefined, 'split the script');
    return { text, warnings: inputs.warnings() };
  });
}
