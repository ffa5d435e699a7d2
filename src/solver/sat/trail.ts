import { type Literal, withRoom } from './literal.js';

export const NO_CLAUSE = -1;

/** The current partial assignment, in the order in which it was made. */
export class Trail {
  /** By literal: 1 true, -1 false, 0 unassigned. */
  values = new Int8Array(16);
  /** By variable. */
  levels = new Int32Array(8);
  /** By variable: the clause that forced it, or `NO_CLAUSE` for a decision. */
  reasons = new Int32Array(8);
  literals = new Int32Array(8);
  size = 0;
  /** How many of the literals have been propagated. */
  propagated = 0;
  /** Where each decision level after 0 starts. */
  readonly levelStarts: number[] = [];

  get level(): number {
    return this.levelStarts.length;
  }

  reserve(variables: number): void {
    if (variables <= this.levels.length) return;
    this.levels = withRoom(this.levels, variables);
    this.reasons = withRoom(this.reasons, variables);
    this.literals = withRoom(this.literals, variables);
    this.values = withRoom(this.values, 2 * this.levels.length);
  }

  assign(literal: Literal, reason: number): void {
    this.values[literal] = 1;
    this.values[literal ^ 1] = -1;
    this.levels[literal >> 1] = this.levelStarts.length;
    this.reasons[literal >> 1] = reason;
    this.literals[this.size++] = literal;
  }
}
