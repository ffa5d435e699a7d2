/**
 * A second way to a proof, for long scripts: show that the constraint holds again after every few pieces. One
 * question about the whole script has to follow every graph in between at once, while these each follow one.
 */
import { getOrCreate } from '../logic/collections.js';
import { Footprint } from '../logic/footprint.js';
import { Regression } from '../logic/regress.js';
import { allSteps, type Constraint, type Step } from '../logic/script.js';
import { vocabularyOf } from '../logic/vocabulary.js';
import { type Budget, Interrupted, orInterruption } from '../solver/budget.js';
import { afterDeletion, deleteAnyNodes } from './deletion.js';
import { Inquiry } from './inquiry.js';
import { Premises } from './premises.js';
import { type Task, withinTurns } from './schedule.js';

/** The steps of an action, or the statements of a Cypher file. */
export interface Pieces {
  readonly length: number;
  /** How many pieces one question may span. */
  readonly longestRun: number;
  /** False where one question about the whole script does better. */
  suits(goal: Constraint): boolean;
  /** False only if the goal holds after the piece wherever it held before. */
  matters(index: number, goal: Constraint): boolean;
  /** Those of `assumed` from which the pieces from `start` up to `end` are proved to lead to the goal. */
  premisesNeeded(
    start: number,
    end: number,
    assumed: readonly Constraint[],
    goal: Constraint,
  ): Task<readonly Constraint[] | undefined>;
}

/** The premises that a proof rests on, or undefined if none was found. */
type Proof = ReadonlySet<Constraint> | undefined;

/** Yields nothing to end its turn, or a constraint and a number of pieces to be told if it holds after those. */
type Search = Generator<readonly [Constraint, number] | void, Proof, Proof>;

export class PiecewiseProver {
  private readonly proofs = new Map<number, Map<Constraint, Proof>>();

  constructor(
    private readonly pieces: Pieces,
    private readonly premises: Premises,
  ) {}

  /** The searches wait on a stack of their own, as a file can have more statements than calls can nest. */
  *prove(goal: Constraint): Task<Proof> {
    // A `keep` is about the start of the whole run, which a later piece does not see.
    const stack =
      goal.statement.kind !== 'keep' && this.pieces.suits(goal)
        ? [this.holdsAfter(goal, this.pieces.length)]
        : [];
    let proof: Proof;
    while (stack.length > 0) {
      const turn = orInterruption(() => stack[stack.length - 1].next(proof));
      if (turn instanceof Interrupted) return undefined;
      proof = turn.done === true ? turn.value : undefined;
      if (turn.done === true) stack.pop();
      else if (turn.value) stack.push(this.holdsAfter(...turn.value));
      else yield;
    }
    return proof;
  }

  /** That it holds after any of the pieces in any order: each keeps it, and every premise that this rests on. */
  *proveThroughout(goal: Constraint): Task<Proof> {
    const kept = new Set([goal]);
    for (const each of kept)
      for (let index = 0; index < this.pieces.length; index++) {
        if (!this.pieces.matters(index, each)) continue;
        const used = yield* this.pieces.premisesNeeded(index, index + 1, this.premises.constraints, each);
        if (used === undefined) return undefined;
        for (const premise of used) kept.add(premise);
      }
    return kept;
  }

  /** That the constraint holds after this many pieces of any run that gets so far. */
  private *holdsAfter(goal: Constraint, count: number): Search {
    let end = count;
    while (end > 0 && !this.pieces.matters(end - 1, goal)) end--;
    const stated = this.premises.stating(goal.statement);
    if (end === 0) return stated && new Set([stated]);
    const known = getOrCreate(this.proofs, end, () => new Map<Constraint, Proof>());
    if (known.has(goal)) return known.get(goal);
    let proof: Proof;
    for (let start = end - 1; !proof && start >= Math.max(end - this.pieces.longestRun, 0); start--)
      proof = yield* this.holdsAcross(start, end, goal);
    known.set(goal, proof);
    return proof;
  }

  /** Assumes all the premises at `start`, and then proves there the ones that were used. */
  private *holdsAcross(start: number, end: number, goal: Constraint): Search {
    for (let assumed = this.premises.constraints; ;) {
      const used = yield* this.pieces.premisesNeeded(start, end, assumed, goal);
      if (used === undefined) return undefined;
      const proofs: Proof[] = [];
      for (const premise of used) proofs.push(yield [premise, start]);
      if (proofs.every((proof) => proof !== undefined)) return new Set(proofs.flatMap((proof) => [...proof]));
      assumed = assumed.filter((premise) => !used.includes(premise) || proofs[used.indexOf(premise)]);
    }
  }
}

const MAX_STEPS = 400;
const TURNS_FOR_A_RUN = 6;

export function stepsAsPieces(all: readonly Step[], given: Premises, budget: Budget): Pieces {
  let footprints: Footprint[] | undefined;
  const matters = (index: number, { statement }: Constraint): boolean =>
    (footprints ??= all.map((step) => Footprint.of([step], new Set())))[index].touches(statement);
  const firstDeletion = all.findIndex((step) => allSteps([step]).some(({ kind }) => kind === 'delete'));
  return {
    length: all.length,
    longestRun: 6,
    matters,
    suits(goal) {
      const touching = all.filter((_, index) => matters(index, goal)).length;
      return touching >= 2 && touching <= MAX_STEPS;
    },
    *premisesNeeded(start, end, assumed, goal) {
      // After a deletion, a name may denote nothing. The name of a node that was created earlier is read as a
      // parameter, which allows more than can happen.
      const mayBeDeleted = firstDeletion >= 0 && start > firstDeletion;
      const steps = [...(mayBeDeleted ? [deleteAnyNodes(goal.span)] : []), ...all.slice(start, end)];
      const question = budget.building(() => {
        const held = mayBeDeleted ? afterDeletion(assumed) : assumed;
        const premises = held === given.constraints ? given : new Premises(held);
        const broken = new Regression({ steps }).breaks(goal.statement);
        return { premises, goal: broken, names: [...vocabularyOf(broken).names] };
      });
      const answer = yield* withinTurns(TURNS_FOR_A_RUN, new Inquiry(question, budget).decide());
      if (budget.expired) throw new Interrupted('time');
      if (answer?.kind !== 'impossible') return undefined;
      const used = new Set(answer.used.map(({ name }) => name));
      return assumed.filter(({ name }) => used.has(name));
    },
  };
}
