/** The property values of a graph with a fixed number of nodes, as propositional variables. */
import type { Graph } from '../../graph/graph.js';
import { range } from '../../logic/collections.js';
import type { Term, TermOf } from '../../logic/terms.js';
import type { ValueTest } from '../../logic/traverse.js';
import type { Circuit } from '../sat/circuit.js';
import type { SatLiteral } from '../sat/literal.js';
import { type Cell, Cells } from '../values/cells.js';
import { domainOf } from '../values/domain.js';
import { groupKeys } from '../values/key-groups.js';

export class GroundValues {
  private readonly cells: Cells;
  /** By key and node. */
  private readonly byKey = new Map<string, Cell[]>();

  constructor(circuit: Circuit, terms: Iterable<Term>, size: number) {
    this.cells = new Cells(circuit);
    for (const group of new Set(groupKeys(terms).values())) {
      const count = group.keys.size * (group.shared ? size : 1);
      let earlier = 0;
      const cell = (): Cell =>
        this.cells.add(domainOf(group, count, circuit.solver.budget, group.shared ? ++earlier : count));
      for (const key of group.keys) this.byKey.set(key, range(size).map(cell));
    }
  }

  get preferences(): SatLiteral[] {
    return this.cells.preferences;
  }

  passing(test: ValueTest): SatLiteral[] {
    return this.cellsOf(test.key).map((_, node) =>
      this.cells.passing(test, (key) => this.cellsOf(key)[node]),
    );
  }

  agreeing({ startKey, endKey }: TermOf<'same'>): SatLiteral[][] {
    return this.cellsOf(startKey).map((start) =>
      this.cellsOf(endKey).map((end) => this.cells.related(start, '=', end)),
    );
  }

  writeTo(graph: Graph): void {
    for (const [key, cells] of this.byKey)
      cells.forEach((cell, node) => graph.setProperty(node, key, this.cells.valueOf(cell)));
  }

  private cellsOf(key: string): Cell[] {
    return this.byKey.get(key) ?? [];
  }
}
