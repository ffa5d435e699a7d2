import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Evaluator } from '../../src/graph/evaluate.js';
import { run } from '../../src/graph/run.js';
import * as t from '../../src/logic/terms.js';
import { Budget } from '../../src/solver/budget.js';
import { ActionVerifier } from '../../src/verify/goal.js';
import { PiecewiseProver, stepsAsPieces } from '../../src/verify/pieces.js';
import { Premises } from '../../src/verify/premises.js';
import { runInTurns } from '../../src/verify/schedule.js';
import { ALL_NAMES, asAction, asConstraints, graphs, steps, terms } from '../support/arbitraries.js';
import { allGraphs } from '../support/brute-force.js';
import { forAll } from '../support/property.js';

function breaks(graph, constraints, list, goal) {
  const now = Evaluator.after(graph, graph);
  if (!constraints.every(({ statement }) => now.holds(statement))) return false;
  const outcome = run(list, graph);
  return outcome.kind === 'completed' && !Evaluator.after(graph, outcome.after).holds(goal.statement);
}

function verdicts(constraints, list, seconds) {
  const settings = { budget: new Budget(seconds), explain: true, illustrate: false };
  const verification = new ActionVerifier(asAction(list), new Premises(constraints), constraints, settings);
  return runInTurns(constraints.map((goal) => verification.verdictOn(goal)));
}

function* withoutOnePart(graph) {
  const changed = (change) => {
    const copy = graph.clone();
    change(copy);
    return copy;
  };
  for (const edge of graph.allEdges()) yield changed((copy) => copy.removeEdge(edge));
  for (const [label, nodes] of graph.labels)
    for (const node of nodes) yield changed((copy) => copy.removeLabel(node, label));
  for (const [key, values] of graph.properties)
    for (const node of values.keys()) yield changed((copy) => copy.setProperty(node, key));
}

const statements = (options) => fc.array(terms(options).statement(2), { minLength: 3, maxLength: 6 });

test.each([
  ['zoi', false],
  ['values', false],
  ['all', false],
  ['values', true],
  ['all', true],
])('no verdict is wrong (%s, with details: %s)', async (level, details) => {
  const counts = { proved: 0, refuted: 0, unknown: 0 };
  const samples = fc.array(graphs({ details }), { minLength: 8, maxLength: 8 });
  const { statement: shallow, keep } = terms({ level, details });
  const rules = details
    ? fc.array(fc.oneof(shallow(0), shallow(1), shallow(1), keep), { minLength: 3, maxLength: 6 })
    : statements({ level });
  await forAll(
    details ? 120 : 200,
    [rules, steps({ level, details }), samples],
    (random, list, candidates) => {
      // The constraints are bent to hold on the first graph, so that it meets the premise of every proof.
      const now = Evaluator.after(candidates[0], candidates[0]);
      const constraints = asConstraints(
        random.map((statement) => (now.holds(statement) ? statement : t.negation(statement))),
      );
      verdicts(constraints, list, level === 'all' ? 2 : 10).forEach((verdict, index) => {
        const goal = constraints[index];
        counts[verdict.kind]++;
        if (verdict.kind === 'proved')
          expect(candidates.some((graph) => breaks(graph, verdict.uses, list, goal))).toBe(false);
        if (verdict.kind !== 'refuted') return;
        const { before } = verdict.counterexample;
        expect(breaks(before, constraints, list, goal)).toBe(true);
        if (!verdict.isMinimal) return;
        expect([...withoutOnePart(before)].some((smaller) => breaks(smaller, constraints, list, goal))).toBe(
          false,
        );
        expect(
          candidates.some(
            (graph) => graph.nodes.size < before.nodes.size && breaks(graph, constraints, list, goal),
          ),
        ).toBe(false);
      });
    },
  );
  expect(Math.min(counts.proved, counts.refuted)).toBeGreaterThan(details ? 50 : 150);
  if (level !== 'all') expect(counts.unknown).toBe(0);
});

test('verdicts and sizes agree with a search of all graphs of up to two nodes', () => {
  const words = { labels: ['A'], edges: ['r'], names: ['a'] };
  const small = [1, 2].flatMap((size) => [
    ...allGraphs(size, { ...words, names: ALL_NAMES.filter((name) => name !== 'b') }),
  ]);
  return forAll(
    200,
    [statements({ ...words, level: 'zoi' }), steps({ ...words, level: 'zoi' })],
    (random, list) => {
      const constraints = asConstraints(random.slice(0, 3));
      verdicts(constraints, list, 10).forEach((verdict, index) => {
        const smallest = small.find((graph) => breaks(graph, constraints, list, constraints[index]))?.nodes
          .size;
        const size = verdict.counterexample?.before.nodes.size;
        expect(size <= 2 ? size : undefined).toBe(smallest);
      });
    },
  );
});

test('whatever is proved a few steps at a time has no counterexample', async () => {
  let proofs = 0;
  await forAll(
    250,
    [statements({ level: 'values' }), steps({ level: 'values', minLength: 3, maxLength: 6 }), graphs()],
    (random, list, graph) => {
      const now = new Evaluator(graph);
      const constraints = asConstraints(
        random.map((statement) => (now.holds(statement) ? statement : t.negation(statement))),
      );
      const premises = new Premises(constraints);
      const prover = new PiecewiseProver(stepsAsPieces(list, premises, new Budget()), premises);
      runInTurns(constraints.map((goal) => prover.prove(goal))).forEach((proof, index) => {
        if (proof === undefined) return;
        proofs++;
        const settings = { budget: new Budget(), explain: false, illustrate: false };
        const whole = new ActionVerifier(asAction(list), new Premises([...proof]), constraints, settings);
        expect(runInTurns([whole.askOfWholeScript(constraints[index])])[0].kind).toBe('proved');
      });
    },
  );
  expect(proofs).toBeGreaterThan(100);
});
