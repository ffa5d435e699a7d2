import { describe, expect, test } from 'vitest';
import { readKnowledgeBase } from '../../src/language/knowledge-base.js';
import { apply, check, errorOf, kbFile, read, sat, verify } from '../support/library.js';

const parsed = (statement) =>
  readKnowledgeBase({ name: 'k.kb', text: `constraint c: ${statement}` }).constraints[0].statement;

test.each([
  ['exists !A & B | C & D', 'exists ((!A) & B) | (C & D)'],
  ['exists some(^r* / s & t \\ u | v)', 'exists some(((((^(r*)) / s) & t) \\ u) | v)'],
  ['exists some(r \\ s & t)', 'exists some((r \\ s) & t)'],
  [
    'not exists A and no B or no C implies no D implies no E',
    '(((not exists A) and no B) or no C) implies (no D implies no E)',
  ],
  ['a is A | B', 'exists {a} & (A | B)'],
  ['a -[r / [A]]-> b', 'a is some(r / [A], {b})'],
  ['a != b', 'not a is {b}'],
  ['exists only(r, A)', 'exists !some(r, !A)'],
  ['exists exactly(2, r)', 'exists atleast(2, r, any) & !atleast(3, r)'],
  ['exists some(r+ | s?)', 'exists some((r / r*) | ([any] | s))'],
  ['exists some({a -> b})', 'exists some([{a}] / anywhere / [{b}])'],
  ['exists has(.in) & .`a b` >= -1', 'exists has(.`in`) & .`a b`>=-1'],
  ['exists some(same) & string', 'exists some(`same`) & `string`'],
  ['no A // and more', '/* a\ncomment */ no /**/ A;'],
])('`%s` is `%s`', (written, explicit) => {
  expect(parsed(written)).toBe(parsed(explicit));
});

describe('files as people save them', () => {
  const kb =
    '// Größen\nconstraint größe: every Café is some(`führt zu`, 课程)\nconstraint b: no Flag & Café\n';
  const script = 'action Lösche($é) {\n  label 课程 -= {$é} // fertig\n}\n';
  const graph = JSON.stringify(
    { nodes: [{ id: 'é', labels: ['Café', '课程'] }], edges: [{ from: 'é', type: 'führt zu', to: 'é' }] },
    null,
    1,
  );
  const utf16 = (text) => Buffer.from(text, 'utf16le');
  const outsideQuotes = (space) => (text) =>
    text.replace(/`.*?`|".*?"| /g, (match) => (match === ' ' ? space : match));
  const essence = ({ results }) =>
    results.map(({ action, constraint, verdict, location, counterexample: example }) => [
      [action, constraint, verdict, location?.line],
      [example?.params, example?.before, example?.step.line],
    ]);

  test.each([
    ['UTF-8 with a BOM', (text) => Buffer.from(`\uFEFF${text}`)],
    ['UTF-16LE', (text) => utf16(`\uFEFF${text}`)],
    ['UTF-16BE', (text) => utf16(`\uFEFF${text}`).swap16()],
    ['UTF-16LE without a BOM', utf16],
    ['UTF-16BE without a BOM', (text) => utf16(text).swap16()],
    ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
    ['CR', (text) => text.replaceAll('\n', '\r')],
    ['non-breaking spaces', outsideQuotes('\u00A0')],
    ['tabs', outsideQuotes('\t')],
    ['NFD', (text) => text.normalize('NFD')],
    ['a final Ctrl-Z', (text) => `${text}\x1A`],
  ])('%s', async (_, save) => {
    const clean = essence(await verify(script, kb));
    expect(clean.map(([[, , verdict]]) => verdict)).toEqual(['violated', 'preserved']);
    expect(essence(await verify(save(script), kb))).toEqual(clean);
    expect(essence(await verify(script, save(kb)))).toEqual(clean);
    const after = (await apply(script, save(graph), { params: { é: 'é' } })).graph;
    expect([(await check(kb, save(graph))).verdict, (await check(kb, after)).verdict]).toEqual([
      'holds',
      'violated',
    ]);
  });

  test('a legacy code page is refused at its first odd byte', async () => {
    expect(await errorOf(sat(Buffer.from('constraint c:\n no Café', 'latin1')))).toContain(
      'not valid UTF-8\n  --> k.kb:2:8',
    );
  });
});

describe('abbreviations and imports', () => {
  const files = {
    'base.kb': 'define label Staff = Employee | Manager\nconstraint base: no Staff & Guest',
    'left.kb': 'import "base.kb"',
    'right.kb': 'import "base.kb" define edge boss = [Staff] / REPORTS_TO',
    'ping.kb': 'import "pong.kb"',
    'pong.kb': '\nimport "ping.kb"',
    'broken.kb': 'constraint c: no',
  };
  const readImport = (path) => {
    if (!(path in files)) throw new Error('there is no such file');
    return kbFile(files[path], path);
  };

  test('a file that is imported twice counts once, and scripts see its abbreviations', async () => {
    const { results } = await verify('label Guest += some(boss)', 'import "left.kb"; import "right.kb"', {
      readImport,
    });
    expect(results.map(({ constraint, verdict, location }) => [constraint, verdict, location.file])).toEqual([
      ['base', 'violated', 'base.kb'],
    ]);
    expect((await verify('label Guest += !Staff', 'import "left.kb"', { readImport })).verdict).toBe(
      'preserved',
    );
  });

  test('bad imports are reported where they stand', async () => {
    const errors = await Promise.all(
      ['ping.kb', 'gone.kb', 'broken.kb'].map((path) => errorOf(sat(`import "${path}"`, { readImport }))),
    );
    expect(errors.join('')).toMatchSnapshot();
  });

  test('the two files of a run cannot silently disagree about an abbreviation', async () => {
    const pre = 'define label X = A constraint c: no X';
    expect(
      await errorOf(verify('label B += X', pre, { post: 'define label X = B constraint c: no X' })),
    ).toContain('two different definitions');
    expect((await verify('label B += A', pre, { post: ['no X'] })).warnings[0].message).toContain(
      'is a plain label here',
    );
  });
});

describe('bad input has a place and a hint', () => {
  test.each([
    '',
    '// nothing\ndefine label A = B',
    'every A is B',
    'constraint c every A is B',
    'constraint c: every A is',
    'constraint c: EVERY A is B',
    'constraint c: every A and B is C',
    'constraint c: every A is B and C',
    'constraint c: no A && B',
    'constraint c: no :Person',
    'constraint c: no some(path)',
    'constraint unique: no A',
    'constraint c: no some(then)',
    'constraint c: no some(r, A\nconstraint d: no B',
    'constraint c: no only(r)',
    'constraint c: no atmost(1.5, r)',
    'constraint c: no .k = 9223372036854775808',
    "constraint c: no .k = 'a",
    'constraint c: no .k = "\\q"',
    'constraint c: no .k = null',
    'constraint c: no .k :: text',
    'constraint c: every A is .k IS NOT NULL',
    'constraint c: every A is n.k IS NULL',
    'constraint c: every A is .k IS :: STRING NOT NULL',
    'constraint c: every edge r is .k IS :: LIST<ZONED DATETIME>',
    'constraint c: every A is .k :: INTEGER',
    'constraint c: every A is .k <> 1',
    "constraint c: every A is .k STARTS WITH 'x'",
    'constraint c: every A is .k =~ "(?=a)b"',
    'constraint c: every A is .k =~ "(a{1000}){1000}"',
    'constraint c: every A is .k :: list<list>',
    'constraint c: every edge r is A',
    'constraint c: no A and keep B',
    'constraint c: keep B and no A',
    'constraint c: no .k = $p',
    'parameter $p :: {a: date}\nconstraint c: keep .k = $p',
    'parameter $p :: date\nparameter $p :: date',
    'parameter $p :: string\nconstraint c: no .k = $p',
    'define edge up = r+\nconstraint c: no parallel up',
    'constraint c: no some(PART-OF)',
    'constraint c: no `A',
    'constraint c: no A /* never closed',
    'constraint c: no 课程 \x1b[31m',
    'constraint c: no {$x}',
    'constraint c: no A\nconstraint c: no B',
    'define label A = B\ndefine label A = C',
    'constraint c: no A\ndefine label A = B',
    'define edge r = r / r',
  ])('in the constraints %j', async (text) => {
    expect(await errorOf(sat(text))).toMatchSnapshot();
  });

  test.each([
    '/* nothing */',
    'label A = B',
    'label A += $x',
    'label Staff += A',
    'MATCH (n) DELETE n',
    'label A += B\naction X() { }',
    'action X() { }\nlabel A += B',
    'action X() { label A += B',
    'action X($a) { label A += {$b} }',
    'action X($a, $a) { }',
    'action X() { }\naction X() { }',
    'action X() { if exists A { create $n } label A += {$n} }',
    'action X($n) { create $n }',
    'create $n create $n',
    'if exists A { } else { } else { }',
  ])('in the script %j', async (text) => {
    expect(await errorOf(verify(text, 'define label Staff = A constraint c: no A'))).toMatchSnapshot();
  });

  test('a run without a script is an error', async () => {
    const kb = read('constraints/uni.kb');
    expect(await errorOf(verify('', kb, { scripts: [] }))).toContain('there is no script');
  });
});
