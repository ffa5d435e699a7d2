// The package as users get it: built from the sources alone, and installed outside the checkout.
import { execFile, spawnSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { folderWith } from './support/command.js';
import { IS_LONG } from './support/times.js';

// Without what the `npm test` around this has set, which would point the inner npm at the checkout.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(config_local_prefix|package|lifecycle)/.test(name)),
);
const run = async (cwd, program, ...args) => (await promisify(execFile)(program, args, { cwd, env })).stdout;

async function repository() {
  const folder = folderWith();
  for (const entry of readdirSync('.')) {
    if (!['.git', 'node_modules', 'dist'].includes(entry))
      cpSync(entry, join(folder, entry), { recursive: true });
  }
  await run(folder, 'git', 'init', '--quiet');
  await run(folder, 'git', 'add', '.');
  await run(
    folder,
    'git',
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@example.com',
    'commit',
    '--quiet',
    '--message',
    'test',
  );
  return folder;
}

async function tarball() {
  const folder = await repository();
  symlinkSync(resolve('node_modules'), join(folder, 'node_modules'), 'junction');
  await run(folder, 'npm', 'pack');
  return join(
    folder,
    readdirSync(folder).find((name) => name.endsWith('.tgz')),
  );
}

const CONSUMER = `
import { check, InputError, type CheckReport } from 'verify-action';
const file = (content: string) => ({ name: 'file', content });
const report: CheckReport = await check({ kb: file('constraint c: no A'), graph: file('{"nodes": []}') });
export const verdict: 'holds' | 'violated' | 'unknown' = report.verdict;
export const isInputError = await check({ kb: file(''), graph: file('') }).catch((error) => error instanceof InputError);
`;

// From git, npm installs all that the build needs once more, which takes a minute.
const fromGit = IS_LONG ? [['a git URL', async () => `git+file://${await repository()}`]] : [];

test.each([['a tarball', tarball], ...fromGit])(
  'installed from %s, the command and the typed library work',
  async (_, source) => {
    const project = folderWith({ 'package.json': '{"type": "module"}', 'use.ts': CONSUMER });
    await run(project, 'npm', 'install', '--prefer-offline', await source());

    const args = [resolve('actions/migrate.act'), '--kb', resolve('constraints/uni.kb')];
    const { status, stdout } = spawnSync(join(project, 'node_modules/.bin/verify-action'), args, {
      cwd: project,
      encoding: 'utf8',
    });
    expect([status, stdout]).toEqual([1, expect.stringContaining('4 preserved, 1 violated')]);
    expect(existsSync(join(project, 'node_modules/verify-action/action.yml'))).toBe(true);

    await run(
      project,
      resolve('node_modules/.bin/tsc'),
      'use.ts',
      '--strict',
      '--module',
      'nodenext',
      '--target',
      'es2022',
    );
    writeFileSync(
      join(project, 'main.js'),
      `console.log(JSON.stringify([await import('./use.js'), Object.keys(await import('verify-action'))]));
     for (const name of ['baseline', 'config', 'graph', 'report']) await import(\`verify-action/schemas/\${name}.schema.json\`, { with: { type: 'json' } });`,
    );
    expect(JSON.parse(await run(project, process.execPath, 'main.js'))).toEqual([
      { verdict: 'holds', isInputError: true },
      ['InputError', 'apply', 'check', 'implies', 'regress', 'sat', 'verify'],
    ]);
  },
);
