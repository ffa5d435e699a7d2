/** Lists and maps. As UNWIND has it, a value that is no list has itself as its one item, and null has none. */
import { getOrCreate, range } from '../../logic/collections.js';
import * as f from '../../logic/facts/formula.js';
import { type Formula, Mapping, Predicate, type Value, type Variable } from '../../logic/facts/formula.js';
import {
  canonical,
  equalsItself,
  FIRST,
  hasType,
  isComposite,
  isNumeric,
  passes,
  POSITION,
} from '../../logic/facts/values.js';
import type { PropertyTest } from '../../logic/values.js';
import type { Bounds } from './bounds.js';
import { meaning, meanings } from './meaning.js';

const [x, at] = [f.variable('x'), f.variable('i')];

/** Each position of a longer list would be one more element to reason about. */
const MAX_LISTED_POSITIONS = 8;

export const isList = (value: Value): Formula => hasType(value, 'LIST');
export const position = (name = 'i'): Variable => f.variable(name, POSITION);
export const positionAt = (index: number): Value => f.constant(BigInt(index));

/** A row that LOAD CSV gave. */
export const CSV_ROW = new Predicate('csvRow', [x], () => ({ atMost: isComposite(x) }));

export const HAS_ITEM: Predicate = new Predicate('hasItem', [x, at], () => {
  const isOnly = f.and([f.isPresent(x), f.not(isList(x)), f.same(at, FIRST)]);
  return {
    atLeast: isOnly,
    atMost: f.and([POSITION.of([at]), f.or([f.and([isList(x), HAS_ITEM.of([x, FIRST])]), isOnly])]),
  };
});

export const ITEM: Mapping = new Mapping('item', [x, at], () => ({
  facts: [
    f.or([HAS_ITEM.of([x, at]), f.isNull(ITEM.of())]),
    f.implies(HAS_ITEM.of([x, at]), f.or([isList(x), f.same(ITEM.of(), x)])),
    f.implies(f.and([CSV_ROW.of([x]), isList(x)]), hasType(ITEM.of(), 'NULL', 'STRING')),
  ],
}));

const listedItems = (list: Value): readonly Value[] | undefined =>
  list.kind === 'apply' && meanings.get(list.symbol)?.kind === 'list' ? list.operands : undefined;

export function hasItem(list: Value, index: Value): Formula {
  if (list.kind === 'choice')
    return f.either(list.condition, hasItem(list.then, index), hasItem(list.otherwise, index));
  if (list.kind === 'constant') return list.value === null ? f.FALSE : f.same(index, FIRST);
  const items = listedItems(list);
  return items === undefined || items.length > MAX_LISTED_POSITIONS
    ? HAS_ITEM.of([list, index])
    : f.or(items.map((_, each) => f.same(index, positionAt(each))));
}

export function itemOf(list: Value, index: Value): Value {
  const items = listedItems(list);
  if (items === undefined || items.length > MAX_LISTED_POSITIONS) return ITEM.of([list, index]);
  return items.reduceRight<Value>(
    (later, item, each) => f.choice(f.same(index, positionAt(each)), item, later),
    f.NULL,
  );
}

export function someItem(list: Value, test: (item: Value, index: Value) => Formula): Formula {
  const items = listedItems(list);
  if (items !== undefined) return f.or(items.map((item, each) => test(item, positionAt(each))));
  const index = position();
  return f.exists([index], f.and([hasItem(list, index), test(itemOf(list, index), index)]));
}

export const everyItem = (list: Value, test: (item: Value, index: Value) => Formula): Formula =>
  f.not(someItem(list, (item, index) => f.not(test(item, index))));
export const passesTest = (test: PropertyTest, value: Value): Formula =>
  test.kind === 'items'
    ? f.and([isList(value), everyItem(value, (item) => passes({ ...test, kind: 'type' }, item))])
    : passes(test, value);
export const contains = (list: Value, value: Value): Formula => someItem(list, (item) => f.same(item, value));

const moved =
  (step: bigint) =>
  ([index]: readonly f.Primitive[]): bigint | undefined =>
    typeof index === 'bigint' ? index + step : undefined;
export const PREVIOUS = new Mapping('previous', [at], undefined, moved(-1n));
export const NEXT = new Mapping('next', [at], undefined, moved(1n));

/** `own` has the items of the list but for its first. */
export function tailFacts(list: Value, own: Value): Formula[] {
  const index = position();
  const [next, previous] = [NEXT.of([index]), PREVIOUS.of([index])];
  const isFromList = [
    HAS_ITEM.of([list, next]),
    f.not(f.same(next, FIRST)),
    f.same(PREVIOUS.of([next]), index),
  ];
  const isLater = f.and([HAS_ITEM.of([list, index]), f.not(f.same(index, FIRST))]);
  return [
    f.forAll(
      [index],
      f.implies(
        HAS_ITEM.of([own, index]),
        f.and([...isFromList, f.same(ITEM.of([own, index]), ITEM.of([list, next]))]),
      ),
    ),
    f.forAll(
      [index],
      f.implies(isLater, f.and([HAS_ITEM.of([own, previous]), f.same(NEXT.of([previous]), index)])),
    ),
  ];
}

const lists = new Map<number, Mapping>();

export function listOf(items: readonly Value[]): Value {
  const symbol: Mapping = getOrCreate(lists, items.length, () => {
    const parameters = range(items.length).map((index) => f.variable(`x${index}`));
    const describe = (): f.Theory<Value> => {
      const [own, index] = [symbol.of(), position()];
      const isAt = (place: Value, item: Value): Formula => f.same(ITEM.of([own, place]), item);
      const listed = parameters.map((item, each) =>
        f.and([f.same(index, positionAt(each)), isAt(index, item)]),
      );
      const first = parameters
        .slice(0, parameters.length > MAX_LISTED_POSITIONS ? 1 : undefined)
        .flatMap((item, each) => [HAS_ITEM.of([own, positionAt(each)]), isAt(positionAt(each), item)]);
      return {
        facts: [isList(own), f.forAll([index], f.implies(HAS_ITEM.of([own, index]), f.or(listed))), ...first],
      };
    };
    return meaning(new Mapping('list', parameters, describe), { kind: 'list' });
  });
  return symbol.of(items);
}

/** The keys of a map, in order, as one string. */
export const KEYS = new Mapping('keys', [x]);
export const keysText = (keys: Iterable<string>): Value => f.constant(JSON.stringify([...keys].sort()));

/** What a property holds after it is set to the value. A list of integers and floats becomes one of floats. */
export const STORED: Mapping = new Mapping(
  'stored',
  [x],
  () => ({
    usually: x,
    facts: [
      f.or([
        f.same(STORED.of(), x),
        f.and([
          ...['INTEGER', 'FLOAT'].map((type) => someItem(x, (item) => hasType(item, type))),
          everyItem(x, isNumeric),
          everyItem(STORED.of(), (item) => hasType(item, 'FLOAT')),
        ]),
      ]),
    ],
    cases: [
      { variables: [], when: f.not(isList(x)), value: x },
      {
        variables: [],
        when: f.and([isList(x), isList(STORED.of()), f.same(canonical(STORED.of()), canonical(x))]),
        value: STORED.of(),
      },
    ],
  }),
  ([value]) => value,
);

/** It has no NaN, of which DISTINCT takes some as one and others not. */
export const IS_GROUPED = new Predicate(
  'isGrouped',
  [x],
  () => ({
    atLeast: f.or([f.isNull(x), equalsItself(x)]),
    atMost: f.or([f.isNull(x), equalsItself(x), isComposite(x)]),
    usually: f.TRUE,
  }),
  ([value]) => !Number.isNaN(value),
);

/** Whether two rows with these values are in one group. */
export function areGrouped(left: Value, right: Value): Bounds {
  const may = f.same(canonical(left), canonical(right));
  return { must: f.and([may, IS_GROUPED.of([canonical(left)])]), may };
}
