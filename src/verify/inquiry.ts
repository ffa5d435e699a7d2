/**
 * Is there a finite graph that satisfies the premises and a goal? The prover and the small-model finder take
 * turns. Both start from the premises near the goal, and get another only once a candidate breaks it.
 */
import { Evaluator } from '../graph/evaluate.js';
import { Graph } from '../graph/graph.js';
import { isSubset } from '../logic/collections.js';
import type { Constraint } from '../logic/script.js';
import { shapeOf } from '../logic/shape.js';
import { holdsWhenEmpty } from '../logic/simplify.js';
import { FALSE, type Statement } from '../logic/terms.js';
import { vocabularyOf } from '../logic/vocabulary.js';
import { spellingOutWildcards } from '../logic/wildcards.js';
import { type Budget, Interrupted } from '../solver/budget.js';
import { HiddenEdges } from '../solver/details/edges.js';
import { SmallModelFinder } from '../solver/finder/finder.js';
import { Prover } from '../solver/prover.js';
import { recall, remember } from './precedents.js';
import type { Premises } from './premises.js';
import type { Task } from './schedule.js';
import { completed, PremiseSelection } from './selection.js';
import { SharedProof } from './shared-proof.js';

export interface Question {
  readonly premises: Premises;
  /** Normalized. */
  readonly goal: Statement;
  /** The names and parameters that must denote a node, besides those of the premises. */
  readonly names: readonly string[];
  /** It is one of many about these premises, and it does not matter which of them a proof uses. */
  readonly mayShare?: boolean;
}

export interface Undecided {
  readonly kind: 'undecided';
  /** `effort`: the question is outside ZOI, where waiting for the time limit seldom helps. */
  readonly limit: 'time' | 'memory' | 'effort';
  /** No graph with fewer nodes than this is an answer. */
  readonly searchedBelow: number;
  readonly isApproximate: boolean;
  readonly namedNodes: number;
  readonly used: readonly Constraint[];
}

export type Answer =
  | { readonly kind: 'impossible'; readonly used: readonly Constraint[] }
  | { readonly kind: 'found'; readonly graph: Graph }
  | Undecided;

/** Up to this many nodes, a counterexample is a smallest one. */
export const SMALLEST_GUARANTEED = 5;
const FIRST_SLICE = 200_000;
/** Longer, since what it learns serves all the questions. */
const FIRST_SHARED_SLICE = 2_000_000;
const SHARED_TURNS = 2;
const WORK_FOR_LARGER_MINIMUM = 2_000_000;
/** Outside ZOI: the work that one question gets for each second of the time limit. */
const EFFORT_PER_SECOND = 2_500_000;
const MIN_EFFORT = 30_000_000;

export class Inquiry {
  private readonly selection: PremiseSelection;
  private started: Prover | undefined;
  private readonly finder: SmallModelFinder;
  private readonly edges: HiddenEdges;
  private readonly newToProver: Statement[] = [];
  private readonly spelledOut = spellingOutWildcards(() => [
    this.question.goal,
    ...this.question.premises.constraints.map(({ statement }) => statement),
  ]);
  private proverStop: 'memory' | 'effort' | undefined;
  private finderStopped = false;
  /** False once the finder has been told something that may rule out real graphs. */
  private isFinderExact = true;
  private finderCredit = 0;
  private slice = FIRST_SLICE;

  constructor(
    private readonly question: Question,
    private readonly budget: Budget,
  ) {
    this.finder = new SmallModelFinder(budget);
    this.edges = new HiddenEdges(budget);
    this.selection = new PremiseSelection(question.premises, budget, (statement) => this.add(statement));
    this.selection.noteWords(question.goal);
    this.add(question.goal);
  }

  private get prover(): Prover {
    return (this.started ??= new Prover(this.budget));
  }

  /** No graph with fewer nodes than this is an answer, once the empty graph is ruled out. */
  get searchedBelow(): number {
    return this.isFinderExact ? this.finder.size : 1;
  }

  private get isApproximate(): boolean {
    return this.prover.isApproximate || this.edges.isApproximate;
  }

  *decide(seed: readonly Constraint[] = this.question.premises.near(this.question.goal)): Task<Answer> {
    const { budget } = this;
    const { goal } = this.question;
    if (goal === FALSE) return { kind: 'impossible', used: [] };
    const emptyExcludedBy = this.objectionsToEmptyGraph();
    if (emptyExcludedBy === undefined) return { kind: 'found', graph: new Graph() };
    const first = [...emptyExcludedBy, ...seed];
    const shape = this.question.mayShare
      ? shapeOf([goal, ...first.map(({ statement }) => statement)])
      : undefined;
    const recalled = shape && recall(shape, this.question.premises, budget);
    if (recalled !== undefined) return { kind: 'impossible', used: [...first, ...recalled] };
    try {
      this.selection.take(first);
      const { told } = this.selection;
      const given = told.length;
      for (let effort = 0, shares = this.question.mayShare === true; ; this.slice *= 2) {
        const { active } = this.selection;
        const shared = shares ? SharedProof.for(goal, active, this.question.premises, budget) : undefined;
        const used = shared && (yield* this.sharedTurns(shared));
        if (used !== undefined) return { kind: 'impossible', used: [...new Set([...active, ...used])] };
        shares &&= shared === undefined;
        // Only now, so that the questions after this one find the shared proof that it has started.
        if (this.slice > FIRST_SLICE) yield;

        const before = budget.spent;
        const answer = this.proverTurn() ?? this.finderTurn(Infinity, this.slice * this.finderShare);
        if (shape && answer?.kind === 'impossible') remember(shape, told.slice(given), budget);
        if (answer !== undefined) return answer;
        effort += budget.spent - before;
        if (this.proverStop !== undefined && this.finderStopped) return this.undecided(this.proverStop);
        if (
          (this.isApproximate || this.proverStop === 'effort') &&
          effort > Math.max(MIN_EFFORT, EFFORT_PER_SECOND * budget.seconds)
        )
          return this.undecided('effort');
      }
    } catch (error) {
      if (error instanceof Interrupted && error.limit !== 'slice') return this.undecided(error.limit);
      throw error;
    }
  }

  /** After `decide` found a graph of this size: one with the fewest nodes, if that is fewer and can be found. */
  *smallerThan(size: number, maxWork: number): Task<Graph | undefined> {
    try {
      this.finderStopped = false;
      this.finderCredit = 0;
      let work = 0;
      for (const guaranteed = Math.min(size - 1, SMALLEST_GUARANTEED); !this.finderStopped; this.slice *= 2) {
        const before = this.budget.spent;
        const answer = this.finderTurn(guaranteed, Math.min(this.slice, maxWork - work));
        if (answer !== undefined) return answer.graph;
        if ((work += this.budget.spent - before) >= maxWork) return undefined;
        if (!(this.finderStopped as boolean)) yield;
      }
      return this.budget.slice(WORK_FOR_LARGER_MINIMUM, () => this.find(size - 1));
    } catch (error) {
      if (error instanceof Interrupted) return undefined;
      throw error;
    }
  }

  /** For a question that asks more than one whose smallest answer this is. */
  startFrom(smallest: Graph): void {
    const { premises } = this.question;
    const words = new Set(smallest.symbols());
    this.finder.size = Math.max(smallest.nodes.size, 1);
    this.selection.take(
      premises
        .suspectsIn(smallest)
        .filter(({ statement }) => isSubset(vocabularyOf(statement).symbols, words)),
    );
  }

  /** Asks the finder alone, with little work. */
  findQuickly(maxSize: number, maxEdges: number): Graph | undefined {
    this.finder.limitEdges(maxEdges);
    return this.budget.slice(WORK_FOR_LARGER_MINIMUM, () => this.find(maxSize));
  }

  /** Undefined if the empty graph is an answer. Otherwise the premises, if any, that are needed to rule it out. */
  private objectionsToEmptyGraph(): Constraint[] | undefined {
    const { premises, goal, names } = this.question;
    if (names.length > 0 || !holdsWhenEmpty(goal)) return [];
    if (premises.withNames.length > 0) return premises.withNames.slice(0, 1);
    const empty = new Graph();
    const broken = premises.suspectsIn(empty).find(({ statement }) => !new Evaluator(empty).holds(statement));
    return broken && [broken];
  }

  /** They leave this question's own solvers as they are. */
  private *sharedTurns(shared: SharedProof): Task<Constraint[] | undefined> {
    for (let turn = 0; turn < SHARED_TURNS; turn++) {
      const used = shared.refute(this.question.goal, this.selection.active, FIRST_SHARED_SLICE << turn);
      if (used !== undefined) return used === 'none' ? undefined : used;
      yield;
    }
    return undefined;
  }

  private proverTurn(): Answer | undefined {
    if (this.proverStop !== undefined) return undefined;
    return this.untilOutOfMemory(
      () => this.budget.slice(this.slice, () => this.prove()),
      () => (this.proverStop = 'memory'),
    );
  }

  private prove(): Answer | undefined {
    for (;;) {
      for (const statement of this.newToProver.splice(0))
        this.budget.building(() => this.prover.add(statement));
      const candidate = this.prover.next();
      if (candidate === undefined) return { kind: 'impossible', used: [...this.selection.active] };
      const outcome = this.edges.realize(candidate.graph);
      if ('lemmas' in outcome && outcome.isSure && this.tell(outcome.lemmas)) continue;
      const graph = completed(
        'graph' in outcome ? outcome.graph : candidate.graph,
        this.question.premises.names,
        this.question.names,
      );
      if (this.selection.takeBrokenBy(graph)) continue;
      if (candidate.isModel && 'graph' in outcome) return { kind: 'found', graph };
      if (this.selection.take(this.question.premises.countingIn(graph)) || candidate.refine()) continue;
      this.proverStop = 'effort';
      return undefined;
    }
  }

  /** Inside ZOI the tableau decides alone, and what it is slow to find is mostly very small. */
  private get finderShare(): number {
    const isMinor = this.finder.size > 3 && !this.isApproximate && this.proverStop === undefined;
    return isMinor ? 1 / 8 : 1 / 2;
  }

  private finderTurn(maxSize: number, work: number): (Answer & { kind: 'found' }) | undefined {
    // A grounding cannot be interrupted, so a turn may take more than it was given.
    if (this.finderStopped || (this.finderCredit += work) <= 0) return undefined;
    const before = this.budget.spent;
    const graph = this.untilOutOfMemory(
      () => this.budget.slice(this.finderCredit, () => this.find(maxSize)),
      () => (this.finderStopped = true),
    );
    this.finderCredit -= this.budget.spent - before;
    this.finderStopped ||= this.finder.size > maxSize;
    return graph && { kind: 'found', graph };
  }

  private find(maxSize: number): Graph | undefined {
    for (;;) {
      const model = this.finder.find(maxSize);
      if (model === undefined) return undefined;
      const outcome = this.edges.realize(model);
      if ('graph' in outcome) {
        const graph = completed(outcome.graph, this.question.premises.names, this.question.names);
        if (!this.selection.takeBrokenBy(graph)) return graph;
      } else if (outcome.lemmas.length === 0) {
        this.finderStopped = true;
        return undefined;
      } else if (outcome.isSure) this.tell(outcome.lemmas);
      else {
        this.isFinderExact = false;
        for (const lemma of outcome.lemmas) this.finder.add(lemma);
      }
    }
  }

  private untilOutOfMemory<Result>(work: () => Result, stop: () => void): Result | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof Interrupted && error.limit === 'memory')) throw error;
      stop();
      return undefined;
    }
  }

  private add(given: Statement): void {
    this.tell(this.edges.hide(this.spelledOut(given)));
  }

  /** Returns whether there is anything to tell. */
  private tell(statements: readonly Statement[]): boolean {
    for (const statement of statements) {
      this.finder.add(statement);
      this.newToProver.push(statement);
    }
    // A prover that had run out of lemmas may get further with more premises.
    if (this.proverStop === 'effort') this.proverStop = undefined;
    return statements.length > 0;
  }

  private undecided(limit: Undecided['limit']): Undecided {
    return {
      kind: 'undecided',
      limit,
      searchedBelow: this.searchedBelow,
      isApproximate: this.isApproximate,
      namedNodes: this.prover.namedNodes,
      used: [...this.selection.active],
    };
  }
}
