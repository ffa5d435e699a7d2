/** Recognises the path constraints of Buneman, Fan and Weinstein, "Interaction between path and type constraints". */
import * as t from '../logic/terms.js';
import type { Concept, Role, Statement, TermOf } from '../logic/terms.js';

/** Edge types, one after the other. */
export type EdgeWord = readonly string[];

/** The nodes that `prefix` reaches from a name, or from the nodes of a label. */
export interface PathStart {
  readonly start: TermOf<'nominal' | 'label'>;
  readonly prefix: EdgeWord;
}

/** Where `left` leads from a node of the origin, `right` leads too; or, if backward, leads back. */
export interface PathConstraint extends PathStart {
  readonly left: EdgeWord;
  readonly right: EdgeWord;
  readonly isBackward: boolean;
}

/** Abbreviations can make a word exponentially long. */
const MAX_STEPS = 1_000_000;

/** The steps at the start of the path that all go in one direction, and whether they are all of it. */
export function leadingSteps(path: Role, reversed = false): { word: EdgeWord; isWhole: boolean } {
  const word: string[] = [];
  const pending: [Role, boolean][] = [[path, reversed]];
  for (let steps = 0, next; (next = pending.pop()); steps++) {
    const [role, isReversed] = next;
    if (steps > MAX_STEPS) return { word, isWhole: false };
    if (role.kind === 'edge' && !isReversed) word.push(role.name);
    else if (role.kind === 'inverse') pending.push([role.operand, !isReversed]);
    else if (role.kind === 'sequence')
      for (const part of isReversed ? role.operands : role.operands.toReversed())
        pending.push([part, isReversed]);
    else if (role !== t.IDENTITY) return { word, isWhole: false };
  }
  return { word, isWhole: true };
}

export function wordOf(path: Role, reversed = false): EdgeWord | undefined {
  const { word, isWhole } = leadingSteps(path, reversed);
  return isWhole ? word : undefined;
}

export function originOf(from: Concept): PathStart | undefined {
  const paths: Role[] = [];
  let start = from;
  for (; start.kind === 'some'; start = start.target) paths.push(start.role);
  if (start.kind !== 'nominal' && start.kind !== 'label') return undefined;
  const prefix = wordOf(t.sequence(paths), true);
  return prefix && { start, prefix };
}

export function pathConstraintOf(statement: Statement): PathConstraint | undefined {
  if (statement.kind !== 'within') return undefined;
  const origin = originOf(statement.from);
  const left = origin && wordOf(statement.left);
  if (origin === undefined || left === undefined) return undefined;
  const forward = wordOf(statement.right);
  const right = forward ?? wordOf(statement.right, true);
  return right && { ...origin, left, right, isBackward: forward === undefined };
}

export const pathOf = (word: EdgeWord): Role => t.sequence(word.map(t.edge));

export const statementOf = ({ start, prefix, left, right, isBackward }: PathConstraint): Statement =>
  t.within(
    pathOf(left),
    isBackward ? t.inverse(pathOf(right)) : pathOf(right),
    prefix.length === 0 ? start : t.some(t.inverse(pathOf(prefix)), start),
  );
