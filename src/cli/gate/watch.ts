/**
 * `--watch`. The runs are made by another process, since only that can be stopped in the middle of a proof. One that has
 * finished its run makes the next too, from what it remembers. The watcher polls for another state of an input, which
 * also works for files that are missing or saved by renaming, and on mounted folders. File events only hurry it.
 */
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { type FSWatcher, watch as watchFolder } from 'node:fs';
import { dirname } from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';
import { setTimeout } from 'node:timers/promises';
import { showProgress } from '../progress.js';
import { print } from '../streams.js';
import { STOP_SIGNALS } from '../write.js';
import {
  FINISHED,
  fileState,
  ORDER_DESCRIPTOR,
  patternState,
  REPORT_DESCRIPTOR,
  type WatchedInput,
} from './watched.js';

const POLL_MILLISECONDS = 200;
/** An editor takes several steps to save a file. */
const SETTLE_MILLISECONDS = 15;
/** In a large project, rest this many times as long as a look takes. */
const REST_FACTOR = 10;

class Runs {
  readonly states = new Map<WatchedInput, string>();
  private isIdle = false;
  private readonly child: ChildProcess;
  private readonly ended: Promise<unknown>;

  constructor() {
    const child = (this.child = spawn(process.execPath, [...process.execArgv, ...process.argv.slice(1)], {
      stdio: ['ignore', 'inherit', 'inherit', 'pipe', 'pipe'],
      env: { ...process.env, VERIFY_ACTION_WATCHER: String(process.pid) },
    }));
    const rest = (): void => print('stderr', 'watching for changes; Ctrl-C stops\n');
    this.ended = once(child, 'exit').then(() => {
      if (!child.killed && !this.isIdle) rest();
      this.isIdle = false;
    });
    // An order may meet a process that has just ended.
    child.stdio[ORDER_DESCRIPTOR]?.on('error', () => undefined);
    createInterface(child.stdio[REPORT_DESCRIPTOR] as Readable).on('line', (line) => {
      // A run that is stopped may leave half a line.
      if (child.killed) return;
      if ((this.isIdle = line === FINISHED)) return rest();
      const [input, state] = JSON.parse(line) as [WatchedInput, string];
      if (!this.states.has(input)) this.states.set(input, state);
    });
  }

  kill(): void {
    this.child.kill();
  }

  /** Stops a run in progress. */
  async again(): Promise<Runs> {
    const { isIdle } = this;
    if (!isIdle) {
      this.kill();
      await this.ended;
    }
    showProgress('');
    print('stderr', '\nan input has changed; running again\n\n');
    if (!isIdle) return new Runs();
    this.isIdle = false;
    this.states.clear();
    (this.child.stdio[ORDER_DESCRIPTOR] as Writable).write('\n');
    return this;
  }
}

function eventsIn(folder: string, onEvent: () => void): FSWatcher | undefined {
  try {
    return watchFolder(folder, onEvent).on('error', () => undefined);
  } catch {
    return undefined;
  }
}

async function untilChanged(states: ReadonlyMap<WatchedInput, string>): Promise<void> {
  const watchers = new Map<string, FSWatcher | undefined>();
  let wake = (): void => undefined;
  try {
    for (let lookMilliseconds = 0; ;) {
      const event = new Promise<void>((resolve) => (wake = resolve));
      await setTimeout(REST_FACTOR * lookMilliseconds);
      for (const folder of [...states.keys()].flatMap((input) =>
        typeof input === 'string' ? dirname(input) : [],
      ))
        if (!watchers.has(folder))
          watchers.set(
            folder,
            eventsIn(folder, () => wake()),
          );
      await Promise.race([event, setTimeout(POLL_MILLISECONDS)]);
      await setTimeout(SETTLE_MILLISECONDS);
      const start = performance.now();
      for (const [input, state] of states)
        if (state !== (typeof input === 'string' ? fileState(input) : await patternState(input))) return;
      lookMilliseconds = performance.now() - start;
    }
  } finally {
    for (const watcher of watchers.values()) watcher?.close();
  }
}

export async function watch(): Promise<never> {
  let runs = new Runs();
  for (const signal of STOP_SIGNALS)
    process.once(signal, () => {
      runs.kill();
      process.kill(process.pid, signal);
    });
  for (;;) {
    await untilChanged(runs.states);
    runs = await runs.again();
  }
}
