/** What a run says about the changes to its start that could take it somewhere else. */
import type { Expression, Pattern } from '../../cypher/parse/ast.js';
import { type Datum, Entity, isList, isOpaque, Node, Relationship } from '../../cypher/run/data.js';
import type { TraceEvent } from '../../cypher/run/trace.js';
import type { Edge, Graph } from '../../graph/graph.js';
import { append } from '../../logic/collections.js';
import type { Scalar } from '../../logic/values.js';
import type { Watched } from './features.js';

/** A node of the graph before the run, or its edges of one type between two nodes. */
export type Holder = number | Edge;

export interface Read {
  readonly holder: Holder;
  readonly key: string;
  /** The other operand, or else the values that were worked out just before and after, which it may be compared with. */
  near: readonly Scalar[];
}

export interface Hints {
  /** For each place in the text that reads a property, what it read. */
  readonly reads: readonly (readonly Read[])[];
  readonly values: readonly Scalar[];
  /** If the run or a batch met an error, the last values and reads before it, one of which is likely to be its cause. */
  readonly suspects: { readonly values: readonly Scalar[]; readonly reads: readonly Read[] };
  readonly lastValues: ReadonlyMap<Expression, Datum>;
  /** For each clause that passed on rows, the nodes of their variables. */
  readonly rows: readonly (readonly ReadonlyMap<string, number>[])[];
  /** Those for which a MATCH passed on a row. */
  readonly matched: ReadonlySet<Pattern>;
  /** The nodes that were written to, and the ends of such edges. */
  readonly touched: readonly number[];
  /** The graph after each statement that completed. */
  readonly states: readonly Graph[];
}

const NEAR = 3;
const MAX_SUSPECTS = 4;
const MAX_LENGTH = 40;
const MAX_EVENTS = 600;

/** Values that are fed back into a run would otherwise grow with each round. */
export const isShort = (value: Datum | undefined): boolean =>
  !(typeof value === 'string' || Array.isArray(value)) || value.length <= MAX_LENGTH;

const isScalar = (datum: Datum): datum is Scalar =>
  datum !== null && (typeof datum !== 'object' || isOpaque(datum));

const scalarsIn = (datum: Datum): Scalar[] =>
  (isList(datum) ? datum : [datum]).filter(isScalar).filter(isShort);

function scalarsOf(event: TraceEvent): Scalar[] {
  if (event.kind !== 'value' && event.kind !== 'property') return [];
  const { value } = event;
  // The result of a test is seldom worth storing.
  if (typeof value === 'boolean' && event.kind === 'value' && event.expression.kind !== 'literal') return [];
  return scalarsIn(value);
}

export function hintsFrom({ before, trace, states, outcome }: Watched): Hints {
  const events = trace
    .flatMap((event) => (event.kind === 'failed' ? event.events : event))
    .slice(-MAX_EVENTS);
  const failed =
    outcome.kind === 'completed' ? trace.find((event) => event.kind === 'failed')?.events : trace;
  const last = (failed ?? []).filter(({ kind }) => kind === 'value').slice(-MAX_SUSPECTS);
  const suspects = { values: last.flatMap(scalarsOf), reads: [] as Read[] };
  const numbers = [...before.nodes];
  const holderOf = (entity: Entity): Holder | undefined => {
    if (!(entity instanceof Relationship)) return numbers.at(entity.serial);
    const [from, to] = [numbers.at(entity.from.serial), numbers.at(entity.to.serial)];
    return from === undefined || to === undefined ? undefined : { from, type: entity.type, to };
  };
  const numbersOf = (value: Entity): number[] => {
    if (value instanceof Relationship) return [value.from, value.to].flatMap(numbersOf);
    return numbers.slice(value.serial, value.serial + 1);
  };
  const reads = new Map<Expression, Read[]>();
  const rows = new Map<object, Map<string, number>[]>();
  const lastValues = new Map<Expression, Datum>();
  const [matched, touched] = [new Set<Pattern>(), new Set<number>()];
  const pair = (own: Expression, other: Expression): void => {
    const [read, values] = [reads.get(own)?.at(-1), scalarsIn(lastValues.get(other) ?? null)];
    if (read !== undefined && values.length > 0) read.near = values;
  };
  events.forEach((event, at) => {
    if ('writer' in event)
      for (const node of numbersOf('entity' in event ? event.entity : event.node)) touched.add(node);
    if (event.kind === 'row') {
      if (event.stage === 'matched' && 'patterns' in event.syntax)
        for (const pattern of event.syntax.patterns) matched.add(pattern);
      const nodes = [...event.row].flatMap(([name, value]) =>
        value instanceof Node ? numbersOf(value).map((node) => [name, node] as const) : [],
      );
      if (event.stage === 'out') append(rows, event.syntax, new Map(nodes));
    }
    if (event.kind !== 'value') return;
    const { expression } = event;
    lastValues.set(expression, event.value);
    if (expression.kind === 'binary') {
      pair(expression.left, expression.right);
      pair(expression.right, expression.left);
    }
    if (expression.kind !== 'property') return;
    const target = lastValues.get(expression.target);
    const holder = target instanceof Entity ? holderOf(target) : undefined;
    if (holder === undefined) return;
    const around = [...events.slice(Math.max(0, at - NEAR), at), ...events.slice(at + 1, at + 1 + NEAR)];
    const read = { holder, key: expression.key, near: around.flatMap(scalarsOf) };
    append(reads, expression, read);
    if (last.includes(event)) suspects.reads.push(read);
  });
  return {
    reads: [...reads.values()],
    values: [...new Set(events.flatMap(scalarsOf))],
    suspects,
    lastValues,
    rows: [...rows.values()],
    matched,
    touched: [...touched],
    states,
  };
}
