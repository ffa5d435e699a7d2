// The prover for first-order facts must refute nothing that has a model. Each case is made from its model.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runCypher } from '../../src/cypher/run/run.js';
import { Evaluator } from '../../src/graph/evaluate.js';
import { range } from '../../src/logic/collections.js';
import { negation } from '../../src/logic/terms.js';
import { Budget } from '../../src/solver/budget.js';
import { graphs, terms } from '../support/arbitraries.js';
import { generateConstraints, generateDetailedConstraints } from '../support/cypher/constraints.js';
import { generateFile, generateGraph } from '../support/cypher/generate.js';
import { isProved, parsed, statementsOf } from '../support/facts/proved.js';
import { forAll } from '../support/property.js';
import { seeds } from '../support/seeds.js';

test.each([false, true])(
  'what is false of a graph does not follow from what is true of it (details: %s)',
  async (details) => {
    const [nothing, statement] = [
      parsed('RETURN 1'),
      details ? terms({ details }).statement(0) : terms({ patterns: true }).statement(2),
    ];
    let proved = 0;
    const runs = await forAll(
      400,
      [graphs({ details }), fc.array(statement, { minLength: 2, maxLength: 5 })],
      (graph, statements) => {
        const now = new Evaluator(graph);
        const [first, ...others] = statements.map((each) => (now.holds(each) ? each : negation(each)));
        expect(isProved(nothing, others, negation(first))).toBe(false);
        if (isProved(nothing, [first, ...others], negation(negation(first)))) proved++;
      },
    );
    expect(proved).toBeGreaterThan(0.6 * runs);
  },
);

test.each([
  [true, generateConstraints],
  [false, generateConstraints],
  [true, generateDetailedConstraints],
  [false, generateDetailedConstraints],
])('what a run breaks is not proved (everyday files: %s, %o)', async (everyday, generate) => {
  const lines = [...new Set(range(40).flatMap(generate))];
  const statements = await statementsOf(lines);
  let tried = 0;
  for (const seed of seeds(150)) {
    const { text, parameters, files } = generateFile(seed, { everyday });
    const [file, before] = [parsed(text), generateGraph(seed)];
    // A few generated files multiply their rows beyond any memory.
    const budget = new Budget();
    const options = { parameters, readFile: (url) => files?.get(url), pace: (work) => budget.spend(work) };
    const outcome = budget.slice(100_000, () => runCypher(file, before, options));
    if (outcome?.kind !== 'completed') continue;
    const [then, now] = [before, outcome.after].map((graph) => Evaluator.after(before, graph));
    const premises = statements.filter((each) => then.holds(each));
    const broken = premises.filter((each) => !now.holds(each));
    for (const goal of new Set([broken.at(0), broken.at(-1)].filter(Boolean))) {
      tried++;
      expect(
        isProved(file, premises, goal),
        `SEED=${seed}: ${lines[statements.indexOf(goal)]}\n${text}`,
      ).toBe(false);
    }
  }
  expect(tried).toBeGreaterThan(60);
});
