/** The expressions that the server is sure to compile. Any other ends the check with a `Doubt`. */
import type { Expression, ExpressionOf, LabelExpression, Query } from '../../parse/ast.js';
import { descendants, type FunctionCall, isAggregate } from '../../parse/children.js';
import { signatureOf } from '../functions/catalog.js';
import type { TypeName } from '../functions/signature.js';
import {
  ANY,
  arithmetic,
  canBe,
  common,
  ENTITIES,
  insist,
  itemsOf,
  listOf,
  MAPS,
  MayBeRefused,
  NUMBERS,
  only,
  STORED,
  STRUCTURED,
  type Type,
  type TypeScope,
  UNSURE,
} from './static-types.js';

export interface TypingPlace {
  readonly scope: TypeScope;
  /** Checks the query of an expression, which is asked for as a condition or not, and gives its columns. */
  readonly subquery: (query: Query, mode: string, scope: TypeScope, isCondition: boolean) => TypeScope;
}

const BOOLEAN = only('BOOLEAN');
const TESTS = ['in', 'startsWith', 'endsWith', 'contains', '=~'];
const LITERALS: Partial<Record<string, TypeName>> = {
  bigint: 'INTEGER',
  number: 'FLOAT',
  string: 'STRING',
  boolean: 'BOOLEAN',
};
/** These have a grammar of their own, of which the parser takes more. */
const SPECIAL = ['isnormalized', 'normalize', 'point'];
const ANY_ITEMS =
  /^(head|last|tail|size|reverse|isempty|nullif|valuetype|to\w+|apoc\.(util\.\w+|convert\.to\w+)|apoc\.text\.format|apoc\.coll\.(toset|sort|min|max|union|unionall|subtract|intersection|contains|flatten|removeall|indexof))$/;
const STRING_ITEMS = /^(split|apoc\.text\.join|apoc\.map\.(removekeys|clean|submap))$/;

export function expect(expression: Expression, place: TypingPlace, ...names: readonly TypeName[]): Type {
  const type = typeOf(expression, place, names.length === 1 && names[0] === 'BOOLEAN');
  insist(canBe(type, ...names));
  return type;
}

export function checkCondition(condition: Expression | undefined, place: TypingPlace): void {
  if (condition !== undefined) expect(condition, place, 'BOOLEAN');
}

const within = (place: TypingPlace, name: string, type: Type): TypingPlace => ({
  ...place,
  scope: new Map(place.scope).set(name, type),
});

/** The grammar takes one test after a value, and the tree does not show whether two had parentheses. */
const isTest = (expression: Expression): boolean =>
  expression.kind === 'hasType' ||
  (expression.kind === 'binary' && TESTS.includes(expression.operator)) ||
  (expression.kind === 'unary' && (expression.operator === 'isNull' || expression.operator === 'not'));

export function isWrittenOut(labels: LabelExpression): boolean {
  if (labels.kind === 'name' || labels.kind === 'any')
    return labels.kind === 'any' || typeof labels.name === 'string';
  return labels.kind === 'not' ? isWrittenOut(labels.operand) : labels.operands.every(isWrittenOut);
}

export function typeOf(expression: Expression, place: TypingPlace, isCondition = false): Type {
  const typed = (part: Expression): Type => typeOf(part, place);
  switch (expression.kind) {
    case 'literal': {
      const name = LITERALS[typeof expression.value];
      return name === undefined ? ANY : only(name);
    }
    // The server takes the type of the value, but a wrong one also fails each row that comes to the expression.
    case 'parameter':
      return ANY;
    case 'variable': {
      const type = place.scope.get(expression.name);
      insist(type !== undefined);
      return type;
    }
    case 'list':
      return listOf(common(expression.items.map(typed)));
    case 'map':
    case 'mapProjection':
      if (expression.kind === 'mapProjection') expect(expression.target, place, ...MAPS);
      for (const [, value] of expression.entries) typed(value);
      return only('MAP');
    case 'property': {
      const target = expect(expression.target, place, ...MAPS, ...STRUCTURED);
      return canBe(target, 'MAP') ? ANY : STORED;
    }
    case 'index': {
      const [target, index] = [typed(expression.target), typed(expression.index)];
      if (canBe(target, 'LIST') && canBe(index, 'INTEGER')) return itemsOf(target);
      insist(canBe(target, ...MAPS) && canBe(index, 'STRING'));
      return canBe(target, 'MAP') ? ANY : STORED;
    }
    case 'slice':
      insist(expression.from !== undefined || expression.to !== undefined);
      for (const bound of [expression.from, expression.to]) if (bound) expect(bound, place, 'INTEGER');
      return listOf(itemsOf(typed(expression.target)));
    case 'unary':
      return unaryType(expression, place);
    case 'binary':
      return binaryType(expression, place);
    case 'hasLabels':
      insist(isWrittenOut(expression.labels));
      expect(
        expression.target,
        place,
        ...(expression.labels.kind === 'and' ? (['NODE'] as const) : ENTITIES),
      );
      return BOOLEAN;
    case 'hasType':
      typed(expression.target);
      insist(!isTest(expression.target));
      insist(new Set(expression.types.map((type) => type.endsWith(' NOT NULL'))).size === 1);
      insist(!expression.types.some((type) => /\||NOT NULL NOT NULL/.test(type)));
      return BOOLEAN;
    case 'function':
      return isAggregate(expression) ? aggregateType(expression, place) : callType(expression, place);
    case 'case':
      for (const [when] of expression.branches) checkCondition(when, place);
      return common([
        ...expression.branches.map(([, then]) => typed(then)),
        expression.otherwise ? typed(expression.otherwise) : ANY,
      ]);
    case 'comprehension':
    case 'quantifier':
    case 'reduce':
      return iterationType(expression, place);
    case 'subquery': {
      const [column = UNSURE] = place
        .subquery(expression.query, expression.mode, place.scope, isCondition)
        .values();
      return expression.mode === 'collect'
        ? listOf(column)
        : expression.mode === 'count'
          ? only('INTEGER')
          : BOOLEAN;
    }
  }
}

function unaryType({ operator, operand }: ExpressionOf<'unary'>, place: TypingPlace): Type {
  if (operator === 'not') checkCondition(operand, place);
  else if (operator === 'isNull') {
    typeOf(operand, place);
    insist(!isTest(operand));
  } else {
    insist(operand.kind !== 'unary' && operand.kind !== 'literal');
    return common([expect(operand, place, ...NUMBERS), only(...NUMBERS)]);
  }
  return BOOLEAN;
}

function binaryType({ operator, left, right }: ExpressionOf<'binary'>, place: TypingPlace): Type {
  if (operator === 'and' || operator === 'or' || operator === 'xor') {
    for (const operand of [left, right]) checkCondition(operand, place);
    return BOOLEAN;
  }
  const [first, second] = [typeOf(left, place), typeOf(right, place)];
  if (['=', '<>', '<', '<=', '>', '>='].includes(operator)) return BOOLEAN;
  if (TESTS.includes(operator)) {
    insist(!isTest(left));
    insist(operator === 'in' ? canBe(second, 'LIST') : canBe(first, 'STRING') && canBe(second, 'STRING'));
    return BOOLEAN;
  }
  return arithmetic(operator, first, second);
}

function iterationType(
  expression: ExpressionOf<'comprehension' | 'quantifier' | 'reduce'>,
  place: TypingPlace,
): Type {
  const items = itemsOf(typeOf(expression.list, place));
  const inner = within(place, expression.variable, items);
  if (expression.kind === 'reduce') {
    const initial = typeOf(expression.initial, place);
    const result = common([initial, typeOf(expression.step, within(inner, expression.accumulator, initial))]);
    insist(
      result.names.length > 0 && !canBe(result, 'LIST') && expression.accumulator !== expression.variable,
    );
    return result;
  }
  checkCondition(expression.where, inner);
  if (expression.kind === 'quantifier') return BOOLEAN;
  return listOf(expression.value === undefined ? items : typeOf(expression.value, inner));
}

function aggregateType({ name, arguments: operands }: FunctionCall, place: TypingPlace): Type {
  if (name === 'count' && operands.length === 0) return only('INTEGER');
  insist(operands.length === 1);
  insist(
    ![...descendants(operands[0])].some((part) => part.kind === 'function' && part.name.startsWith('rand')),
  );
  const type = typeOf(operands[0], place);
  if (name === 'count') return only('INTEGER');
  if (name === 'collect') return listOf(type);
  if (name === 'min' || name === 'max') return type;
  insist((name === 'sum' || name === 'avg') && canBe(type, ...NUMBERS));
  return common([type, only(...NUMBERS)]);
}

function callType({ name, distinct, arguments: operands }: FunctionCall, place: TypingPlace): Type {
  const types = operands.map((operand) => typeOf(operand, place));
  insist(!distinct && !SPECIAL.includes(name));
  if (name === 'coalesce' && types.length > 0) return common(types);
  const signature = signatureOf(name, types.length);
  if (signature === undefined) throw new MayBeRefused();
  signature.takes.forEach((names, position) => {
    insist(names === undefined || canBe(types[position], ...names));
  });
  // A signature does not say of what type the items of a list must be.
  if (!ANY_ITEMS.test(name))
    for (const type of types.filter((each) => each.names.length === 1 && canBe(each, 'LIST')))
      insist(STRING_ITEMS.test(name) && canBe(itemsOf(type), 'STRING'));
  if (name === 'head' || name === 'last') return itemsOf(types[0]);
  if (name === 'tail' || name === 'reverse' || name === 'abs')
    return common([types[0], only(...(signature.gives ?? []))]);
  if (signature.gives === undefined) return name.startsWith('apoc.') ? ANY : UNSURE;
  return { names: signature.gives, items: signature.items && only(...signature.items) };
}
