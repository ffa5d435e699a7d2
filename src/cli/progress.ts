/** One line on standard error that says what is going on, if that is a terminal. */
import { writeSync } from 'node:fs';
import { printable } from '../report/terminal.js';
import { millisecondsOfRun } from './clock.js';
import { isTerminal } from './streams.js';

const QUIET_MILLISECONDS = 1000;
const REDRAW_MILLISECONDS = 100;

const canRedraw = (): boolean => isTerminal('stderr') && process.env.TERM !== 'dumb';

/** Writes at once, as the solver does not yield to the event loop. Empty text clears the line. */
export function showProgress(doing: string): void {
  if (!canRedraw()) return;
  const { columns, fd } = process.stderr;
  try {
    writeSync(fd, `\r\x1b[K${printable(doing).slice(0, Math.max((columns || 80) - 1, 0))}`);
  } catch {
    // A terminal that is busy or gone must not end the run.
  }
}

/** Shows how far the work is, once it has taken long. */
export async function withProgress<Result>(
  work: (onProgress?: (done: number, total: number) => void) => Promise<Result>,
): Promise<Result> {
  if (!canRedraw()) return work();
  let due = QUIET_MILLISECONDS;
  try {
    return await work((done, total) => {
      const now = millisecondsOfRun();
      if (now < due) return;
      due = now + REDRAW_MILLISECONDS;
      showProgress(`verifying: ${done} of ${total} done, ${Math.floor(now / 1000)} s`);
    });
  } finally {
    if (due > QUIET_MILLISECONDS) showProgress('');
  }
}
