import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runCypher } from '../../src/cypher/run/run.js';
import { Evaluator } from '../../src/graph/evaluate.js';
import { run } from '../../src/graph/run.js';
import { printStep } from '../../src/language/print-steps.js';
import { printTerm } from '../../src/language/print.js';
import { InputProblem } from '../../src/logic/errors.js';
import { affectedBy } from '../../src/repair/unaffected.js';
import {
  ALL_NAMES,
  asAction,
  asConstraints,
  graphs,
  steps,
  terms,
  VOCABULARY,
} from '../support/arbitraries.js';
import { allGraphs } from '../support/brute-force.js';
import { everydayFiles, propertyGraphs } from '../support/cypher/arbitraries.js';
import { forAll } from '../support/property.js';
import { schemaLikeProblems } from '../support/schema-like.js';
import { edited, findingsOf, patientsOf, programWith } from './advice.js';

const several = (arbitrary, count) => fc.array(arbitrary, { minLength: count, maxLength: count });

/** Tries each repair on the graphs, and on the counterexamples. Returns how many there were. */
function checkRepairs(name, text, kb, samples, runOn) {
  let patient;
  try {
    [patient] = patientsOf(name, text, kb, { seconds: 1 });
  } catch (error) {
    if (error instanceof InputProblem) return 0;
    throw error;
  }
  const findings = findingsOf(patient).filter(({ repair }) => repair);
  const kept = patient.job.terms.goals.filter((_, index) => patient.verdicts[index].kind === 'proved');
  const examples = patient.verdicts.flatMap(({ counterexample }) => counterexample ?? []);
  for (const repair of new Set(findings.map((finding) => finding.repair))) {
    const repaired = programWith(patient, edited(text, repair.edits));
    const promised = [
      ...kept,
      ...findings.filter((finding) => finding.repair === repair).map(({ goal }) => goal),
    ];
    for (const example of [...examples, ...samples.map((before) => ({ before }))]) {
      if (!patient.job.terms.premises.allHoldOn(example.before)) continue;
      const { after } = runOn(repaired, example);
      const now = after && new Evaluator(after);
      expect(
        promised.filter(({ statement }) => now?.holds(statement) === false).map((goal) => goal.name),
      ).toEqual([]);
    }
  }
  return findings.length;
}

const TINY = [...allGraphs(1, { ...VOCABULARY, names: ALL_NAMES, values: [1n] })];

test.each([
  ['arbitrary', fc.tuple(several(terms().statement(1), 2), steps())],
  ['schema-like', schemaLikeProblems],
])('no graph breaks what the repair of an action promises (%s)', async (_, problems) => {
  let repairs = 0;
  const runs = await forAll(
    25,
    [problems, several(graphs({ maxNodes: 3 }), 60)],
    ([statements, list], samples) => {
      const text = `action Random($x, $y) {\n  ${list.map(printStep).join('\n  ')}\n}\n`;
      repairs += checkRepairs(
        's.act',
        text,
        statements.map(printTerm),
        [...TINY, ...samples],
        (action, { before }) => run(action.steps, before),
      );
    },
  );
  expect(repairs).toBeGreaterThan(runs / 10);
});

const RULES = [
  'every A is has(.k)',
  'every B is !has(.j) | .j :: integer',
  'every C is !has(.k) | .k in [1, "u"]',
  'unique A by .k',
  'disjoint(A, B)',
  'every C is A',
  'edge r: A -> any',
  'every B is some(r | s)',
  'every any is atmost(1, r)',
  'every C is some(^s*, A)',
  'path s within r',
];

test('no graph breaks what the repair of a Cypher file promises', async () => {
  let repairs = 0;
  const rules = fc.subarray(RULES, { minLength: 2, maxLength: 3 });
  const runs = await forAll(
    12,
    [everydayFiles, rules, several(propertyGraphs, 40)],
    (script, kb, samples) => {
      repairs += checkRepairs('m.cypher', script.text, kb, samples, ({ file }, example) =>
        runCypher(file, example.before, {
          parameters: example.arguments ?? script.parameters,
          readFile: (url) => script.files.get(url),
        }),
      );
    },
  );
  expect(repairs).toBeGreaterThan(runs / 10);
});

test('a constraint that an edit is said not to affect ends as it did', async () => {
  let unaffected = 0;
  const arbitraries = [steps(), steps(), fc.nat(4), several(terms().statement(1), 6), several(graphs(), 6)];
  const runs = await forAll(150, arbitraries, (list, [added], at, statements, samples) => {
    const [original, changed] = [list, list.toSpliced(at, at % 2, ...(added ? [added] : []))];
    const constraints = asConstraints(statements);
    const affected = affectedBy(asAction(changed), asAction(original), constraints);
    for (const { statement } of constraints.filter((each) => !affected.includes(each))) {
      unaffected++;
      for (const graph of samples) {
        const [was, is] = [original, changed].map((each) => run(each, graph).after);
        if (is) expect(was && new Evaluator(was).holds(statement)).toBe(new Evaluator(is).holds(statement));
      }
    }
  });
  expect(unaffected).toBeGreaterThan(runs);
});
