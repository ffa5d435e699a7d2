import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Evaluator } from '../../src/graph/evaluate.js';
import { Graph } from '../../src/graph/graph.js';
import { run } from '../../src/graph/run.js';
import { writeGraph } from '../../src/graph/write.js';
import { check, regress } from '../../src/index.js';
import { printSteps } from '../../src/language/print-steps.js';
import { printTerm } from '../../src/language/print.js';
import { Footprint } from '../../src/logic/footprint.js';
import { parameterName } from '../../src/logic/names.js';
import { Regression } from '../../src/logic/regress.js';
import { allSteps, termsOf } from '../../src/logic/script.js';
import { normalize } from '../../src/logic/symbolic-state.js';
import { ANY } from '../../src/logic/terms.js';
import { substitution } from '../../src/logic/traverse.js';
import { vocabularyOf } from '../../src/logic/vocabulary.js';
import { asAction, graphs, PARAMETERS, steps, terms } from '../support/arbitraries.js';
import { forAll } from '../support/property.js';

const holds = (statement, graph) => new Evaluator(graph).holds(statement);
const someGraphs = fc.array(graphs(), { minLength: 5, maxLength: 5 });

function holdsAfterRun(list, statement, graph) {
  const outcome = run(list, graph);
  return outcome.kind === 'aborted' || holds(statement, outcome.after);
}

test('normalizing a statement keeps its meaning', () =>
  forAll(1000, [terms().statement(3), someGraphs], (statement, samples) => {
    for (const graph of samples) expect(holds(normalize(statement), graph)).toBe(holds(statement, graph));
  }));

test.each(['zoi', 'all'])('running and then checking equals checking the regression (%s)', (level) =>
  forAll(
    1250,
    [steps({ level, maxLength: 6, depth: 2 }), terms({ level }).statement(2), someGraphs],
    (list, statement, samples) => {
      const regression = new Regression({ steps: list });
      for (const graph of samples) {
        const outcome = run(list, graph);
        expect(holds(regression.completes, graph)).toBe(outcome.kind === 'completed');
        expect(holds(regression.regress(statement), graph)).toBe(holdsAfterRun(list, statement, graph));
        if (outcome.kind === 'completed' && !Footprint.ofAction(asAction(list)).touches(statement)) {
          expect(holds(statement, outcome.after)).toBe(holds(statement, graph));
        }
      }
    },
  ),
);

test('every node set is the same after regression, created nodes included', () => {
  const created = ['p', 'q', 'o'];
  const creations = created.map((parameter) => ({ kind: 'create', parameter, span: {} }));
  const later = steps({ scope: created, minLength: 4, maxLength: 8 });
  const condition = terms({ names: ['a', ...created.map(parameterName)] }).statement(2);
  return forAll(
    1000,
    [later, condition, fc.array(graphs({ maxNodes: 2 }), { minLength: 4, maxLength: 4 })],
    (list, probe, samples) => {
      const all = [
        ...creations,
        ...list.filter(({ kind }) => kind !== 'require'),
        { kind: 'require', condition: probe, span: {} },
      ];
      const { completes } = new Regression({ steps: all });
      for (const graph of samples) expect(holds(completes, graph)).toBe(run(all, graph).kind === 'completed');
    },
  );
});

test('regression is exact on the empty graph', () => {
  const withoutNames = substitution((term) => (term.kind === 'nominal' ? ANY : undefined));
  const mentionsInput = (step) =>
    termsOf(step).some((term) => [...vocabularyOf(term).names].some((name) => !/n\d$/.test(name)));
  return forAll(750, [steps({ maxLength: 6 }), terms().statement(2).map(withoutNames)], (list, statement) => {
    const closed = list.filter((step) => !allSteps([step]).some(mentionsInput));
    const regressed = new Regression({ steps: closed }).regress(statement);
    expect(holds(regressed, new Graph())).toBe(holdsAfterRun(closed, statement, new Graph()));
  });
});

test('what `regress` prints can be checked on a graph file', () =>
  forAll(
    200,
    [steps({ maxLength: 8, depth: 2 }), terms().statement(2), graphs()],
    async (list, statement, graph) => {
      const { kb } = await regress({
        script: { name: 's.act', content: `action S($x, $y) { ${printSteps(list)} }` },
        kb: { name: 'k.kb', content: `constraint c: ${printTerm(statement)}` },
      });
      const named = graph.clone();
      for (const parameter of PARAMETERS)
        named.names.set(`$${parameter}`, graph.names.get(parameterName(parameter)));
      const report = await check({
        kb: { name: 'regressed.kb', content: kb },
        graph: { name: 'g.json', content: JSON.stringify(writeGraph(named)) },
      });
      expect(report.verdict).toBe(holdsAfterRun(list, statement, graph) ? 'holds' : 'violated');
    },
  ));
