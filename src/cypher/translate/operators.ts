/** Operators on values. Each is a function of which only types, nulls and a few inequalities are known. */
import { getOrCreate } from '../../logic/collections.js';
import * as f from '../../logic/facts/formula.js';
import { type Formula, Mapping, type Value } from '../../logic/facts/formula.js';
import {
  below,
  canonical,
  compares,
  equal,
  hasType,
  isNumeric,
  isOrderedNumber,
  passes,
  TYPE,
} from '../../logic/facts/values.js';
import { type Comparison, MAX_INTEGER, MIN_INTEGER, type PropertyTest } from '../../logic/values.js';
import type { BinaryOperator, Expression } from '../parse/ast.js';
import type { TypeName } from '../server/functions/signature.js';
import type { Builder } from './builder.js';
import { contains, everyItem, isList, ITEM, tailFacts } from './collections.js';
import { type Meaning, meaning } from './meaning.js';
import {
  common,
  doubtOf,
  fits,
  isOfType,
  isOnly,
  itemTraits,
  ofTypes,
  type Operand,
  operand,
  orNull,
  type Traits,
} from './operand.js';
import type { Reader } from './reader.js';

type Operator = (Meaning & { kind: 'operator' })['operator'];
type Bound = PropertyTest & { kind: 'compare' };

const [a, b] = [f.variable('a'), f.variable('b')];
const MAX_BOUNDS = 8;
const ORDERED_TYPES = ['STRING', 'DATE', 'ZONED DATETIME', 'LOCAL DATETIME', 'ZONED TIME', 'LOCAL TIME'];
const isTrue = (value: Value): Formula => f.same(value, f.constant(true));
/** Up to here, an integer and the float that it is turned into are the same number. */
const EXACT_FLOATS = 2 ** 53;

export function applied(builder: Builder, operator: Operator, operands: readonly Value[]): Value {
  const symbol: Mapping = getOrCreate(builder.functions, operator, () => {
    const describe = (): f.Theory<Value> => ({ facts: factsOf(builder, operator, symbol.of()) });
    const parameters = operands.length === 1 ? [a] : [a, b];
    const made = new Mapping(operator, parameters, describe, (given) => computed(operator, given));
    return meaning(made, { kind: 'operator', operator });
  });
  return symbol.of(operands);
}

/** Only what needs no knowledge of the server. */
function computed(operator: Operator, [left, right]: readonly f.Primitive[]): f.Primitive | undefined {
  if (left === null || right === null) return null;
  if (typeof left === 'string' && typeof right === 'string') {
    if (operator === '+' || operator === '||')
      return left.length + right.length > 1000 ? undefined : left + right;
    if (/[\ud800-\udfff]/.test(left + right)) return undefined;
    if (operator === 'startsWith' || operator === 'endsWith') return left[operator](right);
    return operator === 'contains' ? left.includes(right) : undefined;
  }
  if (typeof left !== 'bigint' || typeof right !== 'bigint' || !'+-*'.includes(operator)) return undefined;
  const result = operator === '+' ? left + right : operator === '-' ? left - right : left * right;
  return MIN_INTEGER <= result && result <= MAX_INTEGER ? result : undefined;
}

/** The comparisons that the constraints make of what the file writes. */
function boundsOf({ history, setting }: Builder): Bound[] {
  const keys = history.writes.flatMap((write) => ('keys' in write ? (write.keys ?? []) : []));
  const tests = [...new Set(keys)].flatMap((key) => setting.tests.get(key) ?? []);
  const bounds = tests
    .filter((test) => test.kind === 'compare')
    .filter(({ bound }) => Math.abs(Number(bound)) < EXACT_FLOATS);
  return [{ kind: 'compare', operator: '>=', bound: 0n } as const, ...bounds].slice(0, MAX_BOUNDS);
}

function factsOf(builder: Builder, operator: Operator, own: Value): Formula[] {
  const both = (test: (value: Value) => Formula): Formula => f.and([test(a), test(b)]);
  const are = (type: string): Formula => both((value) => hasType(value, type));
  const isGiven = operator === 'negate' ? f.isPresent(a) : both(f.isPresent);
  const strict = f.or([isGiven, f.isNull(own)]);
  switch (operator) {
    case 'negate':
      return [strict, ...['INTEGER', 'FLOAT'].map((type) => f.implies(hasType(a, type), hasType(own, type)))];
    case 'index':
      return [
        strict,
        f.implies(isList(a), f.or([f.isNull(own), contains(a, own)])),
        f.implies(
          f.and([isList(a), hasType(b, 'INTEGER'), compares(b, '>=', 0n)]),
          f.same(own, ITEM.of([a, b])),
        ),
      ];
    case '<':
    case '<=': {
      const [left, right] = [canonical(a), canonical(b)];
      const isLess = operator === '<' ? below(left, right) : f.not(below(right, left));
      return [
        strict,
        hasType(own, 'NULL', 'BOOLEAN'),
        operator === '<'
          ? f.implies(f.same(left, right), f.not(isTrue(own)))
          : f.iff(isTrue(own), f.or([equal(a, b), isTrue(applied(builder, '<', [a, b]))])),
        f.implies(
          f.or([both(isOrderedNumber), ...ORDERED_TYPES.map(are)]),
          f.same(own, f.choice(isLess, f.constant(true), f.constant(false))),
        ),
        f.implies(
          isTrue(own),
          f.and([
            f.iff(isNumeric(a), isOrderedNumber(b)),
            f.iff(isNumeric(b), isOrderedNumber(a)),
            f.or([isNumeric(a), f.same(TYPE.of([a]), TYPE.of([b]))]),
          ]),
        ),
      ];
    }
    case 'startsWith':
    case 'endsWith':
    case 'contains':
    case '=~':
      return [
        hasType(own, 'NULL', 'BOOLEAN'),
        f.iff(are('STRING'), f.isPresent(own)),
        ...(operator === '=~' ? [...builder.setting.tests.values()].flat() : []).flatMap((test) =>
          test.kind === 'matches'
            ? f.implies(f.same(b, f.constant(test.pattern)), f.iff(isTrue(own), passes(test, a)))
            : [],
        ),
      ];
    default:
      return [
        f.iff(isGiven, f.isPresent(own)),
        ...typesOf(operator, own),
        ...inequalities(builder, operator, own),
      ];
  }
}

function typesOf(operator: Operator, own: Value): Formula[] {
  const integers = f.and([hasType(a, 'INTEGER'), hasType(b, 'INTEGER'), operator === '^' ? f.FALSE : f.TRUE]);
  const numbers = f.implies(
    f.and([isNumeric(a), isNumeric(b)]),
    f.either(integers, hasType(own, 'INTEGER'), hasType(own, 'FLOAT')),
  );
  if (operator !== '+' && operator !== '||') return [numbers];
  const isGiven = f.and([f.isPresent(a), f.isPresent(b)]);
  const hasList = f.or([isList(a), isList(b)]);
  const isFromEither = (item: Value): Formula => f.or([contains(a, item), contains(b, item)]);
  return [
    numbers,
    f.implies(
      f.and([isGiven, f.not(hasList), f.or([hasType(a, 'STRING'), hasType(b, 'STRING')])]),
      hasType(own, 'STRING'),
    ),
    f.implies(
      f.and([isGiven, hasList]),
      f.and([
        isList(own),
        everyItem(own, isFromEither),
        ...[a, b].map((side) => everyItem(side, (item) => contains(own, item))),
      ]),
    ),
  ];
}

/** Rounding keeps the order of numbers, so these are true of floats too. */
function inequalities(builder: Builder, operator: Operator, own: Value): Formula[] {
  const integers = f.and([hasType(a, 'INTEGER'), hasType(b, 'INTEGER')]);
  const [isUp, isDown] = (['>=', '<='] as const).map((sign) => compares(b, sign, 0n));
  if (operator === '*' || operator === '/' || operator === '%') {
    const isFinite = f.or([
      integers,
      f.and([compares(b, '>', 0n), compares(b, '<', 1e300), operator === '%' ? f.FALSE : f.TRUE]),
    ]);
    return [f.implies(f.and([compares(a, '>=', 0n), isUp, isFinite]), compares(own, '>=', 0n))];
  }
  if (operator !== '+' && operator !== '-') return [];
  const facts = boundsOf(builder).map((test) => {
    const keeps = test.operator.startsWith('>') === (operator === '+') ? isUp : isDown;
    return f.implies(f.and([passes(test, a), keeps]), passes(test, own));
  });
  if (operator === '+') return facts;
  const isEnough = f.and([isOrderedNumber(a), isOrderedNumber(b), f.not(below(canonical(a), canonical(b)))]);
  const isFinite = f.or([hasType(a, 'INTEGER'), hasType(b, 'INTEGER')]);
  return [...facts, f.implies(f.and([isEnough, isFinite]), compares(own, '>=', 0n))];
}

/** `a + step` for a whole number, of which every bound is known if `a` is an integer too. */
function shifted(builder: Builder, start: Value, step: bigint, sum: Value): Value {
  const symbol: Mapping = getOrCreate(builder.functions, `shift ${step}`, () => {
    const describe = (): f.Theory<Value> => {
      const own = symbol.of();
      const moved = boundsOf(builder).flatMap((test) =>
        typeof test.bound === 'bigint'
          ? f.iff(passes(test, own), compares(a, test.operator, test.bound - step))
          : [],
      );
      const plain = applied(builder, step < 0n ? '-' : '+', [a, f.constant(step < 0n ? -step : step)]);
      return {
        cases: [{ variables: [], when: f.TRUE, value: plain }],
        facts: [f.implies(hasType(a, 'INTEGER'), f.and(moved))],
      };
    };
    return meaning(new Mapping(`${step < 0n ? '' : '+'}${step}`, [a], describe), { kind: 'shift', step });
  });
  return sum.kind === 'constant' ? sum : symbol.of([start]);
}

function traitsOf(operator: BinaryOperator, left: Operand, right: Operand): Traits {
  const sides = [left, right];
  const are = (...types: TypeName[]): boolean => sides.every((side) => isOnly(side, ...types));
  const isNeverNull = sides.every((side) => side.isNeverNull === true);
  if (are('INTEGER') && operator !== '^') return { ...ofTypes(['INTEGER']), isNeverNull };
  if (are('INTEGER', 'FLOAT')) return { ...ofTypes(['INTEGER', 'FLOAT']), isNeverNull };
  if (are('STRING', 'INTEGER', 'FLOAT') && sides.some((side) => isOnly(side, 'STRING')))
    return { ...ofTypes(['STRING']), isNeverNull };
  const isPlain = common(sides).isPlain === true || (operator !== '+' && operator !== '||');
  if (!are('LIST')) return { isPlain, isNeverNull };
  return { types: ['LIST'], item: common(sides.map(itemTraits)), isPlain, isNeverNull };
}

export function arithmetic(reader: Reader, expression: Expression & { kind: 'binary' }): Operand {
  const { operator } = expression;
  const [left, right] = [reader.value(expression.left), reader.value(expression.right)];
  // Text can be joined without an error. A number can overflow.
  const isText = (side: Operand): Formula => fits(side, 'STRING');
  reader.risk(
    operator === '+' || operator === '||' ? f.not(f.and([isText(left), isText(right)])) : f.TRUE,
    left,
    right,
  );
  let value = applied(reader.builder, operator, [left.value, right.value]);
  const step = right.value.kind === 'constant' ? right.value.value : undefined;
  if (typeof step === 'bigint' && step > 0n && (operator === '+' || operator === '-'))
    value = shifted(reader.builder, left.value, operator === '+' ? step : -step, value);
  return operand(value, traitsOf(operator, left, right), doubtOf([left, right]));
}

export function negated(reader: Reader, given: Operand): Operand {
  reader.risk(f.TRUE);
  return operand(applied(reader.builder, 'negate', [given.value]), { isPlain: true }, given.doubt);
}

/** Cypher's result for `left < right`, or `<=`. */
export const ordered = (builder: Builder, operator: Comparison, left: Value, right: Value): Value =>
  operator.startsWith('<')
    ? applied(builder, operator, [left, right])
    : applied(builder, operator === '>' ? '<' : '<=', [right, left]);

export function indexed(reader: Reader, expression: Expression, target: Operand, index: Operand): Operand {
  const place = index.value.kind === 'constant' && index.doubt === f.FALSE ? index.value.value : undefined;
  const item = typeof place === 'bigint' ? target.items?.at(Number(place)) : undefined;
  if (item !== undefined) return item;
  // The key of a node is a read of the graph.
  if (target.isPlain !== true && !isOnly(target, 'LIST', 'MAP') && !isOnly(index, 'INTEGER'))
    return reader.unknown(expression, 'a property whose key is computed');
  reader.risk(f.not(f.and([fits(target, 'LIST'), fits(index, 'INTEGER')])), target, index);
  const traits = isOnly(target, 'LIST') ? orNull(itemTraits(target)) : { isPlain: target.isPlain };
  return operand(
    applied(reader.builder, 'index', [target.value, index.value]),
    traits,
    doubtOf([target, index]),
  );
}

/** `areWhole` says that its ends are small integers that are written out. */
export function sliced(
  reader: Reader,
  expression: Expression & { kind: 'slice' },
  target: Operand,
  areWhole: boolean,
): Operand {
  const { from, to } = expression;
  reader.risk(areWhole ? f.not(fits(target, 'LIST')) : f.TRUE, target);
  const isTail = from?.kind === 'literal' && from.value === 1n && to === undefined;
  const traits: Traits = { types: ['LIST'], isPlain: target.isPlain, item: itemTraits(target) };
  return reader.recorded(expression, traits, (own) => [
    f.implies(
      isOfType(target, 'LIST'),
      f.and([
        areWhole ? f.isPresent(own) : f.TRUE,
        ...(isTail ? tailFacts(target.value, own) : [everyItem(own, (item) => contains(target.value, item))]),
      ]),
    ),
  ]);
}
