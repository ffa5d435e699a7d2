/** Node can end any script at a time limit, with all that it has called. */
import { Script } from 'node:vm';
import { type Cutter, OutOfTime } from '../logic/cut-off.js';

const MAX_MILLISECONDS = 2 ** 31 - 1;
const WORK = 'verifyActionWork';
const calling = new Script(`${WORK}()`);

export const cutter: Cutter = <Result>(work: () => Result, milliseconds: number): Result => {
  if (milliseconds > MAX_MILLISECONDS) return work();
  Object.assign(globalThis, { [WORK]: work });
  try {
    return calling.runInThisContext({ timeout: Math.ceil(milliseconds), displayErrors: false }) as Result;
  } catch (error) {
    throw (error as NodeJS.ErrnoException | undefined)?.code === 'ERR_SCRIPT_EXECUTION_TIMEOUT'
      ? new OutOfTime()
      : error;
  }
};
