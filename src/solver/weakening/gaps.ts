/** Where a model of the abstraction disagrees with the definitions of its hidden symbols. */
import type { Evaluator } from '../../graph/evaluate.js';
import type { Graph } from '../../graph/graph.js';
import { subtract } from '../../graph/sets.js';
import type { Concept, Term } from '../../logic/terms.js';
import { childOccurrences, type Occurrence } from '../../logic/traverse.js';
import { type Abstraction, type HiddenSymbol, isHiddenEdge } from './abstraction.js';

export interface HiddenUse {
  readonly hidden: HiddenSymbol;
  readonly positive: boolean;
}

/** A positive use claims too much here, and a negative one too little. */
export interface Gap extends HiddenUse {
  /** One node for a label, two for an edge. */
  readonly nodes: readonly number[];
}

/** The hidden symbols in abstracted concepts and in their definitions, with each polarity that they have. */
export function hiddenUses(abstraction: Abstraction, roots: Iterable<Concept>): HiddenUse[] {
  const uses: HiddenUse[] = [];
  const [positives, negatives] = [new Set<Term>(), new Set<Term>()];
  const occurrences = [...roots].map((term): Occurrence => ({ term, positive: true }));
  for (const { term, positive } of occurrences) {
    const seen = positive ? positives : negatives;
    if (seen.has(term)) continue;
    seen.add(term);
    const hidden = abstraction.hidden.get(term);
    if (hidden !== undefined) uses.push({ hidden, positive });
    for (const child of childOccurrences({ term: hidden?.definition ?? term, positive }))
      occurrences.push(child);
  }
  return uses;
}

export function findGaps(uses: readonly HiddenUse[], graph: Graph, now: Evaluator): Gap[] {
  return uses.flatMap((use): Gap[] => {
    const { hidden, positive } = use;
    const differences = <Sort>(
      claimed: Sort,
      real: Sort,
      evaluate: (term: Sort) => ReadonlySet<number>,
    ): number[] => [
      ...(positive
        ? subtract(evaluate(claimed), evaluate(real))
        : subtract(evaluate(real), evaluate(claimed))),
    ];
    if (!isHiddenEdge(hidden)) {
      return differences<Concept>(hidden.symbol, hidden.definition, now.nodes).map((node) => ({
        ...use,
        nodes: [node],
      }));
    }
    return [...graph.nodes].flatMap((from) =>
      differences(hidden.symbol, hidden.definition, (role) => now.successors(role, from)).map((to) => ({
        ...use,
        nodes: [from, to],
      })),
    );
  });
}
