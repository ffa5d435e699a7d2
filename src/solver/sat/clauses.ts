import { Interrupted } from '../budget.js';
import { FIRST_VARIABLES, type SatLiteral, withRoom } from './literal.js';
import { NO_CLAUSE, type Trail } from './trail.js';

/** A clause is an offset into the arena, where its size and its glue precede its literals. */
export const HEADER = 2;
const MAX_ARENA = 2 ** 25;
/** Learned clauses that span this few decision levels are kept for good (Audemard and Simon). */
const KEPT_GLUE = 2;

/** The clauses of two or more literals. The first two literals of each are watched. */
export class ClauseStore {
  arena = new Int32Array(1024);
  readonly watches = new Watches();
  /** How many clauses `reduce` may drop. */
  droppable = 0;
  private used = 0;

  /** A glue of 0 marks a clause that was given and not learned. */
  add(literals: ArrayLike<SatLiteral>, glue: number, size = literals.length): number {
    const clause = this.used;
    const end = clause + HEADER + size;
    if (end > MAX_ARENA) throw new Interrupted('memory');
    const arena = (this.arena = withRoom(this.arena, end));
    arena[clause] = size;
    arena[clause + 1] = glue;
    for (let index = 0; index < size; index++) arena[clause + HEADER + index] = literals[index];
    this.used = end;
    this.watches.add(literals[0], clause, literals[1]);
    this.watches.add(literals[1], clause, literals[0]);
    if (glue > KEPT_GLUE) this.droppable++;
    return clause;
  }

  /** Drops satisfied clauses and the worse half of the learned ones. The trail must be propagated, at level 0. */
  reduce(trail: Trail): void {
    const { arena, used } = this;
    const learned: number[] = [];
    for (let clause = 0; clause < used; clause += HEADER + arena[clause]) {
      if (arena[clause + 1] > KEPT_GLUE) learned.push(clause);
    }
    learned.sort((a, b) => arena[a + 1] - arena[b + 1] || b - a);
    const dropped = new Set(learned.slice(learned.length >> 1));

    this.watches.clear();
    trail.reasons.fill(NO_CLAUSE);
    this.used = this.droppable = 0;
    const open: SatLiteral[] = [];
    for (let clause = 0, next = 0; clause < used; clause = next) {
      next = clause + HEADER + arena[clause];
      let size = 0;
      let isSatisfied = false;
      for (let at = clause + HEADER; at < next; at++) {
        if (trail.values[arena[at]] === 0) open[size++] = arena[at];
        else isSatisfied ||= trail.values[arena[at]] > 0;
      }
      if (!isSatisfied && !(arena[clause + 1] > KEPT_GLUE && dropped.has(clause)))
        this.add(open, arena[clause + 1], size);
    }
  }
}

const FIRST_CAPACITY = 8;

/** For each literal, pairs of a clause that watches it and another literal of that clause. All lie in one array. */
class Watches {
  pool = new Int32Array(2048);
  /** Three for each literal: where its list starts, where it ends, and where its room ends. */
  lists = new Int32Array(3 * 2 * FIRST_VARIABLES);
  private used = 0;

  reserve(literals: number): void {
    this.lists = withRoom(this.lists, 3 * literals);
  }

  /** It may replace `pool`, and move this list but no other. */
  add(literal: SatLiteral, clause: number, other: SatLiteral): void {
    const { lists } = this;
    const entry = 3 * literal;
    if (lists[entry + 1] === lists[entry + 2]) this.enlarge(entry);
    const end = (lists[entry + 1] += 2);
    this.pool[end - 2] = clause;
    this.pool[end - 1] = other;
  }

  clear(): void {
    this.lists.fill(0);
    this.used = 0;
  }

  private enlarge(entry: number): void {
    const { lists, used } = this;
    const start = lists[entry];
    const length = lists[entry + 1] - start;
    this.used += length === 0 ? FIRST_CAPACITY : 2 * length;
    const pool = (this.pool = withRoom(this.pool, this.used));
    for (let index = 0; index < length; index++) pool[used + index] = pool[start + index];
    lists[entry] = used;
    lists[entry + 1] = used + length;
    lists[entry + 2] = this.used;
  }
}
