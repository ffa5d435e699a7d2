import { FIRST_VARIABLES, type SatLiteral, withRoom } from './literal.js';

export const NO_CLAUSE = -1;

/** The current partial assignment, in the order in which it was made. */
export class Trail {
  /** By literal: 1 true, -1 false, 0 unassigned. */
  values = new Int8Array(2 * FIRST_VARIABLES);
  /** By variable. */
  levels = new Int32Array(FIRST_VARIABLES);
  /** By variable: the clause that forced it, or `NO_CLAUSE` for a decision. */
  reasons = new Int32Array(FIRST_VARIABLES);
  literals = new Int32Array(FIRST_VARIABLES);
  size = 0;
  /** How many of the literals have been propagated. */
  propagated = 0;
  /** Where each decision level after 0 starts. */
  readonly levelStarts: number[] = [];
  level = 0;

  reserve(variables: number): void {
    this.levels = withRoom(this.levels, variables);
    this.reasons = withRoom(this.reasons, variables);
    this.literals = withRoom(this.literals, variables);
    this.values = withRoom(this.values, 2 * this.levels.length);
  }

  assign(literal: SatLiteral, reason: number): void {
    this.values[literal] = 1;
    this.values[literal ^ 1] = -1;
    this.levels[literal >> 1] = this.level;
    this.reasons[literal >> 1] = reason;
    this.literals[this.size++] = literal;
  }
}
