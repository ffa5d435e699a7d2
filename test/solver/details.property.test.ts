// The solvers on single edges, comparisons, types and regular expressions. Each case is made from its model.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Evaluator } from '../../src/graph/evaluate.js';
import { passesTest, somePasses } from '../../src/graph/value-tests.js';
import { matcherOf } from '../../src/logic/regex/matcher.js';
import { normalize } from '../../src/logic/symbolic-state.js';
import * as t from '../../src/logic/terms.js';
import { MAX_INTEGER, MIN_INTEGER } from '../../src/logic/values.js';
import { Budget } from '../../src/solver/budget.js';
import { realize } from '../../src/solver/details/claims.js';
import { stringsFor } from '../../src/solver/values/strings.js';
import { Inquiry } from '../../src/verify/inquiry.js';
import { Premises } from '../../src/verify/premises.js';
import { runInTurns, withinTurns } from '../../src/verify/schedule.js';
import { asConstraints, graphs, RICH_VALUES, terms } from '../support/arbitraries.js';
import { forAll } from '../support/property.js';
import { regexes, texts } from '../support/regexes.js';

const KEYS = ['k', 'j', 'i'];
const ODD_VALUES = [
  ...[MIN_INTEGER, MAX_INTEGER, -Infinity, 1.25, 1.75, 1.9, 'u\0', 'ua', 'uu', 'é'],
  ...[
    [1n, 'u'],
    [1n, 1],
    [1, NaN],
    [1, 2],
    [2],
    ['u', NaN],
    { type: 'bytes', text: 'AQ==', canonical: 'AQ==' },
  ],
];
const alike = [
  [0n, 1n, 1, 1.25, 1.5, 1.75, 2n],
  ['', 'u', 'ua', 'uu', 'uv', 'v'],
  ODD_VALUES.filter(Array.isArray),
  [...RICH_VALUES, ...ODD_VALUES],
];
const entities = (maxLength) =>
  fc.constantFrom(...alike).chain((values) =>
    fc.array(
      fc
        .array(fc.tuple(fc.constantFrom(...KEYS), fc.constantFrom(...values)), { minLength: 2, maxLength: 6 })
        .map((entries) => new Map(entries)),
      { minLength: 1, maxLength },
    ),
  );
const { valueTest, among } = terms({ details: true, keys: KEYS });

test('what is true of a node is never called impossible, and the values that are found pass just those tests', async () => {
  let found = 0;
  const runs = await forAll(
    500,
    [entities(1), fc.array(valueTest, { minLength: 6, maxLength: 14 })],
    ([node], tests) => {
      const claims = tests.map((each) => ({ test: each, holds: passesTest(each, node) }));
      const outcome = realize('node', claims, new Budget());
      expect(outcome.isSure).not.toBe(true);
      if (outcome.entities === undefined) return;
      found++;
      for (const claim of claims) expect(passesTest(claim.test, outcome.entities[0])).toBe(claim.holds);
    },
  );
  expect(found).toBeGreaterThan(0.97 * runs);
});

test('the same goes for the edges between two nodes', async () => {
  const keys = fc.array(fc.tuple(fc.constantFrom(...KEYS), fc.constantFrom(...KEYS)), { maxLength: 2 });
  const asked = fc.record({
    test: among,
    twin: fc.option(fc.record({ test: among, keys }), { nil: undefined, freq: 2 }),
  });
  let found = 0;
  const runs = await forAll(
    200,
    [entities(3), fc.array(asked, { minLength: 2, maxLength: 5 })],
    (edges, tests) => {
      const claims = tests.map((each) => ({ ...each, holds: somePasses(edges, each) }));
      const outcome = realize('pair', claims, new Budget());
      expect(outcome.isSure).not.toBe(true);
      if (outcome.entities === undefined) return;
      found++;
      for (const claim of claims) expect(somePasses(outcome.entities, claim)).toBe(claim.holds);
    },
  );
  expect(found).toBeGreaterThan(0.97 * runs);
});

test.each(['values', 'all'])('what is true of a graph has a model (%s)', async (level) => {
  const words = { details: true, edges: ['r'], level };
  const statements = fc.array(terms(words).statement(0), { minLength: 4, maxLength: 7 });
  let found = 0;
  const runs = await forAll(150, [graphs(words), statements], (graph, given) => {
    const now = new Evaluator(graph);
    const planted = given.map((each) => (now.holds(each) ? each : t.negation(each)));
    const question = {
      premises: new Premises(asConstraints(planted.slice(1))),
      goal: normalize(planted[0]),
      names: ['a', 'b'],
    };
    const [answer] = runInTurns([withinTurns(6, new Inquiry(question, new Budget()).decide())]);
    expect(answer?.kind).not.toBe('impossible');
    if (answer?.kind !== 'found') return;
    found++;
    expect(planted.filter((each) => !new Evaluator(answer.graph).holds(each))).toEqual([]);
  });
  expect(found).toBeGreaterThanOrEqual(level === 'all' ? 0.9 * runs : runs);
});

test('for any text, the listed strings have one that matches just the same patterns', () =>
  forAll(
    150,
    [
      fc.array(
        regexes.filter((pattern) => !/\\p/i.test(pattern)),
        { minLength: 1, maxLength: 3 },
      ),
      fc.array(texts, { minLength: 30, maxLength: 30 }),
    ],
    (patterns, some) => {
      const signatureOf = (text) => patterns.map((pattern) => matcherOf(pattern).matches(text)).join();
      const listed = stringsFor(patterns, 2);
      const countIn = (all, text) =>
        new Set(all.filter((each) => signatureOf(each) === signatureOf(text))).size;
      for (const text of some)
        expect(countIn(listed, text)).toBeGreaterThanOrEqual(Math.min(2, countIn(some, text)));
    },
  ));
