/** A path as an automaton whose states are what is left of it (Antimirov) and whose moves are simple roles. */
import { append } from '../collections.js';
import { isSimple } from '../fragment.js';
import { memoizeWeakly } from '../recursion.js';
import { restrict, union } from '../simplify-roles.js';
import { and, or } from '../simplify.js';
import { ANY, type Concept, IDENTITY, NONE, type Role, sequence } from '../terms.js';

export interface Move {
  readonly step: Role;
  readonly rest: Role;
}

/** A role is its moves, and the pairs (x, x) for x in this concept. */
export const staysAt: (role: Role) => Concept = memoizeWeakly((role) => {
  if (role.kind === 'test') return role.concept;
  if (role.kind === 'star') return ANY;
  if (isSimple(role)) return NONE;
  if (role.kind === 'sequence') return and(role.operands.map(staysAt));
  return role.kind === 'union' ? or(role.operands.map(staysAt)) : NONE;
});

export const movesOf: (role: Role) => readonly Move[] = memoizeWeakly((role) => {
  if (role.kind === 'test') return [];
  if (isSimple(role)) return [{ step: role, rest: IDENTITY }];
  if (role.kind === 'star')
    return movesOf(role.operand).map(({ step, rest }) => ({ step, rest: followedBy(rest, [role]) }));
  if (role.kind === 'union') return merged(role.operands.flatMap(movesOf));
  if (role.kind === 'sequence') return merged(movesOfSequence(role.operands));
  throw new Error(`the role \`${role.kind}\` is not in ZOI`);
});

function movesOfSequence(parts: readonly Role[]): Move[] {
  const moves: Move[] = [];
  for (let index = 0, skipped = ANY; index < parts.length && skipped !== NONE; index++) {
    for (const { step, rest } of movesOf(parts[index])) {
      moves.push({ step: restrict(skipped, step, ANY), rest: followedBy(rest, parts.slice(index + 1)) });
    }
    skipped = and([skipped, staysAt(parts[index])]);
  }
  return moves;
}

function followedBy(first: Role, others: readonly Role[]): Role {
  return sequence(
    [...(first.kind === 'sequence' ? first.operands : [first]), ...others].filter(
      (part) => part !== IDENTITY,
    ),
  );
}

function merged(moves: readonly Move[]): Move[] {
  const stepsByRest = new Map<Role, Role[]>();
  for (const { step, rest } of moves) append(stepsByRest, rest, step);
  return [...stepsByRest].map(([rest, steps]) => ({ rest, step: union(steps) }));
}
