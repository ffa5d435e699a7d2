// The gate as a team meets it.
import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { command, folderWith } from '../support/command.js';
import { BAD, CONFIG, configText, KB, PROJECT, repository, SAFE } from './project.js';

function edited(text, edits) {
  const offsetOf = (line, column) =>
    text.split('\n', line - 1).reduce((sum, { length }) => sum + length + 1, column - 1);
  return edits.reduceRight(
    (result, { location: at, text: replacement }) =>
      result.slice(0, offsetOf(at.line, at.column)) +
      replacement +
      result.slice(offsetOf(at.endLine, at.endColumn)),
    text,
  );
}

test('a branch with a bad migration fails at its line, and passes with the suggested repair', () => {
  const { cwd, git, commit } = repository({
    ...PROJECT,
    [CONFIG]: configText({ gitBase: 'main' }),
    'migrations/V2__old.cypher': BAD,
  });
  const file = 'migrations/V3__close.cypher';
  git('checkout', '-b', 'close-accounts');
  commit({ [file]: BAD });

  const failed = command('--format json=report.json --format sarif --output report.sarif', { cwd });
  expect([failed.status, failed.stdout]).toEqual([1, expect.stringContaining(`broken by ${file}:4:1`)]);
  const read = (name) => JSON.parse(readFileSync(join(cwd, name), 'utf8'));
  expect(read('report.sarif').runs[0].results).toMatchObject([
    { locations: [{ physicalLocation: { artifactLocation: { uri: file }, region: { startLine: 4 } } }] },
  ]);

  const { repair } = read('report.json').results.find(({ verdict }) => verdict === 'violated');
  commit({ [file]: edited(BAD, repair.edits) });
  expect(command([], { cwd })).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('3 preserved, 0 violated'),
  });
});

test('a tightened rule must be established, and paths start at the root of the repository', () => {
  const { cwd, write } = repository();
  const run = () => command('--git-base main --format github', { cwd: join(cwd, 'migrations') });
  write({
    'app.kb': `${KB}constraint active: every Account is has(.active)`,
    'migrations/V2__a.cypher': SAFE,
  });
  expect(run()).toMatchObject({ status: 1, stdout: expect.stringContaining('file=migrations/V2__a.cypher') });
  write({ 'migrations/V2__a.cypher': 'MATCH (a:Account) SET a.active = true;' });
  expect(run().status).toBe(0);
});

test('a new link to an old migration is a new migration', () => {
  const { cwd } = repository({ ...PROJECT, 'migrations/V2__old.cypher': BAD });
  symlinkSync('V2__old.cypher', join(cwd, 'migrations/V3__again.cypher'));
  expect(command('--git-base main --no-repair', { cwd }).stdout).toContain('violated: V3__again');
});

test('a baseline is written with exit 0, and then accepts its findings', () => {
  const cwd = folderWith({ ...PROJECT, 'migrations/V2__bad.cypher': BAD });
  const args = '--baseline migrations/known.json --format junit=migrations/junit.xml';
  expect(command(args, { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--update-baseline'),
  });
  expect(command(`${args} --update-baseline`, { cwd }).status).toBe(0);
  expect(command(args, { cwd }).status).toBe(0);
  expect(readFileSync(join(cwd, 'migrations/known.json'), 'utf8')).toContain('"file": "V2__bad.cypher"');
});

test('`unknown` fails unless the user says otherwise', () => {
  const cwd = folderWith({ ...PROJECT, 'migrations/V2__call.cypher': 'CALL my.procedure();' });
  expect([[], '--on-unknown warn'].map((args) => command(args, { cwd }).status)).toEqual([3, 0]);
});

test('`init` finds the migrations, admits that nothing is verified yet, and overwrites nothing', () => {
  const folder = 'src/main/resources/neo4j/migrations';
  const { cwd, git, write } = repository({
    [`${folder}/V1__a.cypher`]: BAD,
    'target/classes/neo4j/migrations/V1__a.cypher': BAD,
    'queries/q.cypher': SAFE,
  });
  git('update-ref', 'refs/remotes/origin/main', 'main');
  expect(command('init', { cwd })).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('.github/verify-action.tgz'),
  });
  const read = (path) => readFileSync(join(cwd, path), 'utf8');
  expect(JSON.parse(read(CONFIG))).toEqual({
    version: 1,
    scripts: [folder],
    kb: 'constraints.kb',
    gitBase: 'origin/main',
    assume: ['all'],
    also: ['completes'],
  });
  expect(command([], { cwd })).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('nothing is verified'),
  });
  write({ 'constraints.kb': KB });
  expect(command('init', { cwd }).stdout).not.toContain('wrote');
  expect(read('constraints.kb')).toBe(KB);

  const empty = folderWith();
  expect([command('init', { cwd: empty }).status, readdirSync(empty)]).toEqual([2, []]);
});
