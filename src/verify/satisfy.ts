/** Does some finite graph satisfy the constraints? */
import type { Constraint } from '../logic/script.js';
import { TRUE } from '../logic/terms.js';
import type { Budget } from '../solver/budget.js';
import { confirmModel } from './confirm.js';
import { type Core, findCore } from './explain.js';
import { type Unknown, unknown } from './goal.js';
import { Inquiry, type Question } from './inquiry.js';
import { Premises } from './premises.js';
import type { Task } from './schedule.js';
import { minimize, type Witness } from './witness.js';

/** Unlike a counterexample, a model is not what the user has to understand. */
const WORK_FOR_A_SMALLER_MODEL = 4_000_000;

export type Satisfiability =
  ({ readonly kind: 'satisfiable' } & Witness) | ({ readonly kind: 'unsatisfiable' } & Core) | Unknown;

export function* satisfy(constraints: readonly Constraint[], budget: Budget): Task<Satisfiability> {
  const question: Question = { premises: new Premises(constraints), goal: TRUE, names: [] };
  const inquiry = new Inquiry(question, budget);
  const answer = yield* inquiry.decide();
  if (answer.kind === 'undecided') return unknown(answer);
  if (answer.kind === 'impossible')
    return { kind: 'unsatisfiable', ...(yield* findCore(question, answer.used, budget)) };
  const witness = yield* minimize(answer.graph, inquiry, question, budget, WORK_FOR_A_SMALLER_MODEL);
  confirmModel(witness.graph, constraints);
  return { kind: 'satisfiable', ...witness };
}
