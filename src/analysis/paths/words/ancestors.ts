/**
 * An inclusion lets a word that starts with its left side be rewritten to start with its right side. This automaton
 * takes each word to the classes of the words that it can be rewritten to. It is the ancestor automaton of André et al.
 * (section 4.2), built on the classes of the equalities, so that those cost nothing here.
 */
import { Automaton, START } from '../../../logic/automata/automaton.js';
import { EMPTY } from '../../../logic/automata/words.js';
import { getOrCreate } from '../../../logic/collections.js';
import type { Budget } from '../../../solver/budget.js';
import type { Classes } from './quotient.js';
import type { WordRule } from './theory.js';

export class Ancestors {
  readonly automaton: Automaton;
  readonly reversed: Automaton;
  /** The states below this are classes, and the others belong to the left sides of rules. */
  readonly classCount: number;

  /** It adds to the automaton of the classes. */
  constructor(
    { automaton, stateOf }: Classes,
    rules: readonly WordRule[],
    private readonly budget: Budget,
  ) {
    this.automaton = automaton;
    this.classCount = automaton.size;
    for (const { left, right } of rules) {
      if (typeof left === 'number') automaton.addMove(stateOf(left), EMPTY, stateOf(right));
      else {
        budget.spend(left.size);
        const start = automaton.addState();
        automaton.addMove(START, EMPTY, start);
        automaton.addPath(start, left, stateOf(right));
      }
    }
    if (rules.length > 0) this.saturate();
    this.reversed = automaton.reversed();
  }

  /** For each class: the states of the path that the words it can be rewritten to lead to. */
  statesIn(path: Automaton): Map<number, Set<number>> {
    const found = new Map<number, Set<number>>();
    const open: [number, number][] = [];
    const add = (own: number, other: number): void => {
      this.budget.spend(1);
      const others = getOrCreate(found, own, () => new Set<number>());
      if (others.size < others.add(other).size) open.push([own, other]);
    };
    add(START, START);
    for (const [own, other] of open) {
      for (const ancestor of this.reversed.targets(own, EMPTY)) add(ancestor, other);
      for (const [letter, targets] of path.movesFrom(other)) {
        const next = letter === EMPTY ? own : this.classAfter(own, letter);
        if (next !== undefined) for (const target of targets) add(next, target);
      }
    }
    return found;
  }

  classAfter(state: number, letter: string): number | undefined {
    return state < this.classCount ? this.automaton.targets(state, letter).at(0) : undefined;
  }

  /** Where a class can be rewritten to reach a state, the class one letter later reaches what that letter leads to. */
  private saturate(): void {
    const { automaton, budget } = this;
    const holders = new Map<number, Set<number>>();
    const added = new Map<number, Set<number>>();
    const open: [number, number][] = [];
    const note = (own: number, state: number): void => {
      budget.spend(1);
      const classes = getOrCreate(holders, state, () => new Set<number>());
      if (classes.size < classes.add(own).size) open.push([own, state]);
    };
    const link = (from: number, to: number): void => {
      budget.spend(1);
      const targets = getOrCreate(added, from, () => new Set([from]));
      if (targets.size === targets.add(to).size) return;
      automaton.addMove(from, EMPTY, to);
      for (const holder of holders.get(from) ?? []) note(holder, to);
    };
    // A class that no letter follows has nothing to pass on.
    for (let own = 0; own < this.classCount; own++)
      if ([...automaton.movesFrom(own).keys()].some((letter) => letter !== EMPTY)) note(own, own);
    for (let pair = open.pop(); pair !== undefined; pair = open.pop()) {
      const [own, state] = pair;
      for (const next of automaton.targets(state, EMPTY)) note(own, next);
      const [mine, theirs] = [automaton.movesFrom(own), automaton.movesFrom(state)];
      for (const letter of (mine.size < theirs.size ? mine : theirs).keys()) {
        const next = letter === EMPTY ? undefined : this.classAfter(own, letter);
        if (next !== undefined) for (const target of automaton.targets(state, letter)) link(next, target);
      }
    }
  }
}
