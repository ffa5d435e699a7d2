import { renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { Files } from '../../src/cli/files.js';
import { expand } from '../../src/cli/gate/scripts.js';
import { settingsOf } from '../../src/cli/gate/settings.js';
import { baseAt } from '../../src/cli/git/base.js';
import { Commit } from '../../src/cli/git/commit.js';
import { STARTER_KB } from '../../src/cli/init/starter.js';
import { folderWith } from '../support/command.js';
import { BAD, CONFIG, configText, enter, KB, PROJECT, repository, SAFE } from './project.js';

afterEach(() => vi.unstubAllEnvs());

/** The base, with what each script was by its file name. */
async function baseIn(cwd, args = {}, ref = 'main') {
  enter(cwd);
  const files = new Files();
  const settings = await settingsOf({ _: [], ...args }, files);
  const scripts = await Promise.all(settings.patterns.map(expand));
  const { base, warnings } = await baseAt(new Commit(ref, '.'), settings, scripts, files);
  const was = scripts
    .flatMap(({ path, found }) => found ?? path)
    .map((path) => [path.replace(/.*\//, ''), base.earlier(path)?.name ?? base.earlier(path) ?? 'new']);
  return { ...base, kbName: base.kb?.name, was: Object.fromEntries(was), warnings };
}

test('committed, staged and untracked files are new; moved ones and other line endings are not', async () => {
  const old = ['V2__größe 名', 'V3__moved', 'V4__edited'].map((name) => [
    `migrations/${name}.cypher`,
    `// ${name}\n${SAFE}`,
  ]);
  const { cwd, git, write, commit } = repository({
    ...PROJECT,
    ...Object.fromEntries(old),
    'drafts/V8__draft.cypher': BAD,
  });
  git('checkout', '-b', 'topic');
  commit({ 'migrations/V5__committed.cypher': SAFE, 'migrations/old/.keep': '' });
  write({ 'migrations/V6__staged.cypher': SAFE });
  git('add', '.');
  git('mv', 'migrations/V3__moved.cypher', 'migrations/old');
  git('mv', 'drafts/V8__draft.cypher', 'migrations');
  write({
    'migrations/V7__untracked.cypher': SAFE,
    'migrations/V1__seen.cypher': SAFE.replaceAll('\n', '\r\n'),
    'migrations/V4__edited.cypher': BAD,
  });
  symlinkSync('V1__seen.cypher', join(cwd, 'migrations/V9__link.cypher'));
  expect((await baseIn(cwd)).was).toEqual({
    '.keep': 'new',
    'V1__seen.cypher': 'same',
    'V2__größe 名.cypher': 'same',
    'V3__moved.cypher': 'same',
    'V4__edited.cypher': 'main:migrations/V4__edited.cypher',
    'V5__committed.cypher': 'new',
    'V6__staged.cypher': 'new',
    'V7__untracked.cypher': 'new',
    'V8__draft.cypher': 'new',
    'V9__link.cypher': 'new',
  });
});

test('a migration that is renamed but keeps its version is not new', async () => {
  const { cwd, git } = repository();
  git('mv', 'migrations/V1__seen.cypher', 'migrations/V1__other_words.cypher');
  expect((await baseIn(cwd)).was).toEqual({ 'V1__other_words.cypher': 'same' });
});

test('a project that moves as a whole keeps its past', async () => {
  const { cwd, git, write } = repository();
  write({ 'db/.keep': '' });
  git('mv', CONFIG, 'app.kb', 'migrations', 'db');
  write({ 'db/app.kb': 'constraint other: no Other' });
  expect(await baseIn(join(cwd, 'db'))).toMatchObject({
    kbName: 'main:app.kb',
    was: { 'V1__seen.cypher': 'same' },
    warnings: [],
  });
});

test('a changelog that moves is new to Liquibase, unless it names its own path', async () => {
  const log = (header) => `--liquibase formatted cypher ${header}\n--changeset a:1\n${SAFE}`;
  const { cwd, git, write } = repository({
    ...PROJECT,
    'migrations/a.cypher': log(''),
    'migrations/b.cypher': log('logicalFilePath:b'),
  });
  write({ 'migrations/old/.keep': '' });
  git('mv', 'migrations/a.cypher', 'migrations/b.cypher', 'migrations/old');
  expect((await baseIn(cwd)).was).toMatchObject({ 'a.cypher': 'new', 'b.cypher': 'same' });
});

test('links and imports are followed as they were, from a subfolder of a worktree in a hook', async () => {
  const { cwd, git, commit } = repository({
    ...PROJECT,
    'rules/main.kb': 'import "parts/a.kb"',
    'rules/parts/a.kb': KB,
  });
  rmSync(join(cwd, 'app.kb'));
  symlinkSync('rules/main.kb', join(cwd, 'app.kb'));
  commit();
  const tree = join(folderWith(), 'tree');
  git('worktree', 'add', '-b', 'topic', tree);
  rmSync(join(tree, 'rules/parts/a.kb'));
  vi.stubEnv('GIT_DIR', join(cwd, '.git/worktrees/tree'));
  vi.stubEnv('GIT_INDEX_FILE', '.git/index');
  const { kbName, readImport, was } = await baseIn(join(tree, 'migrations'));
  expect([kbName, was]).toEqual(['main:rules/main.kb', { 'V1__seen.cypher': 'same' }]);
  expect(readImport('parts/a.kb', kbName)).toEqual({
    name: 'main:rules/parts/a.kb',
    content: Buffer.from(KB),
  });
  expect(() => readImport('gone.kb', kbName)).toThrow('no such file at `main`');
});

test('the constraints are those that the config named, or those that were renamed', async () => {
  const { cwd, git, write } = repository({ ...PROJECT, 'strict.kb': 'constraint strict: no Account' });
  write({ [CONFIG]: configText({ kb: 'strict.kb' }) });
  expect((await baseIn(cwd)).kbName).toBe('main:app.kb');
  renameSync(join(cwd, 'app.kb'), join(cwd, 'renamed.kb'));
  const args = { scripts: ['migrations'], kb: 'renamed.kb' };
  expect((await baseIn(cwd, args)).kbName).toBe('main:app.kb');
  write({ 'renamed.kb': `${KB}constraint more: no Other` });
  git('add', '.');
  expect((await baseIn(cwd, args)).kbName).toBe('main:app.kb');
});

test('new constraints must be established, except the first ones of a project', async () => {
  const { cwd, write, commit } = repository({ 'migrations/V1__seen.cypher': SAFE });
  const adopted = { kbName: 'app.kb', warnings: [{ help: expect.stringContaining('verify-action check') }] };
  write(PROJECT);
  expect(await baseIn(cwd)).toMatchObject(adopted);
  expect(await baseIn(cwd, { scripts: ['migrations'], kb: 'app.kb' })).toMatchObject({
    kb: undefined,
    warnings: [],
  });
  commit({ 'app.kb': STARTER_KB });
  write(PROJECT);
  expect(await baseIn(cwd)).toMatchObject(adopted);
  rmSync(join(cwd, 'app.kb'));
  commit();
  write(PROJECT);
  expect(await baseIn(cwd)).toMatchObject({ kb: undefined, warnings: [] });
});

test('a base that cannot be read is an input error that says why', async () => {
  const { cwd, git, commit } = repository();
  const refusal = (message, help = '') => ({
    name: 'InputError',
    message: expect.stringContaining(message),
    help: expect.stringContaining(help),
  });
  await expect(baseIn(cwd, {}, '--all')).rejects.toMatchObject(refusal('is not a git commit'));
  for (const ref of ['gone', 'main:app.kb', 'main..main', '^main'])
    await expect(baseIn(cwd, {}, ref)).rejects.toMatchObject(refusal('knows no commit'));
  const outside = folderWith(PROJECT);
  await expect(baseIn(outside)).rejects.toMatchObject(refusal('no git repository'));
  await expect(baseIn(cwd, { kb: join(outside, 'app.kb') })).rejects.toMatchObject(
    refusal('outside the repository'),
  );
  commit();
  const shallow = folderWith();
  git('clone', '--depth', '1', `file://${cwd}`, shallow);
  await expect(baseIn(shallow, {}, 'HEAD~1')).rejects.toMatchObject(refusal('shallow', 'fetch-depth: 0'));
});
