/** The pairs of a path that tests single edges. */
import { append } from '../logic/collections.js';
import type { Concept, Role, TermOf } from '../logic/terms.js';
import { equalityKey } from '../logic/values.js';
import type { Edge, Graph } from './graph.js';
import { passesTest } from './value-tests.js';

/** Twins are found by grouping, as comparing edges in pairs would be quadratic. `joins` says what other paths mean. */
export function testedEdges(
  { name, test, twin }: TermOf<'tested'>,
  graph: Graph,
  joins: (role: Role, edge: Edge) => boolean,
): Edge[] {
  const single = graph
    .edgesOf(name)
    .flatMap((edge) => graph.parallelEdges(edge).map((properties) => ({ edge, properties })));
  type Single = (typeof single)[number];
  const passing = (wanted: Concept, within: Role | undefined): Single[] =>
    single.filter(
      ({ edge, properties }) =>
        passesTest(wanted, properties, graph.parameters) && (within === undefined || joins(within, edge)),
    );
  const firsts = passing(test, twin?.apart?.[0]);
  if (twin === undefined) return firsts.map(({ edge }) => edge);

  const groupOf = ({ edge, properties }: Single, side: 0 | 1): string | undefined => {
    const values = twin.keys.map((keys) => equalityKey(properties.get(keys[side])));
    return values.includes(undefined)
      ? undefined
      : `${twin.apart ? '' : `${edge.from} ${edge.to}`} ${values.join()}`;
  };
  const groups = new Map<string | undefined, Single[]>();
  for (const second of passing(twin.test, twin.apart?.[1])) append(groups, groupOf(second, 1), second);
  groups.delete(undefined);
  return firsts.flatMap((first) =>
    groups.get(groupOf(first, 0))?.some((other) => other !== first) ? first.edge : [],
  );
}
