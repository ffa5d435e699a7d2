/** Label expressions, after their `:` or IS. */
import type { LabelExpression, Word } from './ast.js';
import { BeyondTree, CLAUSE_WORDS, type Cursor } from './cursor.js';
import { parseExpression } from './expressions.js';

const joined = (kind: 'and' | 'or', operands: LabelExpression[]): LabelExpression =>
  operands.length === 1 ? operands[0] : { kind, operands };

/** Words that may follow an expression. Those in `CLOSING` may be followed by another such word, or by nothing. */
const CLOSING = 'DETACH NODETACH OPTIONAL FINISH END ASC ASCENDING DESC DESCENDING UNION THEN ELSE'.split(
  ' ',
);
const FOLLOWING = [
  ...CLOSING,
  ...CLAUSE_WORDS,
  ...'AND OR XOR AS WHERE IS IN ON GROUP SEARCH NEXT CONTAINS STARTS ENDS'.split(' '),
];

/** After IS, NOT and LABELED are themselves labels unless one follows, and a label may be spelled like a keyword. */
export function isBeforeLabel(cursor: Cursor): boolean {
  const { kind, key } = cursor.peek(1);
  if (kind !== 'name') return ['!', '%', '(', '$'].includes(key);
  const isLast =
    cursor.atEndOfStatement(2) || cursor.atAny([...FOLLOWING, ')', ']', '}', ',', '|', '&', ':', '='], 2);
  return !FOLLOWING.includes(key) || isLast;
}

/** Where both readings are possible, LABELED is a label, as in Cypher 5. */
export function acceptLabeled(cursor: Cursor): boolean {
  if (!cursor.at('LABELED') || !isBeforeLabel(cursor)) return false;
  const { key, text } = cursor.peek(1);
  let back = -1;
  while (key === 'END' && cursor.index + back > 0 && !cursor.atAny(['CASE', ';'], back)) back--;
  const mayClose = key === 'END' ? cursor.atAny(['CASE'], back) : CLOSING.includes(key);
  return !(mayClose && [key, key.toLowerCase()].includes(text)) && cursor.acceptNew('LABELED');
}

export function parseLabels(cursor: Cursor): LabelExpression {
  const alternatives = [parseConjunction(cursor)];
  while (cursor.index !== cursor.separator && cursor.accept('|')) {
    cursor.accept(':');
    alternatives.push(parseConjunction(cursor));
  }
  return joined('or', alternatives);
}

function parseConjunction(cursor: Cursor): LabelExpression {
  const operands = [parseOperand(cursor)];
  while (cursor.index !== cursor.separator && cursor.acceptAny('&', ':')) operands.push(parseOperand(cursor));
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

/** Whether it is a plain list of labels or types, none of them computed. */
export const isWrittenOut = (labels: LabelExpression | undefined): boolean =>
  listedWords(labels)?.every((word) => typeof word === 'string') === true;
