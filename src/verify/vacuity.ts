/** Guards against proofs that are true only because there is nothing to prove them of. */
import { type Problem, reject } from '../logic/errors.js';
import { placeText } from '../logic/position.js';
import { Regression } from '../logic/regress.js';
import type { Action, Span } from '../logic/script.js';
import { conjunction, exists, negation } from '../logic/simplify.js';
import { ANY, some, type Statement, TRUE } from '../logic/terms.js';
import { type Budget, Interrupted } from '../solver/budget.js';
import { findCore } from './explain.js';
import type { ActionVerifier } from './goal.js';
import { type Answer, Inquiry, type Question } from './inquiry.js';
import type { Premises } from './premises.js';
import { type Task, withinTurns } from './schedule.js';

/** Rejects constraints that no graph satisfies. */
export function* checkConsistent(premises: Premises, budget: Budget): Task<Problem[]> {
  const question: Question = { premises, goal: TRUE, names: [] };
  const answer = yield* new Inquiry(question, budget).decide();
  if (answer.kind === 'found') return [];
  if (answer.kind === 'undecided') {
    const message = `cannot tell whether any graph satisfies \`${premises.constraints[0].span.source.name}\``;
    return [
      {
        message,
        help: 'if none does, every proof from it is empty; run `verify-action check` with a graph that should',
      },
    ];
  }
  const { constraints } = yield* findCore(question, answer.used, budget);
  const names = constraints.map(({ name }) => `\`${name}\``).join(', ');
  const places = constraints
    .map(({ name, span }) => `\`${name}\` at ${placeText(span.source, span.start)}`)
    .join(', ');
  return reject(
    constraints.length === 1
      ? `no graph satisfies the constraint ${names}`
      : `no graph satisfies these constraints together: ${names}`,
    constraints[constraints.length - 1].span,
    constraints.length === 1 ? 'correct or remove it' : `correct or remove one of them: ${places}`,
  );
}

/** Warns of an action that no graph lets run to its end. */
export function* checkRuns(
  action: Action,
  { premises, regression, names, settings }: ActionVerifier,
): Task<Problem[]> {
  const ask = (goal: Statement): Task<Answer> =>
    new Inquiry({ premises, goal, names }, settings.budget).decide();
  // The verdicts say that a limit was reached.
  if (regression instanceof Interrupted) return [];
  const { requirements, completes } = regression;
  if ((requirements.length === 0 && names.length === 0) || (yield* ask(completes)).kind !== 'impossible')
    return [];
  const consequence = 'so it preserves everything without doing anything';
  if (names.length > 0 && (yield* ask(exists(ANY))).kind === 'impossible') {
    const help =
      'only the empty graph satisfies the constraints, and it has no node for a parameter or a name';
    return [{ message: `\`${action.name}\` can never run, ${consequence}`, span: action.span, help }];
  }
  // The first `require` that no run gets past. It is the last one if all those before it can be passed.
  let [first, last] = [0, requirements.length - 1];
  while (first < last) {
    const middle = (first + last) >> 1;
    const answer = yield* ask(conjunction(requirements.slice(0, middle + 1).map(({ passed }) => passed)));
    if (answer.kind === 'impossible') last = middle;
    else first = middle + 1;
  }
  return [
    {
      message: `this \`require\` can never hold: every run of \`${action.name}\` aborts, ${consequence}`,
      span: requirements.at(last)?.step.span ?? action.span,
      help: 'it contradicts the constraints, or the steps before it',
    },
  ];
}

const MAX_STEPS_ASKED = 30;
const TURNS_FOR_A_STEP = 3;

/** The outermost steps that no run comes to with anything to change. */
export function* idleSteps(
  { steps }: Action,
  { premises, names, settings: { budget } }: ActionVerifier,
): Task<Span[]> {
  const idle: Span[] = [];
  for (const [index, step] of steps.slice(0, MAX_STEPS_ASKED).entries()) {
    const nodes = 'nodes' in step ? step.nodes : 'pairs' in step ? some(step.pairs, ANY) : undefined;
    if (nodes === undefined) continue;
    const goal = budget.building(() =>
      new Regression({ steps: steps.slice(0, index) }).breaks(negation(exists(nodes))),
    );
    const answer = yield* withinTurns(
      TURNS_FOR_A_STEP,
      new Inquiry({ premises, goal, names }, budget).decide(),
    );
    if (answer?.kind === 'impossible') idle.push(step.span);
  }
  return idle;
}

/** Warns where the names of the goals ask for a node, and the premises allow none. */
export function* checkInhabited({ premises, names, settings }: ActionVerifier): Task<Problem[]> {
  if (
    names.length === 0 ||
    (yield* new Inquiry({ premises, goal: TRUE, names }, settings.budget).decide()).kind !== 'impossible'
  )
    return [];
  const help = 'only the empty graph satisfies the constraints, and it has no node for the names of the goal';
  return [{ message: 'everything follows, as there is no graph to check', help }];
}
