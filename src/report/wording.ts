/** What is said of a violation, in the same words on a terminal and in every format. */
import type { Location, ReportedCounterexample, VerifyResult } from './types.js';

/** Words, and the names that follow them. */
export type Circumstance = readonly [lead: string, names: readonly string[]];

/** What of the scripts has run between the two graphs, where that is not simply the one script. */
export function circumstancesOf(
  { sequence = [] }: VerifyResult,
  { skipped = [], lostBatch, stoppedAfter }: ReportedCounterexample,
  placeOf: (location: Location) => string,
): Circumstance[] {
  const all: Circumstance[] = [
    ['in a run of', sequence.length > 1 ? sequence.map(({ action }) => action) : []],
    ['where a precondition skips', skipped],
    ['where a deadlock loses one of the batches at', lostBatch ? [placeOf(lostBatch)] : []],
    ['where the run ends after', stoppedAfter ? [placeOf(stoppedAfter)] : []],
  ];
  return all.filter(([, names]) => names.length > 0);
}

/** For a violation that has no proved repair. */
export function helpFor(
  { sequence }: VerifyResult,
  { step, create, lostBatch, stoppedAfter }: ReportedCounterexample,
): string {
  if (sequence?.length === 0)
    return 'add a migration that makes it hold; if the data keeps it already, accept this in a baseline';
  if (lostBatch !== undefined)
    return 'run the batches one after another, or let a batch that fails end the run';
  if (step === undefined)
    return 'add a step that makes it hold, or a constraint that rules out the first graph';
  const [guard, unit] = create === undefined ? ['`require` or `if`', 'step'] : ['WHERE', 'statement'];
  const remedy =
    stoppedAfter === undefined ? `add a ${unit} that repairs it` : 'repair it before the next commit';
  return `rule this case out with ${guard}, or ${remedy}`;
}
