import { type ClauseStore, HEADER } from './clauses.js';
import { type SatLiteral, withRoom } from './literal.js';
import type { VariableOrder } from './order.js';
import { NO_CLAUSE, type Trail } from './trail.js';

const [UNSEEN, IMPLIED, NOT_IMPLIED] = [0, 1, 2];
const MAX_MINIMIZE_DEPTH = 100;

/** Explains conflicts. */
export class Analyzer {
  private marks = new Uint8Array(8);
  private readonly marked: number[] = [];
  private markedCount = 0;

  constructor(
    private readonly trail: Trail,
    private readonly clauses: ClauseStore,
    private readonly order: VariableOrder,
  ) {}

  /**
   * The clause at the first unique implication point. Its first literal is the one to assert, and its second
   * has the highest level of the rest.
   */
  learn(conflict: number): SatLiteral[] {
    const { trail } = this;
    const { arena } = this.clauses;
    const marks = (this.marks = withRoom(this.marks, trail.levels.length));
    const learned: SatLiteral[] = [0];
    let open = 0;
    let index = trail.size;
    for (let clause = conflict; ; clause = trail.reasons[trail.literals[index] >> 1]) {
      for (let at = clause + HEADER, end = at + arena[clause]; at < end; at++) {
        const variable = arena[at] >> 1;
        if (marks[variable] !== UNSEEN || trail.levels[variable] === 0) continue;
        this.mark(variable, IMPLIED);
        this.order.bump(variable);
        if (trail.levels[variable] === trail.level) open++;
        else learned.push(arena[at]);
      }
      do index--;
      while (marks[trail.literals[index] >> 1] === UNSEEN);
      if (--open === 0) break;
    }
    learned[0] = trail.literals[index] ^ 1;

    const minimal = learned.filter(
      (literal, position) => position === 0 || !this.followsFromMarked(literal >> 1, 0),
    );
    this.unmark();
    for (let position = 2; position < minimal.length; position++) {
      if (trail.levels[minimal[position] >> 1] <= trail.levels[minimal[1] >> 1]) continue;
      [minimal[1], minimal[position]] = [minimal[position], minimal[1]];
    }
    return minimal;
  }

  /** The assumptions that make `failed` false, and `failed` itself. Every decision must be an assumption. */
  core(failed: SatLiteral): SatLiteral[] {
    const { trail } = this;
    const { arena } = this.clauses;
    const marks = (this.marks = withRoom(this.marks, trail.levels.length));
    const core = [failed];
    this.mark(failed >> 1, IMPLIED);
    for (
      let index = trail.size - 1;
      index >= (trail.level === 0 ? Infinity : trail.levelStarts[0]);
      index--
    ) {
      const literal = trail.literals[index];
      if (marks[literal >> 1] === UNSEEN) continue;
      const clause = trail.reasons[literal >> 1];
      if (clause === NO_CLAUSE) core.push(literal);
      else
        for (let at = clause + HEADER + 1, end = at + arena[clause] - 1; at < end; at++)
          this.mark(arena[at] >> 1, IMPLIED);
    }
    this.unmark();
    return core;
  }

  private followsFromMarked(variable: number, depth: number): boolean {
    const { trail, marks } = this;
    const { arena } = this.clauses;
    const clause = trail.reasons[variable];
    if (clause === NO_CLAUSE || depth > MAX_MINIMIZE_DEPTH) return false;
    for (let at = clause + HEADER + 1, end = at + arena[clause] - 1; at < end; at++) {
      const cause = arena[at] >> 1;
      if (trail.levels[cause] === 0) continue;
      if (marks[cause] === UNSEEN)
        this.mark(cause, this.followsFromMarked(cause, depth + 1) ? IMPLIED : NOT_IMPLIED);
      if (marks[cause] === NOT_IMPLIED) return false;
    }
    return true;
  }

  private mark(variable: number, mark: number): void {
    if (this.marks[variable] === UNSEEN) this.marked[this.markedCount++] = variable;
    this.marks[variable] = mark;
  }

  private unmark(): void {
    while (this.markedCount > 0) this.marks[this.marked[--this.markedCount]] = UNSEEN;
  }
}
