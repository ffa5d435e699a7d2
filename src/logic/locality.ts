/** Which statements survive when two graphs are put side by side, with no edge between them. */
import type { Statement, Term } from './terms.js';
import { subterms } from './traverse.js';

const reachesFar = (term: Term): boolean =>
  ['anywhere', 'same', 'nominal', 'provided'].includes(term.kind) ||
  (term.kind === 'tested' && term.twin?.apart !== undefined);

/** What its parts say of a node depends only on the nodes that edges connect it with. */
export const hasLocalParts = ({ children }: Statement): boolean => ![...subterms(children)].some(reachesFar);

/** It holds of two graphs side by side exactly if it holds of each. */
export function holdsOfEachPart(statement: Statement): boolean {
  switch (statement.kind) {
    case 'conjunction':
      return statement.operands.every(holdsOfEachPart);
    case 'negation':
      return statement.operand.kind === 'exists' && hasLocalParts(statement.operand);
    case 'every':
    case 'disjoint':
    case 'endpoints':
    case 'within':
    case 'acyclic':
      return hasLocalParts(statement);
    default:
      return false;
  }
}
