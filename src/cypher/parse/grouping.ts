/** GROUP BY, as the grouping that a projection has by its items. */
import type { Clause, ClauseOf, Expression, Projection } from './ast.js';
import { call, projection, variable } from './building.js';
import { aggregatesIn, isSameText, present } from './children.js';
import { BeyondTree, type Cursor } from './cursor.js';
import { parseExpression } from './expressions.js';
import { hasAggregate, variablesIn } from './walk.js';

type Keys = readonly Expression[] | 'all';

export function parseGroupBy(cursor: Cursor): Keys | undefined {
  if (!cursor.acceptNew('GROUP', 'BY')) return undefined;
  if (cursor.accept('(', ')')) return [];
  const keys = cursor.separated(() => parseExpression(cursor));
  return keys.length === 1 && keys[0].kind === 'variable' && cursor.peek(-1).key === 'ALL' ? 'all' : keys;
}

export function groupedBy(clause: ClauseOf<'with' | 'return'>, keys: Keys): Clause[] {
  const { kind, star, items, span } = clause;
  const refusal = new BeyondTree('this `GROUP BY`', 'give each key as a column, and leave out `GROUP BY`');
  const plain = items.filter(({ expression }) => aggregatesIn(expression).length === 0);
  if (plain.some(({ expression }) => hasAggregate(expression))) throw refusal;
  const distinct = clause.distinct || plain.length === items.length;
  if (keys === 'all') return [{ ...clause, distinct }];

  // The name of a column hides that of a variable.
  const isColumn = (name: string): boolean => items.some((item) => item.name === name);
  const isHidden = (name: string): boolean =>
    items.some((item) => item.name === name && !isSameText(item.expression, variable(name, span)));
  const isFor = (key: Expression, { name, expression }: Projection['items'][number]): boolean =>
    key.kind === 'variable' && isColumn(key.name) ? key.name === name : isSameText(key, expression);
  const isUnclear = (key: Expression): boolean => key.kind !== 'variable' && variablesIn(key).some(isHidden);
  // A constant, or a property of a key, splits no group.
  const follows = (value: Expression): boolean =>
    value.kind === 'literal'
      ? keys.length > 0
      : value.kind === 'property' &&
        !variablesIn(value).some(isHidden) &&
        (follows(value.target) || keys.some((key) => isSameText(key, value.target)));
  const isFixed = (item: Projection['items'][number]): boolean =>
    follows(item.expression) || keys.some((key) => isFor(key, item));
  if (star || keys.some(isUnclear) || !plain.every(isFixed)) throw refusal;
  const others = keys.filter((key) => !plain.some((item) => isFor(key, item)));
  if (others.length === 0) return [{ ...clause, distinct }];

  // A key that is no column is dropped by a second projection, which then has to sort and filter.
  const later = present(clause.where, ...clause.orderBy.map(({ expression }) => expression));
  if (later.some(hasAggregate) || !variablesIn(later).every(isColumn)) throw refusal;
  const grouping = projection(
    'with',
    [
      ...items.map(({ name, expression }) => [name, expression] as const),
      ...others.map((key, at) => [` key ${at}`, key] as const),
      [' size', call('count', [], span)],
    ],
    span,
  );
  return [
    grouping,
    { ...clause, kind, items: items.map(({ name }) => ({ expression: variable(name, span), name })) },
  ];
}
