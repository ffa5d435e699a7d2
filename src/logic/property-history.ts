/** The value of one property in the middle of a run, described in terms of the graph before it. */
import { EMPTY, intersect, type NodeSet, oldNodes, subtract, unite } from './node-sets.js';
import { oldPairs, type PairSet, product, restrict, unitePairs } from './pair-sets.js';
import { memoize } from './recursion.js';
import { ANY, property, same } from './terms.js';
import { type Literal, passes, type PropertyTest } from './values.js';

type Origin =
  | { readonly kind: 'initial'; readonly key: string }
  | { readonly kind: 'constant'; readonly value?: Literal };

export type PropertyHistory =
  | Origin
  | {
      readonly kind: 'assigned';
      readonly nodes: NodeSet;
      readonly value: PropertyHistory;
      readonly otherwise: PropertyHistory;
    };

/** The nodes that `select` picks for the origin that their value has. */
function selectByOrigin(history: PropertyHistory, select: (origin: Origin) => NodeSet): NodeSet {
  const selected = memoize((current: PropertyHistory): NodeSet => {
    if (current.kind !== 'assigned') return select(current);
    const { nodes, value, otherwise } = current;
    return unite([intersect([nodes, selected(value)]), subtract(selected(otherwise), nodes)]);
  });
  return selected(history);
}

export function nodesPassing(history: PropertyHistory, test: PropertyTest, alive: NodeSet): NodeSet {
  const passing = selectByOrigin(history, (origin) => {
    if (origin.kind === 'initial') return oldNodes(property(origin.key, test));
    return passes(test, origin.value) ? alive : EMPTY;
  });
  return intersect([passing, alive]);
}

function originsOf(history: PropertyHistory): Origin[] {
  const seen = new Set([history]);
  for (const current of seen) if (current.kind === 'assigned') seen.add(current.value).add(current.otherwise);
  return [...seen].filter((current) => current.kind !== 'assigned');
}

/** Two values are equal if both were there before the run and were equal then, or if both equal a constant. */
export function pairsAgreeing(start: PropertyHistory, end: PropertyHistory, alive: NodeSet): PairSet {
  const keptValues = (history: PropertyHistory): { key: string; nodes: NodeSet }[] => {
    const keys = new Set(
      originsOf(history).flatMap((origin) => (origin.kind === 'initial' ? [origin.key] : [])),
    );
    return [...keys].map((key) => {
      const kept = (origin: Origin): NodeSet =>
        origin.kind === 'initial' && origin.key === key ? oldNodes(ANY) : EMPTY;
      return { key, nodes: intersect([selectByOrigin(history, kept), alive]) };
    });
  };
  const keptAtEnd = keptValues(end);
  const bothKept = keptValues(start).flatMap((from) =>
    keptAtEnd.map((to) => restrict(from.nodes, oldPairs(same(from.key, to.key)), to.nodes)),
  );
  const constants = new Set(
    [start, end]
      .flatMap(originsOf)
      .flatMap((origin) => (origin.kind === 'constant' ? (origin.value ?? []) : [])),
  );
  const bothConstant = [...constants].map((value) => {
    const test: PropertyTest = { kind: 'oneOf', values: [value] };
    return product(nodesPassing(start, test, alive), nodesPassing(end, test, alive));
  });
  return unitePairs([...bothKept, ...bothConstant]);
}
