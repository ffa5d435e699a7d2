import { slotsOf } from '../../graph/slots.js';
import type { ReadonlyGraph } from '../../graph/readonly-graph.js';
import type { Budget } from '../../solver/budget.js';
import { Alphabet, portOf } from './ports.js';

/** The edges at each node, in flat arrays. Those of node n have the slots from `starts[n]` up to `starts[n + 1]`. */
export interface Incidence {
  readonly alphabet: Alphabet;
  readonly starts: Int32Array;
  readonly ports: Int32Array;
  readonly neighbours: Int32Array;
}

export function incidenceOf(graph: ReadonlyGraph, bidirectional: boolean, budget: Budget): Incidence {
  const alphabet = new Alphabet([...graph.edges.keys()]);
  let size = 0;
  for (const node of graph.nodes) size = Math.max(size, node + 1);
  const { starts, kinds, neighbours } = slotsOf(size, (visit) =>
    alphabet.types.forEach((name, type) => {
      for (const isIncoming of bidirectional ? [false, true] : [false]) {
        const port = portOf(type, isIncoming);
        graph.forEachPair(name, isIncoming, (node, neighbour) => {
          budget.charge(1);
          visit(node, port, neighbour);
        });
      }
    }),
  );
  return { alphabet, starts, ports: kinds, neighbours };
}
