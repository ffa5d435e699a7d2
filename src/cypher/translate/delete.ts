/** DELETE and DETACH DELETE. */
import * as r from '../../logic/simplify-roles.js';
import * as s from '../../logic/simplify.js';
import * as t from '../../logic/terms.js';
import type { Concept } from '../../logic/terms.js';
import type { Clause } from '../ast.js';
import { nodesIn } from './columns.js';
import { deleteEdges, removeAnyPairs } from './edges.js';
import type { Frame, Operand } from './frame.js';
import { operandOf } from './truth.js';

export function deleteNodes({ builder }: Frame, nodes: Concept, at?: number): void {
  builder.note({ kind: 'node', name: '', effect: 'remove', at });
  builder.deleteNodes(nodes);
}

/** The first edge of each bundle stays, unless the statement has deleted it. */
function leavesPairsJoined(
  { builder }: Frame,
  operand: Operand,
): operand is Operand & { kind: 'edges'; role: 'spare' } {
  return (
    operand.kind === 'edges' &&
    operand.role === 'spare' &&
    !builder.accesses.some(({ kind, effect }) => kind === 'edge' && effect === 'remove')
  );
}

export function deleteClause(frame: Frame, { targets, detach, span }: Clause & { kind: 'delete' }): void {
  const { builder } = frame;
  const operands = targets.map((target): Operand => operandOf(frame, target));
  for (const operand of operands) {
    if (operand.kind === 'edge') deleteEdges(frame, operand);
    else if (leavesPairsJoined(frame, operand))
      builder.note({ kind: 'edge', name: operand.types[0], effect: 'remove' });
    else if (operand.kind !== 'node' && operand.kind !== 'nodes') {
      builder.approximate('which edges are deleted');
      for (const type of operand.kind === 'edges' ? operand.types : builder.words.all.edge)
        removeAnyPairs(frame, type);
    }
  }
  for (const operand of operands.filter(({ kind }) => kind !== 'edge' && kind !== 'edges')) {
    const nodes = nodesIn(frame, operand);
    if (detach) builder.detached.push(nodes);
    else builder.bare.push({ nodes, span });
    deleteNodes(frame, nodes, operand.kind === 'node' ? operand.column : undefined);
  }
}

/** The server refuses a statement that leaves an edge at a node that it deleted without DETACH. */
export function requireBare({ builder }: Frame): void {
  const edges = r.union(
    [...builder.words.all.edge].flatMap((type) => [t.edge(type), t.inverse(t.edge(type))]),
  );
  const staying = s.not(s.or(builder.detached));
  for (const { nodes, span } of builder.bare) {
    builder.span = span;
    builder.abortIf(t.exists(s.and([nodes, staying, s.some(edges, staying)])));
  }
}
