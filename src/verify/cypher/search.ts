/** Looks for a real run that breaks a constraint, starting from models. Only the interpreter and the evaluator judge one. */
import type { CypherStatement } from '../../cypher/parse/ast.js';
import type { CypherRun, CypherRunOptions } from '../../cypher/run/outcome.js';
import { runCypher } from '../../cypher/run/run.js';
import { END, OLD_EDGE, START } from '../../cypher/translate/graph.js';
import { Evaluator } from '../../graph/evaluate.js';
import type { Graph } from '../../graph/graph.js';
import { getOrCreate } from '../../logic/collections.js';
import { parametersIn } from '../../logic/constructs.js';
import type { Problem } from '../../logic/errors.js';
import * as f from '../../logic/facts/formula.js';
import type { Formula } from '../../logic/facts/formula.js';
import { EDGE } from '../../logic/facts/values.js';
import type { Constraint } from '../../logic/script.js';
import { edgeKeysIn, valueTestsIn } from '../../logic/traverse.js';
import { namesIn, vocabularyOf } from '../../logic/vocabulary.js';
import { Interrupted } from '../../solver/budget.js';
import type { Candidate } from '../../solver/instances/candidate.js';
import { confirmModel, confirmRun, type Counterexample } from '../confirm.js';
import type { Verdict } from '../goal.js';
import { SMALLEST_GUARANTEED } from '../inquiry.js';
import type { Task } from '../schedule.js';
import { shrinkWhile } from '../shrink.js';
import { answerWithin, hasAtMostNodes } from './by-facts.js';
import { Sketch } from './concrete.js';
import { type Example, exampleFrom, exampleOf } from './examples.js';
import { type Guess, Guesser } from './guesses.js';
import { leadFrom, likenessOf } from './likenesses.js';
import { samplesFor } from './mending.js';
import type { Proofs } from './proof.js';
import { Random } from './random.js';
import { wordsAmong } from './translated-file.js';
import type { Usage } from './usage.js';

export interface Found {
  readonly counterexample: Counterexample;
  readonly isIrreducible: boolean;
}

/** Says whether runs from a graph fail, where that is not a matter of a constraint at the end. */
export type RunJudge = (
  before: Graph,
  run: (statements: readonly CypherStatement[], observe?: CypherRunOptions['observe']) => CypherRun,
) => Counterexample | undefined;

export const FEW_GUESSES = 36;
const MANY_GUESSES = 150;
/** About the share of things that are changed in an example. */
const RATES = [0, 0.1, 0.3, 0.7];
const WILD_RATES = [0.15, 0.3, 0.6, 1];
const MAX_LEADS = 20;
const GUESSES_IN_A_TURN = 50;
const WORK_FOR_A_RUN = 200_000;
const WORK_FOR_A_WILD_RUN = 3000;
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
  /** Why the last run that could not be done was not. */
  unsupported: Problem | undefined;
  private readonly random = new Random();
  private readonly guesser: Guesser;
  /** The starts of runs that changed a word of the goal, but kept it. */
  private readonly leads: Example[] = [];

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
    this.guesser = new Guesser(
      { ...usage, labels, types, keys, literals },
      proofs.premises,
      this.random,
      proofs.budget.charge,
      new Map([...parameters].filter(([name]) => usage.parameters.has(name) || compared.includes(name))),
    );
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

  /** Graphs that look like the patterns of the file, and variations on the runs that came close. */
  *fromPatterns(guesses: number): Task<Found | undefined> {
    const { usage, random, leads } = this;
    const next = (): Example =>
      leads.length > 0 && random.chance(0.5)
        ? random.pick(leads.slice(-MAX_LEADS))
        : likenessOf(usage, random);
    return yield* this.among(next, guesses, WILD_RATES, WORK_FOR_A_WILD_RUN);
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
      const found = yield* this.fromCandidate(candidate, FEW_GUESSES);
      if (found !== undefined) return found;
      candidates.unshift(candidate);
    }
    for (const candidate of candidates) {
      const found = yield* this.fromCandidate(candidate, MANY_GUESSES);
      if (found !== undefined) return found;
    }
    return undefined;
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

  private *among(
    exampleAt: (isFirst: boolean) => Example,
    guesses: number,
    rates = RATES,
    work = WORK_FOR_A_RUN,
  ): Task<Found | undefined> {
    const names = [...this.proofs.premises.names, ...namesIn([this.goal])];
    for (let attempt = 0; attempt < guesses; attempt++) {
      this.proofs.budget.charge(2000);
      const example = exampleAt(attempt === 0);
      if (names.length > 0 && example.graph.nodes.size === 0) example.graph.addNode();
      for (const name of names)
        if (!example.graph.names.has(name)) example.graph.names.set(name, [...example.graph.nodes][0]);
      const rate = attempt < 4 ? 0 : rates[attempt % rates.length];
      // A batch is lost only if nothing else will do.
      const guess = this.guesser.guess(example, rate, guesses > FEW_GUESSES && attempt > guesses / 2);
      if (guess !== undefined && this.breaks(guess, work)) return this.confirmed(guess);
      if (attempt % GUESSES_IN_A_TURN === GUESSES_IN_A_TURN - 1) yield;
    }
    return undefined;
  }

  private run(
    { graph, parameters, files, losesBatch }: Guess,
    read: Map<string, string>,
    more: Partial<CypherRunOptions>,
    { source, statements } = this.proofs.translated.file,
  ): CypherRun {
    // Two clauses may load one file.
    const readFile: CypherRunOptions['readFile'] = (url, clause) =>
      getOrCreate(read, url, () => files.get(clause) ?? '');
    return runCypher({ source, statements }, graph, { parameters, losesBatch, readFile, ...more });
  }

  private judged(
    judge: RunJudge,
    guess: Guess,
    read: Map<string, string>,
    pace?: CypherRunOptions['pace'],
  ): Counterexample | undefined {
    return judge(guess.graph, (statements, observe) => {
      const outcome = this.run(
        guess,
        read,
        { pace, observe },
        { ...this.proofs.translated.file, statements },
      );
      if (outcome.kind === 'unsupported') this.unsupported = { message: outcome.what, span: outcome.span };
      return outcome;
    });
  }

  private breaks(guess: Guess, limit = WORK_FOR_A_RUN): boolean {
    const { budget } = this.proofs;
    budget.charge(1000);
    const judge = this.trial?.judge;
    if (judge !== undefined)
      return (
        budget.slice(3 * limit, () => this.judged(judge, guess, new Map(), (work) => budget.spend(work))) !==
        undefined
      );
    const outcome = budget.slice(limit, () =>
      this.run(guess, new Map(), { pace: (work) => budget.spend(work) }),
    );
    if (outcome?.kind === 'unsupported') this.unsupported = { message: outcome.what, span: outcome.span };
    if (outcome?.kind !== 'completed') return false;
    if (!Evaluator.after(guess.graph, outcome.after).holds(this.goal.statement)) return true;
    const lead = leadFrom(guess, outcome.after, this.goal.statement);
    if (lead !== undefined) this.leads.push(lead);
    return false;
  }

  private confirmed(found: Guess): Found {
    const { premises, budget } = this.proofs;
    const guess =
      found.losesBatch && this.breaks({ ...found, losesBatch: false })
        ? { ...found, losesBatch: false }
        : found;
    const stillBreaks = (graph: Graph, now: Evaluator): boolean =>
      premises.allHoldOn(graph, now) && this.breaks({ ...guess, graph });
    const { graph, isIrreducible } = shrinkWhile(guess.graph, stillBreaks, budget);
    const files = new Map<string, string>();
    let lostBatch: Counterexample['lostBatch'];
    if (this.trial !== undefined) confirmModel(graph, premises.constraints);
    const confirmed =
      (this.trial && this.judged(this.trial.judge, { ...guess, graph }, files)) ??
      confirmRun(graph, premises.constraints, this.goal, (observe) => {
        const outcome = this.run({ ...guess, graph }, files, { observe });
        if (outcome.kind !== 'completed') return undefined;
        ({ lostBatch } = outcome);
        return outcome.after;
      });
    const counterexample = {
      ...confirmed,
      arguments: guess.parameters,
      files: files.size > 0 ? files : undefined,
      lostBatch,
    };
    return { counterexample, isIrreducible };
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
