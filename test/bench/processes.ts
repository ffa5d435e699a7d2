// Times whole processes.
import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';

export const CLI = resolve('dist/command/start.cjs');
const REPORT_MEMORY =
  'data:text/javascript,process.on("exit", () => console.error("\\n" + process.resourceUsage().maxRSS))';
const REPEAT_SECONDS = 4;
const MAX_REPEATS = 15;

/** Kills the process after `limit` seconds, and keeps what it had printed. */
export function runTimed(program, args, { limit, ...options } = {}) {
  const start = performance.now();
  const { status, stdout, stderr, error } = spawnSync(program, args, {
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
    timeout: limit && Math.ceil(limit * 1000),
    killSignal: 'SIGKILL',
    ...options,
  });
  const timedOut = error?.code === 'ETIMEDOUT';
  if (error !== undefined && !timedOut) throw error;
  return { status, stdout, stderr, timedOut, seconds: (performance.now() - start) / 1000 };
}

/** The built command. With `memory`, the result has its peak `megabytes`. */
export function runProduct(args, { memory = false, ...options } = {}) {
  const run = runTimed(
    process.execPath,
    [...(memory ? ['--import', REPORT_MEMORY] : []), CLI, ...args],
    options,
  );
  return memory ? { ...run, megabytes: Number(run.stderr.trimEnd().split('\n').at(-1)) / 1024 } : run;
}

export const median = (items, measure = (item) => item) =>
  items.toSorted((one, other) => measure(one) - measure(other))[items.length >> 1];

/** The median of as many runs as fit in a few seconds. It has the `wrong` answers of them all. */
export function repeated(run) {
  const runs = [run()];
  const count = runs[0].timedOut ? 1 : Math.min(Math.floor(REPEAT_SECONDS / runs[0].seconds), MAX_REPEATS);
  while (runs.length < count || runs.length % 2 === 0) runs.push(run());
  return {
    ...median(runs, ({ seconds }) => seconds),
    wrong: [...new Set(runs.flatMap(({ wrong = [] }) => wrong))],
  };
}
