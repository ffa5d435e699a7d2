// What the main command makes of its arguments and of the config file.
import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { COMMANDS } from '../../src/cli/commands/index.js';
import { readConfig } from '../../src/cli/config.js';
import { Files } from '../../src/cli/files.js';
import { GATE_OPTIONS } from '../../src/cli/gate/options.js';
import { planOutputs } from '../../src/cli/gate/outputs.js';
import { expand } from '../../src/cli/gate/scripts.js';
import { checkFlags, settingsOf } from '../../src/cli/gate/settings.js';
import { command, folderWith } from '../support/command.js';
import { BAD, CONFIG, configText, enter, KB, PROJECT } from './project.js';

test('a folder or a glob covers its files, and a name that exists is no glob', async () => {
  const names = [
    'm/a.cypher',
    'm/deep/b.xml',
    'm/.git/c.cypher',
    'm/node_modules/d.cypher',
    'shared/e.txt',
    'x[1].act',
  ];
  enter(folderWith(Object.fromEntries(names.map((name) => [name, '']))));
  symlinkSync('../shared/e.txt', 'm/link.cypher');
  symlinkSync('nowhere', 'm/.#a.cypher');
  symlinkSync('nowhere', 'm/broken.cypher');
  const found = async (pattern, folder) => (await expand({ pattern, folder })).found?.sort();
  expect(await found('**/*.cypher')).toEqual(['m/a.cypher', 'm/link.cypher']);
  expect(await found('sh*')).toEqual(['shared/e.txt']);
  expect(await found('../sh*/*', 'm')).toEqual(['shared/e.txt']);
  expect(await found(join(process.cwd(), 'sh*/*'))).toEqual([join(process.cwd(), 'shared/e.txt')]);
  symlinkSync('../shared', 'm/linked');
  expect(await found('*/linked')).toEqual(['m/linked/e.txt']);
  symlinkSync('..', 'm/deep/loop');
  expect(await found('m/')).toEqual([
    'm/a.cypher',
    'm/broken.cypher',
    'm/deep/b.xml',
    'm/link.cypher',
    'm/linked/e.txt',
  ]);
  expect(await found('x[1].act')).toBeUndefined();
  await expect(found('m/*.cql')).rejects.toThrow('`m/*.cql` matches no file');
});

function outputsOf(line) {
  const words = line.split(' ');
  const values = (flag) =>
    words.includes(flag) ? words.filter((_, index) => words[index - 1] === flag) : undefined;
  const outputs = planOutputs({ format: values('--format'), output: values('--output') }, words);
  return outputs.map(({ format, path = 'stdout' }) => `${format}>${path}`).join(' ');
}

test.each([
  ['', 'text>stdout'],
  ['--output a --format sarif', 'sarif>a text>stdout'],
  ['--format json --format sarif --output a', 'json>stdout sarif>a'],
  ['--format sarif --format html --output a --output b', 'sarif>a html>b text>stdout'],
  ['--format html=a=b --format junit --output c --format github', 'html>a=b junit>c github>stdout'],
])('`%s` gives %s', (line, outputs) => expect(outputsOf(line)).toBe(outputs));

test.each([
  ['--format json --format sarif', 'standard output'],
  ['--format json --output a --output b', '`--output b` has no format'],
  ['--format json=a --output b', 'has no format'],
  ['--output a --format json --format html', 'has no format'],
  ['--format sarif=', 'no file name'],
])('`%s` is refused', (line, message) => expect(() => outputsOf(line)).toThrow(message));

test('malformed and conflicting flags are refused', () => {
  const malformed = {
    shard: ['0/2', '3/2', '1', '1/0'],
    latest: ['0', '1.5', 'all'],
    'git-base': ['', ['a', 'b']],
  };
  for (const [flag, values] of Object.entries(malformed))
    for (const value of values) expect(() => GATE_OPTIONS[flag].coerce(value)).toThrow(`--${flag}`);
  for (const pair of [
    'git-base latest',
    'latest after',
    'git-base post',
    'update-baseline shard',
    'cross-check baseline',
  ])
    expect(() => checkFlags(Object.fromEntries(pair.split(' ').map((flag) => [flag, '1'])), [])).toThrow(
      'cannot be used',
    );
  expect(() => checkFlags({}, ['--per-statement=yes'])).toThrow('neither true nor false');
});

test('no output takes the place of an input', () => {
  const cwd = folderWith({
    ...PROJECT,
    'app.kb': 'import "rules"',
    rules: KB,
    'migrations/V2__bad.cypher': BAD,
  });
  for (const [args, message] of [
    ['--latest 1 --output migrations/V1__seen.cypher', 'input'],
    ['--output rules', 'it is an input'],
    ['--format html=a --format sarif=./a', 'two outputs'],
  ])
    expect(command(args, { cwd })).toEqual({
      status: 2,
      stdout: '',
      stderr: expect.stringContaining(message),
    });
  expect(readFileSync(join(cwd, 'rules'), 'utf8')).toBe(KB);
});

test('flags override the config, whose choice of migrations does not apply to named scripts', async () => {
  const fields = { gitBase: 'main', baseline: 'known.json', perStatement: true, timeout: 5 };
  enter(join(folderWith({ ...PROJECT, [CONFIG]: configText(fields) }), 'migrations'));
  const settings = (args) => settingsOf({ _: [], ...args }, new Files());
  const inherited = { kb: '../app.kb', baseline: '../known.json', perStatement: true, timeout: 5 };
  expect(await settings({})).toMatchObject({
    ...inherited,
    gitBase: 'main',
    patterns: [{ pattern: 'migrations', folder: '..' }],
  });
  const flags = { latest: 2, perStatement: false, timeout: 9, kb: 'k.kb' };
  expect(await settings(flags)).toMatchObject({ ...flags, gitBase: undefined });
  expect(await settings({ scripts: ['a'] })).toMatchObject({
    ...inherited,
    gitBase: undefined,
    patterns: [{ pattern: 'a' }],
  });
  expect(await settings({ scripts: ['a'], kb: 'k.kb' })).not.toHaveProperty('baseline');
  expect(command('sat').status).toBe(0);
});

test('a config may have comments, and come from Windows', async () => {
  const text = '\uFEFF{ // the "gate\r\n"$schema": "x", "version": 1, /* rules */ "kb": "db\\\\app.kb" }\r\n';
  expect((await readConfig({ name: CONFIG, content: Buffer.from(text, 'utf16le') })).kb).toBe('db/app.kb');
});

test.each([
  ['"version": 1, "gitbase": "main"', 'unknown field `gitbase`', 15],
  ['"version": 1, "after": 1.10', '`after` must be a string', 24],
  ['"version": 1, "onUnknown": "pass"', '`onUnknown` is not valid', 28],
  ['"version": 1, "latest": 1, "after": "2"', 'both choose the migrations', 28],
  ['"version": 2, "new": true', 'this version of the format is not supported', 12],
])('a config with %s is refused at its place', async (fields, message, column) => {
  await expect(
    readConfig({ name: CONFIG, content: `{ /* a */ "kb": "k.kb",\n${fields}}` }),
  ).rejects.toMatchObject({
    message: expect.stringContaining(message),
    location: { line: 2, column },
  });
});

test('each command has an example', () => {
  expect(COMMANDS.filter(({ examples }) => examples.length === 0)).toEqual([]);
  expect(command('init --help').stdout).toContain('Examples:\n  verify-action init');
});
