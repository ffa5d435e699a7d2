/** The pairs of a path that tests single edges. */
import type { Concept, Role, TermOf } from '../logic/terms.js';
import type { Edge, Nodes } from './graph.js';
import { KeyedGroups, jointKey } from './groups.js';
import { filter } from './sets.js';
import { passesTest } from './value-tests.js';
import type { ReadonlyGraph, Neighbours } from './readonly-graph.js';

/** Twins are found by grouping, as comparing edges in pairs would be quadratic. `joins` says what other paths mean. */
export function testedNeighbours(
  { name, test, twin }: TermOf<'tested'>,
  graph: ReadonlyGraph,
  joins: (role: Role, edge: Edge) => boolean,
): Neighbours | undefined {
  const single = graph.singleEdges(name);
  const passing = (wanted: Concept, within: Role | undefined): Nodes =>
    filter(single.places, (place) => {
      const { edge, properties } = single.at(place);
      return (
        passesTest(wanted, properties, graph.parameters) && (within === undefined || joins(within, edge))
      );
    });
  const firsts = passing(test, twin?.apart?.[0]);
  if (firsts.size === 0) return undefined;
  if (twin === undefined) return single.neighboursBy(firsts);

  const keyOf = (place: number, side: 0 | 1): string | undefined => {
    const { edge, properties } = single.at(place);
    const key = jointKey(twin.keys, (keys) => properties.get(keys[side]));
    return key === undefined || twin.apart ? key : `${edge.from} ${edge.to} ${key}`;
  };
  const seconds = new KeyedGroups(passing(twin.test, twin.apart?.[1]), (place) => keyOf(place, 1));
  const hasTwin = (first: number): boolean => {
    const alike = seconds.withKey(keyOf(first, 0));
    return alike.size > (alike.has(first) ? 1 : 0);
  };
  return single.neighboursBy(filter(firsts, hasTwin));
}
