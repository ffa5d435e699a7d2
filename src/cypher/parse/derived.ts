/** The expressions of Cypher 25 that are written out in plainer ones. */
import type { Expression } from './ast.js';
import { parseIteration, parseReduction } from './atoms.js';
import { call, literal, variable } from './building.js';
import type { Cursor } from './cursor.js';
import { binary, negated, parseExpression } from './expressions.js';

/** `s"a{x}b"` joins its pieces, so it is null if a value is. */
export function parseInterpolation(cursor: Cursor): Expression {
  const first = cursor.index;
  cursor.acceptNew('s"');
  const text = (): Expression => literal(cursor.peek().text, cursor.spanOf(cursor.next()));
  let whole = text();
  while (cursor.accept('{')) {
    const value = parseExpression(cursor);
    cursor.expect('}');
    whole = binary('+', binary('+', whole, call('tostring', [value], value.span)), text());
  }
  cursor.expect('"');
  return { ...whole, span: cursor.spanFrom(first) };
}

export function parsePropertyExists(cursor: Cursor): Expression {
  const first = cursor.index;
  cursor.acceptNew('PROPERTY_EXISTS', '(');
  const name = cursor.name('a variable');
  cursor.expect(',');
  const key = cursor.name('a property key');
  cursor.expect(')');
  const span = cursor.spanFrom(first);
  const isGiven = (operand: Expression): Expression =>
    negated({ kind: 'unary', operator: 'isNull', operand, span });
  const has = isGiven({ kind: 'property', target: variable(name, span), key, span });
  // Null for a null, as `OR null` leaves only true as it is.
  const isNull: Expression = { kind: 'unary', operator: 'isNull', operand: variable(name, span), span };
  return binary('or', has, binary('and', isNull, literal(null, span)));
}

/** A `reduce` of a pair: the accumulator, and whether the test has held so far. It stops where the test fails. */
export function parseAllReduce(cursor: Cursor): Expression {
  const first = cursor.index;
  cursor.acceptNew('ALLREDUCE', '(');
  const { accumulator, initial, step, ...iteration } = parseReduction(cursor);
  cursor.expect(',');
  const test = parseExpression(cursor);
  cursor.expect(')');
  const span = cursor.spanFrom(first);
  const list = (...items: Expression[]): Expression => ({ kind: 'list', items, span });
  const item = (target: Expression, at: bigint): Expression => ({
    kind: 'index',
    target,
    index: literal(at, span),
    span,
  });
  const pair = (): Expression => variable(' pair', span);
  const given = (held: Expression, value: Expression): Expression =>
    item({ kind: 'comprehension', variable: accumulator, list: list(held), value, span }, 0n);
  const next = given(
    given(item(pair(), 0n), step),
    list(variable(accumulator, span), binary('and', item(pair(), 1n), test)),
  );
  const hasFailed = binary('=', item(pair(), 1n), literal(false, span));
  return item(
    {
      kind: 'reduce',
      accumulator: ' pair',
      initial: list(initial, literal(true, span)),
      ...iteration,
      step: { kind: 'case', branches: [[hasFailed, pair()]], otherwise: next, span },
      span,
    },
    1n,
  );
}

/** `{k: v IN list}` is a map with one entry, so it takes a WHERE, or a `|` that joins no labels or types. */
export function atMapComprehension(cursor: Cursor): boolean {
  if (cursor.peek(1).kind === 'name' && cursor.atAny(['IN'], 2)) return true;
  if (!cursor.atAny([':'], 2) || cursor.peek(3).kind !== 'name' || !cursor.atAny(['IN'], 4)) return false;
  const stops = ['|', 'WHERE', ',', '}', ':', '::', 'IS'];
  if (cursor.atAny(stops, 5)) return false;
  let ahead = cursor.past(5);
  while (
    !cursor.atAny(stops, ahead) ||
    (cursor.atAny(['WHERE', 'IS'], ahead) && cursor.atAny(['.', '$'], ahead - 1))
  )
    ahead = cursor.past(ahead);
  return cursor.atAny(['|', 'WHERE'], ahead) && !cursor.atAny([',', '}'], ahead + 1);
}

/** No function makes a map of pairs, so its value is unknown. The pairs are there for the variables that they use. */
export function parseMapComprehension(cursor: Cursor): Expression {
  const first = cursor.index;
  cursor.acceptNew('{');
  const key = cursor.atAny([':'], 1) ? cursor.name('a variable') : undefined;
  cursor.accept(':');
  const { list: source, ...iteration } = parseIteration(cursor);
  cursor.expect('|');
  let colon = 0;
  while (!cursor.atAny([':', '}'], colon)) colon = cursor.past(colon);
  const items = [cursor.until(colon, () => parseExpression(cursor))];
  cursor.expect(':');
  items.push(parseExpression(cursor));
  cursor.expect('}');
  const span = cursor.spanFrom(first);
  const value: Expression = { kind: 'list', items, span };
  const none = (): Expression => ({ kind: 'list', items: [], span });
  const pairs: Expression = { kind: 'comprehension', ...iteration, list: none(), value, span };
  const scoped: Expression =
    key === undefined ? pairs : { kind: 'comprehension', variable: key, list: none(), value: pairs, span };
  return call('{… IN … | …}', [source, scoped], span);
}
