/** Recognises "from the root, this path reaches only what that one does", however it is written. */
import { append } from '../../../logic/collections.js';
import type { Constraint } from '../../../logic/script.js';
import { inverse } from '../../../logic/simplify-roles.js';
import { ANY, type Concept, IDENTITY, type Role, sequence, type Statement } from '../../../logic/terms.js';
import { conjunctsOf } from '../procedure.js';

export interface Inclusion {
  readonly root: string;
  readonly left: Role;
  readonly right: Role;
}

export interface Premise extends Inclusion {
  readonly constraint: Constraint;
}

/** The nodes that a path reaches from a root. */
interface Reach {
  readonly root: string;
  readonly path: Role;
}

/** The statement is the conjunction of these. Undefined stands for a part of another form. */
export const inclusionsOf = (statement: Statement): (Inclusion | undefined)[] =>
  conjunctsOf(statement).flatMap(readPart);

export function premisesByRoot(constraints: readonly Constraint[]): Map<string, Premise[]> {
  const byRoot = new Map<string, Premise[]>();
  for (const constraint of constraints)
    for (const each of inclusionsOf(constraint.statement))
      if (each !== undefined)
        append(byRoot, each.root, { root: each.root, left: each.left, right: each.right, constraint });
  return byRoot;
}

function readPart(part: Statement): Inclusion | undefined | (Inclusion | undefined)[] {
  switch (part.kind) {
    case 'within': {
      const { left, right, from } = part;
      if (from === ANY) {
        const start = anchored(left);
        const other = anchored(right);
        return (
          start && {
            root: start.root,
            left: start.path,
            right: other?.root === start.root ? other.path : right,
          }
        );
      }
      return (from.kind === 'or' ? from.operands : [from]).map((start) =>
        start.kind === 'nominal' ? { root: start.name, left, right } : undefined,
      );
    }
    case 'every':
      return readEvery(part.subject, part.predicate);
    case 'exists': {
      const operands = part.concept.kind === 'and' ? part.concept.operands : [];
      return operands.length === 2 && operands[0].kind === 'nominal'
        ? readEvery(operands[0], operands[1])
        : undefined;
    }
    default:
      return undefined;
  }
}

function readEvery(subject: Concept, predicate: Concept): Inclusion | undefined {
  // `root -[Q]-> root`
  if (
    subject.kind === 'nominal' &&
    predicate.kind === 'some' &&
    predicate.target === subject &&
    !isBackward(predicate.role)
  )
    return { root: subject.name, left: IDENTITY, right: predicate.role };
  // `root is only(P, some(^Q, {root}))`
  const some = predicate.kind === 'not' && predicate.operand.kind === 'some' ? predicate.operand : undefined;
  const [left, right] =
    subject.kind === 'nominal' && some?.target.kind === 'not'
      ? [{ root: subject.name, path: some.role }, reachOf(some.target.operand)]
      : [reachOf(subject), reachOf(predicate)];
  return left && left.root === right?.root
    ? { root: left.root, left: left.path, right: right.path }
    : undefined;
}

const isBackward = (role: Role): boolean =>
  (role.kind === 'sequence' ? role.operands[0] : role).kind === 'inverse';

function reachOf(nodes: Concept): Reach | undefined {
  if (nodes.kind === 'nominal') return { root: nodes.name, path: IDENTITY };
  return nodes.kind === 'some' && nodes.target.kind === 'nominal'
    ? { root: nodes.target.name, path: inverse(nodes.role) }
    : undefined;
}

/** `[{root}] / P` */
function anchored(role: Role): Reach | undefined {
  const [first, ...rest] = role.kind === 'sequence' ? role.operands : [role];
  return first.kind === 'test' && first.concept.kind === 'nominal'
    ? { root: first.concept.name, path: sequence(rest) }
    : undefined;
}
