/**
 * A proof for a long file, a statement at a time: a constraint is kept if each statement keeps it and all the
 * constraints that those proofs use. It says nothing where a later statement repairs what an earlier one breaks.
 */
import type { Constraint } from '../../logic/script.js';
import type { Task } from '../schedule.js';

/** The constraints from which one statement keeps the goal, or undefined if that was not proved. */
export type StatementProver = (goal: Constraint) => Task<readonly Constraint[] | undefined>;

export class Induction {
  private readonly needs = new Map<Constraint, ReadonlySet<Constraint> | undefined>();

  constructor(private readonly statements: readonly StatementProver[]) {}

  /** The constraints that the file keeps together, the goal among them. */
  *invariantFor(goal: Constraint): Task<Constraint[] | undefined> {
    const invariant = new Set([goal]);
    for (const constraint of invariant) {
      if (!this.needs.has(constraint)) this.needs.set(constraint, yield* this.needsOf(constraint));
      const needed = this.needs.get(constraint);
      if (needed === undefined) return undefined;
      for (const other of needed) invariant.add(other);
    }
    return [...invariant];
  }

  private *needsOf(constraint: Constraint): Task<Set<Constraint> | undefined> {
    const needed = new Set<Constraint>();
    for (const prove of this.statements) {
      const used = yield* prove(constraint);
      if (used === undefined) return undefined;
      for (const other of used) needed.add(other);
      yield;
    }
    return needed;
  }
}
