/** Does this graph satisfy the constraints? */
import { Evaluator } from '../graph/evaluate.js';
import { arrayOf } from '../graph/sets.js';
import type { ReadonlyGraph } from '../graph/readonly-graph.js';
import { idsInFile } from '../graph/write.js';
import type { Constraint } from '../logic/script.js';
import { type Budget, Interrupted, orInterruption } from '../solver/budget.js';

/** The failing nodes are ids, in the order of the file. */
export type CheckOutcome =
  { readonly kind: 'holds' | 'timeout' } | { readonly kind: 'violated'; readonly failingNodes: string[] };

export function checkGraph(
  graph: ReadonlyGraph,
  constraints: readonly Constraint[],
  budget: Budget,
): CheckOutcome[] {
  const idOf = idsInFile(graph, budget.charge);
  return constraints.map(({ statement }): CheckOutcome => {
    // One evaluator for each, so that memory holds the node sets of one constraint at a time.
    const now = new Evaluator(graph, budget.charge);
    const outcome = orInterruption((): CheckOutcome => {
      if (now.holds(statement)) return { kind: 'holds' };
      return { kind: 'violated', failingNodes: [...arrayOf(now.offenders(statement)).sort()].map(idOf) };
    });
    return outcome instanceof Interrupted ? { kind: 'timeout' } : outcome;
  });
}
