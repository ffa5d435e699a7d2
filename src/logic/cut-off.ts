/**
 * The solvers read the clock, and end in good order at the time limit. What does not, or is too slow about it, is cut
 * off a little later wherever it is. That leaves its data in any state, so only a process that is about to report and
 * end may allow it.
 */

/** The run's time limit has passed in work that has no answer to give. */
export class OutOfTime extends Error {}

/** Runs the work, and throws `OutOfTime` after so many milliseconds. */
export type Cutter = <Result>(work: () => Result, milliseconds: number) => Result;

const GRACE_MILLISECONDS = 200;
/** Small files are read and reported on however short the limit is. */
const SHORTEST_MILLISECONDS = 500;
/** What work gets that starts after the limit. */
const LEAST_MILLISECONDS = 60;

let cutter: Cutter | undefined;
let deadline = Infinity;
let isWatching = false;

/** How often work has been cut off. */
export let cutOffs = 0;

export const allowCuttingOff = (given: Cutter): void => void (cutter = given);

export const cutOffAfter = (milliseconds: number): void =>
  void (deadline = performance.now() + Math.max(milliseconds, SHORTEST_MILLISECONDS) + GRACE_MILLISECONDS);

/** The outermost call is the one that throws `OutOfTime`. It leaves `spared` milliseconds for what must follow. */
export function inTime<Result>(work: () => Result, spared = 0): Result {
  if (cutter === undefined || isWatching) return work();
  isWatching = true;
  try {
    return cutter(work, Math.max(deadline - spared - performance.now(), LEAST_MILLISECONDS));
  } catch (error) {
    if (error instanceof OutOfTime) cutOffs++;
    throw error;
  } finally {
    isWatching = false;
  }
}

/** Gives up at once on what would take so long, and end well past the limit. */
export function requireTime(milliseconds: number): void {
  if (cutter !== undefined && milliseconds > Math.max(deadline - performance.now(), 0) + GRACE_MILLISECONDS)
    throw new OutOfTime();
}

/** Undefined if the work was cut off. */
export function ifInTime<Result>(work: () => Result, spared = 0): Result | undefined {
  try {
    return inTime(work, spared);
  } catch (error) {
    if (error instanceof OutOfTime) return undefined;
    throw error;
  }
}
