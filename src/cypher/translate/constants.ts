/** An expression that is the same in every row and at every time raises no error, if it raises none once. */
import { Graph } from '../../graph/graph.js';
import type { CypherStatement, Expression } from '../parse/ast.js';
import { projection } from '../parse/building.js';
import { childExpressions } from '../parse/children.js';
import { runCypher } from '../run/run.js';
import { signatureOf } from '../server/functions/catalog.js';

const MAX_DEPTH = 8;
const MAX_WORK = 10_000;
const STRICT_OPERATORS = ['+', '-', '*', '/', '%'];
const TEMPORAL = /^(date|(local)?(date)?time)$/;

class TooMuchWork extends Error {}

/** Without a form that skips a part, as the server checks the types of that part too. */
function isConstant(expression: Expression, depth = 0): boolean {
  if (depth > MAX_DEPTH) return false;
  if (expression.kind === 'function') {
    const { name, arguments: operands } = expression;
    const first = operands.at(0);
    // A map may stand for the present moment, and the server may not know the name of a time zone.
    if (TEMPORAL.test(name))
      return operands.length === 1 && first?.kind === 'literal' && /^[^[]+$/.test(String(first.value));
    if (name !== 'duration' && signatureOf(name, operands.length)?.isPure !== true) return false;
  } else if (
    expression.kind === 'binary'
      ? !STRICT_OPERATORS.includes(expression.operator)
      : !['literal', 'list', 'map'].includes(expression.kind)
  )
    return false;
  return childExpressions(expression).every((child) => isConstant(child, depth + 1));
}

export function isHarmlessConstant(expression: Expression): boolean {
  if (!isConstant(expression)) return false;
  const { span } = expression;
  const query = { parts: [[projection('return', [['value', expression]], span)]], distinct: false };
  const statements: CypherStatement[] = [{ kind: 'query', query, span }];
  let done = 0;
  const pace = (work: number): void => {
    if ((done += work) > MAX_WORK) throw new TooMuchWork();
  };
  try {
    const options = { parameters: new Map(), pace };
    return runCypher({ source: span.source, statements }, new Graph(), options).kind === 'completed';
  } catch (error) {
    if (error instanceof TooMuchWork) return false;
    throw error;
  }
}
