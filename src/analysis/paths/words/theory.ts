/** Sorts the inclusions at one root into word equalities, other inclusions in a word, and the rest. */
import { wordOf } from '../../../language/path-constraint.js';
import { isRegular } from '../../../logic/automata/words.js';
import type { Constraint } from '../../../logic/script.js';
import type { Role } from '../../../logic/terms.js';
import type { Budget } from '../../../solver/budget.js';
import type { Premise } from './inclusions.js';
import { Quotient } from './quotient.js';

/** Words are numbers of the quotient. */
export interface WordRule {
  readonly left: number | Role;
  readonly right: number;
  readonly constraint: Constraint;
}

export interface WordTheory {
  readonly quotient: Quotient;
  /** Each has its converse among them. */
  readonly equalities: readonly WordRule[];
  /** The inclusions in a word that do not follow from the equalities. */
  readonly rules: readonly WordRule[];
  /** The equalities say all that the premises do. */
  readonly isEquational: boolean;
}

/** For each stage of the procedure. It bounds the memory; past it, the general solvers take over. */
export const MAX_WORK = 10_000_000;

/** Undefined if the premises are too large. */
export function theoryOf(premises: readonly Premise[], budget: Budget): WordTheory | undefined {
  return budget.slice(MAX_WORK, () => {
    const quotient = new Quotient();
    const bounded: WordRule[] = [];
    for (const { left, right, constraint } of premises) {
      budget.spend(left.size + right.size);
      const [from, to] = [wordOf(left), wordOf(right)];
      if (to !== undefined && (from !== undefined || isRegular(left)))
        bounded.push({ left: from ? quotient.add(from) : left, right: quotient.add(to), constraint });
    }
    const pair = (left: number, right: number): number => left * MAX_WORK + right;
    const stated = new Set(
      bounded.map(({ left, right }) => (typeof left === 'number' ? pair(left, right) : -1)),
    );
    const equalities: WordRule[] = [];
    for (const rule of bounded) {
      if (typeof rule.left !== 'number' || !stated.has(pair(rule.right, rule.left))) continue;
      equalities.push(rule);
      quotient.merge(rule.left, rule.right);
    }
    const rules = bounded.filter(
      ({ left, right }) => typeof left !== 'number' || quotient.find(left) !== quotient.find(right),
    );
    return {
      quotient,
      equalities,
      rules,
      isEquational: rules.length === 0 && bounded.length === premises.length,
    };
  });
}
