/**
 * Constructors for roles that return an equivalent, often smaller, term. In what they return only edge types
 * are inverted, tests in a sequence are never adjacent, and `anywhere` in a sequence has only tests beside it.
 */
import { memoizeWeakly } from './recursion.js';
import { and, MAX_FLATTENED, not, or, some, stripTests } from './simplify.js';
import * as t from './terms.js';
import { ANY, ANYWHERE, type Concept, IDENTITY, NONE, NOWHERE, type Role, type Twin } from './terms.js';

export const restrict = (start: Concept, role: Role, end: Concept): Role =>
  start === ANY && end === ANY ? role : sequence([t.test(start), role, t.test(end)]);

/** Every pair from a node of `start` to a node of `end`. */
export const product = (start: Concept, end: Concept): Role => restrict(start, ANYWHERE, end);

export function tested(name: string, test: Concept, twin?: Twin): Role {
  if (test === NONE || twin?.test === NONE || twin?.apart?.includes(NOWHERE) === true) return NOWHERE;
  return test === ANY && twin === undefined ? t.edge(name) : t.tested(name, test, twin);
}

export function sequence(operands: readonly Role[]): Role {
  const parts: Role[] = [];
  let pendingTest = ANY;
  for (const part of operands.flatMap(partsOfSequence)) {
    if (part.kind === 'test') {
      pendingTest = and([pendingTest, part.concept]);
      if (pendingTest === NONE) return NOWHERE;
      continue;
    }
    if (pendingTest !== ANY) parts.push(t.test(pendingTest));
    if (part.kind !== 'star' || part !== parts.at(-1)) parts.push(part);
    pendingTest = ANY;
  }
  if (pendingTest !== ANY) parts.push(t.test(pendingTest));

  const jump = parts.indexOf(ANYWHERE);
  if (jump < 0 || parts.every((part, index) => index === jump || part.kind === 'test'))
    return t.sequence(parts);
  const before = t.sequence(parts.slice(0, jump));
  const after = t.sequence(parts.slice(jump + 1));
  return product(some(before, ANY), some(inverse(after), ANY));
}

function partsOfSequence(role: Role): readonly Role[] {
  if (role.kind !== 'sequence') return [role];
  if (role.operands.length <= MAX_FLATTENED) return role.operands;
  const { start, core, end } = stripTests(role);
  return [t.test(start), core, t.test(end)];
}

export function union(operands: readonly Role[]): Role {
  const kept = new Set(
    operands.flatMap((operand) =>
      operand.kind === 'union' && operand.operands.length <= MAX_FLATTENED ? operand.operands : [operand],
    ),
  );
  kept.delete(NOWHERE);
  if (kept.has(ANYWHERE)) return ANYWHERE;
  const roles = [...kept];
  const tests = roles.filter((role) => role.kind === 'test');
  if (roles.some((role) => role.kind === 'star'))
    return t.union(roles.filter((role) => role.kind !== 'test'));
  return tests.length === roles.length ? t.test(or(tests.map((test) => test.concept))) : t.union(roles);
}

export function intersection(left: Role, right: Role): Role {
  if (left === NOWHERE || right === NOWHERE) return NOWHERE;
  const a = stripTests(left);
  const b = stripTests(right);
  let core: Role;
  if (a.core === b.core || b.core === ANYWHERE) core = a.core;
  else core = a.core === ANYWHERE ? b.core : t.intersection(a.core, b.core);
  return restrict(and([a.start, b.start]), core, and([a.end, b.end]));
}

export function difference(left: Role, right: Role): Role {
  if (left === NOWHERE || left === right) return NOWHERE;
  if (right === NOWHERE) return left;
  const a = stripTests(left);
  const b = stripTests(right);
  if (a.core !== b.core && b.core !== ANYWHERE) return restrict(a.start, t.difference(a.core, right), a.end);
  // What is removed depends on the two ends alone.
  if (b.end === ANY || b.end === a.end) return restrict(not(b.start), left, ANY);
  if (b.start === ANY || b.start === a.start) return restrict(ANY, left, not(b.end));
  return restrict(a.start, t.difference(a.core, product(b.start, b.end)), a.end);
}

export function star(role: Role): Role {
  const repeated = t.repeatedRole(role) ?? role;
  if (repeated.kind === 'test') return IDENTITY;
  if (repeated.kind === 'star' || repeated === ANYWHERE) return repeated;
  if (repeated.kind !== 'union') return t.star(repeated);
  return t.star(t.union(repeated.operands.filter((operand) => operand.kind !== 'test')));
}

export const inverse: (role: Role) => Role = memoizeWeakly((role) => {
  switch (role.kind) {
    case 'edge':
    case 'tested':
    case 'wildcard':
      return t.inverse(role);
    case 'inverse':
      return role.operand;
    case 'anywhere':
    case 'test':
      return role;
    case 'same':
      return t.same(role.endKey, role.startKey);
    case 'star':
      return t.star(inverse(role.operand));
    case 'sequence':
      return t.sequence(role.operands.map(inverse).reverse());
    case 'union':
      return t.union(role.operands.map(inverse));
    case 'intersection':
    case 'difference':
      return t[role.kind](inverse(role.left), inverse(role.right));
  }
});

/** The nodes that the role reaches from a node of `sources`. */
export const reachedFrom = (sources: Concept, role: Role): Concept => some(inverse(role), sources);

/** R, if the simplified role is R+. */
export function repeatedStep(role: Role): Role | undefined {
  if (role.kind !== 'sequence') return undefined;
  const last = role.operands[role.operands.length - 1];
  return last.kind === 'star' && sequence(role.operands.slice(0, -1)) === last.operand
    ? last.operand
    : undefined;
}
