import { describe, expect, test } from 'vitest';
import { check, errorOf, implies, read, repeat, sat, verdictsOf, verify } from '../support/library.js';

const verdict = async (...args) => (await verify(...args)).verdict;

describe('the empty graph and names', () => {
  test('the empty graph is a model unless a name needs a node', async () => {
    expect((await sat(['no any'])).model.nodes).toEqual([]);
    expect((await sat(['no any', 'every {a} is {a}'])).conflict.map(({ constraint }) => constraint)).toEqual([
      'c0',
      'c1',
    ]);
    expect((await implies(['no A'], ['exists any'])).results[0].counterexample.before.nodes).toEqual([]);
    expect((await implies(['no A & {a}'], ['exists any'])).verdict).toBe('implied');
  });

  test('a counterexample binds every term, used or not', async () => {
    const { results } = await verify('action A($unused, $x) { label A += {$x} | {b} & none }', [
      'no A',
      'a = a',
    ]);
    const { params, before } = results[0].counterexample;
    expect([params, before.names]).toEqual([
      { unused: 'n1', x: 'n1' },
      { a: 'n1', b: 'n1' },
    ]);
  });

  test('a name in backticks is never a parameter', async () => {
    expect(await verdict('label A += {$x}', ['every A is {`$x`}'])).toBe('violated');
  });

  test('a name denotes nothing once its node is deleted', async () => {
    const post = ['no {root}', 'root != root', 'not root is any'];
    expect(await verdict('delete {root}', ['root is Top'], { post })).toBe('preserved');
    expect((await verify('delete {root}', ['root is Top'])).results[0].counterexample.after.names).toEqual({
      root: null,
    });
  });

  test('a condition is read once, before its branch runs', async () => {
    const script = 'if exists A { label A -= A; label B += any } else { label C += any }';
    expect(await verdict(script, ['exists A', 'no C'], { post: ['every any is B & !C'] })).toBe('preserved');
  });
});

describe('values', () => {
  test.each([
    ['.k = 1', '.k = 1.0', 'implied'],
    ['.k = 1', '.k :: integer', 'refuted'],
    ['.k = 1.5', '.k :: float', 'implied'],
    ['.k :: integer & .k > 1 & .k < 3', '.k = 2', 'implied'],
    ['.k > 1 & .k < 3', '.k = 2', 'refuted'],
    ['.k :: integer', '.k <= 9223372036854775807 & .k >= -9223372036854775808', 'implied'],
    ['.k :: integer', '.k < 9223372036854775807', 'refuted'],
    ['.k = 9007199254740993', '.k :: integer & !(.k = 9007199254740992)', 'implied'],
    ['.k > 1.0 & .k < 1.0000000000000002', 'none', 'implied'],
    ['.k > 1.0 & .k < 1.0000000000000004', 'none', 'refuted'],
    ['.k > 1.7976931348623157e308', 'none', 'refuted'],
    ['.k = 0', '.k = -0.0', 'implied'],
    ['.k :: boolean', '.k in [true, false]', 'implied'],
    ['.k :: float', '.k < 0 | .k >= 0', 'refuted'],
    ['has(.k)', '.k :: integer | .k :: float | .k :: string | .k :: boolean', 'refuted'],
    ['!(.k = "a")', 'has(.k)', 'refuted'],
    ['.k = "1"', '!(.k = 1)', 'implied'],
    ['.k :: string', '.k in ["a", "b", "c"]', 'refuted'],
  ])('every %s is %s: %s', async (subject, predicate, expected) => {
    expect((await implies(['no none'], [`every ${subject} is ${predicate}`])).verdict).toBe(expected);
  });

  test('1 and 1.0 are one key, and there are only two booleans', async () => {
    expect(
      (await sat(['unique any by .k', 'exists .k = 1 & .k :: integer', 'exists .k = 1 & .k :: float']))
        .verdict,
    ).toBe('unsatisfiable');
    const flags = (count) => [
      'unique A by .k',
      'every A is .k :: boolean',
      `exists atleast(${count}, anywhere, A)`,
    ];
    expect([(await sat(flags(2))).verdict, (await sat(flags(3))).verdict]).toEqual([
      'satisfiable',
      'unsatisfiable',
    ]);
  });
});

describe('beyond ZOI', () => {
  test.each([
    ['edge r -= r / [B]', 'preserved'],
    ['edge r -= s / s*', 'preserved'],
    ['delete B', 'preserved'],
    ['require $a is atmost(999, r); edge r += {$a -> $b}', 'preserved'],
    ['require $a -[r]-> $c; edge r -= {$a -> $c}; edge r += {$a -> $b}', 'preserved'],
    ['require $a is atmost(996, r); edge r += {$a -> $b, $a -> $c, $a -> $d, $a -> $e}', 'preserved'],
    ['edge r += {$a -> $b}', 'violated'],
    ['create $n; edge r += {$a -> $n}', 'violated'],
  ])('atmost(1000, r) under `%s` is %s', async (script, expected) => {
    expect(await verdict(script, ['every A is atmost(1000, r)'])).toBe(expected);
  });

  test.each([
    [['every A is atmost(300, r) & atmost(400, s)'], 'every A is atmost(700, r | s)'],
    [['every A is atmost(1000, r)', 'path s within r'], 'every A is atmost(1000, s)'],
    [['path r / r within r'], 'path r / r / r within r'],
    [['acyclic r', 'path s within r+'], 'no loop(s)'],
    [['acyclic IN', 'every Folder is {root} | some(IN, Folder)'], 'every Folder is some(IN*, {root})'],
    [['acyclic r', 'every A is some(^r, A)'], 'no A'],
    [['unique A | B by .k'], 'unique A by .k, .j'],
  ])('%j implies %s', async (premises, goal) => {
    expect((await implies(premises, [goal])).verdict).toBe('implied');
  });

  // Only an infinite graph has a first node and a successor for every node that no other node shares.
  const endless = ['every A is some(r, A) & atmost(1, ^r)'];

  test('`unknown` says what stands in the way, what was tried and what to do', async () => {
    const report = await verify('label Flag += A & !some(^r)', [...endless, 'no Flag'], {
      timeoutSeconds: 20,
    });
    const { verdict: found, reason, help, obstacle } = report.results[1];
    expect([report.verdict, report.reason, found]).toEqual(['unknown', reason, 'unknown']);
    expect(reason).toMatch(
      /^`atmost\(1, \^r\)` at k.kb:1:1 is of a kind for which a proof cannot always be found/,
    );
    expect(reason).toMatch(/no counterexample has \d+ nodes or fewer/);
    expect([help.includes('--timeout'), obstacle.line]).toEqual([true, 1]);
  });

  test('a violation wins over `unknown`, and is found beside a question that never ends', async () => {
    const report = await verify(
      'label Flag += A & !some(^r); label B += any',
      [...endless, 'no Flag', 'no B'],
      { timeoutSeconds: 5 },
    );
    expect([report.verdict, await verdictsOf(report)]).toEqual([
      'violated',
      ['preserved', 'unknown', 'violated'],
    ]);
  });
});

describe('time limits', () => {
  test('a limit that has passed gives `unknown`, never a guess', async () => {
    const folder = 'fixtures/cases/zoi/counter-6-bits';
    const report = await verify(read(`${folder}/script.act`), read(`${folder}/pre.kb`), {
      timeoutSeconds: 1e-9,
    });
    const open = report.results.filter(({ constraint }) => constraint === 'no_flag');
    expect(open.map(({ reason }) => reason)).toEqual(Array(2).fill('the time limit of 1e-9 s was reached'));
    expect((await check(['no !A'], { nodes: [{ id: 'n' }] }, { timeoutSeconds: 1e-9 })).verdict).toBe(
      'unknown',
    );
  });
});

describe('guards against a false sense of safety', () => {
  const conflicting = [
    'every A is B',
    'every C is D',
    'exists A',
    'disjoint(A, C)',
    'every B is some(r, Gone)',
    'no Gone',
  ];

  test('constraints that no graph satisfies are an input error that names a minimal conflict', async () => {
    const message = 'no graph satisfies these constraints together: `c0`, `c2`, `c4`, `c5`\n';
    expect(await errorOf(verify('label A += A', conflicting))).toContain(message);
    expect(await errorOf(verify('label A += A', ['no A'], { post: conflicting }))).toContain(message);
    expect(await errorOf(implies(conflicting, ['no A']))).toContain(message);
    const { verdict: found, conflict, minimal } = await sat(conflicting);
    expect([found, conflict.map(({ constraint }) => constraint), minimal]).toEqual([
      'unsatisfiable',
      ['c0', 'c2', 'c4', 'c5'],
      true,
    ]);
  });

  test('`explain` names the constraints that a proof needs, and no others', async () => {
    const kb = ['every A is B', 'every B is C', 'every D is C', 'every A is C | D', 'no E'];
    const { results } = await verify('label D += A', kb, {
      explain: true,
      post: ['every D is C', 'no E', 'every A is D'],
    });
    expect(results.map(({ uses }) => uses)).toEqual([['c2', 'c3'], ['c4'], []]);
  });

  const warningsOf = async (...args) =>
    (await verify(...args)).warnings.map(({ message, location }) => `${location.line}: ${message}`);

  test('a `require` that can never hold gets a warning', async () => {
    expect(
      await warningsOf('require $x is A\nlabel B -= {$x}\nrequire $x is B | C\nrequire exists A', [
        'disjoint(A, C)',
      ]),
    ).toEqual([
      '3: this `require` can never hold: every run of `s` aborts, so it preserves everything without doing anything',
    ]);
    expect(await warningsOf('if $x is A { require $x is C }', ['disjoint(A, C)'])).toEqual([]);
    expect(await warningsOf('label A += {$x}', ['no any'])).toEqual([
      '1: `s` can never run, so it preserves everything without doing anything',
    ]);
  });

  test.each([
    ['label Cuorse += any', 'the label `Cuorse` appears only once, and is very like `Course`'],
    ['label course += any', 'the label `course` appears only once, and is very like `Course`'],
    ['label Courses += any', 'the label `Courses` appears only once, and is very like `Course`'],
    ['label X += Ofered', 'the label `Ofered` appears only once, and is very like `Offered`'],
    ['edge PART_0F += PART_OF', 'the edge type `PART_0F` appears only once, and is very like `PART_OF`'],
    ['edge PARTOF += PART_OF', 'the edge type `PARTOF` appears only once, and is very like `PART_OF`'],
    ['set .emial = null on Course', 'the property `emial` appears only once, and is very like `email`'],
    ['label Level2 += A | B', undefined],
    ['label Cuorse += Cuorse', undefined],
    ['edge course += PART_OF', undefined],
  ])('`%s` warns: %s', async (script, expected) => {
    const kb =
      'define label Offered = Course\nconstraint c: every Course & Level1 is some(PART_OF) | has(.email)';
    expect(await warningsOf(script, kb)).toEqual(expected ? [`1: ${expected}`] : []);
  });
});

describe('no blow-up', () => {
  test.each([
    ['on one label', (i) => `if exists A & G${i} { label A += some(r, A) } else { label A -= H${i} }`],
    [
      'on one edge type',
      (i) =>
        `if $a${i} is B and $b${i} is B { edge r += {$a${i} -> $b${i}} } else { edge r -= [{$a${i}}] / r }`,
    ],
    [
      'that read what the last one wrote',
      (i) => `if $x is some(r*, A & G${i}) { edge r += ^r; label A += {$x} & B } else { edge r -= r / [A] }`,
    ],
  ])('40 conditionals in a row, %s', async (_, conditional) => {
    const script = `${repeat(40, conditional)}\nlabel C += A`;
    const kb = ['every A is B', 'edge r: B -> B', 'no C'];
    expect(await verdictsOf(verify(script, kb))).toEqual(['preserved', 'preserved', 'violated']);
  });
});

describe('long scripts under a star', () => {
  const rooted = ['every Folder is some(IN*, {root})'];
  const move = (i, guard = `and not $y${i} -[IN*]-> $x${i}`) =>
    `if $x${i} is Folder & !{root} and $y${i} is Folder ${guard} { edge IN -= [{$x${i}}] / IN; edge IN += {$x${i} -> $y${i}} }`;

  test('40 guarded moves are proved, and one unguarded move among them is found', async () => {
    expect((await verify(repeat(40, move), rooted, { explain: true })).results[0]).toMatchObject({
      verdict: 'preserved',
      uses: ['c0'],
    });
    expect(
      await verdict(`${repeat(20, move)}\n${move(20, '')}\n${repeat(20, (i) => move(i + 21))}`, rooted),
    ).toBe('violated');
  });

  test('40 guarded deletions are proved', async () => {
    const script = repeat(40, (i) => `if $x${i} is !some(^r*, A) { delete {$x${i}} }`);
    expect(await verdict(script, ['every A is some(r*, B)'])).toBe('preserved');
  });

  test('a regression that outgrows the time limit is `unknown`', async () => {
    const script = repeat(
      150,
      (i) => `create $n${i}; label Folder += {$n${i}}; edge IN += {$n${i} -> $p${i}, $q${i} -> $n${i}}`,
    );
    expect((await verify(script, rooted, { timeoutSeconds: 0.5 })).reason).toMatch(/limit/);
  });
});

test('`implies` warns where no graph is left to check', async () => {
  const { verdict: found, warnings } = await implies(['no any'], ['exists any', 'root is any']);
  expect([found, warnings.map(({ message }) => message)]).toEqual([
    'implied',
    ['everything follows, as there is no graph to check'],
  ]);
});

test('a large count has a model', async () => {
  expect((await sat(['exists atleast(200, r)'])).model.edges).toHaveLength(200);
});
