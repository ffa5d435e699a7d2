/** The rows of a subquery or list that an expression looks at: EXISTS, COUNT, COLLECT and comprehensions. */
import { range } from '../../logic/collections.js';
import * as f from '../../logic/facts/formula.js';
import type { Formula, Value, Variable } from '../../logic/facts/formula.js';
import { compares } from '../../logic/facts/values.js';
import type { Clause, Expression, ExpressionOf } from '../parse/ast.js';
import { hasAggregate } from '../parse/walk.js';
import { all, ALWAYS, type Bounds, doubted, exactly, lifted, some } from './bounds.js';
import { contains, everyItem, hasItem, itemOf, position } from './collections.js';
import { fits, isMissing, itemTraits, ofTypes, type Operand, operand, traitsOf } from './operand.js';
import { inside, layOut, matches } from './patterns.js';
import { passing } from './early-tests.js';
import type { Reader } from './reader.js';

/** The rows are the values of the variables that are within the bounds. */
export interface Selection {
  readonly variables: readonly Variable[];
  readonly bounds: Bounds;
  /** Whether no two rows have the same values there. */
  readonly isKeyed: boolean;
  /** The one column, if there is one. */
  readonly item?: Operand;
}

export function eachItem(list: Operand, index = position()): Selection & { item: Operand } {
  const item = operand(itemOf(list.value, index), itemTraits(list), list.doubt);
  return { variables: [index], bounds: exactly(hasItem(list.value, index)), isKeyed: true, item };
}

/** Undefined if the clauses are more than matches, lists, filters and plain columns. */
export function selectionOf(
  outer: Reader,
  clauses: readonly Clause[],
  expression: Expression,
): Selection | undefined {
  let reader = outer.inCondition.with({
    aggregates: undefined,
    joined: { given: outer.situation.table.holds },
  });
  let selection: Selection = { variables: [], bounds: ALWAYS, isKeyed: true };
  const extend = (variables: readonly Variable[], bounds: Bounds, isKeyed = true): void => {
    selection = {
      variables: [...selection.variables, ...variables],
      bounds: all([selection.bounds, bounds]),
      isKeyed: selection.isKeyed && isKeyed,
    };
    reader = reader.where(bounds.may);
  };
  for (const clause of clauses) {
    if (clause.kind === 'match' && !clause.optional) {
      const layout = layOut(reader, clause.patterns, clause.where);
      extend(layout.variables, matches(reader, layout, clause.where), layout.isKeyed);
      reader = inside(reader, layout);
    } else if (clause.kind === 'unwind') {
      const list = reader.value(clause.list);
      const { variables, bounds, item } = eachItem(list);
      extend(variables, doubted(bounds, list.doubt), list.doubt === f.FALSE);
      reader = reader.binding(clause.variable, item);
    } else if ((clause.kind === 'with' || clause.kind === 'return') && isPlain(clause)) {
      const items = clause.items.map(({ name, expression }) => [name, reader.value(expression)] as const);
      if (clause.orderBy.length > 0) reader.risk(f.TRUE);
      const before = reader.scope;
      reader = reader.with({ scope: new Map([...before, ...items]) });
      if (clause.where !== undefined) extend([], passing(reader, clause.where));
      reader = reader.with({ scope: new Map([...(clause.star ? before : outer.scope), ...items]) });
      selection = { ...selection, item: items.length === 1 && !clause.star ? items[0][1] : undefined };
    } else {
      outer.builder.approximate('the rows of this subquery', expression.span);
      outer.risk(f.TRUE);
      return undefined;
    }
  }
  return selection;
}

const isPlain = ({ distinct, skip, limit, items, star }: Clause & { kind: 'with' | 'return' }): boolean =>
  !distinct &&
  !skip &&
  !limit &&
  (star || items.length > 0) &&
  !items.some(({ expression }) => hasAggregate(expression));

/** There are as many rows as there are values of any one variable, or more. */
export function hasAtLeast(count: number, { variables, bounds, isKeyed }: Selection): Bounds {
  if (count <= 1) return count < 1 ? ALWAYS : some(variables, bounds);
  const byEach = variables.map((each) =>
    f.atLeast(
      count,
      each,
      f.exists(
        variables.filter((other) => other !== each),
        bounds.must,
      ),
    ),
  );
  if (!isKeyed) return { must: f.or(byEach), may: f.exists(variables, bounds.may) };
  if (variables.length === 1) return lifted([bounds], ([body]) => f.atLeast(count, variables[0], body));
  const copies = range(2).map(() => f.renaming(variables));
  const two = (body: Formula): Formula =>
    f.exists(
      copies.flatMap((copy) => copy.variables),
      f.and([
        ...copies.map((copy) => copy.formula(body)),
        f.not(f.allSame(copies[0].variables, copies[1].variables)),
      ]),
    );
  return count === 2 ? lifted([bounds], ([body]) => two(body)) : { must: f.or(byEach), may: two(bounds.may) };
}

/** That the value is the number of rows, as far as the statement may ask. */
export function countFacts(reader: Reader, own: Value, reached: (count: number) => Bounds): Formula[] {
  return [...new Set([0, 1, 2, ...reader.situation.thresholds])].flatMap((count) => {
    const [{ must, may }, isReached] = [reached(count), compares(own, '>=', BigInt(count))];
    return [f.implies(must, isReached), f.implies(isReached, may)];
  });
}

export const COUNT = { ...ofTypes(['INTEGER']), isNeverNull: true };

export function counted(reader: Reader, expression: ExpressionOf<'subquery'>): Operand {
  const selection = soleSelection(reader, expression);
  return reader.recorded(expression, COUNT, (own) =>
    selection === undefined
      ? [compares(own, '>=', 0n)]
      : countFacts(reader, own, (count) => hasAtLeast(count, selection)),
  );
}

function soleSelection(reader: Reader, expression: ExpressionOf<'subquery'>): Selection | undefined {
  const { parts } = expression.query;
  if (parts.length === 1) return selectionOf(reader, parts[0], expression);
  reader.risk(f.TRUE);
  return undefined;
}

/** That the list has the items of the rows, and no others. */
export function itemFacts(own: Value, { variables, bounds }: Selection, item: Operand): Formula[] {
  return [
    everyItem(own, (each) =>
      f.exists(variables, f.and([bounds.may, f.or([item.doubt, f.same(item.value, each)])])),
    ),
    f.forAll(
      variables,
      f.implies(bounds.must, f.either(item.doubt, hasItem(own, f.constant(0n)), contains(own, item.value))),
    ),
  ];
}

export function collected(reader: Reader, expression: ExpressionOf<'subquery'>): Operand {
  const selection = soleSelection(reader, expression);
  const item = selection?.item;
  const traits = {
    types: ['LIST'],
    isNeverNull: true,
    isPlain: item?.isPlain,
    item: item && traitsOf(item),
  } as const;
  return reader.recorded(expression, traits, (own) =>
    selection && item ? itemFacts(own, selection, item) : [],
  );
}

export function comprehended(reader: Reader, expression: ExpressionOf<'comprehension'>): Operand {
  const list = reader.value(expression.list);
  reader.risk(f.not(fits(list, 'LIST')), list);
  const each = eachItem(list);
  const inner = reader.inCondition.where(each.bounds.may).binding(expression.variable, each.item);
  const bounds = all([each.bounds, expression.where ? inner.truth(expression.where).isTrue : ALWAYS]);
  const item = expression.value ? inner.where(bounds.may).value(expression.value) : each.item;
  const traits = { types: ['LIST'], isPlain: item.isPlain, item: traitsOf(item) } as const;
  return reader.recorded(expression, traits, (own) => [
    f.iff(isMissing(list), f.isNull(own)),
    ...itemFacts(own, { ...each, bounds }, item),
  ]);
}
