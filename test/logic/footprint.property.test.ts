import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Evaluator } from '../../src/graph/evaluate.js';
import { run } from '../../src/graph/run.js';
import { readKnowledgeBase } from '../../src/language/knowledge-base.js';
import { readScript } from '../../src/language/script.js';
import { Footprint } from '../../src/logic/footprint.js';
import { parameterName } from '../../src/logic/names.js';
import { and, ANYWHERE, negation, nominal, not, sequence, test as only } from '../../src/logic/terms.js';
import { asAction, graphs, NOWHERE_IN_A_FILE, steps, terms, VOCABULARY } from '../support/arbitraries.js';
import { forAll } from '../support/property.js';

const { concept, role } = terms();
const fresh = nominal(parameterName('n'));
const change = (step) => ({ change: 'add', span: NOWHERE_IN_A_FILE, ...step });
const onNewNode = fc
  .array(
    fc.oneof(
      fc.record({
        kind: fc.constant('label'),
        name: fc.constantFrom(...VOCABULARY.labels),
        nodes: concept(0).map((nodes) => and([fresh, not(nodes)])),
      }),
      fc.record({
        kind: fc.constant('edge'),
        name: fc.constantFrom(...VOCABULARY.edges),
        pairs: fc
          .oneof(role(0), fc.constant(ANYWHERE))
          .chain((core) => fc.constantFrom(sequence([only(fresh), core]), sequence([core, only(fresh)]))),
      }),
      fc
        .constantFrom(...VOCABULARY.keys)
        .map((key) => ({ kind: 'set', key, value: { kind: 'literal', value: 1n }, nodes: fresh })),
    ),
    { maxLength: 3 },
  )
  .map((list) => [
    { kind: 'create', parameter: 'n' },
    ...list.map((step) => (step.kind === 'set' ? step : change(step))),
  ]);

test.each([
  ['any script', steps({ maxLength: 3 })],
  ['a script that writes only to its new node', onNewNode],
])('no run of %s breaks what its footprint keeps', async (_, scripts) => {
  const statements = fc.array(terms().statement(2), { minLength: 8, maxLength: 8 });
  const samples = fc.array(graphs({ maxNodes: 3 }), { minLength: 6, maxLength: 6 });
  let touched = 0;
  const runs = await forAll(700, [scripts, statements, samples], (list, given, some) => {
    const footprint = Footprint.ofAction(asAction(list));
    const kept = [...given, ...given.map(negation)].filter((statement) => footprint.keeps(statement));
    touched += kept.filter((statement) => footprint.touches(statement)).length;
    for (const graph of some) {
      const { after = graph } = run(list, graph);
      const [earlier, later] = [new Evaluator(graph), new Evaluator(after)];
      expect(kept.filter((statement) => earlier.holds(statement) && !later.holds(statement))).toEqual([]);
    }
  });
  expect(touched).toBeGreaterThan(runs);
});

test.each([
  ['delete C', 'acyclic r and unique A by .k and edge r: A -> B and every A is atmost(1, r)', true],
  ['delete C', 'every A is some(r)', false],
  ['delete C', 'path r within s / s', false],
  ['delete C', 'a is any', false],
  ['create $n', 'every A is some(r*, B)', true],
  ['create $n', 'every !A is B', false],
  ['create $n', 'no atleast(2, anywhere)', false],
  ['create $n', 'no A & some(anywhere / [!A] / anywhere)', false],
  ['create $n; edge r += {a -> $n, $n -> b}', 'no A & some(r / r, B)', false],
  [
    'create $n; set .k = 1 on {$n}; edge r += {a -> $n}',
    'unique A by .k and acyclic s and every A is has(.k)',
    true,
  ],
  ['create $n; set .k = 1 on {$n}', 'unique any by .k', false],
  ['if exists A { create $n } set .k = 1 on {$n}', 'unique A by .k', false],
  ['label B += C; label A -= C', 'every A is B', true],
  ['edge r -= s', 'every A is only(r, B)', true],
  ['edge r -= s', 'every A is some(r)', false],
])('%s keeps %s: %s', (script, statement, expected) => {
  const [action] = readScript({ name: 's.act', text: script }, new Map()).actions;
  const [constraint] = readKnowledgeBase({ name: 'k.kb', text: `constraint c: ${statement}` }).constraints;
  expect(Footprint.ofAction(action).keeps(constraint.statement)).toBe(expected);
});
