/** Expressions without an operator at the top. */
import { reject } from '../../logic/errors.js';
import type { Span } from '../../logic/script.js';
import { type Literal, MAX_INTEGER, MIN_INTEGER } from '../../logic/values.js';
import type { BinaryOperator, Clause, Expression, ExpressionOf, Pattern } from './ast.js';
import { call, literal, projection } from './building.js';
import { atClause, parseMatch } from './clauses.js';
import { parseQuery } from './composition.js';
import type { Cursor } from './cursor.js';
import {
  atMapComprehension,
  parseAllReduce,
  parseInterpolation,
  parseMapComprehension,
  parsePropertyExists,
} from './derived.js';
import {
  balanced,
  binary,
  COMPARISONS,
  negated,
  NORMAL_FORMS,
  parseExpression,
  parsePredicate,
  parseWhere,
} from './expressions.js';
import { parseLabels } from './labels.js';
import { atRelationshipPattern, parsePattern } from './patterns.js';
import { atCoordinateType, parseCoordinateType } from './types.js';

const CONSTANTS = new Map<string, Literal | null>([
  ['TRUE', true],
  ['FALSE', false],
  ['NULL', null],
  ['NAN', NaN],
  ['INF', Infinity],
  ['INFINITY', Infinity],
]);
const AFTER_VARIABLE = ['.', ',', ')', ']', '}', ';', ':', '=', '<>', '<', '>', '<=', '>=', '|', 'AS', 'IS'];
const OPERATOR_WORDS = ['IN', 'IS', 'AND', 'OR', 'XOR', 'CONTAINS', 'STARTS', 'ENDS'];
const METRICS = ['EUCLIDEAN', 'EUCLIDEAN_SQUARED', 'MANHATTAN', 'COSINE', 'DOT', 'HAMMING'];
const TRIMS: Partial<Record<string, string>> = { BOTH: 'btrim', LEADING: 'ltrim', TRAILING: 'rtrim' };

/** No word is reserved: what follows tells whether NOT, CASE or DISTINCT is a variable. */
export function atKeywordAsVariable(cursor: Cursor): boolean {
  return cursor.atAny(AFTER_VARIABLE, 1) || cursor.peek(1).kind === 'end';
}

export function acceptModifier(cursor: Cursor, keyword: string): boolean {
  return !atKeywordAsVariable(cursor) && cursor.accept(keyword);
}

export function parseAtom(cursor: Cursor): Expression {
  const first = cursor.index;
  const { kind, key } = cursor.peek();
  if (kind === 'number') return parseNumber(cursor);
  if (kind === 'string') return { kind: 'literal', value: cursor.next().text, span: cursor.spanFrom(first) };
  if (kind === 'name') return parseNamed(cursor);
  if (key === '[') return parseBracketed(cursor);
  if (key === 's"') return parseInterpolation(cursor);
  if (key === '{' && atMapComprehension(cursor)) return parseMapComprehension(cursor);
  if (key === '{') {
    const entries = cursor.enclosed('{', () => parseEntry(cursor), '}');
    return { kind: 'map', entries, span: cursor.spanFrom(first) };
  }
  if (cursor.accept('$')) {
    const name = cursor.peek().kind === 'number' ? cursor.next().text : cursor.name('a parameter name');
    return { kind: 'parameter', name, span: cursor.spanFrom(first) };
  }
  if (atRelationshipPattern(cursor, 0)) {
    const pattern = parsePattern(cursor);
    return { kind: 'subquery', mode: 'exists', query: single(matchOf(pattern)), span: pattern.span };
  }
  if (!cursor.accept('(')) cursor.fail('an expression', 'write a value, a variable or a function call');
  const inner = parseExpression(cursor);
  cursor.expect(')');
  return inner;
}

export function parseNumber(cursor: Cursor): Expression {
  const first = cursor.index;
  const isNegative = cursor.accept('-');
  const { text } = cursor.next();
  const digits = text.replace(/_(?=[\da-f])/gi, '');
  const span = cursor.spanFrom(first);
  if (/^(?:0|[1-9]\d*|0x[\da-f]+|0o?[0-7]+)$/i.test(digits)) {
    const value = BigInt(digits.replace(/^0(?=\d)/, '0o')) * (isNegative ? -1n : 1n);
    if (value < MIN_INTEGER || value > MAX_INTEGER)
      reject(`the integer \`${text}\` is too large`, span, 'integers have 64 bits; write a float');
    return { kind: 'literal', value, span };
  }
  if (!/^(?:\d*\.\d+(?:e[+-]?\d+)?|\d+e[+-]?\d+)$/i.test(digits))
    reject(`\`${text}\` is not a number`, span, 'a name that starts with a digit goes in backticks');
  if (!Number.isFinite(Number(digits)))
    reject(`the float \`${text}\` is too large`, span, 'floats have 64 bits');
  return { kind: 'literal', value: Number(digits) * (isNegative ? -1 : 1), span };
}

function parseEntry(cursor: Cursor): [string, Expression] {
  const key = cursor.name('a key');
  cursor.expect(':');
  return [key, parseExpression(cursor)];
}

function parseVariable(cursor: Cursor): Expression & { kind: 'variable' } {
  return { kind: 'variable', span: cursor.spanOf(cursor.peek()), name: cursor.name('a variable') };
}

function single(...clauses: Clause[]): { parts: Clause[][]; distinct: boolean } {
  return { parts: [clauses], distinct: false };
}

function matchOf(pattern: Pattern, where?: Expression): Clause {
  return { kind: 'match', optional: false, patterns: [pattern], where, span: pattern.span };
}

function collected(match: Clause, expression: Expression, span: Span): Expression {
  const result = projection('return', [[' value', expression]], span);
  return { kind: 'subquery', mode: 'collect', query: single(match, result), span };
}

/** In `[x IN list WHERE x:A|B | x]`, the first `|` joins labels and the second starts the value. */
function beforeBar<Result>(cursor: Cursor, read: () => Result): Result {
  const bars: number[] = [];
  for (
    let ahead = 0;
    !cursor.atAny([']', ')', '}'], ahead) && !cursor.atEndOfStatement(ahead);
    ahead = cursor.past(ahead)
  )
    if (cursor.atAny(['|'], ahead)) bars.push(ahead);
  const bar = bars.find((ahead) => cursor.atAny([':', '.'], ahead + 2)) ?? bars.at(-1);
  return cursor.until(bar, read);
}

function hasAhead(cursor: Cursor, key: string): boolean {
  let ahead = 1;
  while (!cursor.atAny([key, ',', ']', ')'], ahead)) ahead = cursor.past(ahead);
  return cursor.atAny([key], ahead);
}

/** Without `hasValue`, every `|` joins labels or types. */
export function parseIteration(
  cursor: Cursor,
  hasValue = true,
): { variable: string; list: Expression; where?: Expression } {
  const variable = cursor.name('a variable');
  cursor.expect('IN');
  const read = (): ReturnType<typeof parseIteration> => ({
    variable,
    list: parseExpression(cursor),
    where: parseWhere(cursor),
  });
  return hasValue ? beforeBar(cursor, read) : read();
}

function parseComprehension(cursor: Cursor, close: string): Expression {
  const first = cursor.index++;
  const iteration = parseIteration(cursor);
  const value = cursor.accept('|') ? parseExpression(cursor) : undefined;
  cursor.expect(close);
  return { kind: 'comprehension', ...iteration, value, span: cursor.spanFrom(first) };
}

function parseBracketed(cursor: Cursor): Expression {
  const first = cursor.index;
  const startsWithName = cursor.peek(1).kind === 'name' && !CONSTANTS.has(cursor.peek(1).key);
  if (startsWithName && cursor.atAny(['IN'], 2) && !hasAhead(cursor, ','))
    return parseComprehension(cursor, ']');
  if (
    atRelationshipPattern(cursor, startsWithName && cursor.atAny(['='], 2) ? 3 : 1) &&
    hasAhead(cursor, '|')
  ) {
    cursor.next();
    const match = beforeBar(cursor, () => matchOf(parsePattern(cursor), parseWhere(cursor)));
    cursor.expect('|');
    const value = parseExpression(cursor);
    cursor.expect(']');
    return collected(match, value, cursor.spanFrom(first));
  }
  const items = cursor.enclosed('[', () => parseExpression(cursor), ']');
  return { kind: 'list', items, span: cursor.spanFrom(first) };
}

function parseNamed(cursor: Cursor): Expression {
  const { key } = cursor.peek();
  if (acceptModifier(cursor, 'CASE')) return parseCase(cursor);
  if (['EXISTS', 'COUNT', 'COLLECT'].includes(key) && cursor.atAny(['{'], 1) && !cursor.atAny(['.'], 2))
    return parseSubquery(cursor);
  let last = 0;
  while (cursor.atAny(['.'], last + 1) && cursor.peek(last + 2).kind === 'name') last += 2;
  if (cursor.atAny(['('], last + 1))
    return (last === 0 ? parseSpecialCall(cursor) : undefined) ?? parseCall(cursor);
  const value = CONSTANTS.get(key);
  if (value !== undefined) return { kind: 'literal', value, span: cursor.spanOf(cursor.next()) };
  return cursor.atAny(['{'], 1) ? parseMapProjection(cursor) : parseVariable(cursor);
}

function parseCase(cursor: Cursor): Expression {
  const first = cursor.index - 1;
  const subject = cursor.at('WHEN') ? undefined : parseExpression(cursor);
  const branches: [Expression, Expression][] = [];
  do {
    cursor.expect('WHEN');
    const tests = subject && cursor.separated(() => parseAlternative(cursor, subject));
    const condition = tests === undefined ? parseExpression(cursor) : balanced('or', tests);
    cursor.expect('THEN');
    branches.push([condition, parseExpression(cursor)]);
  } while (cursor.at('WHEN'));
  const otherwise = cursor.accept('ELSE') ? parseExpression(cursor) : undefined;
  cursor.expect('END');
  return { kind: 'case', branches, otherwise, span: cursor.spanFrom(first) };
}

function parseAlternative(cursor: Cursor, subject: Expression): Expression {
  if (cursor.acceptNew(':'))
    return { kind: 'hasLabels', target: subject, labels: parseLabels(cursor), span: subject.span };
  const operator = cursor.acceptAny(...COMPARISONS) as BinaryOperator | undefined;
  const predicate = operator === undefined ? parsePredicate(cursor, subject) : undefined;
  return predicate ?? binary(operator ?? '=', subject, parseExpression(cursor));
}

function parseSubquery(cursor: Cursor): Expression {
  const first = cursor.index;
  const mode = cursor.next().key.toLowerCase() as 'exists' | 'count' | 'collect';
  cursor.expect('{');
  const isQuery =
    mode === 'collect' || ((atClause(cursor) || cursor.atAny(['{', 'DEFINE'])) && !cursor.atAny(['='], 1));
  const query = isQuery ? parseQuery(cursor) : single(parseMatch(cursor, false, cursor.index));
  cursor.expect('}');
  return { kind: 'subquery', mode, query, span: cursor.spanFrom(first) };
}

function parseMapProjection(cursor: Cursor): Expression {
  const first = cursor.index;
  const target = parseVariable(cursor);
  let all = false;
  const parseItem = (): [string, Expression][] => {
    const start = cursor.index;
    if (cursor.accept('.', '*')) {
      all = true;
      return [];
    }
    if (cursor.accept('.')) {
      const key = cursor.name('a property key');
      return [[key, { kind: 'property', target, key, span: cursor.spanFrom(start) }]];
    }
    if (cursor.atAny([':'], 1)) return [parseEntry(cursor)];
    const variable = parseVariable(cursor);
    return [[variable.name, variable]];
  };
  const entries = cursor.enclosed('{', parseItem, '}').flat();
  return { kind: 'mapProjection', target, all, entries, span: cursor.spanFrom(first) };
}

/** What is between the brackets of `reduce`. */
export function parseReduction(cursor: Cursor): Omit<ExpressionOf<'reduce'>, 'kind' | 'span'> {
  const accumulator = cursor.name('a variable');
  cursor.expect('=');
  const initial = parseExpression(cursor);
  cursor.expect(',');
  const { variable, list, where } = parseIteration(cursor);
  if (where !== undefined) reject('`reduce` takes no `WHERE`', where.span, 'filter the list first');
  cursor.expect('|');
  return { accumulator, initial, variable, list, step: parseExpression(cursor) };
}

/** Tells `all(x IN list WHERE …)` from the word ALL before a value in parentheses. */
export function atQuantifier(cursor: Cursor): boolean {
  return cursor.atAny(['('], 1) && cursor.atAny(['IN'], 3) && holds(cursor, 1, ['WHERE']);
}

/** Whether one of the keys is directly inside the brackets that open this far ahead. */
function holds(cursor: Cursor, open: number, keys: readonly string[]): boolean {
  for (let ahead = open + 1; ahead < cursor.past(open); ahead = cursor.past(ahead))
    if (cursor.atAny(keys, ahead)) return true;
  return false;
}

/** Before a first argument, the server takes ALL for the opposite of DISTINCT wherever it can, even in `sum(all - 1)`. */
function skipAll(cursor: Cursor): void {
  if (!cursor.at('ALL') || atQuantifier(cursor)) return;
  const { kind, key } = cursor.peek(1);
  const isOperator = OPERATOR_WORDS.includes(key) && !cursor.atAny([')', '.', ','], 2);
  const isMap = key === '{' && (cursor.atAny(['}'], 2) || cursor.atAny([':'], 3));
  const startsValue =
    kind === 'symbol'
      ? ['$', '(', '-', '+', 's"'].includes(key) || isMap || (key === '[' && !holds(cursor, 1, ['..']))
      : !isOperator;
  if (startsValue) cursor.next();
}

/** The arguments that are keywords, as strings. */
function parseKeywordArgument(cursor: Cursor, name: string, position: number): Expression | undefined {
  const first = cursor.index;
  if (name === 'vector' && position === 2 && atCoordinateType(cursor))
    return literal(parseCoordinateType(cursor), cursor.spanFrom(first));
  const isMetric = position === { vector_norm: 1, vector_distance: 2 }[name];
  const word = cursor.acceptAny(
    ...(isMetric ? METRICS : name === 'normalize' && position > 0 ? NORMAL_FORMS : []),
  );
  return word === undefined ? undefined : literal(word, cursor.spanFrom(first));
}

/** What looks like a function, but has a grammar of its own. */
function parseSpecialCall(cursor: Cursor): Expression | undefined {
  const first = cursor.index;
  const name = cursor.peek().key.toLowerCase();
  const close = (): Span => {
    cursor.expect(')');
    return cursor.spanFrom(first);
  };
  if (cursor.accept('COUNT', '(', '*')) return call('count', [], close());
  if (name === 'shortestpath' || name === 'allshortestpaths') {
    const pattern = { ...parsePattern(cursor), variable: ` path${first}` };
    const { variable, span } = pattern;
    const paths = collected(matchOf(pattern), { kind: 'variable', name: variable, span }, span);
    return name === 'shortestpath' ? call('head', [paths], span) : paths;
  }
  if (name === 'reduce') {
    cursor.index += 2;
    return { kind: 'reduce', ...parseReduction(cursor), span: close() };
  }
  if (name === 'allreduce' && cursor.atAny(['='], 3)) return parseAllReduce(cursor);
  if (name === 'property_exists' && cursor.atAny([','], 3) && cursor.atAny([')'], 5))
    return parsePropertyExists(cursor);
  if (name === 'trim') return parseTrim(cursor);
  if (!cursor.atAny(['IN'], 3)) return undefined;
  if (name === 'filter' || name === 'extract') {
    cursor.next();
    return parseComprehension(cursor, ')');
  }
  if (name !== 'all' && name !== 'any' && name !== 'none' && name !== 'single') return undefined;
  cursor.index += 2;
  const { where, ...iteration } = parseIteration(cursor, false);
  return {
    kind: 'quantifier',
    quantifier: name,
    ...iteration,
    where: where ?? cursor.fail('`WHERE`'),
    span: close(),
  };
}

function parseTrim(cursor: Cursor): Expression {
  const first = cursor.index;
  cursor.index += 2;
  const side = atKeywordAsVariable(cursor) ? undefined : cursor.acceptAny(...Object.keys(TRIMS));
  const operands = cursor.at('FROM') && !atKeywordAsVariable(cursor) ? [] : [parseExpression(cursor)];
  const hasSource = cursor.accept('FROM');
  if (hasSource) operands.unshift(parseExpression(cursor));
  cursor.expect(')');
  return call((hasSource && TRIMS[side ?? 'BOTH']) || 'trim', operands, cursor.spanFrom(first));
}

function parseCall(cursor: Cursor): Expression {
  const first = cursor.index;
  const name = cursor
    .separated(() => cursor.name('a function'), '.')
    .join('.')
    .toLowerCase();
  const startsWithPattern = atRelationshipPattern(cursor, 1);
  let distinct = false;
  let position = 0;
  const parseArgument = (): Expression => {
    if (position === 0) distinct = acceptModifier(cursor, 'DISTINCT');
    if (position === 0 && !distinct) skipAll(cursor);
    return parseKeywordArgument(cursor, name, position++) ?? parseExpression(cursor);
  };
  const operands = cursor.enclosed('(', parseArgument, ')');
  const span = cursor.spanFrom(first);
  const [operand] = operands;
  if (operands.length === 1 && startsWithPattern && operand.kind === 'subquery') {
    if (name === 'exists') return { ...operand, span };
    if (name === 'size' || name === 'length') return { ...operand, mode: 'count', span };
  }
  if (operands.length === 1 && name === 'exists')
    return negated({ kind: 'unary', operator: 'isNull', operand, span });
  return { kind: 'function', name, distinct, arguments: operands, span };
}
