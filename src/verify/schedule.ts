import { inTime } from '../logic/cut-off.js';
import { Interrupted, orInterruption } from '../solver/budget.js';

/** Work that yields whenever it has used up a slice. */
export type Task<Result> = Generator<void, Result>;

/** Runs the tasks in turns, so that one hard question cannot starve the others of the time limit. */
export const runInTurns = <Result>(tasks: readonly Task<Result>[], onDone?: () => void): Result[] =>
  inTime(() => resultsOf(tasks, onDone));

function resultsOf<Result>(tasks: readonly Task<Result>[], onDone?: () => void): Result[] {
  const results = new Array<Result>(tasks.length);
  const unfinished = new Map(tasks.entries());
  while (unfinished.size > 0) {
    for (const [index, task] of unfinished) {
      const turn = task.next();
      if (turn.done !== true) continue;
      results[index] = turn.value;
      unfinished.delete(index);
      onDone?.();
    }
  }
  return results;
}

/** The task's result, or undefined if it needs more turns than this. */
export function* withinTurns<Result>(turns: number, task: Task<Result>): Task<Result | undefined> {
  for (let taken = 1; ; taken++) {
    const turn = task.next();
    if (turn.done === true) return turn.value;
    if (taken === turns) return undefined;
    yield;
  }
}

/** The task's result, or the limit that ended it. */
export function* untilInterrupted<Result>(task: Task<Result>): Task<Result | Interrupted> {
  for (; ; yield) {
    const turn = orInterruption(() => task.next());
    if (turn instanceof Interrupted) return turn;
    if (turn.done === true) return turn.value;
  }
}
