/** Label expressions, after their `:` or IS. */
import type { LabelExpression, Word } from './ast.js';
import { BeyondTree, type Cursor } from './cursor.js';
import { parseExpression } from './expressions.js';

const joined = (kind: 'and' | 'or', operands: LabelExpression[]): LabelExpression =>
  operands.length === 1 ? operands[0] : { kind, operands };

export function parseLabels(cursor: Cursor): LabelExpression {
  const alternatives = [parseConjunction(cursor)];
  while (cursor.index !== cursor.projectionBar && cursor.accept('|')) {
    cursor.accept(':');
    alternatives.push(parseConjunction(cursor));
  }
  return joined('or', alternatives);
}

function parseConjunction(cursor: Cursor): LabelExpression {
  const operands = [parseOperand(cursor)];
  while (cursor.acceptAny('&', ':')) operands.push(parseOperand(cursor));
  return joined('and', operands);
}

function parseOperand(cursor: Cursor): LabelExpression {
  if (cursor.accept('!')) return { kind: 'not', operand: cursor.deeper(() => parseOperand(cursor)) };
  if (cursor.accept('%')) return { kind: 'any' };
  if (!cursor.accept('(')) return { kind: 'name', name: parseLabel(cursor) };
  const inner = parseLabels(cursor);
  cursor.expect(')');
  return inner;
}

export function parseLabel(cursor: Cursor): Word {
  if (cursor.at('$', 'ANY', '(')) throw new BeyondTree('`$any(…)`');
  if (!cursor.accept('$', '(') && !cursor.accept('$', 'ALL', '(')) return cursor.name('a label or type');
  const computed = parseExpression(cursor);
  cursor.expect(')');
  return computed;
}

/** The labels of `:A:B` or `:A&B`; undefined if the expression is more than a list. */
export function listedWords(labels: LabelExpression | undefined): Word[] | undefined {
  if (labels === undefined) return [];
  if (labels.kind === 'name') return [labels.name];
  if (labels.kind !== 'and') return undefined;
  const lists = labels.operands.map(listedWords);
  return lists.every((list) => list !== undefined) ? lists.flat() : undefined;
}
