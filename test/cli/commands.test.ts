import { spawnSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CLI, command, folderWith } from '../support/command.js';
import { repeat, valid } from '../support/library.js';

const FILES = {
  'k.kb': 'constraint ends: edge r: A -> B\nconstraint linked: every A is some(r)',
  'weaker.kb': 'constraint has_b: exists A implies exists B',
  'stronger.kb': 'constraint no_b: no B',
  'conflict.kb': 'import "k.kb"\nconstraint some_a: exists A\nimport "stronger.kb"',
  'endless.kb':
    'constraint chain: every A is some(r, A) & atmost(1, ^r)\nconstraint first: exists A & !some(^r)',
  'safe.act': 'label B += A',
  'unsafe.act': 'edge r -= r / [{$x}]',
  'guarded.act': 'action One($x) { require $x is B }\naction Two() { }',
  '007': 'label B += A',
  '-dash.act': 'label B -= B',
  'g.json':
    '{"nodes": [{"id": "a", "labels": ["A"]}, {"id": "b=1", "labels": ["B"]}], "edges": [{"from": "a", "type": "r", "to": "b=1"}]}',
};

test.each([
  ['safe.act --kb k.kb', 0],
  ['safe.act --kb k.kb --explain', 0],
  ['007 --kb k.kb', 0],
  ['safe.act unsafe.act --kb k.kb', 1],
  ['safe.act --kb k.kb -- -dash.act', 1],
  ['safe.act --kb k.kb --post stronger.kb', 1],
  ['sat --kb k.kb', 0],
  ['sat --kb conflict.kb', 1],
  ['implies --kb k.kb --goal weaker.kb --explain', 0],
  ['implies --kb k.kb --goal stronger.kb', 1],
  ['check --kb k.kb --graph g.json', 0],
  ['check --kb stronger.kb --graph g.json', 1],
  ['apply guarded.act --graph g.json --action One --param x=a', 1],
  ['regress unsafe.act --kb k.kb', 0],
  ['unsafe.act --kb k.kb --timeout 1e-9', 3],
])('`%s` exits with %i, in text and in JSON', (args, status) => {
  const cwd = folderWith(FILES);
  // The wording of repairs has tests of its own.
  const plain = /^(\S+\.act|007) /.test(args) ? `--no-repair ${args}` : args;
  const [text, json] = [command(plain, { cwd }), command(`--format json ${args}`, { cwd })];
  expect([text.status, json.status]).toEqual([status, status]);
  expect(valid(JSON.parse(json.stdout)).version).toBe(1);
  expect(text.stdout + text.stderr).toMatchSnapshot();
});

test('`apply` prints a graph that `check` reads', () => {
  const cwd = folderWith(FILES);
  const { status, stdout } = command('apply unsafe.act --graph g.json --param $x=b=1', { cwd });
  expect([status, JSON.parse(stdout).edges]).toEqual([0, []]);
  const piped = spawnSync(
    'sh',
    ['-c', 'cat | "$0" "$1" check --kb k.kb --graph /dev/stdin', process.execPath, CLI],
    { cwd, input: stdout, encoding: 'utf8' },
  );
  expect([piped.status, piped.stdout]).toEqual([1, expect.stringContaining('fails at 1 node: a')]);
});

test('`sat` outside the fragment is `unknown`, with the reason', () => {
  const { status, stdout } = command('sat --kb endless.kb --timeout 2', { cwd: folderWith(FILES) });
  expect([status, stdout]).toEqual([
    3,
    expect.stringContaining(
      '`atmost(1, ^r)` at endless.kb:1:1 is of a kind for which a proof cannot always be found',
    ),
  ]);
});

test.each([
  ['--kb k.kb', 'there is no script'],
  ['safe.act', 'missing required argument: kb'],
  ['safe.act --kb', 'kb'],
  ['safe.act --kb k.kb --kb weaker.kb', '`--kb` is given more than once'],
  ['safe.act --kb k.kb --pots stronger.kb', 'unknown argument: pots'],
  ['safe.act --kb k.kb --format xml', 'format'],
  ['safe.act --kb k.kb --timeout soon', 'positive number'],
  ['safe.act --kb k.kb --timeout 0', 'positive number'],
  ['safe.act --kb gone.kb', 'cannot read `gone.kb`: there is no such file'],
  ['safe.act --kb .', 'it is a folder'],
  ['safe.act --kb /dev/zero', 'larger than 32 MiB'],
  ['safe.act --kb conflict.kb', 'no graph satisfies'],
  ['k.kb --kb k.kb', 'k.kb:1:1'],
  ['sat --kb k.kb extra.kb', 'unknown argument'],
  ['sat --kb k.kb -- extra.kb', 'extra.kb'],
  ['apply guarded.act --graph g.json', 'choose one with `--action`: `One`, `Two`'],
  ['apply guarded.act --graph g.json --action Three', 'has no action `Three`'],
  ['apply unsafe.act --graph g.json', 'no node is given for `$x`'],
  ['apply unsafe.act --graph g.json --param x', 'NAME=ID'],
  ['apply unsafe.act --graph g.json --param x=c', 'has no node `c`'],
  ['apply unsafe.act --graph g.json --param x=a --param y=a', 'has no parameter `$y`'],
])('`%s` is a usage or input error', (args, message) => {
  const { status, stdout, stderr } = command(args, { cwd: folderWith(FILES) });
  expect([status, stdout, stderr]).toEqual([2, '', expect.stringContaining(message)]);
  expect(stderr).toMatch(/^error: .*\n(.*\n)* {2}help: .*\n$/);
});

test('imports are relative to the importing file, and a file is one file however it is reached', () => {
  const cwd = folderWith({
    'rules/main.kb': 'import "parts/a.kb" import "../rules/parts/link.kb" import "parts\\\\a.kb"',
    'rules/parts/a.kb': 'constraint a: no A',
    's.act': 'label A += B',
  });
  symlinkSync('a.kb', join(cwd, 'rules/parts/link.kb'));
  const { results } = JSON.parse(command('s.act --kb rules/main.kb --format json', { cwd }).stdout);
  expect(results.map(({ location }) => location.file)).toEqual(['rules/parts/a.kb']);
});

test('names cannot control the terminal', () => {
  const cwd = folderWith({
    'k.kb': 'constraint `\x1b[2Jc\n0 violated`: no `\x1b[31m`',
    's.act': 'label `\x1b[31m` += any',
  });
  const { status, stdout } = command('s.act --kb k.kb', { cwd });
  expect([status, stdout.includes('\x1b'), /^0 violated/m.test(stdout)]).toEqual([1, false, false]);
});

test('long output is complete in a pipe, and a reader may stop early', () => {
  const cwd = folderWith({
    'k.kb': repeat(5000, (i) => `constraint c${i}: no L${i}`),
    's.act': 'label L0 += any',
  });
  expect(JSON.parse(command('s.act --kb k.kb --format json', { cwd }).stdout).results).toHaveLength(5000);
  const script = '"$0" "$1" s.act --kb k.kb --format json | head -c 1; exit "${PIPESTATUS[0]}"';
  expect(spawnSync('bash', ['-c', script, process.execPath, CLI], { cwd, encoding: 'utf8' })).toMatchObject({
    status: 1,
    stderr: '',
  });
});

test.each(['org-chart', 'access-control', 'billing'])('the example %s', (name) => {
  expect(command(`actions/${name}.act --kb constraints/${name}.kb --no-repair`)).toMatchSnapshot();
});
