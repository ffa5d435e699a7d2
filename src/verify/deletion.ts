/** Before a run every name denotes a node. These describe the graphs in which some no longer do. */
import { parameterName } from '../logic/names.js';
import { Regression } from '../logic/regress.js';
import type { Constraint, Span, Step } from '../logic/script.js';
import { type Concept, label } from '../logic/terms.js';

// No file can write this label, so nothing constrains it.
const DELETED = label(parameterName('deleted'));

export const deleteAnyNodes = (span: Span, nodes: Concept = DELETED): Step => ({
  kind: 'delete',
  nodes,
  span,
});

/** What each constraint says of a graph from which `deleteAnyNodes` is still to be run. */
export function afterDeletion(constraints: readonly Constraint[], nodes?: Concept): Constraint[] {
  const { after } = new Regression({
    steps: constraints.slice(0, 1).map(({ span }) => deleteAnyNodes(span, nodes)),
  });
  return constraints.map((constraint) => ({ ...constraint, statement: after(constraint.statement) }));
}
