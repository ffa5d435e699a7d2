// Runs the script lines of the action, the workflow, the GitLab job and the hook.
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { workflowText } from '../../src/cli/init/init.js';
import { CLI, folderWith } from '../support/command.js';
import { BAD, PROJECT, repository } from './project.js';

const read = (...path) => readFileSync(join(...path), 'utf8');

/** With the flags that GitHub gives `shell: bash`. */
const bash = (script, cwd, env = {}) =>
  spawnSync('bash', ['--noprofile', '--norc', '-eo', 'pipefail', '-c', script], {
    cwd,
    env: { ...process.env, ...env },
    encoding: 'utf8',
  });

function runAction(folder, cwd, given) {
  const { inputs, runs } = parse(read(folder, 'action.yml'));
  expect(Object.keys(inputs)).toEqual(expect.arrayContaining(Object.keys(given)));
  const filled = (text) =>
    text.replace(/\$\{\{ inputs\.(\S+) }}/, (_, name) => given[name] ?? inputs[name].default ?? '');
  const temporary = folderWith({ summary: '' });
  const runner = {
    GITHUB_ACTION_PATH: resolve(folder),
    RUNNER_TEMP: temporary,
    GITHUB_STEP_SUMMARY: join(temporary, 'summary'),
  };
  const results = runs.steps.map((step) => {
    expect(step.run).not.toContain('${{');
    const env = Object.fromEntries(
      Object.entries(step.env ?? {}).map(([name, value]) => [name, filled(value)]),
    );
    return bash(step.run, join(cwd, filled(step['working-directory'] ?? '.')), { ...runner, ...env });
  });
  expect(results[0].status).toBe(0);
  return { ...results.at(-1), summary: read(temporary, 'summary') };
}

/** A branch with a bad migration, in a repository that keeps the tool as a tarball. */
function pullRequest() {
  const { cwd, git, commit } = repository();
  git('update-ref', 'refs/remotes/origin/main', 'main');
  commit({ 'migrations/V2__bad.cypher': BAD });
  const staging = folderWith();
  for (const entry of ['dist', 'action.yml', 'package.json'])
    cpSync(entry, join(staging, 'package', entry), { recursive: true });
  mkdirSync(join(cwd, '.github'));
  execFileSync('tar', ['-czf', join(cwd, '.github/verify-action.tgz'), '-C', staging, 'package']);
  cpSync(join(cwd, '.github/verify-action.tgz'), join(cwd, 'verify-action.tgz'));
  return cwd;
}

test('the workflow of `init` runs the action, which annotates, summarizes and fails', () => {
  const cwd = pullRequest();
  const [unpack, gate] = parse(
    workflowText('', undefined).replace('${{ github.base_ref }}', 'main'),
  ).jobs.migrations.steps.slice(-2);
  expect(bash(unpack.run, cwd).status).toBe(0);
  const { status, stdout, summary } = runAction(join(cwd, gate.uses), cwd, {
    ...gate.with,
    sarif: 'out file.sarif',
    shard: '1/1',
  });
  expect(status).toBe(1);
  expect(stdout).toMatch(
    /^::stop-commands::(.+)\n[^]*^violated: [^]*^::\1::\n::error file=migrations\/V2__bad.cypher,line=4/m,
  );
  expect(summary).toContain('```mermaid');
  expect(JSON.parse(read(cwd, 'out file.sarif')).version).toBe('2.1.0');
});

test('the workflow of an npm project runs the installed action', () => {
  expect(parse(workflowText('api/db', 'api')).jobs.migrations.steps.slice(-2)).toMatchObject([
    { run: 'npm ci', 'working-directory': 'api' },
    { uses: './api/node_modules/verify-action', with: { 'working-directory': 'api/db' } },
  ]);
});

test("the action's inputs stay text, and an error is no pass", () => {
  const cwd = folderWith({
    'db/a $HOME.act': 'label A += B',
    'db/-b.act': 'label A += C',
    'db/k.kb': 'constraint c: no D',
  });
  const inputs = { 'working-directory': 'db', kb: 'k.kb', scripts: 'a $HOME.act\n-b.act\n' };
  expect(runAction('.', cwd, inputs)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('2 preserved'),
  });
  expect(runAction('.', cwd, { ...inputs, shard: '3/2' })).toMatchObject({
    status: 2,
    stdout: expect.stringContaining('::error '),
    summary: expect.stringContaining('verified nothing'),
  });
});

test("the guide's GitLab job reports the finding in one of its shards", () => {
  const cwd = pullRequest();
  const { script, parallel, artifacts } = parse(
    /```yaml\n(verify-action:[^]*?)```/.exec(read('docs/gate.md'))[1],
  )['verify-action'];
  const shards = Array.from({ length: parallel }, (_, index) => {
    const env = {
      CI_MERGE_REQUEST_DIFF_BASE_SHA: 'origin/main',
      CI_NODE_INDEX: `${index + 1}`,
      CI_NODE_TOTAL: `${parallel}`,
    };
    const { status } = bash(script.join('\n'), cwd, env);
    expect(read(cwd, artifacts.reports.junit)).toContain('<testsuites');
    return [status, JSON.parse(read(cwd, artifacts.reports.codequality)).length];
  });
  expect(shards.sort()).toEqual([
    [0, 0],
    [1, 1],
  ]);
});

test('the pre-commit hook verifies the files that it is given', () => {
  const [{ entry, files }] = parse(read('.pre-commit-hooks.yaml'));
  const staged = { ...PROJECT, 'migrations/V2__bad.CYPHER': BAD };
  const chosen = Object.keys(staged).filter((path) => new RegExp(files.replace('(?i)', ''), 'i').test(path));
  const bin = folderWith();
  symlinkSync(CLI, join(bin, 'verify-action'));
  const { status, stdout } = bash([entry, ...chosen].join(' '), folderWith(staged), {
    PATH: `${bin}:${process.env.PATH}`,
  });
  expect([status, stdout]).toEqual([1, expect.stringContaining('5 preserved, 1 violated')]);
});
