/** Automata over edge types, with states as numbers. */
import { append, getOrCreate } from '../collections.js';
import { isSimple } from '../fragment.js';
import { ANY, type Role } from '../terms.js';
import { movesOf, staysAt } from './moves.js';
import { EMPTY, lettersOf } from './words.js';

const NO_MOVES: ReadonlyMap<string, readonly number[]> = new Map();

export class Automaton {
  private readonly moves: (Map<string, number[]> | undefined)[] = [];

  /** It reads the words of a regular path from `START` to `END`. */
  static of(role: Role): Automaton {
    const automaton = new Automaton();
    automaton.addPath(automaton.addState(), role, automaton.addState());
    return automaton;
  }

  get size(): number {
    return this.moves.length;
  }

  addState(): number {
    return this.moves.push(undefined) - 1;
  }

  addMove(from: number, letter: string, to: number): void {
    append((this.moves[from] ??= new Map<string, number[]>()), letter, to);
  }

  /** Lets the words of a regular path lead from one state to the other, through new states. */
  addPath(start: number, path: Role, end: number): void {
    const open: [number, Role, number][] = [[start, path, end]];
    for (const [from, role, to] of open) {
      if (isSimple(role)) for (const letter of lettersOf(role)) this.addMove(from, letter, to);
      else if (role.kind === 'union') for (const operand of role.operands) open.push([from, operand, to]);
      else if (role.kind !== 'sequence') this.addDerivatives(from, role, to);
      else {
        // Apart, since what is left of a long sequence would take quadratic space.
        let at = from;
        for (const [index, part] of role.operands.entries())
          open.push([at, part, (at = index === role.operands.length - 1 ? to : this.addState())]);
      }
    }
  }

  movesFrom(state: number): ReadonlyMap<string, readonly number[]> {
    return this.moves[state] ?? NO_MOVES;
  }

  targets(state: number, letter: string): readonly number[] {
    return this.movesFrom(state).get(letter) ?? [];
  }

  /** The states, and all that empty moves lead to. */
  closure(states: Iterable<number>): Set<number> {
    const closed = new Set(states);
    for (const state of closed) for (const next of this.targets(state, EMPTY)) closed.add(next);
    return closed;
  }

  /** From a closed set of states to the next. */
  step(states: Iterable<number>, letter: string): Set<number> {
    return this.closure([...states].flatMap((state) => this.targets(state, letter)));
  }

  /** The states, and all that any moves lead to. */
  reachable(states: Iterable<number>): Set<number> {
    const reached = new Set(states);
    for (const state of reached)
      for (const targets of this.movesFrom(state).values()) for (const next of targets) reached.add(next);
    return reached;
  }

  reversed(): Automaton {
    const back = new Automaton();
    while (back.size < this.size) back.addState();
    for (let from = 0; from < this.size; from++)
      for (const [letter, targets] of this.movesFrom(from))
        for (const to of targets) back.addMove(to, letter, from);
    return back;
  }

  private addDerivatives(from: number, role: Role, to: number): void {
    const states = new Map<Role, number>();
    const stateOf = (rest: Role): number => getOrCreate(states, rest, () => this.addState());
    this.addMove(from, EMPTY, stateOf(role));
    for (const [left, state] of states) {
      if (staysAt(left) === ANY) this.addMove(state, EMPTY, to);
      for (const { step, rest } of movesOf(left))
        for (const letter of lettersOf(step)) this.addMove(state, letter, stateOf(rest));
    }
  }
}

export const [START, END] = [0, 1];
