// What saves work between questions must change no answer.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Evaluator } from '../../src/graph/evaluate.js';
import { shapeOf } from '../../src/logic/shape.js';
import { everywhere } from '../../src/logic/simplify.js';
import { normalize } from '../../src/logic/symbolic-state.js';
import * as t from '../../src/logic/terms.js';
import { substitution } from '../../src/logic/traverse.js';
import { Budget } from '../../src/solver/budget.js';
import { Tableau } from '../../src/solver/tableau/tableau.js';
import { confirmModel } from '../../src/verify/confirm.js';
import { Premises } from '../../src/verify/premises.js';
import { tightSchema } from '../bench/families/tight-schema.js';
import { asConstraints, graphs, terms } from '../support/arbitraries.js';
import { command, folderWith } from '../support/command.js';
import { runGate } from '../support/gate.js';
import { read, verdictsOf, verify } from '../support/library.js';
import { forAll } from '../support/property.js';

const statements = (options, length) =>
  fc.array(terms(options).statement(2), { minLength: length, maxLength: length });

test('a constraint that is no suspect in a graph holds on it', async () => {
  let spared = 0;
  const runs = await forAll(500, [statements({}, 8), graphs({ maxNodes: 2 })], (list, graph) => {
    const constraints = asConstraints([...list, ...list.map(t.negation), ...list.map(normalize)]);
    const suspects = new Premises(constraints).suspectsIn(graph);
    const others = constraints.filter((constraint) => !suspects.includes(constraint));
    spared += others.length;
    expect(others.every(({ statement }) => new Evaluator(graph).holds(statement))).toBe(true);
  });
  expect(spared).toBeGreaterThan(runs);
});

test('suppositions to one tableau get the answers of separate tableaux', async () => {
  const conceptOf = (statement) => everywhere(normalize(statement));
  const tableauWith = (list) => {
    const tableau = new Tableau(new Budget());
    for (const statement of list) tableau.assert(conceptOf(statement));
    return tableau;
  };
  const answers = new Set();
  await forAll(
    100,
    [statements({ level: 'values' }, 2), statements({ level: 'values' }, 4)],
    (premises, goals) => {
      const shared = tableauWith(premises);
      for (const goal of [...goals, goals[0]]) {
        shared.suppose(conceptOf(goal));
        const hasModel = tableauWith([...premises, goal]).solve() !== undefined;
        expect(shared.solve() !== undefined).toBe(hasModel);
        answers.add(hasModel);
      }
    },
  );
  expect(answers.size).toBe(2);
});

test('a renaming keeps the shape exactly if it is one to one', () =>
  forAll(250, [statements({}, 2)], (list) => {
    const [a, b] = ['A', 'B'].map(t.label);
    const renamed = (pairs) =>
      shapeOf([a, b, ...list].map(substitution((term) => new Map(pairs).get(term)))).key;
    expect(
      renamed([
        [a, b],
        [b, a],
        [t.edge('r'), t.edge('new')],
      ]),
    ).toBe(renamed([]));
    expect(renamed([[a, b]])).not.toBe(renamed([]));
    expect(shapeOf(list.slice(0, 1)).key === shapeOf([t.negation(list[0])]).key).toBe(false);
  }));

test('questions of one shape have the same counts, keys and values', async () => {
  const kb = [
    'every A is B',
    'every C is D',
    'every E is F',
    'every G is .k = 1',
    'every H is .k = 2',
    'every I is atmost(2, r)',
    'every J is atmost(1, r)',
  ];
  const script =
    'label A += B; label C += D; label E += B; label G += .k = 1; label H += .k = 1; label I += atmost(2, r); label J += atmost(2, r)';
  expect((await verdictsOf(verify(script, kb))).map((verdict) => verdict[0]).join('')).toBe('ppvpvpv');
});

test('a tightly connected schema gets its answers', async () => {
  const { kb, script, violated } = tightSchema({ size: 60, seed: 1 });
  const { results } = await verify(script, kb);
  expect(
    results
      .filter(({ verdict }) => verdict !== 'preserved')
      .map(({ constraint, verdict }) => [constraint, verdict]),
  ).toEqual(Object.keys(violated.Prune).map((name) => [name, 'violated']));
});

test('the report is the same with a helper that has been through every question', async () => {
  const [files, kb] = [
    { 's.act': read('fixtures/cases/ext/shop/script.act') },
    read('fixtures/cases/ext/shop/pre.kb'),
  ];
  let memory;
  const alone = await runGate(files, kb, {
    hire: ({ byteLength }) => (memory = new SharedArrayBuffer(byteLength)),
  });
  await runGate(files, kb, { seat: { memory, index: 0, threads: 1 } });
  const told = new Int32Array(memory);
  expect(new Set(told).size).toBe(2);
  expect(await runGate(files, kb, { hire: (own) => new Int32Array(own).set(told) })).toEqual(alone);
});

test('`--jobs` changes nothing in the output', () => {
  const { kb, script } = tightSchema({ size: 45, seed: 2 });
  const cwd = folderWith({ 'all.kb': 'import "k.kb"', 'k.kb': kb, 's.act': script });
  const [alone, helped] = [1, 3].map((jobs) => command(`s.act --kb all.kb --jobs ${jobs}`, { cwd }));
  expect(helped).toEqual({ ...alone, status: 1 });
});

test('a graph is confirmed against many constraints exactly if it satisfies each', () =>
  forAll(
    100,
    [statements({}, 3), fc.array(graphs({ maxNodes: 2 }), { minLength: 8, maxLength: 8 })],
    (list, samples) => {
      const constraints = asConstraints([...list, ...Array(500).fill(t.TRUE)]);
      for (const graph of samples) {
        const confirming = expect(() => confirmModel(graph, constraints));
        (list.every(new Evaluator(graph).holds) ? confirming.not : confirming).toThrow();
      }
    },
  ));

test('verdicts on near copies of one schema are those that each gets without sharing', async () => {
  const rules = [
    'edge R#: I# -> O#',
    'edge R#: O# -> I#',
    'edge R#: I# -> X',
    'every I# is some(R#)',
    'every O# is X',
    'every O# is I#',
    'disjoint(O#, X)',
    'every I# is some(R#, O#)',
  ];
  const labels = ['X', 'Y', 'O0', 'O1', 'O2', 'O3', 'I0', 'I1', 'I2', 'I3', 'P', 'Q'];
  const parts = fc.array(fc.subarray(rules, { maxLength: 3 }), { minLength: 4, maxLength: 4 });
  const scripts = fc.constantFrom('delete X', 'delete Y', 'delete O0', 'label I0 += I1; label I2 += I3');
  const seen = new Set();
  await forAll(30, [parts, fc.subarray(labels, { minLength: 9 }), scripts], async (chosen, apart, script) => {
    const own = chosen.flatMap((list, index) =>
      [rules[3], rules[0], ...list].slice(list.length >> 1).map((rule) => rule.replaceAll('#', index)),
    );
    const kb = [`disjoint(${apart.join(', ')})`, ...own];
    const verdicts = await verdictsOf(verify(script, kb));
    expect(verdicts).toEqual(await verdictsOf(verify(script, kb, { explain: true })));
    for (const verdict of verdicts) seen.add(verdict);
  });
  expect(seen).toEqual(new Set(['preserved', 'violated']));
});
