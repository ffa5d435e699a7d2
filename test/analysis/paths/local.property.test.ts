// The examples are from Buneman, Fan and Weinstein, "Interaction between path and type constraints".
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { localInclusions } from '../../../src/analysis/paths/local/inclusions.js';
import { Budget } from '../../../src/solver/budget.js';
import { implies } from '../../support/library.js';
import { forAll } from '../../support/property.js';
import { constraintsOf, expectAgreement, written } from './buneman.js';

const inclusions = (prefix) =>
  [
    [['book', 'author'], ['person']],
    [['person', 'wrote'], ['book']],
    [['book', 'ref'], ['book']],
  ].map(([left, right]) => written({ prefix, left, right }));
const inverses = (prefix) =>
  [
    ['book', 'author', 'wrote'],
    ['person', 'wrote', 'author'],
  ].map(([set, left, right]) =>
    written({ prefix: [...prefix, set], left: [left], right: [right], isBackward: true }),
  );
const twoReferences = { left: ['book', 'ref', 'ref'], right: ['book'] };
const answers = async (premises, goals) =>
  (await implies(premises, goals.map(written), { explain: true })).results;

test('section 4.1: a reference of a reference is a book', async () => {
  expect(await answers([...inclusions([]), ...inverses([])], [twoReferences])).toMatchObject([
    { verdict: 'implied', uses: ['c2'] },
  ]);
});

test('section 4.2: the same in one local database, whatever holds in another', async () => {
  const [db1, db2] = ['db1', 'db2'].map((name) => ['site', name]);
  const goals = [
    { ...twoReferences, prefix: db1 },
    { ...twoReferences, prefix: db2 },
    { prefix: db1, left: ['book'], right: ['person', 'wrote'] },
  ];
  const method = 'local-inclusions';
  expect(await answers([...inclusions(db1), ...inverses(db2)], goals)).toMatchObject([
    { verdict: 'implied', method, uses: ['c2'] },
    { verdict: 'refuted', method },
    { verdict: 'refuted', method },
  ]);
});

test('Definition 4.1 admits constraints on other prefixes that do matter, against Lemma 6.4', async () => {
  const premises = [
    { left: 'k', right: '' },
    { prefix: 'b', left: 'c', right: 'd' },
  ].map(written);
  expect(await answers(premises, [{ prefix: 'k', left: 'bc', right: 'bd' }])).toMatchObject([
    { verdict: 'implied' },
  ]);
});

test('a path that only returns is the empty path where it exists, which rewriting alone misses', async () => {
  const local = ([left, right]) => ({ prefix: 'k', left, right });
  const premises = [
    ['a', 'b'],
    ['b', ''],
  ]
    .map(local)
    .map(written);
  expect(
    await answers(
      premises,
      [
        ['a', 'aa'],
        ['', 'a'],
        ['b', 'a'],
      ].map(local),
    ),
  ).toMatchObject(
    ['implied', 'refuted', 'refuted'].map((verdict) => ({ verdict, method: 'local-inclusions' })),
  );
});

const word = (minLength, maxLength) => fc.array(fc.constantFrom('a', 'b'), { minLength, maxLength });
const local = fc.record({ prefix: fc.constant('pk'), left: word(1, 2), right: word(0, 2) });
const elsewhere = fc.oneof(
  fc.record({
    prefix: fc.constantFrom('pa', 'pbk'),
    left: word(0, 2),
    right: word(0, 2),
    isBackward: fc.boolean(),
  }),
  fc.constant({ prefix: 'p', left: '', right: 'kk' }),
);

test('every question of the class is decided, as the solvers decide it', async () => {
  const kinds = new Set();
  const arbitraries = [
    fc.array(local, { minLength: 2, maxLength: 4 }),
    fc.array(elsewhere, { maxLength: 2 }),
    local,
  ];
  await forAll(40, arbitraries, (here, others, wanted) => {
    const [goal, ...premises] = constraintsOf([wanted, ...here, ...others].map(written));
    const decision = localInclusions(premises, { budget: new Budget(), explain: true })(goal);
    if (expectAgreement(decision, premises, goal)) kinds.add(decision.kind);
  });
  expect(kinds.size).toBe(2);
});
