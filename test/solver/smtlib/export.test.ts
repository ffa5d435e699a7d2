import { expect, test } from 'vitest';
import { exportSmtlib } from '../../../src/api/export.js';
import { command, folderWith } from '../../support/command.js';
import { errorOf, kbFile, repeat } from '../../support/library.js';
import { askZ3 } from './z3.js';

const exported = async (content, kb, post, name = 's.act') =>
  (
    await exportSmtlib({
      scripts: [{ name, content }],
      kb: kbFile(kb),
      post: post && kbFile(post, 'post.kb'),
    })
  ).text;

const REPARENT = 'edge r -= [{$x}] / r; edge r += {$x -> $y}';

test.each([
  ['the empty graph', 'label A += any', ['no any'], ['exists A', 'no A'], ['sat', 'unsat']],
  ['a parameter, which needs a node', 'label A += {$x}', ['no B'], ['exists A'], ['unsat']],
  ['a created node', 'create $n', ['every any is A'], ['exists any', 'every any is A'], ['unsat', 'sat']],
  ['a deleted name', 'delete A', ['a is B'], ['a is B', 'no A'], ['sat', 'unsat']],
  [
    'integers and floats',
    'label A += .k > 0 & .k < 1',
    ['no A'],
    ['no A & .k :: integer', 'no A'],
    ['unsat', 'sat'],
  ],
  ['NaN', 'label A += has(.k)', ['no A'], ['every A is loop(same(.k))'], ['sat']],
  ['1 and 1.0', 'set .k = 1 on A; set .j = 1.0 on A', ['no B'], ['every A is loop(same(.k, .j))'], ['unsat']],
  [
    'counts',
    'edge r += {$x -> $y}',
    ['no atleast(2, r)'],
    ['no atleast(3, r)', 'no atleast(2, r)'],
    ['unsat', 'sat'],
  ],
  [
    'induction',
    `require $y is A and not $y -[r*]-> $x; ${REPARENT}`,
    ['every A is some(r*, B)'],
    undefined,
    ['unsat'],
  ],
])('%s', async (_, script, kb, post, answers) => {
  expect([...askZ3(await exported(script, kb, post)).values()]).toEqual(answers);
});

test('any name stays text, and distinct', async () => {
  const kb = 'constraint `a") (exit) ;|\\é`: no `x y` & !`x%0020y`\nconstraint untouched: no assert';
  expect([...askZ3(await exported('label `x y` += `x%0020y` | `|`', kb))]).toEqual([
    ['s a%0022%0029%0020%0028exit%0029%0020%003b%007c%005c%00e9', 'sat'],
  ]);
});

test('a long script gives a text of linear size', async () => {
  const script = repeat(1000, (index) => `label A += some(r, A & B${index})`);
  expect((await exported(script, ['no A'])).length).toBeLessThan(20 * script.length);
});

test('huge counts and Cypher are refused', async () => {
  expect(await errorOf(exported('label A += any', ['no atleast(101, r)']))).toMatch(
    /more than 100 nodes.*k\.kb:1/s,
  );
  expect(await errorOf(exported('CREATE (:A)', ['no A'], undefined, 'm.cypher'))).toMatch(
    /needs an `.act` script/,
  );
});

test('the command prints one script for all its files', () => {
  const cwd = folderWith({ 'k.kb': 'constraint c: no A', 'a.act': 'label A += B', 'b.act': 'label A -= B' });
  const { status, stdout } = command('export a.act b.act --kb k.kb --to smtlib', { cwd });
  expect([status, Object.fromEntries(askZ3(stdout))]).toEqual([0, { 'a c': 'sat', 'b c': 'unsat' }]);
  expect(command('export a.act --kb k.kb', { cwd }).status).toBe(2);
});
