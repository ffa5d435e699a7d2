/**
 * When the server does what. It passes rows on one by one, and holds them back only where its own reads and writes
 * would meet, which comes to the same as running clause after clause. But it does not know what a procedure reads or
 * writes, so the clauses around a call see half-done work.
 */
import { cached } from '../../../logic/collections.js';
import type { Clause, Expression, LabelExpression, Query, Update } from '../../parse/ast.js';
import { aggregatesIn, descendants, isUpdating, ownSyntaxOf } from '../../parse/children.js';
import { behaviourOf } from '../procedures/catalog.js';
import { hasUnion, isUnseenRead, overlookedIn, scansThatLoseRows, unguardedFrom } from './unseen.js';

/** Each clause for all rows before the next, even around procedures; or each row through all the writes. */
export type Schedule = 'inTurn' | 'rowByRow';

export interface Timing {
  /** It takes one row at a time, and passes its rows on before it takes the next. */
  readonly streams: boolean;
  /** Writes that the planner does not protect it from are made for each of its rows before it makes the next. */
  readonly isOvertaken: boolean;
  /** The planner may take it and the MATCH before it in the other order. */
  readonly followsMatch?: boolean;
  /** It is a scan that passes over what has been deleted since it started. */
  readonly losesRows?: boolean;
}

export const IN_TURN: Timing = { streams: false, isOvertaken: false };

function callIn(clause: Clause): 'none' | 'eager' | 'streaming' {
  if (clause.kind === 'subquery')
    return clause.query.parts.flat().some((inner) => callIn(inner) !== 'none') ? 'streaming' : 'none';
  if (clause.kind !== 'call') return 'none';
  const behaviour = behaviourOf(clause);
  if (behaviour.kind === 'reads' && behaviour.isVoid) return 'none';
  const isEager = behaviour.kind === 'mergeNodes' || ('isEager' in behaviour && behaviour.isEager);
  return isEager ? 'eager' : 'streaming';
}

const aggregates = (clause: Clause): boolean =>
  'items' in clause && clause.items.some(({ expression }) => aggregatesIn(expression).length > 0);

/** It needs all its rows before it gives one. */
export const gathers = (clause: Clause): boolean =>
  aggregates(clause) || ('orderBy' in clause && clause.orderBy.length > 0);

/** The planner takes MATCH clauses as one, with each WITH between them that only passes variables on. */
export const joinsMatch = (clause: Clause): boolean =>
  clause.kind === 'match' ||
  (clause.kind === 'with' &&
    !clause.distinct &&
    clause.items.every(({ expression }) => expression.kind === 'variable'));

/** The first of the clauses, as far as they are taken as one. */
export function joinedFrom(clauses: readonly Clause[]): readonly Clause[] {
  const end = clauses.findIndex((clause) => !joinsMatch(clause));
  return end < 0 ? clauses : clauses.slice(0, end);
}

const known = [false, true].map(() => new WeakMap<readonly Clause[], Timing[]>());

/** `isOvertaken` says that of the last clause, from outside. */
export function timingsOf(clauses: readonly Clause[], isOvertaken: boolean): readonly Timing[] {
  const cache = known[Number(isOvertaken)];
  let timings = cache.get(clauses);
  if (timings !== undefined) return timings;
  const calls = clauses.map(callIn);
  const reach = (order: number[], start: boolean): boolean[] => {
    const reached: boolean[] = [];
    let isReached = start;
    for (const at of order) {
      reached[at] = isReached;
      if (calls[at] === 'eager' || gathers(clauses[at])) isReached = false;
      else if (calls[at] === 'streaming') isReached = true;
    }
    return reached;
  };
  const [after, before] = [
    reach([...clauses.keys()], false),
    reach([...clauses.keys()].reverse(), isOvertaken),
  ];
  timings = calls.map((call, at) => ({
    streams: call === 'streaming' || (call === 'none' && (before[at] || after[at])),
    isOvertaken: before[at],
    followsMatch: at > 0 && clauses[at - 1].kind === 'match',
  }));
  cache.set(clauses, timings);
  return timings;
}

/** As `timingsOf`, but everything streams from the first write or unseen read to the last. */
export function rowByRow(clauses: readonly Clause[], isOvertaken: boolean): readonly Timing[] {
  const testing = overlookedIn(clauses);
  const reads = clauses.map(
    (clause) =>
      testing.includes(clause) || [...ownSyntaxOf(clause)].some((part) => isUnseenRead(part as Expression)),
  );
  const scans = scansThatLoseRows(clauses);
  const losesRows = clauses.map((clause) => scans.some((scan) => ownSyntaxOf(clause).has(scan)));
  const unguarded = unguardedFrom(clauses);
  const counts = clauses.map(
    (clause, at) =>
      reads[at] ||
      isUpdating(clause) ||
      hasUnion(clause) ||
      losesRows[at] ||
      (unguarded >= 0 && at >= unguarded),
  );
  const [first, last] = [counts.indexOf(true), counts.lastIndexOf(true)];
  return timingsOf(clauses, isOvertaken).map((timing, at) =>
    at < first || at > last || callIn(clauses[at]) === 'eager'
      ? timing
      : { streams: true, isOvertaken: timing.isOvertaken || reads[at], losesRows: losesRows[at] },
  );
}

/** Whether the query has several writes, and the server is known to hold no rows back between them. */
export const streamsWrites = cached((query: Query): boolean => {
  const updates = query.parts.flat().flatMap((clause) => (clause.kind === 'update' ? clause.updates : []));
  return updates.length > 1 && !mayHoldBack(query);
});

const hasSubquery = (expression: Expression): boolean =>
  [...descendants(expression)].some(({ kind }) => kind === 'subquery');

/**
 * Whether the server is known to stream the query just as `timingsOf` says. Elsewhere it may hold rows back, read one
 * ahead, or change the order of its loops.
 */
export const isSure = cached((query: Query): boolean => {
  const streamed = query.parts.map((part) => {
    const timings = timingsOf(part, false);
    return part.flatMap((clause, at) => (timings[at].streams ? [{ clause, ...timings[at] }] : []));
  });
  const isPlain = (steps: (typeof streamed)[number]): boolean =>
    steps.filter(({ clause, isOvertaken }) => clause.kind === 'match' && isOvertaken).length <= 1 &&
    steps.every(({ clause }, at) => {
      if ('items' in clause)
        return !clause.distinct && clause.orderBy.length === 0 && !clause.skip && !clause.limit;
      if (clause.kind === 'unwind') return at === 0;
      return ['match', 'call', 'update'].includes(clause.kind);
    });
  // The list of a FOREACH may be worked out for all rows before the first is written.
  const asksInList = query.parts
    .flat()
    .some((clause) => clause.kind === 'foreach' && hasSubquery(clause.list));
  if (asksInList) return false;
  return streamed.flat().length === 0 || (streamed.every(isPlain) && !query.distinct && !mayHoldBack(query));
});

const READS_ANY_WORD = ['labels', 'keys', 'properties'];

/** False only if the query writes nothing but labels and keys that it never reads. */
function mayHoldBack(query: Query): boolean {
  const clauses = query.parts.flat();
  const updating = clauses.filter(isUpdating);
  if (updating.length === 0) return false;
  if (updating.some(({ kind }) => kind !== 'update')) return true;
  // A returned node has all its labels and properties read.
  const isCount = ({ expression }: { expression: Expression }): boolean =>
    expression.kind === 'function' && expression.name === 'count';
  if (clauses.some((clause) => clause.kind === 'return' && (clause.star || !clause.items.every(isCount))))
    return true;
  const [written, named]: unknown[][] = [[], []];
  for (const part of ownSyntaxOf(query) as Set<Expression | LabelExpression | Update>) {
    if (['index', 'mapProjection', 'any', 'properties'].includes(part.kind)) return true;
    if (part.kind === 'function' && (READS_ANY_WORD.includes(part.name) || part.name.includes('.')))
      return true;
    if (part.kind === 'labels') written.push(...part.labels);
    else if (part.kind === 'property') ('value' in part ? written : named).push(part.key);
    else if (part.kind === 'name') named.push(part.name);
    else if (part.kind === 'map') named.push(...part.entries.map(([key]) => key));
  }
  return (
    [...written, ...named].some((word) => typeof word !== 'string') ||
    written.some((word) => named.includes(word))
  );
}
