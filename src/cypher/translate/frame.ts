/** What is known at one point of a query: its rows, and what each variable holds. */
import type { Concept, Role } from '../../logic/terms.js';
import type { Literal, ValueType } from '../../logic/values.js';
import type { Clause, Expression } from '../ast.js';
import type { Builder } from './builder.js';
import type { Column, Table } from './table.js';
import { partsOf } from '../walk.js';

export type Operand = Readonly<
  | { kind: 'literal'; value: Literal | null }
  | { kind: 'parameter'; name: string }
  | { kind: 'node'; column: Column }
  | EdgeOperand
  | { kind: 'property'; column: Column; key: string }
  // The first whose node set has the column's node.
  | { kind: 'cases'; column: Column; cases: readonly (readonly [Concept, Operand])[] }
  | { kind: 'oneOf'; options: readonly Operand[] }
  // The first that is not null.
  | { kind: 'coalesce'; options: readonly Operand[] }
  | { kind: 'list'; items: readonly Operand[] }
  | { kind: 'map'; entries: ReadonlyMap<string, Operand> }
  | Computed
  // At least as many as the role reaches from the column, and none if it reaches none. With `exact`, just as many.
  | { kind: 'count'; column: Column; role: Role; exact: boolean }
  // A list of nodes from this set, or one of them. With `whole`, it has all that the role reaches from its owner.
  | { kind: 'nodes'; nodes: Concept; whole?: { owner?: Column; role: Role } }
  // Edges of these types, or one of them. A `bundle` lists parallel edges, each once; `spare` ones are not its first.
  | { kind: 'edges'; types: readonly string[]; role?: 'bundle' | 'spare' }
  // Anything, nodes, edges and paths included.
  | { kind: 'unknown' }
>;

export interface Computed {
  readonly kind: 'computed';
  /** Empty for a date, a list or the like; missing if not known. */
  readonly types?: readonly ValueType[];
  /** `strict`: exactly where an input is. */
  readonly isNull: 'never' | 'strict' | 'maybe';
  readonly inputs: readonly Operand[];
  /** If all the inputs have one of these types, so has the result. */
  readonly keeps?: readonly ValueType[];
  /** If the first input is a number, the result is a number that lies on this side of it, or equals it. */
  readonly moves?: '>' | '<';
  /** It differs from every other value, and from row to row. */
  readonly isFresh?: boolean;
}

export interface EdgeOperand {
  readonly kind: 'edge';
  /** As the pattern has them, left to right. */
  readonly from: Column;
  readonly to: Column;
  /** The types and directions that it can have, each with the pairs from `from` to `to` that had such an edge. */
  readonly ways: readonly { readonly type: string; readonly backward: boolean; readonly present: Role }[];
  /** Null where this column is. */
  readonly marker?: Column;
  /** While the table's `edgeFilters` is this, a row for one edge of a pair means a row for each parallel edge. */
  readonly wholeUntil: number;
  /** While the table's `lastMultiplied` is this, no two rows have the same edge. */
  readonly keyUntil?: number;
  /** How many sets of edges the statement had created before. */
  readonly createdBefore: number;
}

export const UNKNOWN: Operand = { kind: 'unknown' };

/** What a value can vary with. */
export interface Dependence {
  readonly columns: ReadonlySet<Column>;
  /** It can differ between rows that agree on those columns. */
  readonly onRow: boolean;
  /** It can differ between rows that differ only in parallel edges. */
  readonly onEdge: boolean;
}

export const CONSTANT: Dependence = { columns: new Set(), onRow: false, onEdge: false };
export const ON_ANYTHING: Dependence = { columns: new Set(), onRow: true, onEdge: true };

export interface Variable {
  readonly operand: Operand;
  readonly dependence: Dependence;
}

export const ANYTHING: Variable = { operand: UNKNOWN, dependence: ON_ANYTHING };

export const nodeVariable = (column: Column): Variable => ({
  operand: { kind: 'node', column },
  dependence: { ...CONSTANT, columns: new Set([column]) },
});

export interface Frame {
  readonly builder: Builder;
  table: Table;
  scope: Map<string, Variable>;
  readonly parameter: (name: string) => Variable;
  /** In a body that runs once for each of several rows: those rows. */
  readonly outer?: Table;
  /** In a nested query: the rows that it started from, to which an aggregation over all rows returns. */
  readonly base?: Table;
  /** Keys whose values may change while the clause in hand reads them. */
  readonly unstable?: ReadonlySet<string>;
  /** Translates nested clauses. It is passed in, as every kind of clause and expression can hold any other. */
  readonly run: (frame: Frame, clauses: readonly Clause[]) => void;
}

export const branchOf = (frame: Frame): Frame => ({
  ...frame,
  table: frame.table.clone(),
  scope: new Map(frame.scope),
});

/** A function with a namespace may be anything, and these give a new value at each call. */
const isRandom = (name: string): boolean => ['rand', 'randomuuid'].includes(name) || name.includes('.');

/** Errs towards too much: a variable that the syntax declares again still counts. */
export function dependenceOf(frame: Frame, syntax: unknown): Dependence {
  const parts = partsOf(syntax).flatMap((part): Dependence[] => {
    const expression = part as Expression;
    if (expression.kind === 'parameter') return [frame.parameter(expression.name).dependence];
    if (expression.kind === 'function') return isRandom(expression.name) ? [ON_ANYTHING] : [];
    if ('star' in part && part.star === true) return [ON_ANYTHING];
    const name = expression.kind === 'variable' ? expression.name : (part as { variable?: string }).variable;
    const variable = name === undefined ? undefined : frame.scope.get(name);
    return variable === undefined ? [] : [variable.dependence];
  });
  return {
    columns: new Set(parts.flatMap(({ columns }) => [...columns])),
    onRow: parts.some(({ onRow }) => onRow),
    onEdge: parts.some(({ onEdge }) => onEdge),
  };
}

/** A frame for a nested query. */
export const nestedIn = (frame: Frame): Frame => ({ ...branchOf(frame), base: frame.table.clone() });
