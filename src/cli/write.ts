/** Writes files whole or not at all. */
import { accessSync, constants, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import type { InputError } from '../inputs/options.js';
import { CAUSES, PATH_HELP, realPath } from './files.js';
import { usageError } from './usage.js';

export function cannotWrite(path: string, error: unknown): InputError {
  const { code, message } = error as NodeJS.ErrnoException;
  const cause = code === 'ENOENT' ? 'there is no such folder' : (CAUSES[code ?? ''] ?? message);
  return usageError(`cannot write \`${path}\`: ${cause}`, PATH_HELP);
}

/** So that a wrong path is found before the work and not after it. */
export function checkWritable(path: string): void {
  try {
    if (statSync(path, { throwIfNoEntry: false })?.isFile() === false) throw new Error('it is not a file');
    accessSync(dirname(realPath(path)), constants.W_OK);
  } catch (error) {
    throw cannotWrite(path, error);
  }
}

/** The file has either its old content or all of the new. A signal waits until the temporary file is gone. */
export async function writeWhole(path: string, text: string): Promise<void> {
  const target = realPath(path);
  const partial = `${target}.${process.pid}.partial`;
  const raiseAgain = (signal: NodeJS.Signals): unknown => process.kill(process.pid, signal);
  for (const signal of STOP_SIGNALS) process.once(signal, raiseAgain);
  try {
    writeFileSync(partial, text, { mode: statSync(target, { throwIfNoEntry: false })?.mode });
    renameSync(partial, target);
  } finally {
    rmSync(partial, { force: true });
    // Only the second turn of the event loop is sure to have polled for signals.
    await setImmediate();
    await setImmediate();
    for (const signal of STOP_SIGNALS) process.off(signal, raiseAgain);
  }
}

/** Nothing may listen for these during a proof: a listener would run only when the solver has finished. */
export const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
