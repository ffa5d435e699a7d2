// Things that go wrong around the tool, and are not its fault.
import { spawnSync } from 'node:child_process';
import { closeSync, existsSync, openSync } from 'node:fs';
import { expect, test } from 'vitest';
import { CLI, command, folderWith } from '../support/command.js';

const FILES = { 'k.kb': 'constraint c: no A', 'm.cypher': 'CREATE (:B)' };

test.runIf(existsSync('/dev/full'))('a full disk', () => {
  const full = openSync('/dev/full', 'w');
  const { status, stderr } = spawnSync(process.execPath, [CLI, 'm.cypher', '--kb', 'k.kb'], {
    encoding: 'utf8',
    cwd: folderWith(FILES),
    stdio: ['ignore', full, 'pipe'],
  });
  closeSync(full);
  expect([status, stderr]).toEqual([4, expect.stringMatching(/no space left(?![^]*report)/)]);
});

test('a version in quotes', () => {
  const cwd = folderWith({ ...FILES, 'verify-action.config.json': '{"version": "1", "kb": "k.kb"}' });
  expect(command('m.cypher', { cwd }).stderr).toContain('`version` must be the number 1');
});

test.each([
  ['m.cypher', '// caf\xe9\nCREATE (:B) /* \xfc */', 0],
  ['k.kb', 'constraint c: no A // caf\xe9', 0],
  ['m.cypher', "CREATE (:B {k: '// caf\xe9'})", 2],
  ['m.cypher', "// assume q' RETURN 'caf\xe9' = ''\nCREATE (:B)", 2],
  ['m.cypher', '// \\u000A CREATE (:caf\xe9)', 2],
])('a byte of Windows-1252 in %s: %j', (name, text, exit) => {
  const { status, stderr } = command('m.cypher --kb k.kb', {
    cwd: folderWith({ ...FILES, [name]: Buffer.from(text, 'latin1') }),
  });
  expect([status, stderr]).toEqual([exit, expect.stringContaining('not valid UTF-8')]);
});
