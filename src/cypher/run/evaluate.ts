/** The value of an expression in a row. */
import type { Expression, ExpressionOf, LabelExpression, Word } from '../parse/ast.js';
import { isUnseenRead, readsKeyTwice } from '../server/planner/unseen.js';
import { streamQuery } from './clauses.js';
import { allTrue, anyTrue, hasType } from './compare.js';
import { type Context, type Line, withVariable } from './context.js';
import {
  alive,
  asInteger,
  asList,
  asString,
  asTruth,
  type Datum,
  Entity,
  entriesOf,
  inRange,
  isList,
  isNumeric,
  isOpaque,
  itemsOf,
  mismatch,
  Node,
  Relationship,
} from './data.js';
import { checkOperand, DELETED_READ, deletedProperty } from './deleted.js';
import { callFunction, componentOf } from './functions.js';
import { not, operate } from './operators.js';
import { abort, isAbort, unsupported } from './outcome.js';

type Strict = Parameters<typeof operate>[0];

const COMPARISONS = new Set(['=', '<>', '<', '<=', '>', '>=']);

export function holds(condition: Expression | undefined, line: Line, context: Context): boolean {
  return condition === undefined || asTruth(evaluate(condition, line, context)) === true;
}

export function evaluate(expression: Expression, line: Line, context: Context): Datum {
  const known = context.known?.get(expression);
  return noted(expression, known === undefined ? compute(expression, line, context) : known, line, context);
}

/** A context in which these expressions keep the values that they have now. */
export function withAnswers(expressions: readonly Expression[], line: Line, context: Context): Context {
  if (expressions.length === 0) return context;
  return { ...context, known: new Map(expressions.map((each) => [each, evaluate(each, line, context)])) };
}

function noted(expression: Expression, value: Datum, { origin }: Line, { trace }: Context): Datum {
  trace?.push({ kind: 'value', expression, origin, value });
  return value;
}

function compute(expression: Expression, line: Line, context: Context): Datum {
  const valueOf = (inner: Expression): Datum => evaluate(inner, line, context);
  const entries = (pairs: ExpressionOf<'map'>['entries']): [string, Datum][] =>
    pairs.map(([key, inner]) => [key, valueOf(inner)]);
  switch (expression.kind) {
    case 'literal':
      return expression.value;
    case 'parameter':
      return context.parameters.get(expression.name) ?? null;
    case 'variable': {
      const value = line.row.get(expression.name);
      return value === undefined ? unsupported(`\`${expression.name}\` before it has a value`) : value;
    }
    case 'list':
      return expression.items.map(valueOf);
    case 'map':
      return new Map(entries(expression.entries));
    case 'mapProjection': {
      const target = valueOf(expression.target);
      if (target === null) return null;
      if (target instanceof Entity) handOver(expression, alive(target), context);
      if (target instanceof Entity && readsKeyTwice(expression))
        unsupported('a map projection that reads one property twice');
      const own = entriesOf(target, 'a map projection');
      return new Map([...(expression.all ? own : []), ...entries(expression.entries)]);
    }
    case 'property': {
      const target = valueOf(expression.target);
      if (isOpaque(target)) return componentOf(target, expression.key);
      return target === null ? null : entryOf(target, expression.key, context);
    }
    case 'index': {
      const [target, index] = [valueOf(expression.target), valueOf(expression.index)];
      if (target === null || index === null) return null;
      requireForward(expression.target, index);
      if (isList(target)) return target.at(Number(asInteger(index, 'an index'))) ?? null;
      return entryOf(target, asString(index, 'a key'), context);
    }
    case 'slice': {
      const [target, from, to] = [expression.target, expression.from, expression.to].map(
        (part) => part && valueOf(part),
      );
      if (target === null || target === undefined || from === null || to === null) return null;
      const isOdd = (end: Datum | undefined): boolean =>
        typeof end === 'number' || (typeof end === 'bigint' && Math.abs(Number(end)) >= 2 ** 31);
      for (const end of [from, to]) requireForward(expression.target, end);
      if (isOdd(from) || isOdd(to)) return unsupported('this slice');
      const items = itemsOf(target);
      return items.slice(
        Number(asInteger(from ?? 0n, 'a slice')),
        Number(asInteger(to ?? BigInt(items.length), 'a slice')),
      );
    }
    case 'unary':
      return expression.operator === 'isNull'
        ? isNull(expression.operand, line, context)
        : applyUnary(expression.operator, valueOf(expression.operand));
    case 'binary':
      context.pace(1 / 16);
      return evaluateBinary(expression, line, context);
    case 'hasLabels': {
      const target = valueOf(expression.target);
      if (target === null) return null;
      if (!(target instanceof Node || target instanceof Relationship))
        return mismatch('a label test', target);
      return hasLabels(target, expression.labels, line, context);
    }
    case 'hasType': {
      const target = valueOf(expression.target);
      return expression.types.some((type) => hasType(target, type));
    }
    case 'function': {
      if (expression.name === 'coalesce')
        return expression.arguments.reduce<Datum>((found, operand) => found ?? valueOf(operand), null);
      const operands = expression.arguments.map(valueOf);
      for (const operand of operands) if (operand instanceof Entity) handOver(expression, operand, context);
      return callFunction(expression.name, operands, context);
    }
    case 'case': {
      const chosen =
        expression.branches.find(([when]) => holds(when, line, context))?.[1] ?? expression.otherwise;
      return chosen === undefined ? null : valueOf(chosen);
    }
    case 'comprehension':
    case 'quantifier':
    case 'reduce':
      return iterate(expression, line, context);
    case 'subquery': {
      context.rivals.isInDoubt ||= isUnseenRead(expression);
      const inner = { ...context, imported: line.row, origin: line.origin, known: undefined };
      const rows = [...streamQuery(expression.query, () => [line], inner)];
      if (expression.mode === 'collect') return rows.flatMap(({ row }) => [...row.values()]);
      return expression.mode === 'count' ? BigInt(rows.length) : rows.length > 0;
    }
  }
}

/** Before an expression looks at an entity as a whole. */
function handOver(expression: Expression, entity: Entity, { rivals, store }: Context): void {
  rivals.isInDoubt ||= isUnseenRead(expression);
  if (entity.deleted && expression.kind === 'function') checkOperand(expression.name, entity, store);
}

function entryOf(target: Datum, key: string, { store, stale, rivals }: Context): Datum {
  if (!(target instanceof Entity)) return entriesOf(target, `\`.${key}\``).get(key) ?? null;
  rivals.read(target, key);
  if (stale.get(target)?.has(key)) unsupported('a property that another transaction has just changed');
  return target.deleted ? deletedProperty(target, key, store) : (target.properties.get(key) ?? null);
}

/** The server asks whether the key is there, which is no error for what is deleted, unless it has kept the value. */
function isNull(operand: Expression, line: Line, context: Context): boolean {
  try {
    return evaluate(operand, line, context) === null;
  } catch (error) {
    if (isAbort(error) && error.message === DELETED_READ) unsupported('a test for a key of what is deleted');
    throw error;
  }
}

function applyUnary(operator: 'not' | '-' | '+', operand: Datum): Datum {
  if (operator === 'not') return not(asTruth(operand));
  if (operand === null || operator === '+') return operand;
  if (!isNumeric(operand)) return mismatch(`\`${operator}\``, operand);
  // The server subtracts from zero, which never gives -0.0.
  return typeof operand === 'bigint' ? inRange(-operand) : 0 - operand;
}

function isCount(expression: Expression): boolean {
  if (expression.kind === 'subquery') return expression.mode === 'count';
  return (
    expression.kind === 'function' &&
    expression.name === 'size' &&
    expression.arguments.at(0)?.kind === 'subquery'
  );
}

function evaluateBinary(expression: ExpressionOf<'binary'>, line: Line, context: Context): Datum {
  const valueOf = (inner: Expression): Datum => evaluate(inner, line, context);
  if (isConnective(expression)) return connect(expression, valueOf);
  if (COMPARISONS.has(expression.operator) && (isCount(expression.left) || isCount(expression.right))) {
    // The plan may turn this into a test of a node's degree, which truncates a float and fails on a string.
    const [left, right] = [valueOf(expression.left), valueOf(expression.right)];
    if (![left, right].every((side) => side === null || typeof side === 'bigint'))
      unsupported('comparing the count of a pattern with what is not an integer');
    return operate(expression.operator as Strict, left, right);
  }
  // A loop, since a chain of `+` is as deep as it is long.
  const steps: ExpressionOf<'binary'>[] = [];
  let first: Expression = expression;
  while (first.kind === 'binary' && !isConnective(first)) {
    steps.push(first);
    first = first.left;
  }
  return steps.reduceRight((left, step) => {
    const value = operate(step.operator as Strict, left, valueOf(step.right));
    return step === expression ? value : noted(step, value, line, context);
  }, valueOf(first));
}

const isConnective = ({ operator }: ExpressionOf<'binary'>): boolean =>
  operator === 'and' || operator === 'or';

/** An error in one operand of AND or OR is forgotten if the other decides. */
function connect(
  { operator, left, right }: ExpressionOf<'binary'>,
  valueOf: (inner: Expression) => Datum,
): boolean | null {
  const decisive = operator === 'or';
  let first: boolean | null;
  try {
    first = asTruth(valueOf(left));
  } catch (error) {
    if (isAbort(error) && valueOf(right) === decisive) return decisive;
    throw error;
  }
  return first === decisive ? decisive : (decisive ? anyTrue : allTrue)([first, asTruth(valueOf(right))]);
}

function iterate(
  expression: ExpressionOf<'comprehension' | 'quantifier' | 'reduce'>,
  line: Line,
  context: Context,
): Datum {
  const given = evaluate(expression.list, line, context);
  if (given === null) return null;
  const list = itemsOf(given);
  context.pace(list.length);
  const rows = list.map((item) => withVariable(line, expression.variable, item));
  if (expression.kind === 'reduce') {
    const { accumulator, initial, step } = expression;
    const next = (total: Datum, inner: Line): Datum =>
      evaluate(step, withVariable(inner, accumulator, total), context);
    return rows.reduce(next, evaluate(initial, line, context));
  }
  if (expression.kind === 'comprehension') {
    const { where, value } = expression;
    return rows.flatMap((inner, index) =>
      holds(where, inner, context)
        ? [value === undefined ? list[index] : evaluate(value, inner, context)]
        : [],
    );
  }
  const truths = rows.map((inner) => asTruth(evaluate(expression.where, inner, context)));
  if (expression.quantifier === 'all') return allTrue(truths);
  if (expression.quantifier !== 'single')
    return expression.quantifier === 'any' ? anyTrue(truths) : not(anyTrue(truths));
  const count = truths.filter((truth) => truth === true).length;
  return count > 1 ? false : truths.includes(null) ? null : count === 1;
}

/** A computed label may be a list of labels. */
export function wordsOf(word: Word, line: Line, context: Context): string[] {
  if (typeof word === 'string') return [word];
  const value = evaluate(word, line, context);
  return (typeof value === 'string' ? [value] : asList(value, 'a computed name')).map(
    (item) => asString(item, 'a computed name') || abort('a computed name is empty'),
  );
}

export function hasLabels(
  entity: Node | Relationship,
  labels: LabelExpression,
  line: Line,
  context: Context,
): boolean {
  const has = (inner: LabelExpression): boolean => hasLabels(entity, inner, line, context);
  switch (labels.kind) {
    case 'name':
      return wordsOf(labels.name, line, context).every((name) => {
        context.rivals.read(entity, `:${name}`);
        return entity instanceof Node
          ? !entity.deleted && entity.labels.has(name)
          : alive(entity).type === name;
      });
    case 'any':
      return alive(entity) instanceof Relationship || (entity instanceof Node && entity.labels.size > 0);
    case 'not':
      return !has(labels.operand);
    case 'and':
      return labels.operands.every(has);
    case 'or':
      return labels.operands.some(has);
  }
}

/** The planner stops a subquery at the position that is asked for, even one that counts from the end. */
function requireForward(list: Expression, position: Datum | undefined): void {
  if (list.kind === 'subquery' && typeof position === 'bigint' && position < 0n)
    unsupported('a position from the end of the rows of a subquery');
}
