/**
 * The types that the server gives to expressions before it runs them. It refuses an expression none of whose types
 * fits its place, so a type here has at most the names that the server's has, and none where that is not known.
 */
import type { BinaryOperator } from '../../parse/ast.js';
import type { TypeName } from '../functions/signature.js';

export interface Type {
  readonly names: readonly TypeName[];
  /** Of a list. Missing if they can be of any type. */
  readonly items?: Type;
}

export type TypeScope = ReadonlyMap<string, Type>;

/** Ends a check at something that the server is not sure to take. */
export class MayBeRefused extends Error {}

export function insist(condition: boolean): asserts condition {
  if (!condition) throw new MayBeRefused();
}

export const NUMBERS: readonly TypeName[] = ['INTEGER', 'FLOAT'];
export const ENTITIES: readonly TypeName[] = ['NODE', 'RELATIONSHIP'];
export const MAPS: readonly TypeName[] = ['MAP', ...ENTITIES];
const INSTANTS: readonly TypeName[] = [
  'DATE',
  'ZONED TIME',
  'LOCAL TIME',
  'ZONED DATETIME',
  'LOCAL DATETIME',
];
export const STRUCTURED: readonly TypeName[] = [...INSTANTS, 'DURATION', 'POINT'];
const SCALARS: readonly TypeName[] = ['BOOLEAN', 'STRING', ...NUMBERS, ...STRUCTURED];

export const UNSURE: Type = { names: [], items: { names: [] } };
export const STORED: Type = { names: [...SCALARS, 'LIST'], items: { names: SCALARS } };
export const ANY: Type = { names: [...STORED.names, ...MAPS, 'PATH'] };

export const only = (...names: readonly TypeName[]): Type => ({ names });
export const listOf = (items: Type): Type => ({ names: ['LIST'], items });
export const canBe = (type: Type, ...names: readonly TypeName[]): boolean =>
  names.some((name) => type.names.includes(name));

export function itemsOf(list: Type): Type {
  insist(canBe(list, 'LIST'));
  return list.items ?? ANY;
}

/** Of a value that comes from one of several expressions. */
export function common(types: readonly Type[]): Type {
  const items = types.flatMap((type) => type.items ?? []);
  return {
    names: ANY.names.filter((name) => types.every((type) => canBe(type, name))),
    items: items.length === 0 ? undefined : common(items),
  };
}

/** Whether a value can be given where a procedure's signature has this type. */
export function fits(type: Type, written: string): boolean {
  const items = /^LIST<(.*)>$/.exec(written)?.[1];
  if (items !== undefined) return canBe(type, 'LIST') && fits(itemsOf(type), items);
  if (written === 'MAP') return canBe(type, ...MAPS);
  return written === 'ANY' || canBe(type, ...(written.split(' | ') as TypeName[]));
}

function resultOf(operator: BinaryOperator, left: TypeName, right: TypeName): TypeName[] {
  const both = [left, right];
  if (both.every((name) => NUMBERS.includes(name)))
    return [operator === '^' || both.includes('FLOAT') ? 'FLOAT' : 'INTEGER'];
  const isText = both.includes('STRING') && both.every((name) => name === 'STRING' || NUMBERS.includes(name));
  if (operator === '+' && isText) return ['STRING'];
  if (operator === '+' && left === 'LIST') return ['LIST'];
  const isShift = right === 'DURATION' && (left === 'DURATION' || INSTANTS.includes(left));
  return isShift && (operator === '+' || operator === '-') ? [left] : [];
}

export function arithmetic(operator: BinaryOperator, left: Type, right: Type): Type {
  const names = new Set(
    left.names.flatMap((one) => right.names.flatMap((other) => resultOf(operator, one, other))),
  );
  insist(names.size > 0);
  return {
    names: [...names],
    items: common([left.items ?? ANY, canBe(right, 'LIST') ? itemsOf(right) : right]),
  };
}
