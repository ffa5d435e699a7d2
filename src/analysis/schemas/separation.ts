/**
 * Looks for a tree that matches a node of the old schema and none of a set of *rivals* in the new one. A mismatch
 * shows at a finite depth, so this is a least fixed point, computed for the goals that the first one leads to.
 *
 * On its own, a search beats each rival with a tree of its own. That is the simulation of section 3.3: polynomial,
 * and a proof where it finds nothing, but its plans may be wrong where an edge has several rivals. Given such a
 * search as its `filter`, it beats all rivals with one tree, which is exact.
 */
import { getOrCreate } from '../../logic/collections.js';
import { type Budget, Interrupted } from '../../solver/budget.js';
import { findDegrees } from './degrees.js';
import { opposite, type Port, type SchemaIndex } from './ports.js';
import { type CountCondition, negated } from './schema.js';
import { degreesOf, type NodePlan, type Viability } from './viability.js';

const MAX_GOALS = 2_000_000;

interface Goal {
  readonly node: number;
  readonly rivals: readonly number[];
  readonly arrival: Port | undefined;
  readonly dependents: Set<Goal>;
  plan?: NodePlan;
}

/** A neighbour that matches `node` and none of the rivals. */
interface Child {
  readonly port: Port;
  readonly node: number;
  readonly rivals: readonly number[];
}

/** The first `beaten` rivals fail, by a broken condition or by a child. */
interface Attempt {
  readonly beaten: number;
  readonly broken: readonly CountCondition[];
  readonly children: readonly Child[];
}

export class Separation {
  private readonly goals = new Map<string, Goal>();
  private readonly queue = new Set<Goal>();

  constructor(
    private readonly old: Viability,
    private readonly next: SchemaIndex,
    private readonly budget: Budget,
    private readonly filter?: Separation,
  ) {}

  find(node: number, rival: number, arrival?: Port): NodePlan | undefined {
    const wanted = this.goal(node, [rival], arrival);
    for (const goal of this.queue) {
      if (wanted.plan !== undefined) break;
      this.queue.delete(goal);
      if (goal.plan !== undefined || (goal.plan = this.attack(goal)) === undefined) continue;
      for (const dependent of goal.dependents) this.queue.add(dependent);
    }
    return wanted.plan;
  }

  private goal(node: number, rivals: readonly number[], port: Port | undefined): Goal {
    this.budget.charge(10 * rivals.length);
    const matters =
      port !== undefined &&
      (this.old.index.isCountedAt(node, port) || rivals.some((rival) => this.next.isCountedAt(rival, port)));
    const arrival = matters ? port : undefined;
    return getOrCreate(this.goals, `${node} ${arrival} ${rivals.toSorted().join()}`, () => {
      if (this.goals.size >= MAX_GOALS) throw new Interrupted('memory');
      const goal: Goal = { node, rivals, arrival, dependents: new Set() };
      this.queue.add(goal);
      return goal;
    });
  }

  /** What is known so far. The parent is looked at again when that changes. */
  private planOf({ port, node, rivals }: Child, parent: Goal): NodePlan | undefined {
    const arrival = opposite(port);
    let plan = this.old.plan(node, arrival);
    if (plan === undefined || rivals.length === 0) return plan;
    for (const together of this.filter ? [rivals] : this.oneByOne(node, rivals)) {
      const goal = this.goal(node, together, arrival);
      plan = goal.plan;
      if (plan !== undefined) continue;
      goal.dependents.add(parent);
      break;
    }
    return plan;
  }

  /** A node's namesake is the likeliest to hold out, which saves comparing it with all the others. */
  private *oneByOne(node: number, rivals: readonly number[]): Generator<number[]> {
    const namesake = this.next.numbers.get(this.old.index.schema.nodes[node].name);
    if (namesake !== undefined && rivals.includes(namesake)) yield [namesake];
    for (const rival of rivals) if (rival !== namesake) yield [rival];
  }

  private attack(goal: Goal): NodePlan | undefined {
    const { node, rivals, arrival } = goal;
    const { filter } = this;
    if (filter && rivals.some((rival) => filter.find(node, rival, arrival) === undefined)) return undefined;
    const ways = rivals
      .map((rival) => ({
        broken: negated(this.next.conditions[rival]),
        children: this.children(goal, rival),
      }))
      .sort((one, other) => one.children.length - other.children.length);

    const attempts: Attempt[] = [{ beaten: 0, broken: [], children: [] }];
    for (let attempt = attempts.pop(); attempt !== undefined; attempt = attempts.pop()) {
      const plan = this.carryOut(attempt, goal);
      if (plan === undefined) continue;
      if (attempt.beaten === ways.length) return plan;
      const { broken, children } = ways[attempt.beaten];
      for (const each of extensions(attempt, broken, children).reverse()) attempts.push(each);
    }
    return undefined;
  }

  /** The neighbours that are known to make this rival fail. */
  private children(goal: Goal, rival: number): Child[] {
    return [...this.old.index.movesFrom(goal.node)]
      .flatMap(([port, nodes]) =>
        nodes.map((node) => ({ port, node, rivals: this.next.targets(rival, port) })),
      )
      .filter((child) => this.planOf(child, goal) !== undefined);
  }

  private carryOut(attempt: Attempt, goal: Goal): NodePlan | undefined {
    const children: NodePlan['children'][number][] = [];
    for (const child of attempt.children) {
      const plan = this.planOf(child, goal);
      if (plan === undefined) return undefined;
      children.push({ port: child.port, plan });
    }
    const { conditions, alphabet } = this.old.index;
    const condition: CountCondition = { kind: 'and', parts: [...attempt.broken, conditions[goal.node]] };
    const given = degreesOf([goal.arrival, ...children.map(({ port }) => port)]);
    const extra = findDegrees(condition, given, this.old.usablePorts(goal.node), alphabet, this.budget);
    return extra && { schemaNode: goal.node, condition, children, extra };
  }
}

/** The ways to beat one more rival, the cheapest first. */
function extensions(attempt: Attempt, broken: CountCondition, options: readonly Child[]): Attempt[] {
  const { children } = attempt;
  const same = { ...attempt, beaten: attempt.beaten + 1 };
  const shared: Attempt[] = [];
  for (const option of options) {
    for (const [index, child] of children.entries()) {
      if (child.port !== option.port || child.node !== option.node) continue;
      const rivals = [...new Set([...child.rivals, ...option.rivals])];
      if (rivals.length === child.rivals.length) return [same];
      // An upper bound may leave room for only one child, which must then beat both.
      shared.push({ ...same, children: children.with(index, { ...child, rivals }) });
    }
  }
  return [
    { ...same, broken: [...attempt.broken, broken] },
    ...options.map((option) => ({ ...same, children: [...children, option] })),
    ...shared,
  ];
}
