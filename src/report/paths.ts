/** The reports of the `paths` commands, and their text. */
import type { Unknown } from '../verify/goal.js';
import { methodLines, reasonOf } from './reason.js';
import { counted, joinLines } from './terminal.js';
import { reasonLines } from './text.js';
import type { Diagnostic, Reason } from './types.js';

export interface ExtractReport extends Reason {
  version: 1;
  /** Only at the time limit, and then there is no `kb`. */
  verdict?: 'unknown';
  /** The text of a `.kb` file. */
  kb?: string;
  warnings: Diagnostic[];
}

export interface BoundReport extends Reason {
  version: 1;
  verdict: 'bounded' | 'unbounded' | 'unknown';
  /** It has no `*` or `+`, and reaches the same nodes. */
  path?: string;
  method?: string;
  warnings: Diagnostic[];
}

/** `refuted` repetitions are not enough, and `undecided` says why there is no verdict on more. */
export function unboundReason(
  refuted: number | undefined,
  undecided: Unknown | undefined,
  seconds: number,
): Reason {
  const tried = refuted ? [`it is not enough to repeat each \`*\` up to ${counted(refuted, 'time')}`] : [];
  if (undecided !== undefined) {
    const cause = reasonOf(undecided, seconds, 'counterexample');
    return { ...cause, reason: [...tried, cause.reason].join('; ') };
  }
  return {
    reason: [
      ...(tried.length > 0 ? tried : ['the path is too large to unroll']),
      'a bound is ruled out only for a forward path, where all constraints are equalities between sequences of edges from the root',
    ].join('; '),
    help: 'if you know a bound, state it as a goal and run `implies`',
  };
}

export function boundText(report: BoundReport): string {
  const { verdict, path, method } = report;
  if (verdict === 'unknown')
    return joinLines([
      'unknown: cannot tell whether a path without `*` and `+` reaches the same nodes',
      ...reasonLines(report),
    ]);
  const claim =
    path === undefined
      ? ['unbounded: no path without `*` and `+` always reaches the same nodes']
      : ['bounded: this path always reaches the same nodes', `  ${path}`];
  return joinLines([...claim, ...methodLines(method)]);
}

export const unfinishedText = (report: ExtractReport): string =>
  joinLines(['unknown: the extraction did not finish', ...reasonLines(report)]);
