// Regression and the footprint for single edges, comparisons and `keep`, against plain runs.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Evaluator } from '../../src/graph/evaluate.js';
import { run } from '../../src/graph/run.js';
import { Footprint } from '../../src/logic/footprint.js';
import { Regression } from '../../src/logic/regress.js';
import { asAction, graphs, steps, terms } from '../support/arbitraries.js';
import { forAll } from '../support/property.js';

// With one edge type, most steps bear on most statements.
const WORDS = { details: true, edges: ['r'] };
const { statement, keep } = terms(WORDS);
const goals = fc.array(fc.oneof(statement(0), statement(0), statement(1), keep), {
  minLength: 4,
  maxLength: 4,
});
const samples = fc.array(graphs({ ...WORDS, maxNodes: 3 }), { minLength: 4, maxLength: 4 });

test('running and then checking equals checking the regression, and breaks nothing that the footprint keeps', async () => {
  const counts = { changed: 0, keptPlainly: 0 };
  await forAll(
    700,
    [steps({ ...WORDS, maxLength: 4, depth: 0 }), goals, samples],
    (list, statements, some) => {
      const [regression, footprint] = [new Regression({ steps: list }), Footprint.ofAction(asAction(list))];
      for (const graph of some) {
        const [outcome, then] = [run(list, graph), Evaluator.after(graph, graph)];
        expect(then.holds(regression.completes)).toBe(outcome.kind === 'completed');
        if (outcome.kind !== 'completed') continue;
        const now = Evaluator.after(graph, outcome.after);
        for (const each of statements) {
          expect(then.holds(regression.after(each))).toBe(now.holds(each));
          if (each.kind === 'keep') expect(then.nodes(regression.blamed(each))).toEqual(now.offenders(each));
          if (!footprint.touches(each)) expect(now.holds(each)).toBe(then.holds(each));
          if (then.holds(each) !== now.holds(each)) counts.changed++;
          if (!then.holds(each) || !footprint.keeps(each)) continue;
          counts.keptPlainly++;
          expect(now.holds(each)).toBe(true);
        }
      }
    },
  );
  expect(Math.min(counts.changed, counts.keptPlainly)).toBeGreaterThan(500);
});
