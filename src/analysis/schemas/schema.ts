/** Rooted schema graphs, after Calì, Calvanese and Lenzerini, "Local Constraints in Semistructured Data Schemas". */
import type { Span } from '../../logic/script.js';

/** The listed edge types, or all the others, which are never exhausted. */
export interface EdgeTypes {
  readonly names: ReadonlySet<string>;
  readonly isComplement: boolean;
}

export interface Count {
  readonly kind: 'atleast' | 'atmost';
  readonly bound: number;
  readonly types: EdgeTypes;
  readonly isIncoming: boolean;
  /** Of the edge types, with their `^`. */
  readonly span: Span;
}

export type CountCondition =
  Count | { readonly kind: 'and' | 'or'; readonly parts: readonly CountCondition[] };

export interface TypeRequirement {
  readonly condition: CountCondition;
  readonly span: Span;
}

export interface SchemaNode {
  readonly name: string;
  readonly span: Span;
  readonly requirements: readonly TypeRequirement[];
}

export interface Schema {
  readonly nodes: readonly SchemaNode[];
  readonly edges: readonly { readonly from: number; readonly types: EdgeTypes; readonly to: number }[];
  readonly root: number;
}

export const includes = ({ names, isComplement }: EdgeTypes, type: string): boolean =>
  names.has(type) !== isComplement;

export const complement = (types: EdgeTypes): EdgeTypes => ({ ...types, isComplement: !types.isComplement });

export function union(parts: readonly EdgeTypes[]): EdgeTypes {
  const isComplement = parts.some((part) => part.isComplement);
  const names = parts.filter((part) => part.isComplement === isComplement).flatMap((part) => [...part.names]);
  const isListed = (name: string): boolean => !isComplement || !parts.some((part) => includes(part, name));
  return { names: new Set(names.filter(isListed)), isComplement };
}

export function negated(condition: CountCondition): CountCondition {
  if ('parts' in condition)
    return { kind: condition.kind === 'and' ? 'or' : 'and', parts: condition.parts.map(negated) };
  return condition.kind === 'atleast'
    ? { ...condition, kind: 'atmost', bound: condition.bound - 1 }
    : { ...condition, kind: 'atleast', bound: condition.bound + 1 };
}

export function holds(condition: CountCondition, valueOf: (count: Count) => number): boolean {
  if (!('parts' in condition))
    return condition.kind === 'atleast'
      ? valueOf(condition) >= condition.bound
      : valueOf(condition) <= condition.bound;
  const partHolds = (part: CountCondition): boolean => holds(part, valueOf);
  return condition.kind === 'and' ? condition.parts.every(partHolds) : condition.parts.some(partHolds);
}

export const countsIn = (condition: CountCondition): Count[] =>
  'parts' in condition ? condition.parts.flatMap(countsIn) : [condition];

export const conditionOf = ({ requirements }: SchemaNode): CountCondition => ({
  kind: 'and',
  parts: requirements.map(({ condition }) => condition),
});

export const countsOf = ({ nodes }: Schema): Count[] => nodes.map(conditionOf).flatMap(countsIn);
