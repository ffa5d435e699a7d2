/** Questions about the facts of a Cypher file, from graphs that satisfy the premises. */
import type { Possibility, Safeguard } from '../../cypher/translate/builder.js';
import { EDGE_TYPE, OLD_NODE } from '../../cypher/translate/graph.js';
import type { Translation } from '../../cypher/translate/translate.js';
import { getOrCreate, range } from '../../logic/collections.js';
import { Breaches } from '../../logic/facts/breach.js';
import * as f from '../../logic/facts/formula.js';
import type { Formula } from '../../logic/facts/formula.js';
import { NODE } from '../../logic/facts/values.js';
import type { Constraint } from '../../logic/script.js';
import { disjoint, type Statement } from '../../logic/terms.js';
import { symbol, symbolOf } from '../../logic/vocabulary.js';
import { type Budget, Interrupted } from '../../solver/budget.js';
import type { Candidate } from '../../solver/instances/candidate.js';
import { InstanceProver } from '../../solver/instances/prover.js';
import type { Premises } from '../premises.js';
import type { Task } from '../schedule.js';

/** `open`: neither was found, and `candidate` is the last that came close. */
export type FactAnswer = Readonly<
  | { kind: 'impossible'; used: readonly Constraint[] }
  | { kind: 'found'; candidate: Candidate }
  | { kind: 'open'; candidate: Candidate | undefined }
>;

/** A question that can be taken up again. */
export interface FactInquiry {
  /** Spends about this much more work on it. */
  advance(work: number): FactAnswer;
  /** The premises that it has come to look at. */
  consulted(): Constraint[];
  /** It can get no further. */
  readonly isStuck: boolean;
}

export const FIRST_TURN = 300_000;
const MAX_CLOSURES = 3;
const WORK_FOR_A_SIDE_QUESTION = 2_000_000;
/** Fewer assumptions than this are all looked at in every round. */
const FEW_ASSUMPTIONS = 12;

export class FactQuestions {
  private readonly breaches: Breaches;
  private readonly owners = new Map<Formula, Constraint>();
  private readonly breached = new Map<Statement, Formula>();
  private safe: Map<Safeguard, readonly Constraint[]> | undefined;

  constructor(
    readonly translation: Translation,
    private readonly premises: Premises,
    private readonly budget: Budget,
  ) {
    const { history } = translation;
    this.breaches = new Breaches(
      translation.viewAt(0),
      translation.viewAt(history.writes.length),
      translation.closures.slice(0, MAX_CLOSURES),
    );
  }

  breaks({ statement }: Constraint): Formula {
    return getOrCreate(this.breached, statement, () => this.breaches.failsAfter(statement));
  }

  /** For finding a graph. A proof does better with `breaks`. */
  surelyBreaks({ statement }: Constraint): Formula {
    return this.breaches.surelyFailsAfter(statement);
  }

  /** Whether the formulas can hold in a run that completes, or that passes only its first `assumptions`. */
  attempt(formulas: readonly Formula[], assumptions = Infinity, premises = this.premises): FactInquiry {
    const { budget, translation, owners } = this;
    const assumed = translation.assumptions.slice(0, assumptions).map(({ formula }) => formula);
    const isFew = assumed.length < FEW_ASSUMPTIONS;
    const prover = new InstanceProver(
      budget,
      (candidate) => [...this.suspectsIn(candidate, premises), ...(isFew ? assumed : [])],
      () => [...assumed, ...this.axioms()],
    );
    const named = [...premises.names].map((name) => OLD_NODE.of([translation.history.nodeNamed(name).of()]));
    for (const formula of [...formulas, ...named]) prover.assert(formula);
    const attempt = {
      isStuck: false,
      consulted: () => prover.consulted.flatMap((formula) => owners.get(formula) ?? []),
      advance(work: number): FactAnswer {
        try {
          const outcome = attempt.isStuck
            ? undefined
            : budget.slice(work, () => ({ candidate: prover.solve() }));
          if (outcome?.candidate !== undefined) return { kind: 'found', candidate: outcome.candidate };
          if (outcome !== undefined) {
            const used = new Set(prover.used.map((formula) => owners.get(formula)));
            return { kind: 'impossible', used: premises.constraints.filter((each) => used.has(each)) };
          }
        } catch (error) {
          if (!(error instanceof Interrupted && error.limit === 'memory')) throw error;
          attempt.isStuck = true;
        }
        return { kind: 'open', candidate: prover.candidate };
      },
    };
    return attempt;
  }

  /** The premises that rule it out, or undefined if a short search finds no proof. */
  *rulingOut(
    { formula, assumptions }: Possibility,
    also: readonly Formula[] = [],
  ): Task<readonly Constraint[] | undefined> {
    const answer = yield* answerWithin(
      this.attempt([formula, ...also], assumptions),
      WORK_FOR_A_SIDE_QUESTION,
    );
    return answer.kind === 'impossible' ? answer.used : undefined;
  }

  /** The clauses that are proved to swallow no error, each with the premises that show it. */
  *safeguarded(): Task<ReadonlyMap<Safeguard, readonly Constraint[]>> {
    if (this.safe !== undefined) return this.safe;
    const safe = new Map<Safeguard, readonly Constraint[]>();
    for (const safeguard of this.translation.safeguards) {
      // The facts are of no use after a procedure that may have gone on from an error.
      const earlier = this.translation.safeguards.slice(0, this.translation.safeguards.indexOf(safeguard));
      if (earlier.some((each) => each.needed !== undefined && !safe.has(each))) break;
      const known = [safeguard, ...safe.keys()].map(({ unfailing }) => unfailing);
      const used = yield* this.rulingOut(safeguard, known);
      if (used !== undefined) safe.set(safeguard, used);
    }
    return (this.safe = safe);
  }

  /** What makes every row of a table go on, which a proof seldom needs but a real run does. */
  private axioms(): Formula[] {
    const { tables, history } = this.translation;
    const made = history.writes.flatMap((write) => (write.kind === 'create' ? write.made : []));
    return [...tables, ...made].flatMap(({ theory }) => theory.axioms ?? []);
  }

  /** The premises that the graph of the candidate may break. Of a `disjoint`, only the labels that occur count. */
  private suspectsIn(candidate: Candidate, premises: Premises): Formula[] {
    const { labels, properties } = this.translation.history;
    const words = new Set<string>();
    for (const [name, label] of labels)
      if (candidate.tuplesOf(label).length > 0) words.add(symbol('label', name));
    for (const [key, property] of properties)
      if (candidate.entriesOf(property).some(({ value }) => value.value !== null))
        words.add(symbol('key', key));
    for (const { value } of candidate.entriesOf(EDGE_TYPE))
      if (typeof value.value === 'string') words.add(symbol('edge', value.value));
    return premises.triggeredBy(words).map((constraint) => {
      const { statement } = constraint;
      const part =
        statement.kind === 'disjoint'
          ? disjoint(statement.concepts.filter((each) => each.kind !== 'label' || words.has(symbolOf(each))))
          : statement;
      const formula = this.breaches.heldBefore(part);
      this.owners.set(formula, constraint);
      return formula;
    });
  }
}

/** In turns that double. */
export function* answerWithin(attempt: FactInquiry, work: number): Task<FactAnswer> {
  for (let [turn, spent] = [FIRST_TURN, 0]; ; turn *= 2) {
    const answer = attempt.advance(Math.min(turn, work - spent));
    if (answer.kind !== 'open' || attempt.isStuck || (spent += turn) >= work) return answer;
    yield;
  }
}

/** The graph before the run has no more nodes than this. */
export function hasAtMostNodes(count: number): Formula {
  const node = f.variable('x', NODE);
  const constants = range(count).map((index) => new f.Mapping(`node${index + 1}`, []).of());
  return f.forAll([node], f.implies(OLD_NODE.of([node]), f.or(constants.map((each) => f.same(node, each)))));
}
