/**
 * Where an index finds an entity by a key, the server may give the value that was sought in the place of the stored one.
 * The two are equal, but one can be 10 and the other 10.0.
 */
import { append } from '../../logic/collections.js';
import * as f from '../../logic/facts/formula.js';
import { Mapping } from '../../logic/facts/formula.js';
import { canonical, hasType } from '../../logic/facts/values.js';
import type { Element, Expression } from '../parse/ast.js';
import { descendants, present } from '../parse/children.js';
import { syntaxIn } from '../parse/walk.js';
import { meaning } from './meaning.js';
import type { Operand, Seeks } from './operand.js';
import type { Reader } from './reader.js';

const LOOSE = ['INTEGER', 'FLOAT', 'LIST'] as const;
const COMPARISONS = ['=', '<>', '<', '<=', '>', '>=', 'in'];

/** By its map of properties, and by each `=` and `IN` on a property of its variable. */
export function seeksOf(reader: Reader, element: Element, where: Expression | undefined): Seeks | undefined {
  const { variable, properties } = element;
  if (variable === undefined) return undefined;
  const seeks = new Map<string, (() => Operand | undefined)[]>();
  const add = (key: string, sought: Expression | undefined): void => {
    const isKnown = (value: Expression): boolean =>
      syntaxIn(value).every(
        (part) => part.kind !== 'subquery' && (part.kind !== 'variable' || reader.scope.has(part.name)),
      );
    append(seeks, key, () => (sought && isKnown(sought) ? reader.inCondition.value(sought) : undefined));
  };
  for (const [key, value] of properties?.kind === 'map' ? properties.entries : []) add(key, value);
  const isOwn = (target: Expression): boolean => target.kind === 'variable' && target.name === variable;
  for (const test of present(where, element.where).flatMap((each) => [...descendants(each)])) {
    if (test.kind !== 'binary' || (test.operator !== '=' && test.operator !== 'in')) continue;
    for (const [read, other] of [
      [test.left, test.right],
      [test.right, test.left],
    ]) {
      const sought = test.operator === '=' ? other : undefined;
      if (read.kind === 'property' && isOwn(read.target)) add(read.key, sought);
      if (read.kind === 'index' && isOwn(read.target) && read.index.kind === 'literal')
        add(String(read.index.value), sought);
    }
  }
  return seeks.size === 0 ? undefined : seeks;
}

/** The operands of the comparisons in a query, for which 10 is as good as 10.0. */
export const comparedIn = (query: object): Expression[] =>
  syntaxIn(query).flatMap((part) => {
    if (part.kind === 'unary' && part.operator === 'isNull') return [part.operand];
    return part.kind === 'binary' && COMPARISONS.includes(part.operator) ? [part.left, part.right] : [];
  });

/** What an expression gives that reads the key of the target, where `stored` is there. */
export function asFound(
  reader: Reader,
  expression: Expression,
  target: Operand,
  key: string,
  stored: Operand,
): Operand {
  const { builder, table } = reader.situation;
  if (builder.compared.has(expression)) return stored;
  const sought = (target.seeks?.get(key) ?? [])
    .map((seek) => seek())
    .filter((given) => given?.types?.some((type) => LOOSE.some((loose) => loose === type)) ?? true);
  if (sought.length === 0) return stored;
  builder.approximate(
    `whether \`.${key}\` is read as it is stored or, through an index, as it was sought (10 or 10.0)`,
    expression.span,
  );
  const x = f.variable('x');
  const symbol: Mapping = new Mapping('asFound', [x, ...table.keys], () => {
    const own = symbol.of();
    const isSought = sought.map((given) =>
      given?.doubt === f.FALSE && given.value.free.every((each) => table.keys.includes(each))
        ? f.same(own, given.value)
        : hasType(own, ...LOOSE.filter((type) => given?.types?.includes(type) ?? true)),
    );
    const isEqual = f.same(canonical(own), canonical(x));
    return {
      usually: x,
      facts: [f.or([f.same(own, x), f.and([isEqual, hasType(x, ...LOOSE), f.or(isSought)])])],
    };
  });
  return { ...stored, value: meaning(symbol, { kind: 'asFound' }).of([stored.value, ...table.keys]) };
}
