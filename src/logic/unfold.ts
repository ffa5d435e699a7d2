import { isSimple } from './fragment.js';
import { or, some } from './simplify.js';
import type { Concept, TermOf } from './terms.js';

/** An equivalent concept whose outermost paths are smaller. Undefined unless the role is a long union or sequence. */
export function unfold({ role, target }: TermOf<'some'>): Concept | undefined {
  if (isSimple(role)) return undefined;
  if (role.kind === 'union') return or(role.operands.map((operand) => some(operand, target)));
  return role.kind === 'sequence'
    ? role.operands.reduceRight((after, part) => some(part, after), target)
    : undefined;
}
