// Follows the runs of one `--watch`.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, mkdtempSync, openSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { CLI } from './processes.js';

/** For the first run and after each edit: what it printed, and the seconds from the start or the edit to its end. */
export async function watched(args, cwd, edits, pauseMilliseconds = 500) {
  // In a file, the output is complete by the time that the watcher speaks.
  const scratch = mkdtempSync(join(tmpdir(), 'verify-action-'));
  const output = openSync(join(scratch, 'output'), 'a');
  let start = performance.now();
  const child = spawn(process.execPath, [CLI, ...args, '--watch'], {
    cwd,
    stdio: ['ignore', output, 'pipe'],
  });
  let [stderr, seen] = ['', 0];
  child.stderr.on('data', (text) => (stderr += text));
  const runs = [];
  try {
    for (const edit of [undefined, ...edits]) {
      if (edit !== undefined) {
        await setTimeout(pauseMilliseconds);
        writeFileSync(join(cwd, 'saving'), edit.text);
        [start, stderr] = [performance.now(), ''];
        renameSync(join(cwd, 'saving'), join(cwd, edit.path));
      }
      while (!stderr.includes('watching for changes')) await once(child.stderr, 'data');
      const seconds = (performance.now() - start) / 1000;
      const all = readFileSync(join(scratch, 'output'), 'utf8');
      runs.push({ seconds, stdout: all.slice(seen) });
      seen = all.length;
    }
    return runs;
  } finally {
    child.kill();
    closeSync(output);
    rmSync(scratch, { recursive: true });
  }
}
