/** Values that are used as nodes. */
import * as s from '../../logic/simplify.js';
import type { Concept } from '../../logic/terms.js';
import { type Frame, nodeVariable, type Operand } from './frame.js';
import type { Column } from './table.js';

/** The nodes that a value is, or that a list has, over all rows. Where that is not known, an unknown set. */
export function nodesIn({ table, builder }: Frame, operand: Operand): Concept {
  if (operand.kind === 'node') return table.nodes(operand.column);
  builder.approximate('which nodes this is');
  if (operand.kind !== 'nodes') builder.note({ kind: 'node', name: '', effect: 'scan' });
  const candidates = operand.kind === 'nodes' ? operand.nodes : builder.living();
  return s.and([candidates, builder.unknownNodes(), s.everywhere(table.hasRows())]);
}

/** The column of a variable that a pattern uses as a node. Rows in which it is null are dropped. */
export function columnOf(frame: Frame, name: string): Column {
  const { table, scope } = frame;
  const operand = scope.get(name)?.operand ?? { kind: 'unknown' };
  if (operand.kind === 'node') {
    table.dropNulls(operand.column);
    return operand.column;
  }
  table.thin(true);
  const column = table.addDetached(nodesIn(frame, operand));
  table.thin(true);
  scope.set(name, nodeVariable(column));
  return column;
}
