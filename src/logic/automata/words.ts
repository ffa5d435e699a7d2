/** Paths as sets of words, whose letters are edge types. */
import { memoizeWeakly } from '../recursion.js';
import { IDENTITY, NOWHERE, type Role } from '../terms.js';

/** The letter of a move that follows no edge. No edge type has this name. */
export const EMPTY = '';

/** As trees, which abbreviations can make exponentially large. The states of a star take quadratic space. */
const [MAX_SIZE, MAX_STAR_SIZE] = [1_000_000, 5000];

/** Whether the path only follows edges forward, and is small enough for an automaton. */
export const isRegular: (role: Role) => boolean = memoizeWeakly((role) => {
  switch (role.kind) {
    case 'sequence':
    case 'union':
      return role.size <= MAX_SIZE && role.operands.every(isRegular);
    case 'star':
      return role.size <= MAX_STAR_SIZE && isRegular(role.operand);
    default:
      return role.kind === 'edge' || role === IDENTITY || role === NOWHERE;
  }
});

/** Of a regular path that is simple. */
export const lettersOf: (step: Role) => readonly string[] = memoizeWeakly((step) => {
  if (step.kind === 'edge') return [step.name];
  if (step.kind === 'union') return [...new Set(step.operands.flatMap(lettersOf))];
  if (step.kind !== 'sequence') return step === IDENTITY ? [EMPTY] : [];
  if (step.operands.includes(NOWHERE)) return [];
  return lettersOf(step.operands.find((part) => part !== IDENTITY) ?? IDENTITY);
});

/** A word that shares its start with others. The empty word is undefined. */
export interface WordTrail {
  readonly before: WordTrail | undefined;
  readonly letter: string;
}

export function spell(trail: WordTrail | undefined): string[] {
  const word: string[] = [];
  for (let at = trail; at !== undefined; at = at.before) word.push(at.letter);
  return word.reverse();
}
