/** One verdict: does one action, from any graph that satisfies the premises, end where one constraint holds? */
import { parameterName } from '../logic/names.js';
import { Regression } from '../logic/regress.js';
import type { Action, Constraint } from '../logic/script.js';
import { conjunction, negation } from '../logic/simplify.js';
import { namesOfAction, vocabularyOf } from '../logic/vocabulary.js';
import type { Budget } from '../solver/budget.js';
import { confirm, type Counterexample } from './confirm.js';
import { findCore } from './explain.js';
import { Inquiry, type Question, type Undecided } from './inquiry.js';
import { findObstacle, type Obstacle } from './obstacle.js';
import type { Premises } from './premises.js';
import type { Task } from './schedule.js';
import { findReadable, minimize } from './witness.js';

export interface Settings {
  readonly budget: Budget;
  /** Find out which premises each proof needs. */
  readonly explain: boolean;
  /** Also look for a counterexample that reads better than the smallest. */
  readonly illustrate: boolean;
}

export type Unknown = Omit<Undecided, 'kind'> & {
  readonly kind: 'unknown';
  readonly obstacle: Obstacle | undefined;
};

export type Verdict =
  | { readonly kind: 'proved'; readonly uses: readonly Constraint[] | undefined }
  | {
      readonly kind: 'refuted';
      readonly counterexample: Counterexample;
      readonly isMinimal: boolean;
      readonly illustration: Counterexample | undefined;
    }
  | Unknown;

export function unknown(answer: Undecided, goal?: Constraint, steps: Action['steps'] = []): Unknown {
  return {
    ...answer,
    kind: 'unknown',
    obstacle: answer.isApproximate ? findObstacle(goal, steps, answer.used) : undefined,
  };
}

/** What all the goals of one action share. Implication is the case of an action without steps. */
export class Verification {
  readonly regression: Regression;
  readonly names: readonly string[];

  constructor(
    readonly action: Pick<Action, 'steps' | 'parameters'>,
    readonly premises: Premises,
    goals: readonly Constraint[],
    readonly settings: Settings,
  ) {
    this.regression = new Regression(action);
    const inGoals = goals.flatMap((goal) => [...vocabularyOf(goal.statement).names]);
    this.names = [
      ...new Set([...action.parameters.map(parameterName), ...namesOfAction(action), ...inGoals]),
    ];
  }

  *verdictOn(constraint: Constraint): Task<Verdict> {
    const { action, premises, regression, names } = this;
    const { budget, explain, illustrate } = this.settings;
    const assumed = regression.touches(constraint.statement)
      ? undefined
      : premises.stating(constraint.statement);
    if (assumed !== undefined) return { kind: 'proved', uses: explain ? [assumed] : undefined };

    // Calvanese, Ortiz and Šimkus, Theorem 24: a counterexample is a model of K and not TR(constraint).
    const goal = conjunction([regression.completes, negation(regression.after(constraint.statement))]);
    const question: Question = { premises, goal, names };
    const inquiry = new Inquiry(question, budget);
    const answer = yield* inquiry.decide();
    if (answer.kind === 'undecided') return unknown(answer, constraint, action.steps);
    if (answer.kind === 'impossible') {
      return {
        kind: 'proved',
        uses: explain ? (yield* findCore(question, answer.used, budget)).constraints : undefined,
      };
    }

    const { graph, isMinimal } = yield* minimize(answer.graph, inquiry, question, budget);
    const readable = illustrate ? findReadable(graph, question, budget) : undefined;
    return {
      kind: 'refuted',
      isMinimal,
      counterexample: confirm(graph, premises.constraints, action.steps, constraint),
      illustration: readable && confirm(readable, premises.constraints, action.steps, constraint),
    };
  }
}
