/**
 * Under word equalities, a word is a class followed by a rest that no equality reaches. A path is bounded exactly if its
 * words have finitely many such forms (André et al., Corollary 3 and Proposition 12).
 */
import { nodesOnCycles } from '../../../graph/cycles.js';
import type { EdgeWord } from '../../../language/path-constraint.js';
import { Automaton, END } from '../../../logic/automata/automaton.js';
import { EMPTY, spell, type WordTrail } from '../../../logic/automata/words.js';
import type { Role } from '../../../logic/terms.js';
import type { Budget } from '../../../solver/budget.js';
import { Ancestors } from './ancestors.js';
import type { Quotient } from './quotient.js';

/** The words that together reach what the regular path does, the shortest first. There can be exponentially many. */
export function finiteForm(role: Role, quotient: Quotient, budget: Budget): EdgeWord[] | 'infinite' {
  const path = Automaton.of(role);
  const useful = path.reversed().reachable([END]);
  const stepsFrom = (states: Iterable<number>): [string, number][] => {
    const steps = [...states].flatMap((state) =>
      [...path.movesFrom(state)].flatMap(([letter, targets]) =>
        targets.map((to): [string, number] => [letter, to]),
      ),
    );
    budget.spend(steps.length);
    return steps.filter(([letter, to]) => letter !== EMPTY && useful.has(to));
  };

  const classes = quotient.classes();
  const ancestors = new Ancestors(classes, [], budget);
  const ends: (WordTrail | undefined)[] = [];
  const rests: [WordTrail, number][] = [];
  for (const [own, states] of ancestors.statesIn(path)) {
    const before = classes.trails[own];
    if (states.has(END)) ends.push(before);
    for (const [letter, to] of stepsFrom(states))
      if (ancestors.classAfter(own, letter) === undefined) rests.push([{ before, letter }, to]);
  }
  const successors = (state: number): Set<number> =>
    new Set(stepsFrom(path.closure([state])).map(([, to]) => to));
  if (nodesOnCycles(new Set(rests.map(([, state]) => state)), successors).size > 0) return 'infinite';

  for (const [before, state] of rests) {
    budget.spend(10);
    const states = path.closure([state]);
    if (states.has(END)) ends.push(before);
    for (const [letter, to] of stepsFrom(states)) rests.push([{ before, letter }, to]);
  }
  const words = new Map<string, EdgeWord>();
  for (const end of ends) {
    const word = spell(end);
    budget.spend(10 * word.length);
    words.set(JSON.stringify(word), word);
  }
  return [...words.values()].sort((first, second) => first.length - second.length);
}
