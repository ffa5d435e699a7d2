/** Changes a small graph at random, a fault at a time, until it satisfies the premises. It adds more readily than it removes. */
import { Evaluator } from '../../graph/evaluate.js';
import type { Graph } from '../../graph/graph.js';
import { expand, expandMatch } from '../../logic/expand.js';
import * as t from '../../logic/terms.js';
import type { Concept, Role, Statement, TermOf } from '../../logic/terms.js';
import { type Literal, passes, type PropertyTest } from '../../logic/values.js';
import type { Premises } from '../premises.js';
import type { Random } from './random.js';

const MAX_STEPS = 40;
const MAX_NODES = 12;
const SAMPLES: readonly Literal[] = ['a', 'b', 'c', 'd', 0n, 1n, 2n, 3n, 0.5, 1.5, true, false];

function samplesFor(test: PropertyTest): readonly Literal[] {
  if (test.kind === 'oneOf') return [...test.values, ...SAMPLES];
  if (test.kind !== 'compare' || !(Math.abs(Number(test.bound)) < 2 ** 53)) return SAMPLES;
  return [-2n, -1n, 0n, 1n, 2n].map((step) => BigInt(Math.round(Number(test.bound))) + step);
}

/** Whether it succeeded. */
export function mend(
  graph: Graph,
  premises: Premises,
  random: Random,
  pace: (work: number) => void,
): boolean {
  for (let step = 0; step < MAX_STEPS && graph.nodes.size <= MAX_NODES; step++) {
    const now = new Evaluator(graph, pace);
    const broken = premises.suspectsIn(graph).find(({ statement }) => !now.holds(statement));
    if (broken === undefined) return true;
    new Step(graph, now, random).statement(broken.statement, true);
  }
  return premises.allHoldOn(graph);
}

/** Each method makes one change towards what is `wanted`. It reads the graph before it changes it. */
class Step {
  constructor(
    private readonly graph: Graph,
    private readonly now: Evaluator,
    private readonly random: Random,
  ) {}

  statement(statement: Statement, wanted: boolean): void {
    const { now, random, graph } = this;
    switch (statement.kind) {
      case 'negation':
        return this.statement(statement.operand, !wanted);
      case 'conjunction':
      case 'disjunction': {
        const others = statement.operands.filter((operand) => now.holds(operand) !== wanted);
        return others.length > 0 ? this.statement(random.pick(others), wanted) : undefined;
      }
      case 'exists': {
        const nodes = [...(wanted ? graph.nodes : now.nodes(statement.concept))];
        if (nodes.length === 0) return void graph.addNode();
        return this.concept(statement.concept, wanted ? nodes[nodes.length - 1] : random.pick(nodes), wanted);
      }
      default: {
        const plain = statement.kind === 'match' ? expandMatch(statement) : expand(statement);
        return plain && this.statement(plain, wanted);
      }
    }
  }

  private concept(concept: Concept, node: number, wanted: boolean): void {
    const { now, random, graph } = this;
    switch (concept.kind) {
      case 'label':
        return graph[wanted ? 'addLabel' : 'removeLabel'](node, concept.name);
      case 'property': {
        const fitting = [undefined, ...samplesFor(concept.test)].filter(
          (each) => passes(concept.test, each) === wanted,
        );
        return graph.setProperty(node, concept.key, random.pick(fitting));
      }
      case 'not':
        return this.concept(concept.operand, node, !wanted);
      case 'and':
      case 'or': {
        // What a rule asks for stands last, and what it is about stands first.
        const others = concept.operands.filter((operand) => now.nodes(operand).has(node) !== wanted);
        const chosen = random.chance(0.9) ? others.at(-1) : random.pick(others);
        return chosen && this.concept(chosen, node, wanted);
      }
      case 'some':
      case 'atleast':
        return wanted ? this.reach(concept, node) : this.avoid(concept, node);
      case 'loop':
        return this.path(concept.role, node, node, wanted);
      default:
    }
  }

  private reach({ role, target }: TermOf<'some' | 'atleast'>, node: number): void {
    const { now, random, graph } = this;
    const [ends, targets] = [now.successors(role, node), now.nodes(target)];
    const others = [...graph.nodes].filter((end) => !(ends.has(end) && targets.has(end)));
    const close = others.filter((end) => ends.has(end) || targets.has(end));
    if (others.length === 0 || random.chance(0.1)) return this.path(role, node, graph.addNode(), true);
    const end = random.pick(close.length > 0 && random.chance(0.8) ? close : others);
    if (ends.has(end)) this.concept(target, end, true);
    else this.path(role, node, end, true);
  }

  private avoid({ role, target }: TermOf<'some' | 'atleast'>, node: number): void {
    const { now, random } = this;
    const end = random.pick([...now.successors(role, node)].filter((each) => now.nodes(target).has(each)));
    if (random.chance(target.kind === 'not' ? 0.9 : target === t.ANY ? 0 : 0.2))
      this.concept(target, end, false);
    else this.path(role, node, end, false);
  }

  private path(role: Role, from: number, to: number, wanted: boolean): void {
    const { now, random, graph } = this;
    switch (role.kind) {
      case 'edge':
        return graph[wanted ? 'addEdge' : 'removeEdge']({ from, type: role.name, to });
      case 'same':
        return graph.setProperty(
          to,
          role.endKey,
          wanted ? graph.valueOf(from, role.startKey) : this.like(graph.valueOf(to, role.endKey)),
        );
      case 'inverse':
        return this.path(role.operand, to, from, wanted);
      case 'union':
        return this.path(random.pick(role.operands), from, to, wanted);
      case 'intersection':
        return this.path(random.pick([role.left, role.right]), from, to, wanted);
      case 'difference':
        return this.path(role.left, from, to, wanted);
      case 'star':
      case 'sequence': {
        const first = role.kind === 'star' ? role.operand : role.operands.at(0);
        const stops = first === undefined ? [] : [...now.successors(first, from)];
        if (first === undefined || (!wanted && stops.length === 0)) return;
        if (!wanted || role.kind === 'star' || stops.length === 0)
          return this.path(first, from, wanted ? to : random.pick(stops), wanted);
        return this.path(t.sequence(role.operands.slice(1)), random.pick(stops), to, true);
      }
      default:
    }
  }

  /** Another value of the same type. */
  private like(value: unknown): Literal {
    const step = 1 + Math.floor(this.random.next() * 3);
    if (typeof value === 'bigint') return value + BigInt(step);
    return typeof value === 'number'
      ? value + step
      : this.random.pick(SAMPLES.filter((each) => typeof each === 'string'));
  }
}
