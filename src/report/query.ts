/** The reports of the `query` commands, and their text. */
import type { GraphData } from '../graph/format.js';
import { graphLines } from './graph-text.js';
import { methodLines } from './reason.js';
import { joinLines } from './terminal.js';
import { bindings, reasonLines, sourceLines } from './text.js';
import type { Diagnostic, Reason } from './types.js';

export interface ContainsReport extends Reason {
  version: 1;
  verdict: 'contained' | 'equivalent' | 'refuted' | 'unknown';
  /** The answers of `left` are to be among those of `right`. Of `equivalent`: the way that is refuted or unknown, if any. */
  left: string;
  right: string;
  /** Missing for `unknown`. */
  method?: string;
  /** `before` satisfies the constraints. `answer` has ids of its nodes, and is an answer of `left` alone. */
  counterexample?: { before: GraphData; answer: string[] };
  warnings: Diagnostic[];
}

export interface RewriteReport extends Reason {
  version: 1;
  /** Only where a limit left no rewriting at all. */
  verdict?: 'unknown';
  /** The text of a `.q` file, with the views that the rewritings use. */
  q?: string;
  /** The names of the rewritings in it, the smallest first. */
  rewritings: string[];
  /** No minimal rewriting is missing. Otherwise there is a `reason`. */
  complete: boolean;
  warnings: Diagnostic[];
}

export function containsText(report: ContainsReport): string {
  const { verdict, left, right, method, counterexample } = report;
  if (verdict === 'unknown')
    return joinLines([
      `unknown: cannot tell whether every answer of ${left} is an answer of ${right}`,
      ...sourceLines('-->', report.obstacle),
      ...reasonLines(report),
    ]);
  if (counterexample === undefined) {
    const claim =
      verdict === 'contained'
        ? `every answer of ${left} is an answer of ${right}`
        : `${left} and ${right} have the same answers`;
    return joinLines([`${verdict}: ${claim}`, ...methodLines(method)]);
  }
  const { before, answer } = counterexample;
  return joinLines([
    `refuted: ${left} has an answer that ${right} lacks`,
    ...methodLines(method),
    '',
    `  ${bindings(`the answer is (${answer.join(', ')}) on this graph`, before)}`,
    ...graphLines(before),
  ]);
}

export const noRewritingText = (report: RewriteReport): string =>
  joinLines(['unknown: no rewriting was found', ...reasonLines(report)]);
