/**
 * The prefixes of some words, merged where equalities make them equal: a prefix tree under union-find (André,
 * Caron, Debarbieux, Roos and Tison, "Extraction and Implication of Path Constraints", section 5).
 */
import type { EdgeWord } from '../../../language/path-constraint.js';
import { Automaton } from '../../../logic/automata/automaton.js';
import type { WordTrail } from '../../../logic/automata/words.js';

export interface Classes {
  /** Deterministic, with a state for each class. That of the empty word is `START`. */
  readonly automaton: Automaton;
  readonly stateOf: (prefix: number) => number;
  /** By state: a shortest word of the class. */
  readonly trails: readonly (WordTrail | undefined)[];
}

export class Quotient {
  private readonly leaders = [0];
  private readonly children: (Map<string, number> | undefined)[] = [undefined];

  /** Gives the word's number. All words must be added before the first merge. */
  add(word: EdgeWord): number {
    let prefix = 0;
    for (const letter of word) {
      const children = (this.children[prefix] ??= new Map<string, number>());
      let child = children.get(letter);
      if (child === undefined) {
        children.set(letter, (child = this.children.push(undefined) - 1));
        this.leaders.push(child);
      }
      prefix = child;
    }
    return prefix;
  }

  find(prefix: number): number {
    const { leaders } = this;
    let at = prefix;
    while (leaders[at] !== at) at = leaders[at] = leaders[leaders[at]];
    return at;
  }

  /** Equal words stay equal when both get the same letter. */
  merge(first: number, second: number): void {
    const { children } = this;
    const open = [[first, second]];
    for (const pair of open) {
      let [kept, merged] = [this.find(pair[0]), this.find(pair[1])];
      if (kept === merged) continue;
      if ((children[kept]?.size ?? 0) < (children[merged]?.size ?? 0)) [kept, merged] = [merged, kept];
      this.leaders[merged] = kept;
      for (const [letter, child] of children[merged] ?? []) {
        const rival = children[kept]?.get(letter);
        if (rival === undefined) children[kept]?.set(letter, child);
        else open.push([rival, child]);
      }
      children[merged] = undefined;
    }
  }

  classes(): Classes {
    const automaton = new Automaton();
    const states = new Int32Array(this.leaders.length).fill(-1);
    const trails: (WordTrail | undefined)[] = [undefined];
    const found = [this.find(0)];
    states[found[0]] = automaton.addState();
    for (const [state, leader] of found.entries()) {
      for (const [letter, child] of this.children[leader] ?? []) {
        const next = this.find(child);
        if (states[next] < 0) {
          states[next] = automaton.addState();
          found.push(next);
          trails.push({ before: trails[state], letter });
        }
        automaton.addMove(state, letter, states[next]);
      }
    }
    return { automaton, trails, stateOf: (prefix) => states[this.find(prefix)] };
  }
}
