/** The value of an expression, as a term over the keys of a row. */
import { getOrCreate } from '../../logic/collections.js';
import * as f from '../../logic/facts/formula.js';
import { type Formula, Mapping, type Value } from '../../logic/facts/formula.js';
import { hasType } from '../../logic/facts/values.js';
import type { Expression, ExpressionOf } from '../parse/ast.js';
import { readsKeyTwice } from '../server/planner/unseen.js';
import { type Bounds, isExact } from './bounds.js';
import { KEYS, keysText, listOf } from './collections.js';
import { call } from './functions.js';
import { meaning } from './meaning.js';
import {
  chosen,
  common,
  doubtOf,
  fits,
  literal,
  ofTypes,
  type Operand,
  operand,
  stringIn,
} from './operand.js';
import { arithmetic, indexed, negated, sliced } from './operators.js';
import { isHarmlessConstant } from './constants.js';
import type { Reader } from './reader.js';
import { asFound } from './seeks.js';
import { collected, comprehended, counted } from './selections.js';

/** A longer chain of operators is not looked into. */
const MAX_DEPTH = 200;
const ARITHMETIC = ['+', '-', '*', '/', '%', '^', '||'];
/** The parameters that APOC adds to those of a query. */
const COUNTERS = ['_count', '_total'];
const CONNECTIVES = ['and', 'or', 'xor', 'not'];
let depth = 0;

export function valueOf(reader: Reader, expression: Expression): Operand {
  if (depth > MAX_DEPTH) return reader.unknown(expression, 'a very long expression');
  depth++;
  try {
    const { risks } = reader.builder;
    const { length } = risks;
    const value = translated(reader, expression);
    if (risks.length > length && isHarmlessConstant(expression)) risks.length = length;
    return value;
  } finally {
    depth--;
  }
}

function translated(reader: Reader, expression: Expression): Operand {
  switch (expression.kind) {
    case 'literal':
      return literal(expression.value);
    case 'parameter':
      return (
        reader.situation.parameter(expression.name) ??
        reader.recorded(expression, COUNTERS.includes(expression.name) ? ofTypes(['INTEGER']) : {})
      );
    case 'variable':
      return reader.scope.get(expression.name) ?? reader.unknown(expression, 'this variable');
    case 'list':
      return list(expression.items.map((item) => reader.value(item)));
    case 'map':
      return map(reader, new Map(expression.entries.map(([key, value]) => [key, reader.value(value)])));
    case 'mapProjection':
      return projectedMap(reader, expression);
    case 'property':
      return field(reader, expression, expression.key);
    case 'index': {
      const index = reader.value(expression.index);
      const key = stringIn(index);
      if (key !== undefined) return field(reader, expression, key);
      return indexed(reader, expression, reader.value(expression.target), index);
    }
    case 'slice':
      return slice(reader, expression);
    case 'unary':
      if (expression.operator === '+') return reader.value(expression.operand);
      return expression.operator === '-'
        ? negated(reader, reader.value(expression.operand))
        : truthValue(reader, expression);
    case 'binary':
      return ARITHMETIC.includes(expression.operator)
        ? arithmetic(reader, expression)
        : truthValue(reader, expression);
    case 'hasLabels':
    case 'hasType':
    case 'quantifier':
      return truthValue(reader, expression);
    case 'function':
      if (expression.name === 'coalesce' && expression.arguments.length > 0)
        return firstPresent(reader, expression.arguments);
      return reader.situation.aggregates?.get(expression) ?? call(reader, expression);
    case 'case':
      return firstChosen(reader, expression, 0);
    case 'comprehension':
      return comprehended(reader, expression);
    case 'reduce':
      return reader.unknown(expression, 'the value of `reduce`');
    case 'subquery':
      if (expression.mode === 'exists') return truthValue(reader, expression);
      return (expression.mode === 'count' ? counted : collected)(reader, expression);
  }
}

export function list(items: readonly Operand[]): Operand {
  const item = common(items);
  const isUniform =
    item.isNeverNull === true && (item.types?.length ?? 2) < 2 && !item.types?.includes('LIST');
  const traits = { types: ['LIST'], isNeverNull: true, isPlain: item.isPlain, item } as const;
  const isStorable = isUniform && item.isStorable;
  return {
    ...operand(listOf(items.map(({ value }) => value)), { ...traits, isStorable }, doubtOf(items)),
    items,
  };
}

export function map({ builder }: Reader, fields: ReadonlyMap<string, Operand>): Operand {
  const keys = [...fields.keys()].sort();
  const name = `{${keys.join(', ')}}`;
  const symbol: Mapping = getOrCreate(builder.functions, JSON.stringify(keys), () => {
    const parameters = keys.map((key) => f.variable(key));
    const describe = (): f.Theory<Value> => ({
      facts: [
        hasType(symbol.of(), 'MAP'),
        f.same(KEYS.of([symbol.of()]), keysText(keys)),
        ...keys.map((key, index) =>
          f.same(builder.history.initialProperty(key).of([symbol.of()]), parameters[index]),
        ),
      ],
    });
    builder.history.mapShapes.set(name, keys);
    return meaning(new Mapping(name, parameters, describe), { kind: 'map', keys });
  });
  const values = keys.map((key) => fields.get(key) as Operand);
  const traits = { types: ['MAP'], isNeverNull: true, isPlain: common(values).isPlain } as const;
  return { ...operand(symbol.of(values.map(({ value }) => value)), traits, doubtOf(values)), fields };
}

function projectedMap(reader: Reader, expression: ExpressionOf<'mapProjection'>): Operand {
  const target = reader.value(expression.target);
  const isPlain = !expression.all && !readsKeyTwice(expression);
  if (!isPlain || target.isNeverNull !== true || reader.mayBeDeleted(target) !== f.FALSE)
    return reader.unknown(expression, 'this map', { types: ['MAP'] });
  reader.risk(f.not(fits(target, 'MAP', 'NODE', 'RELATIONSHIP')), target);
  const own = map(reader, new Map(expression.entries.map(([key, value]) => [key, reader.value(value)])));
  return { ...own, doubt: doubtOf([own, target]) };
}

function field(reader: Reader, expression: ExpressionOf<'property' | 'index'>, key: string): Operand {
  const target = reader.value(expression.target);
  if (target.fields !== undefined) return target.fields.get(key) ?? literal(null);
  reader.risk(f.not(fits(target, 'MAP', 'NODE', 'RELATIONSHIP')), target);
  reader.riskOfReading(target);
  const stored =
    target.entryOf !== undefined && target.isNeverNull === true
      ? operand(target.entryOf(key).value, { isPlain: target.isPlain }, target.doubt)
      : reader.property(target, key, expression.target);
  return asFound(reader, expression, target, key, stored);
}

function slice(reader: Reader, expression: ExpressionOf<'slice'>): Operand {
  const target = reader.value(expression.target);
  const ends = [expression.from, expression.to].map((end) =>
    end === undefined || (end.kind === 'literal' && typeof end.value === 'bigint')
      ? end && Number(end.value)
      : NaN,
  );
  const isWrittenOut = ends.every((end = 0) => Math.abs(end) < 2 ** 31);
  return isWrittenOut && target.items !== undefined
    ? list(target.items.slice(...ends))
    : sliced(reader, expression, target, isWrittenOut);
}

function firstPresent(reader: Reader, [first, ...others]: readonly Expression[]): Operand {
  const own = reader.value(first);
  if (others.length === 0 || (own.isNeverNull === true && own.doubt === f.FALSE)) return own;
  const isNull = f.isNull(own.value);
  const later = firstPresent(reader.where(f.or([isNull, own.doubt])), others);
  const result = chosen(isNull, later, own);
  return { ...result, isNeverNull: later.isNeverNull, doubt: f.or([own.doubt, result.doubt]) };
}

function firstChosen(reader: Reader, expression: ExpressionOf<'case'>, index: number): Operand {
  const branch = expression.branches.at(index);
  if (branch === undefined) return expression.otherwise ? reader.value(expression.otherwise) : literal(null);
  const [when, then] = branch;
  const { must, may } = decided(reader, when);
  if (may === f.FALSE) return firstChosen(reader, expression, index + 1);
  if (must === f.TRUE) return reader.value(then);
  const result = chosen(
    must,
    reader.where(may).value(then),
    firstChosen(reader.where(f.not(must)), expression, index + 1),
  );
  return must === may ? result : { ...result, doubt: f.or([result.doubt, f.and([may, f.not(must)])]) };
}

/** Whether the condition is true. That is exact, but inside another condition. */
export function decided(reader: Reader, condition: Expression): Bounds {
  const { isTrue } = reader.truth(condition);
  if (isExact(isTrue) || reader.situation.isCondition) return isTrue;
  const isChosen = (own: Value): Formula => f.same(own, f.constant(true));
  const { value } = reader.recorded(condition, {}, (own) => between(isTrue, isChosen(own)), undefined, true);
  const formula = isChosen(value);
  return { must: formula, may: formula };
}

const between = ({ must, may }: Bounds, formula: Formula): Formula[] => [
  f.implies(must, formula),
  f.implies(formula, may),
];

function truthValue(reader: Reader, expression: Expression): Operand {
  const { isTrue, isFalse } = reader.truth(expression);
  const [yes, no] = [f.constant(true), f.constant(false)];
  const traits = ofTypes(['BOOLEAN']);
  const value = f.choice(isTrue.must, yes, f.choice(isFalse.must, no, f.NULL));
  if (isExact(isTrue) && isExact(isFalse)) return operand(value, traits);
  if (reader.situation.isCondition)
    return operand(
      value,
      {},
      f.and([f.or([isTrue.may, isFalse.may]), f.not(isTrue.must), f.not(isFalse.must)]),
    );
  const agrees = (own: Value): Formula[] => [
    ...between(isTrue, f.same(own, yes)),
    ...between(isFalse, f.same(own, no)),
  ];
  // The planner may simplify `x AND true` or `NOT NOT x` to `x`, whatever type that has.
  if ('operator' in expression && CONNECTIVES.includes(expression.operator))
    return reader.recorded(expression, {}, (own) => [
      f.either(
        hasType(own, 'NULL', 'BOOLEAN'),
        f.and(agrees(own)),
        f.and([f.not(isTrue.must), f.not(isFalse.must), f.or([isTrue.may, isFalse.may])]),
      ),
    ]);
  return reader.recorded(expression, traits, agrees);
}
