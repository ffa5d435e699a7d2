/** Proves that a Cypher file keeps one constraint, from its facts or its steps. */
import type { Remark } from '../../cypher/translate/builder.js';
import { SPARE } from '../../cypher/translate/steps/lowering.js';
import type { Graph } from '../../graph/graph.js';
import { getOrCreate } from '../../logic/collections.js';
import type { Formula } from '../../logic/facts/formula.js';
import { Regression } from '../../logic/regress.js';
import type { Constraint } from '../../logic/script.js';
import { subterms } from '../../logic/traverse.js';
import { namesIn } from '../../logic/vocabulary.js';
import { type Budget, Interrupted, orInterruption } from '../../solver/budget.js';
import type { Candidate } from '../../solver/instances/candidate.js';
import { MAX_WITNESSES } from '../../solver/instances/ground.js';
import { afterDeletion } from '../deletion.js';
import { Inquiry, type Question } from '../inquiry.js';
import { Premises } from '../premises.js';
import { type Task, untilInterrupted, withinTurns } from '../schedule.js';
import { answerWithin, type FactAnswer, type FactInquiry, FactQuestions, FIRST_TURN } from './by-facts.js';
import { LookAlikes } from './look-alikes.js';
import type { TranslatedFile } from './translated-file.js';

const WORK_FOR_A_SUBSET = 3_000_000;

/** What came of a search for a proof. A model may have the shape of a counterexample. */
export type Result = Readonly<
  | { kind: 'proved'; used: readonly Constraint[] }
  | { kind: 'unproved'; candidate?: Candidate; graph?: Graph; isFinal: boolean }
>;

/** The questions about one file and one set of premises. */
export class Proofs {
  readonly facts: FactQuestions;

  constructor(
    readonly translated: TranslatedFile,
    readonly premises: Premises,
    readonly budget: Budget,
  ) {
    this.facts = new FactQuestions(translated.translation, premises, budget);
  }

  /** The premises from which the goal is kept, if that was proved of a file that differs only in its words. */
  recall(goal: Constraint): readonly Constraint[] | undefined {
    return this.lookAlikes?.recall(this.translated.file, goal);
  }

  remember(goal: Constraint, used: readonly Constraint[]): void {
    this.lookAlikes?.remember(this.translated.file, goal, used);
  }

  /** The value that a parameter is given could be one of the strings of a file. */
  private get lookAlikes(): LookAlikes | undefined {
    const { values, isOfForm } = this.translated.vocabulary;
    return values === undefined && !isOfForm ? LookAlikes.under(this.premises) : undefined;
  }

  *start(goal: Constraint): Task<Proof> {
    const safe = yield* this.facts.safeguarded();
    const unsafe = this.translated.translation.safeguards.find(
      (each) => each.needed !== undefined && !safe.has(each),
    );
    const given = [this.facts.breaks(goal), ...[...safe.keys()].map(({ unfailing }) => unfailing)];
    return new Proof(this, goal, given, [...safe.values()].flat(), unsafe?.needed);
  }

  /** It takes the facts as they are, so it proves nothing past an obstacle. */
  *bySteps(goal: Constraint, turns: number): Task<Result> {
    const { translated, premises, budget } = this;
    if (!translated.hasStepsFor(goal.statement)) return { kind: 'unproved', isFinal: true };
    const question = orInterruption(() =>
      budget.building(() => questionBySteps(translated, premises.withoutParameters, goal)),
    );
    const answer =
      question instanceof Interrupted
        ? undefined
        : yield* withinTurns(turns, new Inquiry(question, budget).decide());
    if (answer?.kind !== 'impossible')
      return { kind: 'unproved', graph: answer?.kind === 'found' ? answer.graph : undefined, isFinal: true };
    const names = new Set(answer.used.map(({ name }) => name));
    return { kind: 'proved', used: premises.constraints.filter(({ name }) => names.has(name)) };
  }
}

export class Proof {
  private readonly attempt: FactInquiry;
  private turn = FIRST_TURN;

  constructor(
    private readonly proofs: Proofs,
    private readonly goal: Constraint,
    /** That the goal fails, and that no error is swallowed where that is proved. */
    readonly given: readonly Formula[],
    private readonly forSafeguards: readonly Constraint[],
    /** A clause that may go on after an error in ways that the facts do not cover. With one, nothing is proved. */
    readonly obstacle: Remark | undefined,
  ) {
    this.attempt = proofs.facts.attempt(given);
  }

  /** Takes a turn, twice as long as the last. */
  byFacts(): Result {
    const answer: FactAnswer = this.attempt.advance(this.turn);
    this.turn *= 2;
    if (answer.kind !== 'impossible')
      return {
        kind: 'unproved',
        candidate: answer.candidate,
        isFinal: answer.kind === 'found' || this.attempt.isStuck,
      };
    return this.provedFrom(answer.used);
  }

  /** Whether the tableau may do better than the facts. */
  get suitsSteps(): boolean {
    const { premises } = this.proofs;
    const statements = [this.goal, ...premises.near(this.goal.statement), ...this.attempt.consulted()].map(
      ({ statement }) => statement,
    );
    return [...subterms(statements)].some(
      (term) =>
        term.kind === 'star' ||
        term.kind === 'acyclic' ||
        (term.kind === 'atleast' && term.count > MAX_WITNESSES / 4),
    );
  }

  *bySteps(turns: number): Task<Result> {
    const result = yield* this.proofs.bySteps(this.goal, turns);
    return result.kind === 'proved' ? this.provedFrom(result.used) : result;
  }

  /** The facts themselves rest on the premises by which no error is swallowed. */
  private provedFrom(used: readonly Constraint[]): Result {
    if (this.obstacle !== undefined) return { kind: 'unproved', isFinal: true };
    return { kind: 'proved', used: [...new Set([...used, ...this.forSafeguards])] };
  }

  /** Drops each premise in turn, and leaves it out if the facts give a proof without it. */
  *needed(used: readonly Constraint[]): Task<Constraint[]> {
    const { facts, premises, budget } = this.proofs;
    let core = premises.constraints.filter((each) => used.includes(each));
    for (const dropped of core.filter((each) => !this.forSafeguards.includes(each))) {
      const others = core.filter((each) => each !== dropped);
      const attempt = facts.attempt(this.given, Infinity, new Premises(others));
      const answer = yield* untilInterrupted(answerWithin(attempt, WORK_FOR_A_SUBSET));
      if (!(answer instanceof Interrupted) && answer.kind === 'impossible') core = others;
      if (budget.expired) break;
    }
    return core;
  }
}

// Questions about a Cypher file for the tableau. It decides recursive paths and large counts that the facts leave open.

const amongRealNodes = new WeakMap<Premises, Premises>();

/** Whether the steps can break the goal. Its premises have the names of the given ones. */
function questionBySteps(translated: TranslatedFile, given: Premises, goal: Constraint): Question {
  const { all: steps, lowering } = translated.stepsFor(goal.statement);
  const premises = lowering.hasSpareNodes
    ? getOrCreate(amongRealNodes, given, () => new Premises(afterDeletion(given.constraints, SPARE)))
    : given;
  const names = [...new Set([...given.names, ...namesIn([goal])])];
  return { premises, goal: new Regression({ steps }).breaks(goal.statement), names };
}
