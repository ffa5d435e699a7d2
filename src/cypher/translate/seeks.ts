/**
 * Where an index finds an entity by a key, the server may give the value that was sought in the place of the stored one.
 * The two are equal, but one can be 10 and the other 10.0.
 */
import { append } from '../../logic/collections.js';
import * as f from '../../logic/facts/formula.js';
import { Mapping } from '../../logic/facts/formula.js';
import { canonical, hasType } from '../../logic/facts/values.js';
import type { Element, Expression } from '../parse/ast.js';
import { descendants, isSameText, present } from '../parse/children.js';
import { type Syntax, syntaxIn } from '../parse/walk.js';
import { meaning } from './meaning.js';
import { type Operand, operand, type Scope, type Seek } from './operand.js';
import type { Reader } from './reader.js';

const LOOSE = ['INTEGER', 'FLOAT', 'LIST'] as const;
const COMPARISONS = ['=', '<>', '<', '<=', '>', '>=', 'in'];

/** The pairs of expressions that the condition can make equal. The second is missing where it is an item of a list. */
function equalitiesIn(condition: Expression): Expression[][] {
  const parts = [...descendants(condition)];
  const tests = parts.filter((part) => part.kind === 'binary');
  const isNegated = parts.some((part) => part.kind === 'unary' && part.operator === 'not');
  const bounds = tests.filter(({ operator }) => /^[<>]=?$/.test(operator));
  const areSame = (one: Expression[], other: Expression[]): boolean =>
    one.every((side) => other.some((each) => isSameText(side, each)));
  return tests.flatMap((test) => {
    const { operator, left, right } = test;
    if (operator === 'in') return [[left]];
    const isPinched = (other: typeof test): boolean =>
      other !== test && areSame([left, right], [other.left, other.right]);
    const isEquality =
      operator === '=' ||
      (operator === '<>' && isNegated) ||
      (bounds.includes(test) && bounds.some(isPinched));
    return isEquality
      ? [
          [left, right],
          [right, left],
        ]
      : [];
  });
}

/**
 * Notes what the elements' maps and the conditions seek, for the entities in `scope` that an index may find by it.
 * The reader sees the variables that were bound before.
 */
export function noteSeeks(
  reader: Reader,
  scope: Scope,
  elements: readonly Element[],
  where: Expression | undefined,
  mayBeSought: (entity: Operand) => boolean,
): void {
  const propertyIn = (read: Expression | undefined): readonly [Operand, string] | undefined => {
    if ((read?.kind !== 'property' && read?.kind !== 'index') || read.target.kind !== 'variable')
      return undefined;
    const key = read.kind === 'property' ? read.key : read.index.kind === 'literal' && read.index.value;
    const entity = scope.get(read.target.name);
    return entity?.seeks && typeof key === 'string' ? [entity, key] : undefined;
  };
  const isKnown = (part: Syntax): boolean =>
    part.kind !== 'subquery' && (part.kind !== 'variable' || reader.scope.has(part.name));
  const add = (read: Expression | undefined, sought: Expression | undefined): void => {
    const [[entity, key = ''] = [], from] = [propertyIn(read), propertyIn(sought)];
    if (entity?.seeks === undefined || !mayBeSought(entity)) return;
    append(entity.seeks, key, () => {
      if (from === undefined)
        return sought && syntaxIn(sought).every(isKnown) ? reader.inCondition.value(sought) : undefined;
      const { value, interfered, deleted } = reader.usualProperty(...from);
      return { ...operand(value, {}, f.or([from[0].doubt, interfered, deleted])), from };
    });
  };
  for (const { variable, properties, span } of elements)
    for (const [key, value] of properties?.kind === 'map' ? properties.entries : []) {
      const read: Expression | undefined =
        variable === undefined
          ? undefined
          : { kind: 'property', target: { kind: 'variable', name: variable, span }, key, span };
      add(read, value);
      add(value, read);
    }
  for (const condition of present(where, ...elements.map((element) => element.where)))
    for (const [read, sought] of equalitiesIn(condition)) add(read, sought);
}

/** What was sought in the key, and in the keys that gave those values. */
function soughtIn(target: Operand, key: string): (Operand | undefined)[] {
  const seeks = new Set(target.seeks?.get(key));
  const sought: ReturnType<Seek>[] = [];
  for (const seek of seeks) {
    const [entity, other = ''] = sought[sought.push(seek()) - 1]?.from ?? [];
    for (const earlier of entity?.seeks?.get(other) ?? []) seeks.add(earlier);
  }
  return sought;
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
  const sought = soughtIn(target, key).filter(
    (given) => given?.types?.some((type) => LOOSE.some((loose) => loose === type)) ?? true,
  );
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
