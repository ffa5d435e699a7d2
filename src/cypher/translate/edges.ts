/** Adding and deleting edges. A pair stays joined while any of its parallel edges is left. */
import * as r from '../../logic/simplify-roles.js';
import * as s from '../../logic/simplify.js';
import * as t from '../../logic/terms.js';
import type { Role } from '../../logic/terms.js';
import type { EdgeOperand, Frame } from './frame.js';

export interface EdgeSet {
  readonly type: string;
  /** From start to end. */
  readonly pairs: Role;
}

export function addEdges(
  { builder }: Frame,
  { type, pairs }: EdgeSet,
  effect: 'add' | 'ensure' = 'add',
): void {
  builder.note({ kind: 'edge', name: type, effect });
  builder.created.push({
    type,
    pairs: effect === 'add' ? pairs : r.difference(pairs, builder.snapshot(t.edge(type))),
  });
  builder.changeEdge(type, 'add', pairs);
}

/** Any pairs of living nodes, provided that there is a row. */
export function anyPairs({ builder, table }: Frame): Role {
  const living = builder.living();
  return r.restrict(s.and([living, s.everywhere(table.hasRows())]), builder.unknownPairs(), living);
}

/** Those edges may have come from anywhere, such as an earlier row of a loop. */
export function removeAnyPairs(frame: Frame, type: string): void {
  frame.builder.note({ kind: 'edge', name: type, effect: 'read' });
  removePairs(frame, type, anyPairs(frame));
}

/** The pairs that an edge variable joins, by type. `isWhole` if it has every edge that those had when it was matched. */
export function edgesOf(frame: Frame, edge: EdgeOperand): { sets: EdgeSet[]; isWhole: boolean } {
  const table = edge.marker === undefined ? frame.table : frame.table.rowsWith(edge.marker);
  const isWhole = table.edgeFilters === edge.wholeUntil;
  const rows = table.pairs(edge.from, edge.to);
  const sets = edge.ways.map(({ type, backward, present }) => {
    const candidates = r.intersection(rows, present);
    const pairs =
      isWhole || edge.ways.length === 1
        ? candidates
        : r.intersection(candidates, frame.builder.unknownPairs());
    return { type, pairs: backward ? r.inverse(pairs) : pairs };
  });
  return { sets, isWhole };
}

export function deleteEdges(frame: Frame, edge: EdgeOperand, { sets, isWhole } = edgesOf(frame, edge)): void {
  const { builder } = frame;
  if (!isWhole) builder.approximate('whether a parallel edge is left');
  for (const { type, pairs } of sets) {
    const newer = builder.created
      .slice(edge.createdBefore)
      .flatMap((created) => (created.type === type ? [created.pairs] : []));
    const parted = r.difference(pairs, r.union(newer));
    removePairs(
      frame,
      type,
      isWhole ? parted : r.intersection(parted, builder.unknownPairs()),
      edge.createdBefore,
    );
  }
}

/** The first `older` sets of created edges may be among those deleted, so they no longer keep a pair joined for sure. */
export function removePairs({ builder }: Frame, type: string, pairs: Role, older = Infinity): void {
  builder.note({ kind: 'edge', name: type, effect: 'remove' });
  builder.created = builder.created.map((created, index) =>
    index < older && created.type === type
      ? { type, pairs: r.intersection(created.pairs, builder.unknownPairs()) }
      : created,
  );
  builder.changeEdge(type, 'remove', pairs);
}
