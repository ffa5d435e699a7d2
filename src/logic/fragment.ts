/** Which terms lie in ZOI, where satisfiability is decidable. */
import { expandMatch, namedStarts } from './expand.js';
import { memoizeWeakly } from './recursion.js';
import { or, some } from './simplify.js';
import type { Concept, Role, Term, TermOf } from './terms.js';
import { subterms } from './traverse.js';

/** Whether a pair is in a simple role depends only on the edges between its two nodes and on what each node is. */
export const isSimple: (role: Role) => boolean = memoizeWeakly((role) => {
  switch (role.kind) {
    case 'edge':
    case 'tested':
    case 'wildcard':
    case 'anywhere':
    case 'same':
    case 'test':
      return true;
    case 'inverse':
      return isSimple(role.operand);
    case 'star':
      return false;
    case 'sequence':
      return (
        role.operands.filter((part) => part.kind !== 'test').length <= 1 && role.operands.every(isSimple)
      );
    case 'union':
      return role.operands.every(isSimple);
    case 'intersection':
    case 'difference':
      return isSimple(role.left) && isSimple(role.right);
  }
});

/** The outermost subterm that ZOI cannot express, as the user wrote it. */
export function findOutsideFragment(root: Term): Term | undefined {
  return [...subterms([root])].find(isOutside);
}

/** Whether the term is in ZOI as it stands. */
export const isInFragment: (term: Term) => boolean = memoizeWeakly(
  (term) => !isOutside(term) && term.children.every(isInFragment),
);

/** Whether it reads single edges, or compares values. The tableau knows of neither, so those are first hidden from it. */
export const hasDetails: (term: Term) => boolean = memoizeWeakly(
  (term) => term.kind === 'tested' || term.kind === 'compared' || term.children.some(hasDetails),
);

export const readsSingleEdges: (term: Term) => boolean = memoizeWeakly(
  (term) => term.kind === 'tested' || term.children.some(readsSingleEdges),
);

function isOutside(term: Term): boolean {
  switch (term.kind) {
    case 'acyclic':
    case 'unique':
    case 'provided':
    case 'same':
      return true;
    case 'tested':
      return term.twin?.apart !== undefined;
    case 'match': {
      const expanded = expandMatch(term);
      return expanded === undefined || !isInFragment(expanded);
    }
    case 'atleast':
      return term.count > 1;
    // So that `atmost` and `exactly` are quoted whole.
    case 'not':
      return term.operand.kind === 'atleast' && isOutside(term.operand);
    case 'and': {
      const [least, most] = term.operands;
      return term.operands.length === 2 && least.kind === 'atleast' && most.kind === 'not' && isOutside(most);
    }
    case 'loop':
      return !isSimple(term.role);
    case 'intersection':
    case 'difference':
      return !isSimple(term);
    case 'within':
      return namedStarts(term.from) === undefined && !(isSimple(term.left) && isSimple(term.right));
    default:
      return false;
  }
}

/** An equivalent concept whose outermost paths are smaller. Undefined unless the role is a long union or sequence. */
export function unfold({ role, target }: TermOf<'some'>): Concept | undefined {
  if (isSimple(role)) return undefined;
  if (role.kind === 'union') return or(role.operands.map((operand) => some(operand, target)));
  return role.kind === 'sequence'
    ? role.operands.reduceRight((after, part) => some(part, after), target)
    : undefined;
}
