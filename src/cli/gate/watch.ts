/**
 * `--watch`. Each run is a process of its own, since only that can be stopped in the middle of a proof. It reports
 * each input with its state before it was read, and the watcher polls for another state. Unlike file events, that
 * also works for files that are missing or saved by renaming, and on mounted folders.
 */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { statSync, writeSync } from 'node:fs';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { setTimeout } from 'node:timers/promises';
import { isScriptName } from '../paths.js';
import { showProgress } from '../progress.js';
import { print } from '../streams.js';
import { STOP_SIGNALS } from '../write.js';
import { expand, type ScriptPattern } from './scripts.js';

const POLL_MILLISECONDS = 200;
/** In a large project, rest this many times as long as a look takes. */
const REST_FACTOR = 10;
const REPORT_DESCRIPTOR = 3;

/** The path of a file, or a pattern whose list of scripts matters. */
type Input = string | ScriptPattern;

function fileState(path: string): string {
  try {
    const { ino, size, mtimeMs, ctimeMs } = statSync(path);
    return [ino, size, mtimeMs, ctimeMs].join();
  } catch {
    return 'missing';
  }
}

const patternState = (pattern: ScriptPattern): Promise<string> =>
  expand(pattern).then(
    ({ found }) => found?.filter(isScriptName).sort().join('\0') ?? 'file',
    () => 'missing',
  );

export const isWatchedRun = (): boolean => process.env.VERIFY_ACTION_WATCHER === String(process.ppid);

const report = (input: Input, state: string): void =>
  void writeSync(REPORT_DESCRIPTOR, `${JSON.stringify([input, state])}\n`);
export const reportFile = (path: string): void => report(path, fileState(path));
export const reportPattern = async (pattern: ScriptPattern): Promise<void> =>
  report(pattern, await patternState(pattern));

async function untilChanged(states: ReadonlyMap<Input, string>): Promise<void> {
  for (let lookMilliseconds = 0; ;) {
    await setTimeout(Math.max(POLL_MILLISECONDS, REST_FACTOR * lookMilliseconds));
    const start = performance.now();
    for (const [input, state] of states)
      if (state !== (typeof input === 'string' ? fileState(input) : await patternState(input))) return;
    lookMilliseconds = performance.now() - start;
  }
}

export async function watch(): Promise<never> {
  for (;;) {
    const run = spawn(process.execPath, [...process.execArgv, ...process.argv.slice(1)], {
      stdio: ['ignore', 'inherit', 'inherit', 'pipe'],
      env: { ...process.env, VERIFY_ACTION_WATCHER: String(process.pid) },
    });
    const ended = once(run, 'exit').then(() => {
      if (!run.killed) print('stderr', 'watching for changes; Ctrl-C stops\n');
    });
    const stop = (signal: NodeJS.Signals): void => {
      run.kill();
      process.kill(process.pid, signal);
    };
    for (const signal of STOP_SIGNALS) process.once(signal, stop);

    const states = new Map<Input, string>();
    createInterface(run.stdio[REPORT_DESCRIPTOR] as Readable).on('line', (line) => {
      // A run that is stopped may leave half a line.
      if (run.killed) return;
      const [input, state] = JSON.parse(line) as [Input, string];
      if (!states.has(input)) states.set(input, state);
    });
    await untilChanged(states);

    run.kill();
    await ended;
    for (const signal of STOP_SIGNALS) process.off(signal, stop);
    showProgress('');
    print('stderr', '\nan input has changed; running again\n\n');
  }
}
