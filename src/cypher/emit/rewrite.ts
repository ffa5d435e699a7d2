/** Equivalent forms of concepts that a server can evaluate a set at a time. */
import { isSimple, unfold } from '../../logic/fragment.js';
import * as r from '../../logic/simplify-roles.js';
import * as s from '../../logic/simplify.js';
import {
  ANY,
  ANYWHERE,
  type Concept,
  IDENTITY,
  type Role,
  type TermOf,
  WILDCARD,
} from '../../logic/terms.js';
import { subterms } from '../../logic/traverse.js';

/** Each of these rewritings can double the term. */
const MAX_SPLIT_PRODUCTS = 3;
const MAX_DISTRIBUTED_SIZE = 200;

export function rewriteSome(concept: TermOf<'some'>): Concept | undefined {
  const { role, target } = concept;
  if (role.kind === 'union') return s.or(role.operands.map((operand) => s.some(operand, target)));
  if (role.kind === 'star') return splitProduct(role.operand, target);
  if (role.kind === 'difference' && role.right.kind === 'test' && comparesValues(role.left)) {
    return splitComparison(role.left, role.right.concept, target);
  }
  return isSimple(role) ? undefined : unfold(concept);
}

const isProduct = (role: Role): boolean => s.stripTests(role).core === ANYWHERE;

/** A shortest path takes a pair from C to D, of which all exist, at most once. */
function splitProduct(step: Role, target: Concept): Concept | undefined {
  const operands = step.kind === 'union' ? step.operands : [step];
  const products = operands.filter(isProduct);
  if (products.length === 0 || products.length > MAX_SPLIT_PRODUCTS) return undefined;
  const { start, end } = s.stripTests(products[0]);
  const others = r.star(r.union(operands.filter((operand) => operand !== products[0])));
  const jumps = s.and([start, s.some(ANYWHERE, s.and([end, s.some(others, target)]))]);
  return s.some(others, s.or([target, jumps]));
}

const comparesValues = (role: Role): boolean =>
  role.size <= MAX_DISTRIBUTED_SIZE && [...subterms([role])].some((term) => term.kind === 'same');

/** Brings `some(left \ [excluded], target)` towards the form that `keysCompared` knows. */
function splitComparison(left: Role, excluded: Concept, target: Concept): Concept | undefined {
  if (excluded !== ANY) {
    return s.or([
      s.some(r.difference(left, IDENTITY), target),
      s.and([s.not(excluded), target, s.loop(left)]),
    ]);
  }
  const choices = alternatives(left);
  return choices.length === 1
    ? undefined
    : s.or(choices.map((choice) => s.some(r.difference(choice, IDENTITY), target)));
}

function alternatives(role: Role): readonly Role[] {
  const { start, core, end } = s.stripTests(role);
  if (core !== role) return alternatives(core).map((choice) => r.restrict(start, choice, end));
  if (role.kind === 'union') return role.operands.flatMap(alternatives);
  if (role.kind !== 'intersection') return [role];
  return alternatives(role.left).flatMap((left) =>
    alternatives(role.right).map((right) => r.intersection(left, right)),
  );
}

/** The comparisons, if the role is nothing but an intersection of them. */
export function keysCompared(role: Role): TermOf<'same'>[] | undefined {
  if (role.kind === 'same') return [role];
  if (role.kind !== 'intersection') return undefined;
  const [left, right] = [role.left, role.right].map(keysCompared);
  return left && right && [...left, ...right];
}

export interface Hop {
  /** None stands for any. */
  readonly types: readonly string[];
  readonly direction: 'forward' | 'backward' | 'both';
}

/** The role as one relationship pattern, if it is one. */
export function asHop(role: Role): Hop | undefined {
  if (role === WILDCARD) return { types: [], direction: 'forward' };
  if (role.kind === 'inverse' && role.operand === WILDCARD) return { types: [], direction: 'backward' };
  const [forward, backward] = [new Set<string>(), new Set<string>()];
  for (const operand of role.kind === 'union' ? role.operands : [role]) {
    if (operand.kind === 'edge') forward.add(operand.name);
    else if (operand.kind === 'inverse' && operand.operand.kind === 'edge')
      backward.add(operand.operand.name);
    else return undefined;
  }
  if (backward.size === 0) return { types: [...forward], direction: 'forward' };
  if (forward.size === 0) return { types: [...backward], direction: 'backward' };
  const symmetric = forward.size === backward.size && [...forward].every((type) => backward.has(type));
  return symmetric ? { types: [...forward], direction: 'both' } : undefined;
}
