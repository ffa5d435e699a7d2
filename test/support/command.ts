import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { onTestFinished } from 'vitest';

export const CLI = resolve('dist/cli.js');

export const withoutTime = (text) => text.replace(/ in \d+\.\d s$/gm, ' in 0.1 s');

/** Runs the built command. */
export function command(args, options = {}) {
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [CLI, ...(Array.isArray(args) ? args : args.split(' '))],
    {
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
      ...options,
    },
  );
  return { status, stdout: withoutTime(stdout), stderr };
}

/** A folder with these files, removed after the test. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'verify-action-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}
