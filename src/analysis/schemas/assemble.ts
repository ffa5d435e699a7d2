/**
 * Builds a finite graph from a plan, reusing nodes wherever their conditions allow it. Without counts on incoming
 * edges a node takes any number of them, so this ends. With such counts it may not, and there may be no such graph.
 */
import { Graph } from '../../graph/graph.js';
import { append } from '../../logic/collections.js';
import type { Budget } from '../../solver/budget.js';
import { opposite, type Port } from './ports.js';
import { holds } from './schema.js';
import { degreesOf, type NodePlan, type Viability } from './viability.js';

export const MAX_EDGES = 200_000;
/** Turned-down reuses, after which the graph is taken to grow without end. */
const MAX_REFUSALS = 200_000;

interface Part {
  readonly node: number;
  readonly plan: NodePlan;
  /** With the edges that are still `owed`. */
  readonly degrees: Map<Port, number>;
  readonly owed: Map<Port, number>;
}

/** Its root is node 0. Undefined if it gets too large. */
export function assemble(plan: NodePlan, viability: Viability, budget: Budget): Graph | undefined {
  return new Assembly(viability, budget).run(plan);
}

const add = (degrees: Map<Port, number>, port: Port, change: number): unknown =>
  degrees.set(port, (degrees.get(port) ?? 0) + change);

const size = ({ extra }: NodePlan): number => [...extra.values()].reduce((sum, count) => sum + count, 0);

class Assembly {
  private readonly graph = new Graph();
  private readonly parts: Part[] = [];
  private readonly bySchemaNode = new Map<number, Part[]>();
  /** Those that the plans ask for, built or not. */
  private edges = 0;
  private refusals = 0;

  constructor(
    private readonly viability: Viability,
    private readonly budget: Budget,
  ) {}

  run(root: NodePlan): Graph | undefined {
    this.create(root);
    for (const part of this.parts) {
      for (const { port, plan } of part.plan.children)
        this.link(part, port, this.create(plan, opposite(port)));
      if (this.isTooLarge) return undefined;
    }
    for (const part of this.parts) {
      for (const port of part.owed.keys()) this.supply(part, port);
      if (this.isTooLarge) return undefined;
    }
    return this.graph;
  }

  private get isTooLarge(): boolean {
    return this.edges > MAX_EDGES || this.refusals > MAX_REFUSALS;
  }

  private create(plan: NodePlan, arrival?: Port): Part {
    const degrees = degreesOf([arrival, ...plan.children.map(({ port }) => port)]);
    for (const [port, count] of plan.extra) add(degrees, port, count);
    const part = { node: this.graph.addNode(), plan, degrees, owed: new Map(plan.extra) };
    this.edges += plan.children.length + size(plan);
    this.parts.push(part);
    append(this.bySchemaNode, plan.schemaNode, part);
    return part;
  }

  private link(part: Part, port: Port, other: Part): void {
    this.budget.charge(10);
    this.graph.addEdge(this.viability.index.alphabet.edge(part.node, port, other.node));
  }

  /** Edges go first to nodes that are owed one, then to those that can bear one more, and last to new nodes. */
  private supply(part: Part, port: Port): void {
    const { index } = this.viability;
    const back = opposite(port);
    const targets = index.targets(part.plan.schemaNode, port);
    const isOwed = ({ owed }: Part, at: Port): boolean => (owed.get(at) ?? 0) > 0;
    const connect = (other: Part): void => {
      this.link(part, port, other);
      add(part.owed, port, -1);
    };
    for (const onlyOwed of [true, false]) {
      for (const target of targets) {
        if (onlyOwed && !index.isCountedAt(target, back)) continue;
        for (const other of this.bySchemaNode.get(target) ?? []) {
          if (!isOwed(part, port)) return;
          if (this.graph.hasEdge(index.alphabet.edge(part.node, port, other.node))) continue;
          if (!(onlyOwed ? isOwed(other, back) : this.canBear(other, back))) this.refusals++;
          else {
            add(onlyOwed ? other.owed : other.degrees, back, onlyOwed ? -1 : 1);
            connect(other);
          }
        }
      }
    }
    const plans = targets.flatMap((target) => this.viability.plan(target, back) ?? []);
    const [smallest] = plans.sort((one, other) => size(one) - size(other));
    while (isOwed(part, port) && !this.isTooLarge) connect(this.create(smallest, back));
  }

  private canBear({ plan, degrees }: Part, port: Port): boolean {
    const { alphabet } = this.viability.index;
    this.budget.charge(10);
    return holds(
      plan.condition,
      (count) => alphabet.total(count, degrees) + Number(alphabet.isCounted(count, port)),
    );
  }
}
