/** Implication: by the first special procedure that decides a goal, and otherwise by the general solvers. */
import { Evaluator } from '../../graph/evaluate.js';
import { Graph } from '../../graph/graph.js';
import { getOrCreate } from '../../logic/collections.js';
import type { Problem } from '../../logic/errors.js';
import { namedStarts } from '../../logic/expand.js';
import { isInFragment, isSimple } from '../../logic/fragment.js';
import type { Constraint } from '../../logic/script.js';
import { negation } from '../../logic/simplify.js';
import { normalize } from '../../logic/symbolic-state.js';
import type { Statement } from '../../logic/terms.js';
import { subterms } from '../../logic/traverse.js';
import { Interrupted, orInterruption } from '../../solver/budget.js';
import { findCore } from '../../verify/explain.js';
import {
  ActionVerifier,
  PROVED,
  refutation,
  type Settings,
  type Unknown,
  unknown,
  type Verdict,
} from '../../verify/goal.js';
import { Inquiry, type Question } from '../../verify/inquiry.js';
import { Premises } from '../../verify/premises.js';
import { runInTurns, type Task } from '../../verify/schedule.js';
import { completed } from '../../verify/selection.js';
import { shrink } from '../../verify/shrink.js';
import { checkConsistent, checkInhabited } from '../../verify/vacuity.js';
import { minimize } from '../../verify/witness.js';
import {
  conjunctsOf,
  type Decider,
  type Decision,
  type DecisionProcedure,
  type Inference,
} from './procedure.js';

export interface Implication {
  readonly verdict: Verdict;
  /** Missing where the verdict is `unknown`. */
  readonly method?: string;
  readonly derivation?: readonly Inference[];
}

/** With more premises, each candidate for a smaller counterexample is dear, so the search gets a fixed amount of work. */
const MANY_PREMISES = 1000;
const WORK_TO_SHRINK = 2_000_000;
/** The finder cannot be interrupted while it takes in the premises that bear on a graph. */
const MAX_SEARCHED_PREMISES = 5000;
const SHORTEST_RUN = 4;

export class Dispatcher {
  private readonly premises: Premises;
  private readonly general: ActionVerifier;
  private readonly deciders = new Map<DecisionProcedure, Decider>();
  private classes: string[] | undefined;

  /** A counterexample has a node for each name of `goals`. */
  constructor(
    private readonly procedures: readonly DecisionProcedure[],
    assumed: readonly Constraint[],
    goals: readonly Constraint[],
    private readonly settings: Settings,
  ) {
    this.premises = new Premises(assumed);
    this.general = new ActionVerifier({ steps: [], parameters: [] }, this.premises, goals, settings);
  }

  /** Runs the tasks in turns with the checks that the premises have a graph at all. */
  run<Result>(tasks: readonly Task<Result>[]): { results: Result[]; warnings: Problem[] } {
    const guards = this.holdOnOneNode()
      ? []
      : [checkConsistent(this.premises, this.settings.budget), checkInhabited(this.general)];
    const results = runInTurns<Problem[] | Result>([...guards, ...tasks]);
    return {
      warnings: (results.splice(0, guards.length) as Problem[][]).flat(),
      results: results as Result[],
    };
  }

  *answer(goal: Constraint): Task<Implication> {
    const decision = this.decide(goal);
    if (decision === undefined) {
      const verdict = yield* this.general.verdictOn(goal);
      return { verdict, method: this.generalMethod(goal, verdict) };
    }
    const { method } = decision;
    if (decision.kind === 'refuted') return { method, verdict: yield* this.refuted(goal, decision.graph) };
    if (!this.settings.explain) return { method, verdict: PROVED };

    const { constraints: uses } = yield* findCore(
      this.questionOf(goal),
      yield* this.narrowed(decision.uses, goal),
      this.settings.budget,
      (others) => {
        const kind = this.decideFrom(others, goal, false)?.kind;
        return kind && kind === 'implied';
      },
    );
    // The derivation may cite only what `uses` lists.
    const final = uses.length < new Set(decision.uses).size ? this.decideFrom(uses, goal, true) : decision;
    const derivation = final?.kind === 'implied' ? final.derivation : undefined;
    return { method: (derivation && final?.method) ?? method, verdict: { kind: 'proved', uses }, derivation };
  }

  /** The bare answer, without the work of making its evidence small. */
  *follows(goal: Constraint): Task<boolean | Unknown> {
    const decision = this.decide(goal);
    if (decision !== undefined) return decision.kind === 'implied';
    const answer = yield* new Inquiry(this.questionOf(goal), this.settings.budget).decide();
    return answer.kind === 'undecided' ? unknown(answer, goal) : answer.kind === 'impossible';
  }

  /** Drops premises in ever shorter runs, so that a short proof among very many is found in few attempts. */
  private *narrowed(used: readonly Constraint[], goal: Constraint): Task<readonly Constraint[]> {
    let kept = [...new Set(used)];
    for (let run = kept.length >> 1; run >= SHORTEST_RUN; run >>= 1) {
      for (let start = 0; start < kept.length && !this.settings.budget.expired; yield) {
        const others = kept.toSpliced(start, run);
        if (this.decideFrom(others, goal, false)?.kind === 'implied') kept = others;
        else start += run;
      }
    }
    return kept;
  }

  /** By the special procedures alone. The graph of a refutation satisfies all the premises, and not the goal. */
  private decide(goal: Constraint): Decision | undefined {
    const { premises, settings } = this;
    for (const procedure of this.procedures) {
      const outcome = orInterruption((): Decision | undefined => {
        const decider = getOrCreate(this.deciders, procedure, () =>
          procedure(premises.constraints, settings),
        );
        const decision = decider(goal);
        if (decision?.kind !== 'refuted') return decision;
        if (decision.graph.nodes.size === 0) return undefined;
        const graph = completed(decision.graph, premises.names, this.general.names);
        const now = new Evaluator(graph, settings.budget.charge);
        return !now.holds(goal.statement) && premises.allHoldOn(graph, now)
          ? { ...decision, graph }
          : undefined;
      });
      if (outcome !== undefined && !(outcome instanceof Interrupted)) return outcome;
    }
    return undefined;
  }

  private decideFrom(
    assumed: readonly Constraint[],
    goal: Constraint,
    explain: boolean,
  ): Decision | undefined {
    return new Dispatcher(this.procedures, assumed, [goal], { ...this.settings, explain }).decide(goal);
  }

  private questionOf({ statement }: Constraint): Question {
    return { premises: this.premises, goal: negation(normalize(statement)), names: this.general.names };
  }

  private *refuted(goal: Constraint, found: Graph): Task<Verdict> {
    const { budget } = this.settings;
    const question = this.questionOf(goal);
    const smallest = (graph: Graph): ReturnType<typeof minimize> =>
      minimize(graph, new Inquiry(question, budget), question, budget);
    if (this.premises.constraints.length <= MANY_PREMISES)
      return refutation(yield* smallest(found), question, [], goal, this.settings);
    const graph = budget.slice(WORK_TO_SHRINK, () => shrink(found, question, budget).graph) ?? found;
    const isSearched = this.premises.suspectsIn(graph).length <= MAX_SEARCHED_PREMISES;
    const witness = isSearched
      ? budget.slice(WORK_TO_SHRINK, () => runInTurns([smallest(graph)])[0])
      : undefined;
    const settings = { ...this.settings, illustrate: false };
    return refutation(witness ?? { graph, isMinimal: false }, question, [], goal, settings);
  }

  private generalMethod(goal: Constraint, { kind }: Verdict): string | undefined {
    if (kind !== 'proved' && kind !== 'refuted') return undefined;
    this.classes ??= classesOf(this.premises.constraints.map(({ statement }) => statement));
    return classesOf([goal.statement], this.classes).at(0) ?? (kind === 'proved' ? 'weakening' : 'search');
  }

  /** A node with a loop of each type satisfies all inclusions between words, however hard they are for the solvers. */
  private holdOnOneNode(): boolean {
    const statements = this.premises.constraints.map(({ statement }) => statement);
    const graph = completed(Graph.withNodes(1), this.premises.names);
    for (const term of subterms(statements))
      if (term.kind === 'edge') graph.addEdge({ from: 0, type: term.name, to: 0 });
    return statements.every(new Evaluator(graph).holds);
  }
}

// Names the class of a question that no special procedure has decided.

/** Each class lies within the last. */
const CLASSES: Readonly<Record<string, (part: Statement) => boolean>> = {
  // Calvanese, Ortiz and Šimkus, Theorem 16.
  'rooted-paths': (part) => part.kind === 'within' && namedStarts(part.from) !== undefined,
  // Their Corollary 12.
  'simple-paths': (part) => part.kind === 'within' && isSimple(part.left) && isSimple(part.right),
  tableau: () => true,
};

/** The decidable classes that have all the statements, the narrowest first. */
function classesOf(statements: readonly Statement[], among = Object.keys(CLASSES)): string[] {
  if (!statements.every(isInFragment)) return [];
  return among.filter((name) => statements.every((each) => conjunctsOf(each).every(CLASSES[name])));
}
