/** The value of an expression in a row, with what is plain about it from the text. */
import * as f from '../../logic/facts/formula.js';
import type { Formula, Value } from '../../logic/facts/formula.js';
import { hasType, typeOfPrimitive } from '../../logic/facts/values.js';
import type { TypeName } from '../server/functions/signature.js';
import type { EntityKind } from './graph.js';
import type { Entry, Names, Table } from './writes.js';

/** A value that may have been sought in an index, as far as it is known. `from` is the entity and key that gave it. */
export type Seek = () => (Operand & { readonly from?: readonly [Operand, string] }) | undefined;

/** Each part that is there holds in every row. */
export interface Traits {
  /** The types that it can have, besides null. */
  readonly types?: readonly TypeName[];
  readonly isNeverNull?: boolean;
  /** A property can hold it as it is. */
  readonly isStorable?: boolean;
  /** It neither is nor holds a node, an edge or a path. */
  readonly isPlain?: boolean;
  /** Of an edge, or of the edges of a path. */
  readonly edgeTypes?: Names;
  /** It is an entity that the run has created. */
  readonly isNew?: boolean;
  /** It is the variable of a pattern, and so known to the planner for a node or an edge. */
  readonly isDirect?: boolean;
  /** Of an entity: none of this many first writes has deleted it. */
  readonly aliveAt?: number;
  /** Of a node: labels that it had when a pattern found it. */
  readonly foundWith?: readonly string[];
  /** Of an entity that a pattern found, by key. Later clauses add to it, as the planner moves their tests forward. */
  readonly seeks?: Map<string, Seek[]>;
  /** Of each item of a list. */
  readonly item?: Traits;
}

export interface Operand extends Traits {
  readonly value: Value;
  /** Where this holds, nothing is known of the value. It is false but in a condition. */
  readonly doubt: Formula;
  /** Of a list or map that is written out. */
  readonly items?: readonly Operand[];
  readonly fields?: ReadonlyMap<string, Operand>;
  /** Of a map that is made from `properties(x)`, if it is not null: whether it has the key, and the value there or null. */
  readonly entryOf?: (key: string) => Required<Entry>;
  readonly hasStorableEntries?: boolean;
  /** Of `labels(x)`, if `x` is not null. */
  readonly hasLabel?: (label: string) => Formula;
}

export type Scope = ReadonlyMap<string, Operand>;

/** Clauses that the planner takes as one, so that it may make their tests in any order. */
export interface Joined {
  /** The rows that they get. */
  readonly given: Formula;
  /** Whether each node that they look for is found by one of its labels. */
  readonly scansLabels?: boolean;
}

/** What a clause gets from the one before it. */
export interface Frame {
  readonly table: Table;
  /** Missing where no such clauses have begun. */
  readonly joined?: Joined;
  readonly scope: Scope;
  /** The variables that a subquery was given, which no WITH drops. */
  readonly imported: Scope;
  /** The runs of the query: an aggregate or a LIMIT is for each of them. All their keys are keys of the table. */
  readonly runs: { readonly keys: Table['keys']; readonly must: Formula; readonly may: Formula };
  /** Undefined for one that may have any value, and another each time. */
  readonly parameter: (name: string) => Operand | undefined;
}

export const operand = (value: Value, traits: Traits = {}, doubt: Formula = f.FALSE): Operand => ({
  ...traits,
  value,
  doubt,
});

export const literal = (value: f.Primitive): Operand =>
  operand(f.constant(value), {
    types: value === null ? [] : [typeOfPrimitive(value) as TypeName],
    isNeverNull: value !== null,
    isStorable: true,
    isPlain: true,
  });

const SCALARS: readonly TypeName[] = [
  ...(['BOOLEAN', 'INTEGER', 'FLOAT', 'STRING', 'POINT', 'DURATION'] as const),
  ...(['DATE', 'ZONED TIME', 'LOCAL TIME', 'ZONED DATETIME', 'LOCAL DATETIME'] as const),
];

export const PROPERTY_VALUE: Traits = { isStorable: true, isPlain: true };

export function ofTypes(types: readonly TypeName[] | undefined): Traits {
  return types?.every((type) => SCALARS.includes(type)) === true ? { ...PROPERTY_VALUE, types } : { types };
}

export const isOnly = ({ types }: Traits, ...allowed: readonly TypeName[]): boolean =>
  types?.every((type) => allowed.includes(type)) === true;

export function kindOf(traits: Traits): EntityKind | undefined {
  if (traits.types?.length !== 1) return undefined;
  return isOnly(traits, 'NODE') ? 'node' : isOnly(traits, 'RELATIONSHIP') ? 'edge' : undefined;
}

export const entityTraits = (kind: EntityKind): Traits => ({
  types: [kind === 'node' ? 'NODE' : 'RELATIONSHIP'],
  isNeverNull: true,
});

export const isMissing = ({ value, isNeverNull }: Operand): Formula =>
  isNeverNull === true ? f.FALSE : f.isNull(value);

/** It is not null, and has one of the types. */
export function isOfType(given: Operand, ...types: readonly string[]): Formula {
  if (given.types?.every((type) => types.includes(type)) === true) return f.not(isMissing(given));
  return hasType(given.value, ...types.filter((type) => given.types?.includes(type as TypeName) ?? true));
}

/** It is null, or has one of the types. */
export const fits = (given: Operand, ...types: readonly TypeName[]): Formula =>
  isOnly(given, ...types) ? f.TRUE : f.or([isMissing(given), isOfType(given, ...types)]);

export const doubtOf = (operands: readonly Operand[]): Formula => f.or(operands.map(({ doubt }) => doubt));

/** What holds of each of them. */
export function common(all: readonly Traits[]): Traits {
  const present = all.filter(({ types }) => types?.length !== 0);
  const every = (has: (traits: Traits) => boolean | undefined): boolean =>
    present.every((each) => has(each) === true);
  const united = <Item>(lists: (readonly Item[] | undefined)[]): Item[] | undefined =>
    lists.includes(undefined) ? undefined : [...new Set(lists.flat() as Item[])];
  const items = present.map(({ item }) => item);
  // What was sought is forgotten, since the row may no longer be the same.
  const keys = present.flatMap(({ seeks }) => [...(seeks?.keys() ?? [])]);
  return {
    types: united(present.map(({ types }) => types)),
    edgeTypes: united(present.map(({ edgeTypes }) => edgeTypes)),
    isNeverNull: all.every(({ isNeverNull }) => isNeverNull === true),
    isStorable: every(({ isStorable }) => isStorable),
    isPlain: every(({ isPlain }) => isPlain),
    isNew: present.length > 0 && every(({ isNew }) => isNew),
    aliveAt: present.length === 0 ? undefined : Math.min(...present.map(({ aliveAt = 0 }) => aliveAt)),
    seeks: keys.length === 0 ? undefined : new Map(keys.map((key) => [key, [() => undefined]])),
    item: items.length === 0 || items.includes(undefined) ? undefined : common(items as Traits[]),
  };
}

export const traitsOf = (given: Traits): Traits => common([given]);
export const orNull = (given: Traits): Traits => ({ ...traitsOf(given), isNeverNull: false });

/** Of an item, as UNWIND has them. */
export function itemTraits(list: Traits): Traits {
  if (list.types !== undefined && !list.types.includes('LIST'))
    return { ...traitsOf(list), isNeverNull: true };
  const inherited = { isPlain: list.isPlain, isStorable: list.isStorable, isNeverNull: list.isStorable };
  return isOnly(list, 'LIST') && list.item !== undefined ? list.item : inherited;
}

export function chosen(condition: Formula, then: Operand, otherwise: Operand): Operand {
  if (condition === f.TRUE || condition === f.FALSE) return condition === f.TRUE ? then : otherwise;
  const doubt = f.either(condition, then.doubt, otherwise.doubt);
  return operand(f.choice(condition, then.value, otherwise.value), common([then, otherwise]), doubt);
}

export const stringIn = ({ value, doubt }: Operand): string | undefined =>
  value.kind === 'constant' && typeof value.value === 'string' && doubt === f.FALSE ? value.value : undefined;
