/** A premise that teams take for granted, about the graph before a run or about its parameters. */
import type { ParameterType } from '../logic/parameter-types.js';
import type { Statement } from '../logic/terms.js';

export const ASSUMPTION_NAMES = ['new-words', 'separate-labels', 'edge-ends', 'typed-parameters'] as const;
export type AssumptionName = (typeof ASSUMPTION_NAMES)[number];

export type Assumption = {
  readonly name: AssumptionName;
  /** In the language of `.kb` files. */
  readonly text: string;
  /** What breaks it. This completes "this needs …". */
  readonly oddity: string;
} & ({ readonly statement: Statement } | { readonly parameter: string; readonly type: ParameterType });
