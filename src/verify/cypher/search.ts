/** Looks for a real run that breaks a constraint: from models of the facts, and by exploration. */
import { END, OLD_EDGE, START } from '../../cypher/translate/graph.js';
import type { Graph } from '../../graph/graph.js';
import { parametersIn } from '../../logic/constructs.js';
import type { Problem } from '../../logic/errors.js';
import * as f from '../../logic/facts/formula.js';
import type { Formula } from '../../logic/facts/formula.js';
import { EDGE } from '../../logic/facts/values.js';
import type { Constraint } from '../../logic/script.js';
import { edgeKeysIn, valueTestsIn } from '../../logic/traverse.js';
import { namesIn, vocabularyOf } from '../../logic/vocabulary.js';
import { Interrupted, orInterruption } from '../../solver/budget.js';
import type { Candidate } from '../../solver/instances/candidate.js';
import type { Verdict } from '../goal.js';
import { SMALLEST_GUARANTEED } from '../inquiry.js';
import type { Task } from '../schedule.js';
import { answerWithin, hasAtMostNodes } from './by-facts.js';
import { Sketch } from './concrete.js';
import { type Example, exampleFrom, exampleOf } from './examples.js';
import { Exploration } from './exploration.js';
import type { Watched } from './features.js';
import { type Guess, Guesser } from './guesses.js';
import { samplesFor } from './mending.js';
import { withPlainInputs } from './plain-inputs.js';
import type { Proofs } from './proof.js';
import { Random } from './random.js';
import { type Found, type RunJudge, Runs, WORK_FOR_A_RUN } from './runs.js';
import { wordsAmong } from './translated-file.js';
import type { Usage } from './usage.js';

export type { Found, RunJudge };

export const FEW_GUESSES = 36;
const MANY_GUESSES = 150;
const GUESSES_AFTER_A_MODEL = 300;
const LAST_GUESSES = 800;
/** About the share of things that are changed in an example. */
const RATES = [0, 0.1, 0.3, 0.7];
const GUESSES_IN_A_TURN = 50;
const WORK_FOR_A_WILD_RUN = 3000;
/** The interpreter counts rows, and each event of a run costs about this many of the prover's steps. */
const WORK_FOR_AN_EVENT = 25;
const WORK_FOR_A_GUESS = 3000;
const WORK_FOR_A_MODEL = 1_500_000;
const MAX_NEAR_PREMISES = 8;
const MAX_RISKS = 40;
const MAX_BOUNDED_SIZE = 4;

const edge = f.variable('e', EDGE);
const NO_LOOPS = f.forAll(
  [edge],
  f.implies(OLD_EDGE.of([edge]), f.not(f.same(START.of([edge]), END.of([edge])))),
);

const hasLoop = (graph: Graph): boolean => graph.allEdges().some(({ from, to }) => from === to);

export class Search {
  private readonly random = new Random();
  private readonly guesser: Guesser;
  private readonly exploration: Exploration;
  private readonly runs: Runs;

  constructor(
    private readonly proofs: Proofs,
    private readonly usage: Usage,
    private readonly goal: Constraint,
    /** That the goal fails. */
    private readonly given: readonly Formula[],
    /** A run that fails this need pass only so many of the assumptions. */
    private readonly trial?: { readonly judge: RunJudge; readonly assumptions: number },
  ) {
    const { symbols } = vocabularyOf(goal.statement);
    const near = proofs.premises.triggeredBy(symbols).slice(0, MAX_NEAR_PREMISES);
    const words = wordsAmong(
      [goal, ...near].flatMap(({ statement }) =>
        [...vocabularyOf(statement).symbols].slice(0, MAX_NEAR_PREMISES),
      ),
    );
    const statements = [goal, ...near].map(({ statement }) => statement);
    const both = (own: readonly string[], others: readonly string[]): string[] => [
      ...new Set([...own, ...others]),
    ];
    const [labels, types, keys] = [
      both(usage.labels, words.label),
      both(usage.types, words.edge),
      both(usage.keys, [...words.key, ...edgeKeysIn(statements)]),
    ];
    const literals = [
      ...usage.literals,
      ...valueTestsIn(statements)
        .flatMap((each) =>
          each.kind === 'property' && each.test.kind === 'matches' ? samplesFor(each.test) : [],
        )
        .filter((each) => typeof each === 'string'),
      ...(usage.parameters.size > 0 ? [...words.label, ...words.edge, ...words.key].slice(0, 6) : []),
    ];
    const { parameters } = proofs.translated.vocabulary;
    const compared =
      parameters.size === 0
        ? []
        : [goal, ...proofs.premises.constraints].flatMap(({ statement }) => parametersIn(statement));
    const wider = { ...usage, labels, types, keys, literals };
    this.runs = new Runs(proofs, goal, trial?.judge);
    this.guesser = new Guesser(
      wider,
      proofs.premises,
      this.random,
      proofs.budget.charge,
      new Map([...parameters].filter(([name]) => usage.parameters.has(name) || compared.includes(name))),
    );
    this.exploration = new Exploration(
      wider,
      goal.statement,
      statements.slice(1),
      (example, rate, losesBatch) => this.guesser.guess(this.withNames(example), rate, losesBatch),
      this.random,
      proofs.budget.charge,
    );
  }

  get unsupported(): Problem | undefined {
    return this.runs.unsupported;
  }

  *fromCandidate(candidate: Candidate, guesses: number): Task<Found | undefined> {
    const { translation } = this.proofs.translated;
    const sketch = new Sketch(candidate, translation, this.usage.literals);
    return yield* this.among((isFirst) => exampleOf(sketch, translation, this.random, isFirst), guesses);
  }

  *fromGraph(model: Graph): Task<Found | undefined> {
    const example = exampleFrom(model);
    return yield* this.among(() => example, MANY_GUESSES);
  }

  /** Goes on with the exploration, for the work of so many guesses with short runs. */
  *fromPatterns(guesses: number): Task<Found | undefined> {
    const { exploration } = this;
    const { budget } = this.proofs;
    for (let left = guesses; left > 0 && !exploration.isExhausted; yield) {
      // Other goals spend from the same budget between two turns.
      const [start, share] = [budget.spent, Math.min(left, GUESSES_IN_A_TURN)];
      while (budget.spent - start < share * WORK_FOR_A_GUESS) {
        budget.charge(1000);
        const guess = exploration.next();
        if (guess !== undefined && this.breaksOrTeaches(guess, WORK_FOR_A_WILD_RUN))
          return this.runs.confirmed(this.plainer(guess));
      }
      left -= share;
    }
    return undefined;
  }

  /** Other models of the facts: one whose run raises no error, one in which a batch fails, and small ones. */
  *fromOthers(first: Candidate | undefined, isFinite: boolean): Task<Found | undefined> {
    const { safeguards } = this.proofs.translated.translation;
    const failing = safeguards.length === 0 ? [] : [[f.or(safeguards.map(({ formula }) => formula))]];
    const bounded = isFinite ? [] : [1, 2, 3, MAX_BOUNDED_SIZE].map((count) => [hasAtMostNodes(count)]);
    const candidates = first === undefined ? [] : [first];
    for (const wishes of [yield* this.withoutErrors(), ...failing, [NO_LOOPS], ...bounded]) {
      const candidate = wishes.length === 0 ? undefined : yield* this.modelWith(wishes);
      if (candidate === undefined || candidate === 'none') continue;
      const found =
        (yield* this.fromCandidate(candidate, FEW_GUESSES)) ??
        (yield* this.fromPatterns(GUESSES_AFTER_A_MODEL));
      if (found !== undefined) return found;
      candidates.unshift(candidate);
    }
    for (const candidate of candidates) {
      const found = yield* this.fromCandidate(candidate, MANY_GUESSES);
      if (found !== undefined) return found;
    }
    // With a model of the facts there can be no proof to leave time for.
    return yield* this.fromPatterns(isFinite ? LAST_GUESSES : GUESSES_AFTER_A_MODEL);
  }

  /** With the smallest counterexample that can be found, and one without loops to read if that has any. */
  *verdictFor(first: Found, illustrate: boolean): Task<Verdict & { kind: 'refuted' }> {
    const sizeOf = ({ counterexample }: Found): number => counterexample.before.nodes.size;
    let [smallest, isSmallest] = [first, sizeOf(first) === 0];
    let readable = hasLoop(first.counterexample.before) ? undefined : first;
    try {
      while (!isSmallest && sizeOf(smallest) <= SMALLEST_GUARANTEED + 1) {
        const candidate = yield* this.modelWith([hasAtMostNodes(sizeOf(smallest) - 1)]);
        const smaller =
          typeof candidate === 'object' ? yield* this.fromCandidate(candidate, FEW_GUESSES) : undefined;
        isSmallest = candidate === 'none';
        if (smaller === undefined || sizeOf(smaller) >= sizeOf(smallest)) break;
        [smallest, isSmallest] = [smaller, sizeOf(smaller) === 0];
        if (!hasLoop(smaller.counterexample.before) && !sharesLabels(smaller.counterexample.before))
          readable = smaller;
      }
      if (illustrate && readable === undefined) {
        const candidate = yield* this.modelWith([NO_LOOPS]);
        readable =
          typeof candidate === 'object' ? yield* this.fromCandidate(candidate, FEW_GUESSES) : undefined;
      }
    } catch (error) {
      if (!(error instanceof Interrupted)) throw error;
    }
    const isBetter =
      illustrate &&
      readable !== undefined &&
      readable !== smallest &&
      !hasLoop(readable.counterexample.before);
    return {
      kind: 'refuted',
      counterexample: smallest.counterexample,
      isMinimal: isSmallest && smallest.isIrreducible,
      illustration: isBetter ? readable?.counterexample : undefined,
    };
  }

  /** That no row comes to what can fail, for as many of those as can be avoided together. */
  private *withoutErrors(): Task<Formula[]> {
    const wishes = this.proofs.translated.translation.risks
      .filter(isAvoidable)
      .slice(0, MAX_RISKS)
      .map(f.not);
    if (wishes.length < 2 || (yield* this.modelWith(wishes)) !== 'none') return wishes;
    const kept: Formula[] = [];
    for (const wish of wishes)
      if (typeof (yield* this.modelWith([...kept, wish])) === 'object') kept.push(wish);
    return kept;
  }

  private *modelWith(wishes: readonly Formula[]): Task<Candidate | 'none' | undefined> {
    const answer = yield* answerWithin(
      this.proofs.facts.attempt([...this.given, ...wishes], this.trial?.assumptions),
      WORK_FOR_A_MODEL,
    );
    return answer.kind === 'impossible' ? 'none' : answer.candidate;
  }

  private withNames(example: Example): Example {
    const { graph } = example;
    for (const name of [...this.proofs.premises.names, ...namesIn([this.goal])])
      if (!graph.names.has(name)) graph.names.set(name, [...graph.nodes].at(0) ?? graph.addNode());
    return example;
  }

  private *among(exampleAt: (isFirst: boolean) => Example, guesses: number): Task<Found | undefined> {
    for (let attempt = 0; attempt < guesses; attempt++) {
      this.proofs.budget.charge(2000);
      const example = this.withNames(exampleAt(attempt === 0));
      const rate = attempt < 4 ? 0 : RATES[attempt % RATES.length];
      // A batch is lost only if nothing else will do.
      const guess = this.guesser.guess(example, rate, guesses > FEW_GUESSES && attempt > guesses / 2);
      if (guess !== undefined && this.breaksOrTeaches(guess, WORK_FOR_A_RUN))
        return this.runs.confirmed(guess);
      if (attempt % GUESSES_IN_A_TURN === GUESSES_IN_A_TURN - 1) yield;
    }
    return undefined;
  }

  /** Whether it breaks the goal. If not, the exploration learns from its runs. */
  private breaksOrTeaches(guess: Guess, limit: number): boolean {
    const seen: Watched[] = [];
    if (this.runs.breaks(guess, limit, (run) => seen.push(run))) return true;
    // A run that was cut short tells of no events, but it had many.
    const events =
      seen.length === 0 ? WORK_FOR_A_WILD_RUN : seen.reduce((sum, { trace }) => sum + trace.length, 0);
    this.proofs.budget.charge(WORK_FOR_AN_EVENT * events);
    for (const run of seen) this.exploration.learn(guess, run);
    return false;
  }

  private plainer(found: Guess): Guess {
    return withPlainInputs(found, (example) => {
      // What has been found is not given up for the time limit.
      const guess = orInterruption(() => {
        const plain = this.guesser.guess(example, 0, found.losesBatch);
        return plain !== undefined && this.runs.breaks(plain) ? plain : undefined;
      });
      return guess instanceof Interrupted ? undefined : guess;
    });
  }
}

/** A risk of every row of a table says only that nothing is known. */
function isAvoidable(risk: Formula): boolean {
  const parts = f.conjunctsOf(risk.kind === 'exists' ? risk.body : risk);
  const isOfKeys = (part: Formula): boolean =>
    part.kind === 'or'
      ? part.operands.every(isOfKeys)
      : part.kind !== 'not' &&
        f.partsOf(part).every(({ kind }) => kind === 'variable' || kind === 'constant');
  return !parts.every(isOfKeys);
}

function sharesLabels(graph: Graph): boolean {
  const labelled = [...graph.labels.values()].flatMap((nodes) => [...nodes]);
  return new Set(labelled).size < labelled.length;
}
