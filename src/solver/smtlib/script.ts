/** One incremental SMT-LIB script that asks, for each action and each goal that it touches, for a counterexample. */
import { reject } from '../../logic/errors.js';
import { Footprint } from '../../logic/footprint.js';
import { Regression } from '../../logic/regress.js';
import { type Action, allSteps, type Constraint, type Span, termsOf } from '../../logic/script.js';
import { conjunction, holdsWhenEmpty, negation } from '../../logic/simplify.js';
import type { Term } from '../../logic/terms.js';
import { subterms } from '../../logic/traverse.js';
import { namesIn, namesOfAction } from '../../logic/vocabulary.js';
import { spellingOutWildcards } from '../../logic/wildcards.js';
import { Formulas } from './formulas.js';
import { Stars } from './stars.js';
import { assert, escaped, implies } from './syntax.js';
import { VALUE_DECLARATIONS } from './values.js';

/** A count takes a variable for each node. */
const MAX_COUNTED = 100;

const HEADER = `; Each check-sat asks for a graph that satisfies the constraints, and on which the action completes and breaks the goal.
; The echo before it names the action and the goal. A goal that is left out is assumed and untouched, and so preserved.
; unsat: the goal is preserved.
; sat: it is violated, unless the model is infinite, has a number that 64 bits cannot hold, or makes a star too large.
; In names, %xxxx is a UTF-16 code unit.
(set-info :smt-lib-version 2.6)`;

function rejectHugeCounts(terms: readonly Term[], span: Span): void {
  if ([...subterms(terms)].some((term) => term.kind === 'atleast' && term.count > MAX_COUNTED))
    reject(
      `a count that takes more than ${MAX_COUNTED} nodes to decide cannot be exported`,
      span,
      'SMT-LIB needs a variable for each node; use a smaller number',
    );
}

export function smtlibScript(
  actions: readonly Action[],
  before: readonly Constraint[],
  after: readonly Constraint[],
): string {
  const constraints = [...new Set([...before, ...after])];
  for (const { statement, span } of constraints) rejectHugeCounts([statement], span);
  for (const step of actions.flatMap(({ steps }) => allSteps(steps)))
    rejectHugeCounts(termsOf(step), step.span);

  const simplified = new Regression({ steps: [] }).after;
  const assumed = new Set(before.map(({ statement }) => statement));
  const allowsEmpty =
    namesIn(constraints).length === 0 &&
    before.every(({ statement }) => holdsWhenEmpty(simplified(statement)));
  const goals = actions.flatMap((action) => {
    const [regression, footprint] = [new Regression(action), Footprint.ofAction(action)];
    const mayStartEmpty = allowsEmpty && action.parameters.length + namesOfAction(action).length === 0;
    return after
      .filter(({ statement }) => footprint.touches(statement) || !assumed.has(statement))
      .map(({ name, statement }) => {
        const broken = conjunction([regression.completes, negation(regression.after(statement))]);
        const title = `${escaped(action.name)} ${escaped(name)}`;
        return { title, broken, failsWhenEmpty: mayStartEmpty && holdsWhenEmpty(broken) };
      });
  });

  // A sort is never empty. So where the empty graph is a counterexample, the constraints hold only if `inhabited`.
  const needsEmpty = goals.some(({ failsWhenEmpty }) => failsWhenEmpty);
  const spelledOut = spellingOutWildcards(() => [...assumed, ...goals.map(({ broken }) => broken)]);
  const formulas = new Formulas();
  const stars = new Stars(formulas);
  const premises = before.flatMap(({ name, statement }) => [
    `; ${escaped(name)}`,
    ...formulas
      .clauses(spelledOut(simplified(statement)))
      .map((clause) => assert(needsEmpty ? implies('inhabited', clause) : clause)),
  ]);
  const axioms = stars.axiomsOfPremises().map(assert);
  const questions = goals.flatMap(({ title, broken, failsWhenEmpty }) => [
    `(echo "${title}")`,
    '(push 1)',
    ...(failsWhenEmpty
      ? ['(not inhabited)']
      : [
          ...(needsEmpty ? ['inhabited'] : []),
          ...formulas.clauses(spelledOut(broken)),
          ...stars.axiomsOfGoal(),
        ]
    ).map(assert),
    '(check-sat)',
    '(pop 1)',
  ]);
  return [
    HEADER,
    `(set-logic ${formulas.hasValues ? 'ALL' : 'UF'})`,
    '(declare-sort Node 0)',
    ...(formulas.hasValues ? [VALUE_DECLARATIONS] : []),
    ...(needsEmpty ? ['(declare-const inhabited Bool)'] : []),
    ...formulas.declarations,
    ...premises,
    ...axioms,
    ...questions,
    '',
  ].join('\n');
}
