/** Changes a small graph at random, a fault at a time, until it satisfies the premises. It adds more readily than it removes. */
import { Evaluator } from '../../graph/evaluate.js';
import { type Edge, type Graph, type Properties, withValue } from '../../graph/graph.js';
import { passesTest } from '../../graph/value-tests.js';
import { expand, expandMatch } from '../../logic/expand.js';
import * as t from '../../logic/terms.js';
import type { Concept, Role, Statement, TermOf } from '../../logic/terms.js';
import type { ValueTest } from '../../logic/traverse.js';
import {
  type Literal,
  passes,
  type PropertyTest,
  type StoredValue,
  typeOfValue,
} from '../../logic/values.js';
import { Budget } from '../../solver/budget.js';
import { SAMPLES as OF_TYPE, valueClasses } from '../../solver/values/classes.js';
import type { Premises } from '../premises.js';
import type { Random } from './random.js';

const MAX_STEPS = 40;
const MAX_STEPS_TO_FLIP = 5;
const MAX_NODES = 12;
const SAMPLES: readonly Literal[] = ['a', 'b', 'c', 'd', 0n, 1n, 2n, 3n, 0.5, 1.5, true, false];

export function samplesFor(test: PropertyTest): readonly (StoredValue | undefined)[] {
  if (
    test.kind === 'matches' ||
    test.kind === 'items' ||
    (test.kind === 'type' && !SAMPLES.some((each) => passes(test, each)))
  )
    return valueClasses([test], 3, new Budget()).flat();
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

/** Tries to make the concept fail at the node if it holds there, and hold if it fails. */
export function flip(graph: Graph, concept: Concept, node: number, random: Random): void {
  let wanted: boolean | undefined;
  for (let step = 0; step < MAX_STEPS_TO_FLIP; step++) {
    const now = new Evaluator(graph);
    const holds = now.nodes(concept).has(node);
    if (holds === (wanted ??= !holds)) return;
    new Step(graph, now, random).concept(concept, node, wanted);
  }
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
      case 'keep':
        return;
      default: {
        const plain = statement.kind === 'match' ? expandMatch(statement) : expand(statement);
        return plain && this.statement(plain, wanted);
      }
    }
  }

  concept(concept: Concept, node: number, wanted: boolean): void {
    const { now, random, graph } = this;
    switch (concept.kind) {
      case 'label':
        return graph[wanted ? 'addLabel' : 'removeLabel'](node, concept.name);
      case 'property':
      case 'compared':
        return graph.setProperty(node, ...this.valueFor(concept, graph.propertiesAt(node), wanted));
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
      case 'tested':
        return this.edges(role, { from, type: role.name, to }, wanted);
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

  private edges({ test, twin }: TermOf<'tested'>, edge: Edge, wanted: boolean): void {
    const { graph, random } = this;
    const all = graph.parallelEdges(edge);
    const index = all.findLastIndex((own) => passesTest(test, own, graph.parameters));
    const key = twin?.keys.at(0)?.[0];
    if (wanted)
      return graph.addParallelEdge(edge, index >= 0 ? all[index] : this.towards(test, new Map(), true));
    if (index < 0) return;
    const changed =
      key === undefined
        ? this.towards(test, all[index], false)
        : withValue(all[index], key, this.like(all[index].get(key)));
    const goes = (test === t.ANY && key === undefined) || random.chance(twin === undefined ? 0.1 : 0.4);
    graph.setParallelEdges(edge, goes ? all.toSpliced(index, 1) : all.with(index, changed));
  }

  /** The properties of an edge, changed so that they pass the test or fail it, if one pass over it will do. */
  private towards(test: Concept, properties: Properties, wanted: boolean): Properties {
    if (passesTest(test, properties, this.graph.parameters) === wanted) return properties;
    if (test.kind === 'not') return this.towards(test.operand, properties, !wanted);
    if (test.kind !== 'and' && test.kind !== 'or')
      return withValue(properties, ...this.valueFor(test as ValueTest, properties, wanted));
    const chosen = (test.kind === 'and') === wanted ? test.operands : test.operands.slice(-1);
    return chosen.reduce((own, part) => this.towards(part, own, wanted), properties);
  }

  /** A key, and a value for it that brings the test nearer to what is wanted. */
  private valueFor(
    test: ValueTest,
    properties: Pick<Properties, 'get'>,
    wanted: boolean,
  ): [string, StoredValue | undefined] {
    const { random, graph } = this;
    if (test.kind === 'property')
      return [
        test.key,
        random.pick(
          [undefined, ...samplesFor(test.test)].filter((each) => passes(test.test, each) === wanted),
        ),
      ];
    const { other } = test;
    const key =
      other.kind === 'key' && (properties.get(other.name) === undefined || random.chance(0.5))
        ? other.name
        : test.key;
    const right =
      other.kind === 'value'
        ? other.value
        : (other.kind === 'key' ? properties : graph.parameters).get(other.name);
    const known = (key === test.key ? right : properties.get(test.key)) ?? properties.get(key) ?? 1n;
    const near = [known, ...[0, 1, 2, 3].map(() => this.like(known))];
    const fits = (value: StoredValue): boolean =>
      passesTest(test, { get: (each) => (each === key ? value : properties.get(each)) }, graph.parameters) ===
      wanted;
    return [key, random.shuffled(near).find(fits) ?? known];
  }

  /** Another value of the same type. */
  private like(value: StoredValue | undefined): StoredValue {
    const step = 1 + Math.floor(this.random.next() * 3);
    if (typeof value === 'bigint') return value + BigInt(step);
    if (typeof value === 'number') return value + step;
    const type = value === undefined ? 'string' : typeOfValue(value);
    if (typeof value === 'object' && type !== 'list' && type !== 'number')
      return OF_TYPE[type](this.random.pick([0, 1, 2, 40, 400]));
    return this.random.pick(SAMPLES.filter((each) => typeof each === 'string'));
  }
}
