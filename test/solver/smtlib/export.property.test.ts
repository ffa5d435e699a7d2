import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Evaluator } from '../../../src/graph/evaluate.js';
import { negation } from '../../../src/logic/terms.js';
import { Budget } from '../../../src/solver/budget.js';
import { smtlibScript } from '../../../src/solver/smtlib/script.js';
import { ActionVerifier } from '../../../src/verify/goal.js';
import { Premises } from '../../../src/verify/premises.js';
import { runInTurns } from '../../../src/verify/schedule.js';
import { asAction, asConstraints, graphs, steps, terms } from '../../support/arbitraries.js';
import { forAll } from '../../support/property.js';
import { askZ3 } from './z3.js';

test.each(['zoi', 'all'])('z3 agrees with the verdicts (%s)', async (level) => {
  const agreed = { sat: 0, unsat: 0 };
  const statements = fc.array(terms({ level }).statement(1), { minLength: 2, maxLength: 4 });
  const runs = await forAll(20, [statements, steps({ level }), graphs()], (random, list, graph) => {
    // Bent to hold on one graph, so that no goal is proved for free.
    const now = new Evaluator(graph);
    const constraints = asConstraints(random.map((each) => (now.holds(each) ? each : negation(each))));
    const action = asAction(list);
    const script = smtlibScript([action], constraints, constraints);
    const answers = askZ3(script);
    const settings = { budget: new Budget(1), explain: false, illustrate: false };
    const verification = new ActionVerifier(action, new Premises(constraints), constraints, settings);
    runInTurns(constraints.map((goal) => verification.verdictOn(goal))).forEach(({ kind }, index) => {
      const answer = answers.get(`Random c${index}`);
      if (kind === 'refuted') expect(['sat', 'unknown']).toContain(answer);
      if (kind === 'proved' && !script.includes('(declare-fun star')) expect(answer).not.toBe('sat');
      if (answer === { refuted: 'sat', proved: 'unsat' }[kind] && answer !== undefined) agreed[answer]++;
    });
  });
  expect(Math.min(agreed.sat, agreed.unsat)).toBeGreaterThan(runs / 10);
});
