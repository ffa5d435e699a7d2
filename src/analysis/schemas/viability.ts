/**
 * Which schema nodes some graph can match, finite or not: the greatest set whose members can meet their conditions
 * with edges to members (Theorem 2). A graph conforms exactly if the tree that it unrolls to does, and in a tree a
 * node shares only one edge with the part above it. So the port of that edge, its *arrival*, is all the context there is.
 */
import { getOrCreate } from '../../logic/collections.js';
import type { Budget } from '../../solver/budget.js';
import { findDegrees } from './degrees.js';
import { type Degrees, opposite, type Port, type SchemaIndex } from './ports.js';
import type { CountCondition } from './schema.js';

/** How to build one node of a graph. */
export interface NodePlan {
  readonly schemaNode: number;
  /** What its edges must satisfy. */
  readonly condition: CountCondition;
  /** Neighbours that have plans of their own. */
  readonly children: readonly { readonly port: Port; readonly plan: NodePlan }[];
  /** Further edges, to any nodes that match. */
  readonly extra: Degrees;
}

interface State {
  readonly node: number;
  readonly arrival: Port | undefined;
  readonly dependents: Set<State>;
  /** Undefined once it is ruled out. */
  extra: Degrees | undefined;
}

export const degreesOf = (ports: readonly (Port | undefined)[]): Map<Port, number> => {
  const degrees = new Map<Port, number>();
  for (const port of ports) if (port !== undefined) degrees.set(port, (degrees.get(port) ?? 0) + 1);
  return degrees;
};

export class Viability {
  private readonly states = new Map<string, State>();
  private readonly queue = new Set<State>();
  private readonly usable = new Map<number, Port[]>();

  constructor(
    readonly index: SchemaIndex,
    private readonly budget: Budget,
  ) {}

  plan(node: number, arrival?: Port): NodePlan | undefined {
    const state = this.state(node, arrival);
    for (const next of this.queue) {
      this.queue.delete(next);
      if (next.extra !== undefined) this.revise(next);
    }
    const { extra } = state;
    return extra && { schemaNode: node, condition: this.index.conditions[node], children: [], extra };
  }

  /** The ports at which a node can have edges. */
  usablePorts(node: number): readonly Port[] {
    return getOrCreate(this.usable, node, () =>
      [...this.index.movesFrom(node)]
        .filter(([port, targets]) => targets.some((target) => this.plan(target, opposite(port))))
        .map(([port]) => port),
    );
  }

  private state(node: number, port: Port | undefined): State {
    this.budget.charge(1);
    const arrival = port !== undefined && this.index.isCountedAt(node, port) ? port : undefined;
    return getOrCreate(this.states, `${node} ${arrival}`, () => {
      const state: State = { node, arrival, dependents: new Set(), extra: new Map() };
      this.queue.add(state);
      return state;
    });
  }

  private revise(state: State): void {
    const { index } = this;
    const isOpen = (target: number, port: Port): boolean => {
      const other = this.state(target, opposite(port));
      other.dependents.add(state);
      return other.extra !== undefined;
    };
    const free = [...index.movesFrom(state.node)]
      .filter(
        ([port, targets]) => index.isCountedAt(state.node, port) && targets.some((to) => isOpen(to, port)),
      )
      .map(([port]) => port);
    const given = degreesOf([state.arrival]);
    state.extra = findDegrees(index.conditions[state.node], given, free, index.alphabet, this.budget);
    if (state.extra === undefined) for (const dependent of state.dependents) this.queue.add(dependent);
  }
}
