/** Reads what is written out in the arguments of a call, and makes the syntax that stands for the call. */
import type { Span } from '../../../logic/script.js';
import type { Clause, Expression, Query } from '../../parse/ast.js';
import { parseQuery } from '../../parse/composition.js';
import { Cursor } from '../../parse/cursor.js';
import { stringOf } from '../../parse/expressions.js';
import { syntaxIn } from '../../parse/walk.js';
import type { Behaviour, BoundNames } from './behaviour.js';

export type Call = Extract<Clause, { kind: 'call' }>;

export interface Procedure {
  /** The types of the arguments as the server spells them, between commas. `=` marks those with a default. */
  readonly takes: string;
  /** What can be yielded. A void procedure has none. */
  readonly fields: readonly string[];
  readonly describe: (call: Call) => Behaviour;
}

/** The types of a call's arguments. Undefined if the procedure does not take that many. */
export function typesFor({ takes }: Procedure, count: number): string[] | undefined {
  const types = takes.split(', ');
  if (count > types.length || types.slice(count).some((type) => !type.endsWith('='))) return undefined;
  return types.slice(0, count).map((type) => type.replace('=', ''));
}

export const unknown = ({ name }: Call, how: string): Behaviour => ({
  kind: 'unknown',
  what: `\`${name}\` with ${how}`,
});

export const isNull = (expression: Expression | undefined): boolean =>
  expression?.kind === 'literal' && expression.value === null;

/** The backslash is written as an escape, so that it starts none. */
export const quoted = (name: string): string =>
  `\`${name.replaceAll('`', '``').replaceAll('\\', '\\u005C')}\``;

/** A string that is the same name wherever APOC or this module pastes it into Cypher. */
export function plainName(expression: Expression): string | undefined {
  const text = stringOf(expression);
  return text !== undefined && /^[^`"\\\0]+$/.test(text) ? text : undefined;
}

export function plainNames(expression: Expression): string[] | undefined {
  const names = expression.kind === 'list' ? expression.items.map(plainName) : undefined;
  return names?.every((name) => name !== undefined) ? names : undefined;
}

/** Of a map that is written out, null or left out. Of two entries with one key, the later counts. */
export function entriesIn(map: Expression | undefined): ReadonlyMap<string, Expression> | undefined {
  if (map === undefined || isNull(map)) return new Map();
  return map.kind === 'map' ? new Map(map.entries) : undefined;
}

/** An option that APOC reads as true or false. Undefined if it is computed, or neither of those. */
export function flagIn(option: Expression | undefined, usual: boolean): boolean | undefined {
  if (option === undefined) return usual;
  return option.kind === 'literal' && typeof option.value === 'boolean' ? option.value : undefined;
}

export const queryOf = (text: string, span: Span): Query => parseQuery(new Cursor(text, () => span));

/** A copy in which each parameter is what `replace` gives for it. The strings of APOC have their own parameters. */
export function withParameters(query: Query, replace: (name: string) => Expression | undefined): Query {
  const copy = (part: unknown): unknown => {
    if (typeof part !== 'object' || part === null || part instanceof Map) return part;
    if (Array.isArray(part)) return part.map(copy);
    const expression = part as Expression;
    // A call finds its nested queries by their literals.
    if (expression.kind === 'literal') return part;
    if (expression.kind === 'parameter') return replace(expression.name) ?? part;
    return Object.fromEntries(
      Object.entries(part).map(([field, child]) => [field, field === 'span' ? child : copy(child)]),
    );
  };
  return copy(query) as Query;
}

/** The name of each use of a parameter, but for those in the strings of APOC. */
export function parametersIn(query: Query): string[] {
  const parts = syntaxIn(query);
  const inner = new Set(parts.flatMap((part) => (part.kind === 'call' ? syntaxIn(part.nested) : [])));
  return parts.flatMap((part) => (part.kind === 'parameter' && !inner.has(part) ? [part.name] : []));
}

/** The parameters that a map gives to some queries. Of a computed map, those that the queries use. */
export function parametersFrom(map: Expression | undefined, queries: readonly Query[]): BoundNames {
  const entries = entriesIn(map);
  if (map === undefined || entries !== undefined) return [...(entries ?? [])];
  const keys = new Set(queries.flatMap(parametersIn).filter((key) => !key.startsWith('_')));
  return [...keys].map((key) => [key, { kind: 'property', target: map, key, span: map.span }]);
}
