/** The value of one property in the middle of a run, described in terms of the graph before it. */
import { EMPTY, intersect, type NodeSet, oldNodes, subtract, unite } from './node-sets.js';
import { MIRRORED, type Comparator, relates } from './order.js';
import { oldPairs, type PairSet, product, restrict, unitePairs } from './pair-sets.js';
import { memoize } from './recursion.js';
import * as s from './simplify.js';
import { ANY, type Comparand, compared, type Concept, NONE, property, same } from './terms.js';
import { keysOf, type ValueTest } from './traverse.js';
import { isNumber, type Literal, passes } from './values.js';

/** Where a value comes from: a key of the same node or edge before the run, or the script. */
export type ValueOrigin =
  | { readonly kind: 'initial'; readonly key: string }
  | { readonly kind: 'constant'; readonly value?: Literal };

export type PropertyHistory =
  | ValueOrigin
  | {
      readonly kind: 'assigned';
      readonly nodes: NodeSet;
      readonly value: PropertyHistory;
      readonly otherwise: PropertyHistory;
    };

/** The nodes that `select` picks for the origin that their value has. */
function selectByOrigin(history: PropertyHistory, select: (origin: ValueOrigin) => NodeSet): NodeSet {
  const selected = memoize((current: PropertyHistory): NodeSet => {
    if (current.kind !== 'assigned') return select(current);
    const { nodes, value, otherwise } = current;
    return unite([intersect([nodes, selected(value)]), subtract(selected(otherwise), nodes)]);
  });
  return selected(history);
}

/** A plain test where there is one for it. */
export function comparison(key: string, relation: Comparator, other: Comparand): Concept {
  if (other.kind !== 'value' || typeof other.value === 'object') return compared(key, relation, other);
  const { value } = other;
  if (relation === '=') return property(key, { kind: 'oneOf', values: [value] });
  return isNumber(value)
    ? property(key, { kind: 'compare', operator: relation, bound: value })
    : compared(key, relation, other);
}

/** What the test asks of a node or edge before the run, if its keys have these origins. `ANY` or `NONE` if nothing. */
export function testBefore(test: ValueTest, originOf: (key: string) => ValueOrigin): Concept {
  const origin = originOf(test.key);
  if (test.kind === 'property')
    return origin.kind === 'initial'
      ? property(origin.key, test.test)
      : passes(test.test, origin.value)
        ? ANY
        : NONE;
  const comparandOf = (from: ValueOrigin): Comparand | undefined => {
    if (from.kind === 'initial') return { kind: 'key', name: from.key };
    return from.value === undefined ? undefined : { kind: 'value', value: from.value };
  };
  const { relation, other } = test;
  const [left, right] = [
    comparandOf(origin),
    other.kind === 'key' ? comparandOf(originOf(other.name)) : other,
  ];
  if (left === undefined || right === undefined) return NONE;
  if (left.kind === 'key') return comparison(left.name, relation, right);
  if (right.kind === 'key') return comparison(right.name, MIRRORED[relation], left);
  if (left.kind === 'value' && right.kind === 'value')
    return relates(left.value, relation, right.value) ? ANY : NONE;
  throw new Error('a comparison with a parameter cannot be regressed');
}

export function nodesPassing(
  test: ValueTest,
  historyOf: (key: string) => PropertyHistory,
  alive: NodeSet,
): NodeSet {
  const [first, second = first] = keysOf(test);
  const given = (one: ValueOrigin, other: ValueOrigin): NodeSet => {
    const nodes = testBefore(test, (key) => (key === first ? one : other));
    // A created node has no value from before the run, and so fails every test of one.
    return nodes === ANY ? alive : oldNodes(nodes);
  };
  const passing = selectByOrigin(historyOf(first), (one) =>
    second === first ? given(one, one) : selectByOrigin(historyOf(second), (other) => given(one, other)),
  );
  return intersect([passing, alive]);
}

/** The old nodes whose value is not the one that they had. All values that do not equal themselves count as one. */
export function nodesChanging(key: string, history: PropertyHistory): Concept {
  const has = (name: string): Concept => property(name, { kind: 'present' });
  const equals = (one: string, name: string): Concept => compared(one, '=', { kind: 'key', name });
  const isOdd = (name: string): Concept => s.and([has(name), s.not(equals(name, name))]);
  const unchanged = (origin: ValueOrigin): Concept => {
    if (origin.kind === 'constant')
      return origin.value === undefined
        ? s.not(has(key))
        : property(key, { kind: 'oneOf', values: [origin.value] });
    if (origin.key === key) return ANY;
    const both = [key, origin.key];
    return s.or([equals(key, origin.key), s.not(s.or(both.map(has))), s.and(both.map(isOdd))]);
  };
  return selectByOrigin(history, (origin) => oldNodes(s.not(unchanged(origin)))).old;
}

function originsOf(history: PropertyHistory): ValueOrigin[] {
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
      const kept = (origin: ValueOrigin): NodeSet =>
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
    const test = property('', { kind: 'oneOf', values: [value] }) as ValueTest;
    return product(
      nodesPassing(test, () => start, alive),
      nodesPassing(test, () => end, alive),
    );
  });
  return unitePairs([...bothKept, ...bothConstant]);
}
