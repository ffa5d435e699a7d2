/** Operators, by precedence climbing. */
import { reject } from '../../logic/errors.js';
import type { BinaryOperator, Expression } from './ast.js';
import { atKeywordAsVariable, parseAtom, parseNumber } from './atoms.js';
import type { Cursor } from './cursor.js';
import { acceptLabeled, isBeforeLabel, parseLabels } from './labels.js';
import { parseTypes } from './types.js';

const CONNECTIVES = ['or', 'xor', 'and'] as const;
export const COMPARISONS = ['=', '<>', '<', '<=', '>', '>='] as const;
const PRECEDENCE: Partial<Record<string, number>> = {
  '+': 1,
  '-': 1,
  '||': 1,
  '*': 2,
  '/': 2,
  '%': 2,
  '^': 3,
};
const PREDICATES: readonly (readonly [BinaryOperator, ...string[]])[] = [
  ['in', 'IN'],
  ['=~', '=~'],
  ['contains', 'CONTAINS'],
  ['startsWith', 'STARTS', 'WITH'],
  ['endsWith', 'ENDS', 'WITH'],
];
export const NORMAL_FORMS = ['NFC', 'NFD', 'NFKC', 'NFKD'];

export function binary(operator: BinaryOperator, left: Expression, right: Expression): Expression {
  return { kind: 'binary', operator, left, right, span: { ...left.span, end: right.span.end } };
}

export function negated(operand: Expression): Expression {
  return { kind: 'unary', operator: 'not', operand, span: operand.span };
}

/** For an associative operator, so that the depth is logarithmic. */
export function balanced(operator: BinaryOperator, operands: readonly Expression[]): Expression {
  if (operands.length === 1) return operands[0];
  const half = Math.ceil(operands.length / 2);
  return binary(
    operator,
    balanced(operator, operands.slice(0, half)),
    balanced(operator, operands.slice(half)),
  );
}

export function parseExpression(cursor: Cursor): Expression {
  return cursor.deeper(() => parseConnective(cursor, 0));
}

export function parseWhere(cursor: Cursor): Expression | undefined {
  return cursor.accept('WHERE') ? parseExpression(cursor) : undefined;
}

function parseConnective(cursor: Cursor, level: number): Expression {
  if (level === CONNECTIVES.length) return parseNegation(cursor);
  const operands: Expression[] = [];
  do operands.push(parseConnective(cursor, level + 1));
  while (cursor.accept(CONNECTIVES[level].toUpperCase()));
  return balanced(CONNECTIVES[level], operands);
}

function parseNegation(cursor: Cursor): Expression {
  const first = cursor.index;
  if (!cursor.at('NOT') || atKeywordAsVariable(cursor)) return parseComparisons(cursor);
  cursor.next();
  return { ...negated(cursor.deeper(() => parseNegation(cursor))), span: cursor.spanFrom(first) };
}

function parseComparisons(cursor: Cursor): Expression {
  const comparisons: Expression[] = [];
  let left = parsePredicates(cursor);
  while (cursor.atAny(COMPARISONS)) {
    const operator = cursor.next().key as BinaryOperator;
    const right = parsePredicates(cursor);
    comparisons.push(binary(operator, left, right));
    left = right;
  }
  if (cursor.at('!=')) reject('Cypher has no `!=`', cursor.spanOf(cursor.peek()), 'write `<>`');
  return comparisons.length === 0 ? left : balanced('and', comparisons);
}

function parsePredicates(cursor: Cursor): Expression {
  let subject = parseArithmetic(cursor, 1);
  for (let depth = 0; ; depth++) {
    cursor.checkDepth(depth);
    const tested = parsePredicate(cursor, subject);
    if (tested === undefined) return subject;
    subject = tested;
  }
}

/** What may follow a value to test it, such as `IS NULL` or `IN list`. */
export function parsePredicate(cursor: Cursor, subject: Expression): Expression | undefined {
  const first = cursor.index;
  for (const [operator, ...keys] of PREDICATES)
    if (cursor.accept(...keys)) return binary(operator, subject, parseArithmetic(cursor, 1));
  if (!cursor.at('::') && !cursor.accept('IS')) return undefined;

  const whole = (): Expression['span'] => ({ ...subject.span, end: cursor.spanFrom(first).end });
  const isNegated = (cursor.atAny(['::'], 1) || isBeforeLabel(cursor)) && cursor.accept('NOT');
  let test: Expression;
  if (cursor.accept('NULL')) test = { kind: 'unary', operator: 'isNull', operand: subject, span: whole() };
  else if (cursor.acceptAny('::', 'TYPED'))
    test = { kind: 'hasType', target: subject, types: parseTypes(cursor), span: whole() };
  else if (cursor.atAny([...NORMAL_FORMS, 'NORMALIZED'])) {
    const value = cursor.acceptAny(...NORMAL_FORMS) ?? 'NFC';
    cursor.expect('NORMALIZED');
    const form: Expression = { kind: 'literal', value, span: whole() };
    test = {
      kind: 'function',
      name: 'isnormalized',
      distinct: false,
      arguments: [subject, form],
      span: whole(),
    };
  } else {
    cursor.isCypher25 ||= isNegated;
    acceptLabeled(cursor);
    test = { kind: 'hasLabels', target: subject, labels: parseLabels(cursor), span: whole() };
  }
  return isNegated ? negated(test) : test;
}

/** These operators are not associative, so a chain leans left, as deep as it is long. */
function parseArithmetic(cursor: Cursor, lowest: number): Expression {
  let left = parseSigned(cursor);
  for (;;) {
    const precedence = PRECEDENCE[cursor.peek().key];
    if (precedence === undefined || precedence < lowest) return left;
    const operator = cursor.next().key as BinaryOperator;
    const right = parseArithmetic(cursor, precedence + 1);
    const [head, tail] = [stringOf(left), stringOf(right)];
    // Queries for APOC are often written in pieces.
    const isJoin = operator === '+' && head !== undefined && tail !== undefined;
    const whole = binary(operator, left, right);
    left = isJoin ? { kind: 'literal', value: head + tail, isJoined: true, span: whole.span } : whole;
  }
}

export function stringOf(expression: Expression): string | undefined {
  return expression.kind === 'literal' && typeof expression.value === 'string' ? expression.value : undefined;
}

function parseSigned(cursor: Cursor): Expression {
  const first = cursor.index;
  if (cursor.at('-') && cursor.peek(1).kind === 'number') return parseNumber(cursor);
  const operator = cursor.acceptAny('-', '+') as '-' | '+' | undefined;
  if (operator === undefined) return parsePostfix(cursor);
  const operand = cursor.deeper(() => parseSigned(cursor));
  return { kind: 'unary', operator, operand, span: cursor.spanFrom(first) };
}

export function parsePostfix(cursor: Cursor): Expression {
  const first = cursor.index;
  let target = parseAtom(cursor);
  for (let depth = 0; ; depth++) {
    cursor.checkDepth(depth);
    if (cursor.accept('.'))
      target = { kind: 'property', target, key: cursor.name('a property key'), span: cursor.spanFrom(first) };
    else if (cursor.index !== cursor.separator && cursor.accept(':'))
      return { kind: 'hasLabels', target, labels: parseLabels(cursor), span: cursor.spanFrom(first) };
    else if (cursor.accept('[')) {
      const from = cursor.at('..') ? undefined : parseExpression(cursor);
      const isSlice = cursor.accept('..');
      const to = isSlice && !cursor.at(']') ? parseExpression(cursor) : undefined;
      cursor.expect(']');
      const span = cursor.spanFrom(first);
      target =
        isSlice || from === undefined
          ? { kind: 'slice', target, from, to, span }
          : { kind: 'index', target, index: from, span };
    } else return target;
  }
}
