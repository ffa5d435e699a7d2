/** Expressions as what is known of their values. */
import { ANY, type Concept } from '../../logic/terms.js';
import type { Expression } from '../ast.js';
import { dependenceOf, type Frame, type Operand, UNKNOWN, type Variable } from './frame.js';
import { signatureOf } from './functions.js';
import { countOf } from './subqueries.js';
import type { Column } from './table.js';

/** The nodes of the column at which a condition on it alone is true. Conditions have values in them, so it is passed in. */
export type Decide = (frame: Frame, condition: Expression, column: Column) => Concept;

const NULL: Operand = { kind: 'literal', value: null };
const TRUTH: Operand = { kind: 'computed', types: ['boolean'], isNull: 'maybe', inputs: [] };
const SUBLISTS = ['head', 'last', 'tail', 'reverse'];
const MAX_DEPTH = 100;

export function evaluate(frame: Frame, expression: Expression, decide: Decide, depth = 0): Operand {
  if (depth > MAX_DEPTH) return UNKNOWN;
  const of = (inner: Expression): Operand => evaluate(frame, inner, decide, depth + 1);
  switch (expression.kind) {
    case 'literal':
      return { kind: 'literal', value: expression.value };
    case 'parameter':
      return frame.parameter(expression.name).operand;
    case 'variable':
      return frame.scope.get(expression.name)?.operand ?? UNKNOWN;
    case 'list':
      return { kind: 'list', items: expression.items.map(of) };
    case 'map':
      return { kind: 'map', entries: new Map(expression.entries.map(([key, value]) => [key, of(value)])) };
    case 'property':
      return propertyOf(frame, of(expression.target), expression.key);
    case 'index':
      return partOf(of(expression.target));
    case 'slice': {
      const { target, from } = expression;
      return partOf(
        of(target),
        from?.kind === 'literal' && typeof from.value === 'bigint' && from.value > 0n,
      );
    }
    case 'unary':
      if (expression.operator === 'isNull')
        return { kind: 'computed', types: ['boolean'], isNull: 'never', inputs: [] };
      if (expression.operator === 'not')
        return { kind: 'computed', types: ['boolean'], isNull: 'strict', inputs: [of(expression.operand)] };
      return {
        kind: 'computed',
        isNull: 'strict',
        inputs: [of(expression.operand)],
        keeps: ['integer', 'float'],
      };
    case 'binary':
      return binary(expression, of);
    case 'hasLabels':
    case 'hasType':
    case 'quantifier':
      return TRUTH;
    case 'function':
      return call(expression, of);
    case 'case':
      return cases(frame, expression, decide, of);
    case 'subquery':
      if (expression.mode === 'exists')
        return { kind: 'computed', types: ['boolean'], isNull: 'never', inputs: [] };
      return expression.mode === 'count' ? countOf(frame, expression) : UNKNOWN;
    default:
      return UNKNOWN;
  }
}

export function propertyOf(frame: Frame, target: Operand, key: string): Operand {
  if (target.kind === 'map') return target.entries.get(key) ?? NULL;
  if (target.kind === 'oneOf')
    return { kind: 'oneOf', options: target.options.map((option) => propertyOf(frame, option, key)) };
  if (target.kind === 'parameter') return { kind: 'parameter', name: `${target.name}\0${key}` };
  if (
    target.kind !== 'node' ||
    frame.unstable?.has(key) === true ||
    frame.builder.mayBeDeleted(target.column)
  )
    return UNKNOWN;
  frame.builder.note({ kind: 'key', name: key, effect: 'read', at: target.column });
  return { kind: 'property', column: target.column, key };
}

/** An element or a part of a list. */
export function partOf(list: Operand, lacksFirst = false): Operand {
  if (list.kind === 'nodes') return { kind: 'nodes', nodes: list.nodes };
  if (list.kind !== 'edges') return UNKNOWN;
  return list.role === 'bundle' ? { ...list, role: lacksFirst ? 'spare' : undefined } : list;
}

function binary(
  { operator, left, right }: Expression & { kind: 'binary' },
  of: (inner: Expression) => Operand,
): Operand {
  if (!['+', '-', '*', '/', '%', '^', '||'].includes(operator)) return TRUTH;
  const keeps =
    operator === '^'
      ? []
      : operator === '+'
        ? (['integer', 'float', 'string'] as const)
        : (['integer', 'float'] as const);
  const isStep = right.kind === 'literal' && typeof right.value === 'bigint' && right.value >= 0n;
  return {
    kind: 'computed',
    isNull: 'strict',
    inputs: [of(left), of(right)],
    moves: isStep && operator === '+' ? '>' : isStep && operator === '-' ? '<' : undefined,
    keeps: operator === '||' ? ['string'] : keeps,
  };
}

function call(
  { name, arguments: given }: Expression & { kind: 'function' },
  of: (inner: Expression) => Operand,
): Operand {
  const inputs = given.map(of);
  if (name === 'coalesce') return { kind: 'coalesce', options: inputs };
  if (SUBLISTS.includes(name) && inputs.length === 1) return partOf(inputs[0], name === 'tail');
  const signature = signatureOf(name);
  if (signature === undefined) return UNKNOWN;
  // Further arguments of `trim`, `substring` and the like are not all strict.
  const isNull =
    signature.isNull === 'strict' &&
    inputs.slice(1).some((input) => input.kind !== 'literal' || input.value === null)
      ? 'maybe'
      : signature.isNull;
  return { kind: 'computed', ...signature, isNull, inputs };
}

function cases(
  frame: Frame,
  { branches, otherwise }: Expression & { kind: 'case' },
  decide: Decide,
  of: (inner: Expression) => Operand,
): Operand {
  const options = [...branches.map(([, then]) => of(then)), otherwise === undefined ? NULL : of(otherwise)];
  const { columns, onRow, onEdge } = dependenceOf(
    frame,
    branches.map(([when]) => when),
  );
  const [column] = columns;
  const isOwn =
    columns.size === 1 &&
    !onRow &&
    !onEdge &&
    frame.outer === undefined &&
    !frame.unstable?.size &&
    frame.table.optionalOf(column) === undefined;
  if (!isOwn) return { kind: 'oneOf', options };
  const conditions = [...branches.map(([when]) => decide(frame, when, column)), ANY];
  return { kind: 'cases', column, cases: options.map((option, index) => [conditions[index], option]) };
}

/** A value as a variable holds it: later writes do not change it, and several rows may come to share it. */
export function frozen(frame: Frame, operand: Operand): Operand {
  const freeze = (inner: Operand): Operand => frozen(frame, inner);
  switch (operand.kind) {
    case 'property':
      return operand.key.startsWith('\0')
        ? operand
        : { ...operand, key: frame.builder.snapshotKey(operand.key) };
    case 'cases':
      return { ...operand, cases: operand.cases.map(([when, value]) => [when, freeze(value)]) };
    case 'oneOf':
    case 'coalesce':
      return { ...operand, options: operand.options.map(freeze) };
    case 'list':
      return { ...operand, items: operand.items.map(freeze) };
    case 'map':
      return {
        ...operand,
        entries: new Map([...operand.entries].map(([key, value]) => [key, freeze(value)])),
      };
    case 'computed':
      return { ...operand, isFresh: false, inputs: operand.inputs.map(freeze) };
    default:
      return operand;
  }
}

export const variableFor = (frame: Frame, expression: Expression, decide: Decide): Variable => ({
  operand: frozen(frame, evaluate(frame, expression, decide)),
  dependence: dependenceOf(frame, expression),
});
