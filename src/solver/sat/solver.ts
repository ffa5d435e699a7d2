/** An incremental CDCL solver with assumptions and cores, in the manner of MiniSat (Eén and Sörensson). */
import { type Budget, Interrupted } from '../budget.js';
import { Analyzer } from './analyze.js';
import { ClauseStore } from './clauses.js';
import { FIRST_VARIABLES, type SatLiteral, TRUE, withRoom } from './literal.js';
import { VariableOrder } from './order.js';
import { propagate } from './propagate.js';
import { NO_CLAUSE, Trail } from './trail.js';

const MAX_VARIABLES = 1_500_000;
const RESTART_UNIT = 100;
/** After this many conflicts in one call, preferences give way to activity. */
const PATIENCE = 50;
/** Up to this many literals, a list is searched faster than a set is built. */
const MAX_SEARCHED = 8;
const WORK_PER_CLAUSE = 12;
const WORK_PER_CHARGE = 10_000;

export class SatSolver {
  /** After `solve` fails: some of the assumptions that are already contradictory. */
  core: SatLiteral[] = [];
  /** Decided first, in this order, so that a model has few of their negations. */
  preferences: readonly SatLiteral[] = [];

  private readonly trail = new Trail();
  private readonly clauses = new ClauseStore();
  private readonly order = new VariableOrder();
  private readonly analyzer = new Analyzer(this.trail, this.clauses, this.order);
  private readonly counter = { work: 0 };
  /** By variable: 1 if it was last true. */
  private phases = new Uint8Array(FIRST_VARIABLES);
  /** Room for the clause that is being added. */
  private readonly open: SatLiteral[] = [];
  private variables = 0;
  private contradictory = false;
  private assumed: readonly SatLiteral[] = [];
  private nextPreference = 0;
  private reduceAt = 2000;

  constructor(readonly budget: Budget) {
    this.newLiteral();
    this.trail.assign(TRUE, NO_CLAUSE);
  }

  newLiteral(): SatLiteral {
    if (this.variables >= MAX_VARIABLES) throw new Interrupted('memory');
    if (this.variables === this.phases.length) this.reserve(2 * this.variables);
    this.order.add(this.variables);
    return 2 * this.variables++;
  }

  addClause(literals: readonly SatLiteral[]): void {
    this.budget.charge(WORK_PER_CLAUSE + literals.length);
    if (this.trail.level > 0) this.backtrack(0);
    const { values } = this.trail;
    const { open } = this;
    const given = literals.length > MAX_SEARCHED ? [...new Set(literals)] : literals;
    let size = 0;
    for (let index = 0; index < given.length; index++) {
      const literal = given[index];
      if (values[literal] > 0) return;
      if (values[literal] === 0 && (given !== literals || given.indexOf(literal) === index))
        open[size++] = literal;
    }
    if (size === 0) this.contradictory = true;
    else if (size === 1) this.trail.assign(open[0], NO_CLAUSE);
    else this.clauses.add(open, 0, size);
  }

  /** After `solve` succeeds, and until a clause is added. */
  isTrue(literal: SatLiteral): boolean {
    return this.trail.values[literal] > 0;
  }

  /** After `solve` succeeds: whether the variable got its value from the assumptions alone. */
  isForced(literal: SatLiteral): boolean {
    return this.trail.levels[literal >> 1] <= this.assumed.length;
  }

  /** Keeps the work on the assumptions that this call starts with and the last did too. */
  solve(assumptions: readonly SatLiteral[] = []): boolean {
    const { trail, counter } = this;
    let shared = 0;
    while (shared < assumptions.length && assumptions[shared] === this.assumed[shared]) shared++;
    this.backtrack(shared);
    this.assumed = assumptions;
    this.nextPreference = 0;
    this.core = [];
    this.budget.spend(10 + assumptions.length);

    for (let conflicts = 0, restarts = 0, restartAt = RESTART_UNIT; !this.contradictory;) {
      const conflict = propagate(trail, this.clauses, counter);
      if (conflict !== NO_CLAUSE) {
        this.resolve(conflict);
        if (++conflicts >= restartAt) {
          restartAt += RESTART_UNIT * luby(++restarts);
          this.backtrack(assumptions.length);
        }
        if (this.clauses.droppable >= this.reduceAt) this.reduce();
        this.budget.spend(this.takeWork());
      } else if (trail.level < assumptions.length) {
        const assumption = assumptions[trail.level];
        if (trail.values[assumption] < 0) {
          this.core = this.analyzer.core(assumption);
          break;
        }
        this.decide(assumption);
      } else if (trail.size < this.variables) this.decide(this.choose(conflicts < PATIENCE));
      else {
        this.budget.charge(this.takeWork());
        return true;
      }
    }
    this.budget.charge(this.takeWork());
    return false;
  }

  private reserve(variables: number): void {
    this.trail.reserve(variables);
    this.order.reserve(variables);
    this.clauses.watches.reserve(2 * variables);
    this.phases = withRoom(this.phases, variables);
  }

  private takeWork(): number {
    const { work } = this.counter;
    this.counter.work = 0;
    return work;
  }

  private decide(literal: SatLiteral): void {
    if (this.counter.work > WORK_PER_CHARGE) this.budget.charge(this.takeWork());
    this.trail.levelStarts[this.trail.level++] = this.trail.size;
    if (this.trail.values[literal] === 0) this.trail.assign(literal, NO_CLAUSE);
  }

  private choose(patient: boolean): SatLiteral {
    const { values } = this.trail;
    while (patient && this.nextPreference < this.preferences.length) {
      this.counter.work++;
      const preferred = this.preferences[this.nextPreference++];
      if (values[preferred] === 0) return preferred;
    }
    for (;;) {
      const variable = this.order.pop();
      this.counter.work += 2;
      if (values[2 * variable] === 0) return 2 * variable + 1 - this.phases[variable];
    }
  }

  private resolve(conflict: number): void {
    const { trail } = this;
    if (trail.level === 0) {
      this.contradictory = true;
      return;
    }
    const learned = this.analyzer.learn(conflict);
    const glue = new Set(learned.map((literal) => trail.levels[literal >> 1])).size;
    this.counter.work += 20 + 4 * learned.length;
    this.backtrack(learned.length === 1 ? 0 : trail.levels[learned[1] >> 1]);
    trail.assign(learned[0], learned.length === 1 ? NO_CLAUSE : this.clauses.add(learned, glue));
    this.order.decay();
  }

  private reduce(): void {
    this.backtrack(0);
    if (propagate(this.trail, this.clauses, this.counter) !== NO_CLAUSE) this.contradictory = true;
    else this.clauses.reduce(this.trail);
    this.reduceAt += 300;
  }

  private backtrack(level: number): void {
    const { trail } = this;
    if (trail.level <= level) return;
    const start = trail.levelStarts[level];
    for (let index = trail.size - 1; index >= start; index--) {
      const literal = trail.literals[index];
      trail.values[literal] = trail.values[literal ^ 1] = 0;
      this.phases[literal >> 1] = 1 - (literal & 1);
      this.order.add(literal >> 1);
    }
    trail.size = trail.propagated = start;
    trail.level = level;
    this.nextPreference = 0;
  }
}

/** 1, 1, 2, 1, 1, 2, 4, … (Luby, Sinclair and Zuckerman). */
function luby(index: number): number {
  const bits = 32 - Math.clz32(index + 1);
  return index + 2 === 2 ** bits ? 2 ** (bits - 1) : luby(index + 1 - 2 ** (bits - 1));
}
