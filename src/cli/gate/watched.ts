/** The process that runs the gate for `--watch`. It tells the watcher each input, with its state before it was read. */
import { once } from 'node:events';
import { statSync, writeSync } from 'node:fs';
import { Socket } from 'node:net';
import { Memory } from '../../deployment/memory.js';
import { restartClock } from '../clock.js';
import { isScriptName } from '../paths.js';
import { expand, type ScriptPattern } from './scripts.js';

export const [REPORT_DESCRIPTOR, ORDER_DESCRIPTOR] = [3, 4];
/** The line that ends a run's report, if the process stays for another. */
export const FINISHED = 'finished';

/** The path of a file, or a pattern whose list of scripts matters. */
export type WatchedInput = string | ScriptPattern;

export function fileState(path: string): string {
  try {
    const { ino, size, mtimeMs, ctimeMs } = statSync(path);
    return [ino, size, mtimeMs, ctimeMs].join();
  } catch {
    return 'missing';
  }
}

export const patternState = (pattern: ScriptPattern): Promise<string> =>
  expand(pattern).then(
    ({ found }) => found?.filter(isScriptName).sort().join('\0') ?? 'file',
    () => 'missing',
  );

export const memory = new Memory();

export const isWatchedRun = (): boolean => process.env.VERIFY_ACTION_WATCHER === String(process.ppid);

const tell = (line: string): void => void writeSync(REPORT_DESCRIPTOR, `${line}\n`);
export const reportFile = (path: string): void => tell(JSON.stringify([path, fileState(path)]));
export const reportPattern = async (pattern: ScriptPattern): Promise<void> =>
  tell(JSON.stringify([pattern, await patternState(pattern)]));

let orders: Socket | undefined;

/** Waits for the watcher's word. False if there is no watcher, or it has gone. */
export async function isAskedAgain(): Promise<boolean> {
  if (!isWatchedRun()) return false;
  orders ??= new Socket({ fd: ORDER_DESCRIPTOR, writable: false }).once('close', () => process.exit());
  const order = once(orders, 'data');
  tell(FINISHED);
  await order;
  restartClock();
  return true;
}
