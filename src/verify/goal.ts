/** One verdict: does one action, from any graph that satisfies the premises, end where one constraint holds? */
import type { Problem } from '../logic/errors.js';
import { Footprint } from '../logic/footprint.js';
import { findOutsideFragment, isSimple } from '../logic/fragment.js';
import { parameterName } from '../logic/names.js';
import { Regression } from '../logic/regress.js';
import { type Action, allSteps, type Constraint, type Span, type Step, termsOf } from '../logic/script.js';
import type { Term } from '../logic/terms.js';
import { namesIn, namesOfAction, reads, symbolWrittenBy, vocabularyOf } from '../logic/vocabulary.js';
import { type Budget, Interrupted, orInterruption } from '../solver/budget.js';
import type { Assumption } from './assumption.js';
import { confirm, type Counterexample } from './confirm.js';
import { findCore } from './explain.js';
import { Inquiry, type Question, type Undecided } from './inquiry.js';
import { PiecewiseProver, stepsAsPieces } from './pieces.js';
import type { Premises } from './premises.js';
import type { Task } from './schedule.js';
import { findReadable, minimize, type Witness } from './witness.js';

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
  | {
      readonly kind: 'proved';
      readonly uses: readonly Constraint[] | undefined;
      readonly assumes?: readonly Assumption[];
    }
  | {
      readonly kind: 'refuted';
      readonly counterexample: Counterexample;
      readonly isMinimal: boolean;
      readonly illustration: Counterexample | undefined;
      /** With these, the goal is proved. */
      readonly unless?: readonly Assumption[];
    }
  | Unknown
  /** A Cypher file is not modelled closely enough to tell. */
  | { readonly kind: 'unmodelled'; readonly problem: Problem };

export function unknown(answer: Undecided, goal?: Constraint, steps: Action['steps'] = []): Unknown {
  return {
    ...answer,
    kind: 'unknown',
    obstacle: answer.isApproximate ? findObstacle(goal, steps, answer.used) : undefined,
  };
}

export const PROVED: Verdict = { kind: 'proved', uses: undefined };

const TURNS_BEFORE_PIECES = 2;

export const unasked = ({ limit }: Interrupted): Unknown =>
  unknown({
    kind: 'undecided',
    limit: limit === 'memory' ? limit : 'time',
    searchedBelow: 0,
    isApproximate: false,
    namedNodes: 0,
    used: [],
  });

function resultIfDone<Result>(task: Task<Result>): Result | undefined {
  const turn = task.next();
  return turn.done === true ? turn.value : undefined;
}

/** What all the goals of one action share. Implication is the case of an action without steps. */
export class ActionVerifier {
  readonly regression: Regression | Interrupted;
  readonly names: readonly string[];
  private readonly inPieces: PiecewiseProver;
  readonly footprint: Footprint;

  constructor(
    readonly action: Pick<Action, 'steps' | 'parameters'>,
    readonly premises: Premises,
    goals: readonly Constraint[],
    readonly settings: Settings,
  ) {
    this.regression = orInterruption(() => settings.budget.building(() => new Regression(action)));
    this.footprint = Footprint.ofAction(action);
    this.inPieces = new PiecewiseProver(stepsAsPieces(action.steps, premises, settings.budget), premises);
    this.names = [
      ...new Set([...action.parameters.map(parameterName), ...namesOfAction(action), ...namesIn(goals)]),
    ];
  }

  plainlyKeeps({ statement }: Constraint): boolean {
    return !this.settings.explain && this.footprint.keeps(statement) && this.premises.holdsAtStart(statement);
  }

  *verdictOn(constraint: Constraint): Task<Verdict> {
    const { explain } = this.settings;
    if (this.plainlyKeeps(constraint)) return PROVED;
    const whole = this.askOfWholeScript(constraint);
    const inPieces = this.inPieces.prove(constraint);
    let verdict: Verdict | undefined;
    for (let turn = 1, isTryingPieces = true; ; turn++) {
      verdict ??= resultIfDone(whole);
      if (verdict !== undefined && (verdict.kind !== 'unknown' || !isTryingPieces)) return verdict;
      if (isTryingPieces && (verdict !== undefined || turn > TURNS_BEFORE_PIECES)) {
        const step = inPieces.next();
        isTryingPieces = step.done !== true;
        const proof = step.done === true ? step.value : undefined;
        if (proof !== undefined)
          return {
            kind: 'proved',
            uses: explain ? this.premises.constraints.filter((each) => proof.has(each)) : undefined,
          };
      }
      yield;
    }
  }

  *askOfWholeScript(constraint: Constraint): Task<Verdict> {
    const { action, premises, regression, names } = this;
    const { budget, explain } = this.settings;
    if (regression instanceof Interrupted) return unasked(regression);
    const assumed = this.footprint.touches(constraint.statement)
      ? undefined
      : premises.stating(constraint.statement);
    if (assumed !== undefined) return { kind: 'proved', uses: explain ? [assumed] : undefined };

    // Calvanese, Ortiz and Šimkus, Theorem 24: a counterexample is a model of K and not TR(constraint).
    const goal = orInterruption(() => budget.building(() => regression.breaks(constraint.statement)));
    if (goal instanceof Interrupted) return unasked(goal);
    const question: Question = { premises, goal, names, mayShare: !explain };
    const inquiry = new Inquiry(question, budget);
    const answer = yield* inquiry.decide();
    if (answer.kind === 'undecided') return unknown(answer, constraint, action.steps);
    if (answer.kind === 'impossible') {
      return {
        kind: 'proved',
        uses: explain ? (yield* findCore(question, answer.used, budget)).constraints : undefined,
      };
    }

    const witness = yield* minimize(answer.graph, inquiry, question, budget);
    return refutation(witness, question, action.steps, constraint, this.settings);
  }
}

export function refutation(
  { graph, isMinimal }: Witness,
  question: Question,
  steps: Action['steps'],
  goal: Constraint,
  { budget, illustrate }: Settings,
): Verdict {
  const { constraints } = question.premises;
  const readable = illustrate ? findReadable(graph, question, budget) : undefined;
  return {
    kind: 'refuted',
    isMinimal,
    counterexample: confirm(graph, constraints, steps, goal),
    illustration: readable && confirm(readable, constraints, steps, goal),
  };
}

/** An expression that puts a question outside ZOI, and the step or constraint that has it. */
interface Obstacle {
  readonly term: Term;
  readonly span: Span;
}

/** Looks first at the goal, then at the steps that can affect it, then at the premises in use. */
function findObstacle(
  goal: Constraint | undefined,
  steps: readonly Step[],
  used: readonly Constraint[],
): Obstacle | undefined {
  const inConstraints = (constraints: readonly Constraint[]): Obstacle[] =>
    constraints.flatMap(({ statement, span }) => at(span, findOutsideFragment(statement)));
  const inSteps = stepsAffecting(goal, steps).flatMap((step) => [
    ...termsOf(step).flatMap((term) => at(step.span, findOutsideFragment(term))),
    ...at(step.span, step.kind === 'edge' && !isSimple(step.pairs) ? step.pairs : undefined),
  ]);
  return [...inConstraints(goal === undefined ? [] : [goal]), ...inSteps, ...inConstraints(used)].at(0);
}

const at = (span: Span, term: Term | undefined): Obstacle[] => (term === undefined ? [] : [{ term, span }]);

function stepsAffecting(goal: Constraint | undefined, steps: readonly Step[]): Step[] {
  const read = new Set(goal && vocabularyOf(goal.statement).symbols);
  const affecting: Step[] = [];
  const others: Step[] = [];
  for (const step of allSteps(steps).reverse()) {
    const written = symbolWrittenBy(step);
    if (written !== undefined && !reads(read, written)) continue;
    (written === undefined ? others : affecting).push(step);
    for (const term of termsOf(step)) for (const symbol of vocabularyOf(term).symbols) read.add(symbol);
  }
  return [...affecting, ...others];
}
