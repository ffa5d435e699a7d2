import { describe, expect, test } from 'vitest';
import { command, folderWith } from '../../support/command.js';
import { check, errorOf, implies, kbFile, repeat, valid } from '../../support/library.js';
import { bound, equal, extract, follow, graphOf, path, within } from './words.js';

const answers = async (kb, goals) =>
  (await implies(kb, goals)).results.map(({ verdict, method }) => `${verdict} ${method}`);

describe('André, Caron, Debarbieux, Roos and Tison, "Extraction and Implication of Path Constraints"', () => {
  test('Example 1: the constraints of a graph', async () => {
    const { kb } = await extract(graphOf('0a0', '0a2', '0b1', '2b0'));
    const listed = [
      ...['aba=a', 'a=aa', 'abb=b', 'bb=ba'].map((pair) => equal(...pair.split('='))),
      ...['<a', '<ab', 'b<ab', 'ba<', 'ba<a', 'ba<ab', 'ba<b'].map((pair) => within(...pair.split('<'))),
    ];
    expect((await implies(kb, listed)).verdict).toBe('implied');
    expect((await implies(listed, kb)).verdict).toBe('implied');
  });

  test('Example 2: a word within a union need be within neither part', async () => {
    const goals = [within('a', 'b'), within('a', 'c'), within('ad', 'bd|cd')];
    expect(await answers([within('a', 'b|c')], goals)).toEqual([
      'refuted rooted-paths',
      'refuted rooted-paths',
      'implied rooted-paths',
    ]);
  });

  test('Example 3: ancestors', async () => {
    const kb = [within('ab*', 'ba'), within('b+', 'a'), within('a(aa)*b', 'a')];
    const goals = [
      within('bb', 'ba'),
      within('aaab+', 'ba'),
      within('bab', 'aab'),
      within('ba', 'a'),
      within('a+', 'b'),
    ];
    expect(follow(kb, goals)).toEqual([true, true, true, false, false]);
    expect(await answers(kb, goals)).toEqual(
      follow(kb, goals).map((follows) => `${follows ? 'implied' : 'refuted'} word-inclusions`),
    );
  });

  const EQUALITIES = 'a=bba b=c cb=dd d=e fa=aa ed=f e=f aa=bba'
    .split(' ')
    .map((pair) => equal(...pair.split('=')));

  test('Examples 4 and 5: classes of words', async () => {
    const goals = [
      equal('aaa', 'bba'),
      equal('aaac', 'bbac'),
      equal('a', 'fa'),
      equal('fd*', 'f'),
      equal('a', 'b'),
    ];
    expect(await answers(EQUALITIES, goals)).toEqual([
      ...Array(4).fill('implied word-equalities'),
      'refuted word-equalities',
    ]);
  });

  test('Example 6: bounds', async () => {
    expect(await bound(path('a+b'), EQUALITIES)).toMatchObject({ path: 'a / b', method: 'word-equalities' });
    expect((await bound('f+', EQUALITIES)).verdict).toBe('unbounded');
    expect((await implies(EQUALITIES, [equal('a+b', 'bbab'), equal('f+', 'cbf*')])).verdict).toBe('implied');
  });

  test('a word within the empty word implies more than rewriting shows', async () => {
    expect(await answers([within('a', ''), within('b', 'c')], [within('ab', 'ac')])).toEqual([
      'implied rooted-paths',
    ]);
  });
});

describe('implies', () => {
  test.each([
    'constraint c: path a / b within c from {root, other}',
    'constraint c: path [{root}] / a / b within [{root}] / c',
    'constraint c: every some(^(a / b), {root}) is some(^c, {root})',
    'constraint c: root is only(a / b, some(^c, {root}))',
    'constraint c: no A and (path a / [any] / b within c from {root} and no B)',
    'define edge ab = a / b define label Top = {root} constraint c: path ab within c from Top',
  ])('reads `%s` as an inclusion', async (kb) => {
    expect(await answers(kb, [within('abd', 'cd'), within('c', 'ab')])).toEqual([
      'implied word-inclusions',
      'refuted word-inclusions',
    ]);
  });

  test.each([
    [[within('a', ''), 'root -[a]-> root'], within('aaa', 'a'), 'implied word-equalities'],
    [[within('a', 'b'), 'no some(c)'], within('c', 'b'), 'implied tableau'],
    [['path a within b from {other}'], within('a', 'b'), 'refuted word-inclusions'],
    [['path a within ^b', 'path b within c'], 'path ^a within c', 'implied simple-paths'],
    [['path a / a within a'], 'path a / a / a within a', 'implied weakening'],
    [['path a / a within a'], 'path a within a / a', 'refuted search'],
  ])('from %j, `%s` is %s', async (kb, goal, answer) => {
    expect(await answers(kb, [goal])).toEqual([answer]);
  });

  test('a counterexample is a smallest one', async () => {
    const [{ counterexample }] = (await implies([equal('ab', 'ba')], [within('aabb', 'c')])).results;
    expect([counterexample.before.nodes.length, counterexample.minimal]).toEqual([1, true]);
  });

  test('among many premises, a proof names only those that it needs', async () => {
    const kb = repeat(
      1100,
      (index) => `constraint c${index}: path e${index} within e${index + 1} from {root}`,
    );
    const goals = ['path e500 / x within e503 / x from {root}', 'path e1090 within e7 from {root}'];
    const [proof, refutation] = (await implies(kb, goals, { explain: true })).results;
    expect([proof.uses, refutation.verdict]).toEqual([['c500', 'c501', 'c502'], 'refuted']);
  });

  test('words may be long', async () => {
    const long = 'ab'.repeat(5000);
    expect(await answers([equal('ab', '')], [equal(long, '')])).toEqual(['implied word-equalities']);
  });
});

describe('paths extract', () => {
  // Words tell apart all 2 ** 20 sets of the chain's nodes.
  const chain = Array.from({ length: 20 }, (_, at) =>
    ['a', 'b'].map((type) => [`${at + 1}`, type, `${at + 2}`]),
  );
  const EXPONENTIAL = graphOf('0a0', '0b0', '0a1', ...chain.flat());

  test('refuses too large a result, and a depth makes it small', async () => {
    expect(await errorOf(extract(EXPONENTIAL))).toMatch(/more than 10,000 different sets[^]*--depth 13/);
    expect((await extract(EXPONENTIAL, { depth: 2 })).kb).toContain('of at most 2 steps each');
  });

  test('the root is a name, or else an id', async () => {
    expect((await extract(graphOf('0a1'), { root: '1' })).kb).toContain('from {`1`}');
    expect(await errorOf(extract(graphOf(), { root: 'top' }))).toContain(
      '`top` is neither a name nor the id',
    );
  });

  test('a graph without edges gives a file that can be read', async () => {
    expect((await check((await extract(graphOf())).kb, graphOf())).verdict).toBe('holds');
  });
});

describe('paths bound', () => {
  test.each([
    ['a*', [within('aa', 'a')], { path: 'a?', method: 'unrolling' }],
    ['up', 'define edge up = ^a+ constraint c: no some(a / a / a)', { path: '^(a / a?)' }],
    ['[!some(a*, A)]', ['no some(a / a)'], { path: '[!some(a?, A)]' }],
    ['a* / [none]', [equal('b', 'c')], { path: '[none]' }],
    [
      'b / a*',
      [within('aa', 'a')],
      { verdict: 'unknown', reason: expect.stringContaining('up to 16 times') },
    ],
    // The equality alone leaves it unbounded.
    ['a*', [equal('b', 'c'), 'no some(a)'], { path: '[any]' }],
  ])('of `%s` under %j', async (written, kb, expected) => {
    expect(await bound(written, kb)).toMatchObject(expected);
  });

  test.each([
    ['a b', ['no A'], 'expected the end of the path, found `b`'],
    ['[{$x}]', ['no A'], 'cannot use the parameter `$x`'],
    ['a*', ['exists A', 'no A'], 'no graph satisfies'],
  ])('rejects `%s` under %j', async (written, kb, message) => {
    expect(await errorOf(bound(written, kb))).toContain(message);
  });
});

test.each([
  ['bound a* --kb k.kb --root root', 0],
  ['bound b* --kb k.kb --root root', 1],
  ['bound b* --kb k.kb --root root --timeout 1e-9', 3],
  ['extract --graph g.json --root root', 0],
  ['extract --graph g.json --root root --timeout 1e-9', 3],
  ['extract --graph g.json --root root --depth 0', 2],
])('`paths %s` exits with %i', (args, status) => {
  const cwd = folderWith({
    'k.kb': kbFile([equal('aa', 'a')]).content,
    'g.json': JSON.stringify(graphOf('0a1')),
  });
  const run = command(`paths ${args} --format json`, { cwd });
  expect(run.status).toBe(status);
  if (status !== 2) valid(JSON.parse(run.stdout));
});
