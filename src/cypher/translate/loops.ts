/**
 * A body that runs once for each row. If no row can see or undo another's work, that is the same as running each
 * of its clauses on all rows at once. Otherwise all that is known is which words it can write.
 */
import * as s from '../../logic/simplify.js';
import { ANY, type Concept, label } from '../../logic/terms.js';
import type { Access } from './builder.js';
import { deleteNodes } from './delete.js';
import { addEdges, anyPairs, removeAnyPairs } from './edges.js';
import { branchOf, type Frame, UNKNOWN } from './frame.js';
import { assign, changeLabels } from './updates.js';

const isWrite = ({ effect }: Access): boolean => effect !== 'read' && effect !== 'probe' && effect !== 'scan';

function conflict(write: Access, other: Access, isKey: (column: number) => boolean): boolean {
  if (write.kind === 'node' && write.effect === 'remove' && other.kind !== 'node' && !isWrite(other))
    return write.at === undefined || write.at !== other.at || !isKey(write.at);
  if (write === other || write.kind !== other.kind || write.name !== other.name) return false;
  if (write.owner !== undefined && write.owner === other.owner) return false;
  if (write.kind === 'node') return !isWrite(other) && (write.effect === 'remove' || other.effect === 'scan');
  // An edge that CREATE adds is never one that another row deletes.
  if (write.kind === 'edge')
    return !isWrite(other) || (write.effect === 'remove' && other.effect === 'ensure');
  if (write.at !== undefined && write.at === other.at && isKey(write.at)) return false;
  return write.effect !== other.effect || write.effect === 'set';
}

/**
 * Returns the body's frame, or undefined if its rows can see each other. `streamed` are the reads of a query that
 * may still be giving rows while the body runs.
 */
export function forEachRow(
  frame: Frame,
  body: (inner: Frame) => void,
  { streamed = [], isConcurrent = false }: { streamed?: readonly Access[]; isConcurrent?: boolean } = {},
): Frame | undefined {
  const { builder, table } = frame;
  const inner: Frame = { ...branchOf(frame), outer: table.isSingle ? frame.outer : table.clone() };
  const undo = builder.checkpoint();
  const [start, firstId] = [builder.accesses.length, builder.newId()];
  body(inner);
  if (table.isSingle) return inner;

  // MERGE does not see what a batch beside it has not committed.
  const accesses = builder.accesses
    .slice(start)
    .map((access) => (isConcurrent && access.kind !== 'edge' ? { ...access, owner: undefined } : access));
  // A column that the body itself creates has a node of its own in each row.
  const isKey = (column: number): boolean =>
    table.keys.has(column) || (builder.createdColumns.has(column) && column > firstId);
  const isOneColumn =
    table.columnsAfter(0).length === 1 &&
    table.optionals.length === 0 &&
    [...frame.scope.values()].every(({ operand }) => operand.kind === 'node');
  const disturbs = (write: Access, read: Access): boolean =>
    write.effect === 'remove' && write.kind !== 'label'
      ? read.effect === 'probe' && conflict(write, read, isKey)
      : conflict(
          write,
          read,
          (column) =>
            table.keys.has(column) ||
            (isOneColumn &&
              !accesses.some((other) => other.name === write.name && other.effect !== write.effect)),
        );
  const writes = accesses.filter(isWrite);
  if (
    !writes.some(
      (write) =>
        accesses.some((other) => conflict(write, other, isKey)) ||
        streamed.some((read) => disturbs(write, read)),
    )
  )
    return inner;
  undo();
  anyWrites(frame, writes, streamed.length === 0);
  return undefined;
}

/** A procedure with transactions of its own does not see what its caller has written and not committed. */
export const runsOnceOnCommittedData = ({ builder, table, outer }: Frame): boolean =>
  table.isSingle && outer === undefined && !builder.isInTransaction && !builder.accesses.some(isWrite);

/** Replaces what the body does by any writes to the words that it writes. */
export function asAnyWrites(frame: Frame, body: (inner: Frame) => void): void {
  const { builder } = frame;
  const inner = branchOf(frame);
  const undo = builder.checkpoint();
  const start = builder.accesses.length;
  body(inner);
  undo();
  anyWrites(frame, builder.accesses.slice(start).filter(isWrite), true);
}

/** With `isPlaced`, a write to a column of the frame's own table goes only to the nodes of that column. */
export function anyWrites(frame: Frame, writes: readonly Access[], isPlaced: boolean): void {
  const { builder, table } = frame;
  builder.approximate('what is written here, but for its labels, types and keys');
  builder.note({ kind: 'node', name: '', effect: 'scan' });
  const hasRows = s.everywhere(table.hasRows());
  if (writes.some(({ kind, effect }) => kind === 'node' && effect === 'add')) builder.createNodes();
  const matchedLabel = (column = -1): Concept => {
    const name = builder.matchedLabels.get(column);
    const changes = (access: Access): boolean =>
      isWrite(access) && access.kind === 'label' && access.name === name;
    return name === undefined || [...builder.accesses, ...writes].some(changes) ? ANY : label(name);
  };
  const someNodes = ({ at }: Access): Concept =>
    s.and([
      isPlaced && at !== undefined && table.has(at)
        ? table.nodes(at)
        : s.and([builder.living(), hasRows, matchedLabel(at)]),
      builder.unknownNodes(),
    ]);

  const distinct = [
    ...new Map(
      writes.map((write) => [[write.kind, write.name, write.effect, write.at].join(), write]),
    ).values(),
  ];
  // Additions come first and removals last, so that every outcome is possible.
  for (const write of distinct.sort(
    (a, b) => Number(a.effect === 'remove') - Number(b.effect === 'remove'),
  )) {
    const { kind, name, effect } = write;
    if (kind === 'label')
      changeLabels(frame, { nodes: someNodes(write) }, [name], effect === 'add' ? 'add' : 'remove');
    else if (kind === 'key') assign(frame, { nodes: someNodes(write) }, name, UNKNOWN);
    else if (kind === 'edge' && effect === 'remove') removeAnyPairs(frame, name);
    else if (kind === 'edge') addEdges(frame, { type: name, pairs: anyPairs(frame) });
  }
  for (const write of distinct) {
    if (write.kind !== 'node' || write.effect !== 'remove') continue;
    const nodes = someNodes(write);
    builder.detached.push(nodes);
    deleteNodes(frame, nodes);
  }
}
