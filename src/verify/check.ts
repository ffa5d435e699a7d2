/** Does this graph satisfy the constraints? */
import { Evaluator } from '../graph/evaluate.js';
import type { Graph, Nodes } from '../graph/graph.js';
import type { Constraint } from '../logic/script.js';
import { type Budget, Interrupted, orInterruption } from '../solver/budget.js';

export type CheckOutcome =
  { readonly kind: 'holds' | 'timeout' } | { readonly kind: 'violated'; readonly failingNodes: Nodes };

export function checkGraph(graph: Graph, constraints: readonly Constraint[], budget: Budget): CheckOutcome[] {
  return constraints.map(({ statement }): CheckOutcome => {
    // One evaluator for each, so that memory holds the node sets of one constraint at a time.
    const now = new Evaluator(graph, budget.charge);
    const outcome = orInterruption((): CheckOutcome =>
      now.holds(statement) ? { kind: 'holds' } : { kind: 'violated', failingNodes: now.offenders(statement) },
    );
    return outcome instanceof Interrupted ? { kind: 'timeout' } : outcome;
  });
}
