/** The symbols for types, equality and order, which mean the same in every question. */
import { getOrCreate } from '../collections.js';
import {
  type Comparison,
  CYPHER_TYPES,
  isNumber,
  passes as valuePasses,
  type PropertyTest,
  testText,
} from '../values.js';
import {
  and,
  constant,
  either,
  FALSE,
  type Formula,
  iff,
  implies,
  isNull,
  isPresent,
  Mapping,
  not,
  or,
  Predicate,
  type Primitive,
  same,
  TRUE,
  type Value,
  variable,
} from './formula.js';

const [x, y] = [variable('x'), variable('y')];

export function typeOfPrimitive(value: Primitive): string {
  if (value === null) return 'NULL';
  return { bigint: 'INTEGER', number: 'FLOAT' }[typeof value as string] ?? (typeof value).toUpperCase();
}

/** As `valueType()` spells it, without the type of a list's items. */
export const TYPE: Mapping = new Mapping(
  'type',
  [x],
  () => ({
    facts: [
      iff(same(TYPE.of(), constant('NULL')), isNull(x)),
      implies(hasType(x, 'BOOLEAN'), or([same(x, constant(true)), same(x, constant(false))])),
    ],
  }),
  ([value]) => typeOfPrimitive(value),
);

function ofEntities(name: string, type: string): Predicate {
  const predicate: Predicate = new Predicate(
    name,
    [x],
    () => ({ facts: [iff(predicate.of(), same(TYPE.of([x]), constant(type)))] }),
    () => false,
  );
  return predicate;
}

/** These two hold of the deleted ones too, and of those that are still to be created. */
export const NODE = ofEntities('node', 'NODE');
export const EDGE = ofEntities('edge', 'RELATIONSHIP');

/** The integers from 0 that number the items of lists and the like. There may be others. */
export const POSITION: Predicate = new Predicate('position', [x], () => ({
  atLeast: same(x, FIRST),
  atMost: isPresent(x),
}));
export const FIRST = constant(0n);

export function hasType(value: Value, ...types: readonly string[]): Formula {
  return or(
    types.map((type) => {
      if (type === 'NULL') return isNull(value);
      if (type === 'NODE' || type === 'RELATIONSHIP') return (type === 'NODE' ? NODE : EDGE).of([value]);
      return same(TYPE.of([value]), constant(type));
    }),
  );
}

export const isNumeric = (value: Value): Formula => hasType(value, 'INTEGER', 'FLOAT');
export const isComposite = (value: Value): Formula => hasType(value, 'LIST', 'MAP');

const canonicalPrimitive = (value: Primitive): Primitive =>
  typeof value === 'number' && Number.isInteger(value) ? BigInt(value) : value;

/** The same element for all values that DISTINCT takes as one: a whole float becomes an integer, also in a list. */
export const CANONICAL: Mapping = new Mapping(
  'canonical',
  [x],
  () => {
    const own = CANONICAL.of();
    return {
      usually: x,
      facts: [
        or([
          same(own, x),
          and([hasType(x, 'FLOAT'), hasType(own, 'INTEGER')]),
          and([isComposite(x), same(TYPE.of([own]), TYPE.of([x]))]),
        ]),
      ],
    };
  },
  ([value]) => canonicalPrimitive(value),
);

export const canonical = (value: Value): Value => CANONICAL.of([value]);

/** Cypher's `x = x` is true: it is not null or NaN, and has neither inside. */
export const EQUALS_ITSELF: Predicate = new Predicate(
  'equalsItself',
  [x],
  () => ({
    atLeast: and([isPresent(x), not(hasType(x, 'FLOAT', 'LIST', 'MAP'))]),
    atMost: isPresent(x),
    usually: TRUE,
  }),
  ([value]) => value !== null && !Number.isNaN(value),
);

export const equalsItself = (value: Value): Formula => EQUALS_ITSELF.of([canonical(value)]);

export const EQUAL: Predicate = new Predicate('equal', [x, y], () => ({
  definition: and([same(canonical(x), canonical(y)), equalsItself(x)]),
}));

/** Cypher's `=` is true. */
export function equal(left: Value, right: Value): Formula {
  if (left.kind === 'constant' && right.kind !== 'constant') return equal(right, left);
  if (right.kind !== 'constant') return EQUAL.of([left, right]);
  return right.value === null || Number.isNaN(right.value)
    ? FALSE
    : passes({ kind: 'oneOf', values: [right.value] }, left);
}

/** A strict total order of all elements, which on canonical numbers is theirs. Solvers know that it has no cycle. */
export const BELOW: Predicate = new Predicate(
  'below',
  [x, y],
  () => ({ facts: [or([BELOW.of(), same(x, y), BELOW.of([y, x])])], usually: BELOW.of() }),
  ([left, right]) => (isOrdered(left) && isOrdered(right) ? left < right : undefined),
);

export const isOrdered = (value: Primitive): value is bigint | number =>
  value !== null && isNumber(value) && canonicalPrimitive(value) === value;

export const below = (left: Value, right: Value): Formula => BELOW.of([left, right]);

/** It is a number, and not NaN. */
export const isOrderedNumber = (value: Value): Formula =>
  or([hasType(value, 'INTEGER'), and([hasType(value, 'FLOAT'), equalsItself(value)])]);

export const compares = (value: Value, operator: Comparison, bound: bigint | number): Formula =>
  passes({ kind: 'compare', operator, bound }, value);

const testsByText = new Map<string, Predicate>();
const testsByPredicate = new WeakMap<Predicate, PropertyTest>();
const MAX_REMEMBERED_TESTS = 10_000;

/** The test that the predicate stands for, if it does. */
export const testOf = (predicate: Predicate): PropertyTest | undefined => testsByPredicate.get(predicate);

export function passes(test: Exclude<PropertyTest, { kind: 'items' }>, value: Value): Formula {
  if (test.kind === 'present') return isPresent(value);
  if (test.kind === 'type') return hasType(value, ...CYPHER_TYPES[test.type]);
  if (test.kind === 'oneOf') {
    const isItsOwn = (each: Primitive): boolean => typeof each === 'string' || typeof each === 'boolean';
    return or(
      test.values.map((each) => same(isItsOwn(each) ? value : canonical(value), canonical(constant(each)))),
    );
  }
  if (testsByText.size > MAX_REMEMBERED_TESTS) testsByText.clear();
  return getOrCreate(testsByText, testText(test), () => {
    const predicate =
      test.kind === 'compare'
        ? new Predicate(testText(test), [x], () => comparison(test.operator, test.bound))
        : new Predicate(
            testText(test),
            [x],
            () => ({ atMost: hasType(x, 'STRING') }),
            ([given]) => valuePasses(test, given ?? undefined),
          );
    testsByPredicate.set(predicate, test);
    return predicate;
  }).of([value]);
}

/** An integer is always compared by `<` with another, so that `x > 0` and `x >= 1` are one atom. */
function comparison(operator: Comparison, bound: bigint | number): { definition: Formula; facts: Formula[] } {
  const isStrictlyBelow = operator === '<' || operator === '>=';
  const wanted = (isBelow: Formula): Formula => (operator.startsWith('<') ? isBelow : not(isBelow));
  const [own, limit] = [canonical(x), canonical(constant(bound))];
  const asFloat = and([
    isOrderedNumber(x),
    wanted(isStrictlyBelow ? below(own, limit) : not(below(limit, own))),
  ]);
  if (!Number.isFinite(Number(bound))) return { definition: asFloat, facts: [] };
  const floor = typeof bound === 'bigint' ? bound : BigInt(Math.floor(bound));
  const next = isStrictlyBelow && floor == bound ? floor : floor + 1n;
  const [isInteger, isBelow] = [hasType(x, 'INTEGER'), below(x, constant(next))];
  return {
    definition: either(isInteger, wanted(isBelow), asFloat),
    facts: [implies(and([isInteger, isBelow]), not(below(constant(next - 1n), x)))],
  };
}
