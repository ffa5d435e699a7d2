/** Translates clauses in order. Between two points at which the server gathers all rows, the rows take turns. */
import type { Clause } from '../parse/ast.js';
import { aggregatesIn, returnsColumns } from '../parse/children.js';
import { type Syntax, syntaxIn } from '../parse/walk.js';
import { quirksOf } from '../server/planner/quirks.js';
import { gathers, isSure } from '../server/planner/schedule.js';
import { hasUnion, overlookedIn, scansThatLoseRows } from '../server/planner/unseen.js';
import { behaviourOf } from '../server/procedures/catalog.js';
import { forEach, riskOfDeleted, subquery } from './bodies.js';
import type { Builder } from './builder.js';
import { truthOf } from './conditions.js';
import { create, merge } from './creating.js';
import { entering } from './early-tests.js';
import { valueOf } from './expressions.js';
import type { Frame, Scope } from './operand.js';
import { call } from './procedures.js';
import { project } from './projection.js';
import { Reader } from './reader.js';
import { eachOf, loadCsv, match } from './reading.js';
import type { Stage } from './stage.js';
import { remove, update } from './updating.js';

/** Whether its writes are made in the caller's transaction, when its row comes to it. */
function isInStep(call: Clause & { kind: 'call' }): boolean {
  const behaviour = behaviourOf(call);
  const inner = syntaxIn(call.nested).some((part) => part.kind === 'call');
  return (
    !inner &&
    (behaviour.kind === 'branches' ||
      (behaviour.kind === 'query' && !behaviour.commits && !behaviour.isEager))
  );
}

function mayCommit(part: Syntax): boolean {
  const behaviour = part.kind === 'call' ? behaviourOf(part) : undefined;
  if (behaviour?.kind === 'query') return behaviour.commits;
  return behaviour !== undefined && !['reads', 'branches', 'mergeNodes'].includes(behaviour.kind);
}

const commitsInside = (part: Syntax): boolean =>
  mayCommit(part) || ('batches' in part && part.batches !== undefined);

/**
 * Whether the clauses surely ask for every row. A write does, and so does the end of a whole statement. A LIMIT before
 * that need not, nor a condition that the planner finds to be false.
 */
function takesAllRows(clauses: readonly Clause[], isWhole: boolean): boolean {
  const end = clauses.findIndex(({ kind }) =>
    ['create', 'merge', 'update', 'delete', 'foreach'].includes(kind),
  );
  const isPlain = (clause: Clause): boolean =>
    clause.kind === 'with' || clause.kind === 'return'
      ? clause.limit === undefined && clause.where === undefined
      : clause.kind === 'call' && clause.where === undefined;
  return end < 0 ? isWhole && clauses.every(isPlain) : clauses.slice(0, end).every(isPlain);
}

export class ClauseTranslator implements Stage {
  constructor(readonly builder: Builder) {}

  reader(frame: Frame): Reader {
    return Reader.of(this.builder, { value: valueOf, truth: truthOf }, frame);
  }

  run(first: Frame, clauses: readonly Clause[]): Frame {
    const { builder } = this;
    const { span } = builder;
    const isWhole = builder.regions.length === 0;
    const isStreamed = isWhole && isSure({ parts: [clauses], distinct: false });
    const { isExpansion } = builder;
    const isExhausted = (clause: Clause): boolean =>
      isExpansion || takesAllRows(clauses.slice(clauses.indexOf(clause) + 1), isWhole);
    let frame = first;
    for (const segment of this.segmentsOf(clauses)) {
      const exposesReads = segment.length > 1 && this.escapesPlanner(segment, frame.scope);
      const given = { syntax: segment[0], exposesReads, isScanning: exposesReads, thread: undefined };
      builder.within(given, (region) => {
        for (const clause of segment) {
          builder.span = clause.span;
          frame = entering(frame, clauses.slice(clauses.indexOf(clause)));
          const quirks = quirksOf(clauses)[clauses.indexOf(clause)];
          builder.opaque.push(...quirks.filter(({ arises }) => arises(frame.scope, frame.imported)));
          // A subquery may pass on its first rows while it still writes for others.
          const isStillWriting =
            clause !== segment.at(-1) && clause.kind === 'subquery' && returnsColumns(clause.query);
          region.thread = isStillWriting ? undefined : frame.table.keys;
          const [{ keys }, count] = [frame.table, builder.history.writes.length];
          if (clause.kind === 'call' || gathers(clause)) region.turns = undefined;
          frame =
            clause.kind === 'call'
              ? call(this, frame, clause, isExhausted(clause))
              : this.clause(frame, clause, clauses[clauses.indexOf(clause) - 1]);
          if (clause.kind === 'call' && isStreamed && isInStep(clause))
            region.turns = builder.turnsAt(clause, 'started', keys, count, builder.history.writes.length);
        }
      });
    }
    // The server cannot send a node or an edge that an inner transaction has deleted.
    if (isWhole && clauses.at(-1)?.kind === 'return' && syntaxIn(clauses).some(commitsInside))
      riskOfDeleted(this.reader(frame), frame.scope);
    builder.span = span;
    return frame;
  }

  /**
   * The planner keeps reads and writes apart, except at the gaps that server/planner/unseen.ts describes. It also knows
   * nothing of what a procedure does, and does not count a subquery inside a write as a read.
   */
  private escapesPlanner(segment: readonly Clause[], scope: Scope): boolean {
    const parts = syntaxIn(segment);
    const readsInWrite = (part: Syntax): boolean =>
      ['update', 'merge', 'foreach'].includes(part.kind) && syntaxIn(part).some((inner) => 'mode' in inner);
    return (
      parts.some((part) => (part.kind === 'call' && this.touchesGraph(part)) || readsInWrite(part)) ||
      segment.some(hasUnion) ||
      overlookedIn(segment).length > 0 ||
      scansThatLoseRows(segment).some(({ nodes }) => !nodes.some(({ variable = '' }) => scope.has(variable)))
    );
  }

  /** Whether it writes, or gives rows that may depend on what the clauses around it write. */
  private touchesGraph(clause: Clause & { kind: 'call' }): boolean {
    const declared = this.builder.setting.procedures.get(clause.name.toLowerCase());
    if (declared !== undefined) return declared.length > 0;
    const behaviour = behaviourOf(clause);
    return behaviour.kind !== 'reads' || !behaviour.isVoid;
  }

  /** With an index, the server can sort and group rows as they come, so only an aggregate of all rows gathers them. */
  private segmentsOf(clauses: readonly Clause[]): Clause[][] {
    const segments: Clause[][] = [[]];
    for (const clause of clauses) {
      const behaviour =
        clause.kind === 'call' && !this.builder.setting.procedures.has(clause.name.toLowerCase())
          ? behaviourOf(clause)
          : undefined;
      // A row keeps the properties that it has read, past any gathering, and so misses what a procedure commits.
      const mayBeStale = (): boolean => syntaxIn(segments[segments.length - 1]).some(mayCommit);
      const isEager =
        (behaviour?.kind === 'mergeNodes' || (behaviour?.kind === 'query' && behaviour.isEager)) &&
        !mayBeStale();
      const isWhole =
        (clause.kind === 'with' || clause.kind === 'return') &&
        !clause.star &&
        clause.items.length > 0 &&
        clause.items.every(({ expression }) => aggregatesIn(expression).length > 0);
      if (isEager) segments.push([]);
      segments[segments.length - 1].push(clause);
      if (isEager || isWhole) segments.push([]);
    }
    return segments.filter((segment) => segment.length > 0);
  }

  private clause(
    frame: Frame,
    clause: Exclude<Clause, { kind: 'call' }>,
    previous: Clause | undefined,
  ): Frame {
    switch (clause.kind) {
      case 'match':
        return match(this, frame, clause, previous?.kind === 'match');
      case 'unwind':
        return eachOf(this, frame, clause);
      case 'loadCsv':
        return loadCsv(this, frame, clause);
      case 'with':
      case 'return':
        return project(this, frame, clause);
      case 'create':
        return create(this, frame, clause);
      case 'merge':
        return merge(this, frame, clause);
      case 'update':
        update(this, frame, clause.updates);
        return frame;
      case 'delete':
        remove(this, frame, clause);
        return frame;
      case 'foreach':
        forEach(this, frame, clause);
        return frame;
      case 'subquery':
        return subquery(this, frame, clause);
    }
  }
}
