/**
 * What is known of a graph in one case of a proof. It describes each graph into which its nodes can be mapped
 * so that all its facts hold, and one option of each choice. Two of its nodes may be one node of the graph.
 */
import { range } from '../../logic/collections.js';
import { nominal, type TermOf } from '../../logic/terms.js';
import { type Assignment, type Conjuncts, equal, type Fact, fact, keyOf, MAX_TERM_SIZE } from './facts.js';

export interface Choice {
  readonly options: readonly Conjuncts[];
  readonly binding: Assignment;
}

/** A star that has not been split into "no step" and "a step more". */
export interface OpenStar {
  readonly star: TermOf<'star'>;
  readonly ends: readonly number[];
  /** How many splits led to it. */
  readonly depth: number;
}

export class ChaseGraph {
  choices: Choice[] = [];
  stars: OpenStar[] = [];
  /** How often the chase has applied dependencies that add nodes. */
  generation = 0;
  private known = new Map<string, Fact>();
  private mergedInto: number[];
  private named = new Map<string, number>();

  /** Its first nodes are those of the answer. Each name denotes a node, so each gets one. */
  constructor(size: number, names: Iterable<string>) {
    this.mergedInto = range(size);
    for (const name of names) this.add(fact(nominal(name), this.addNode()), 0);
  }

  /** Merged nodes are counted too. */
  get size(): number {
    return this.mergedInto.length;
  }

  get nodes(): number[] {
    return this.mergedInto.filter((into, node) => into === node);
  }

  /** About nodes that were not merged into others. */
  get facts(): Fact[] {
    return [...this.known.values()];
  }

  readonly find = (node: number): number => this.mergedInto[node];

  current(binding: Assignment): Assignment {
    return binding.map((node) => (node === undefined ? node : this.find(node)));
  }

  clone(): ChaseGraph {
    const copy = new ChaseGraph(0, []);
    copy.choices = [...this.choices];
    copy.stars = [...this.stars];
    copy.generation = this.generation;
    copy.known = new Map(this.known);
    copy.mergedInto = [...this.mergedInto];
    copy.named = new Map(this.named);
    return copy;
  }

  /** A variable without a node gets a new one. */
  assume(body: Conjuncts, binding: Assignment, depth = 0): Assignment {
    const extended = [...binding];
    for (const { term, nodes } of body)
      this.add({ term, nodes: nodes.map((variable) => (extended[variable] ??= this.addNode())) }, depth);
    return extended;
  }

  choose(options: readonly Conjuncts[], binding: Assignment): void {
    if (options.length === 1) this.assume(options[0], binding);
    else this.choices.push({ options, binding });
  }

  private addNode(): number {
    return this.mergedInto.push(this.size) - 1;
  }

  private add(given: Fact, depth: number): void {
    const { term } = given;
    const nodes = given.nodes.map(this.find);
    const parts = term.size > MAX_TERM_SIZE ? undefined : partsOf(term);
    if (term.kind === 'test') this.merge(nodes[0], nodes[1]);
    if (parts !== undefined) return void this.assume(parts, nodes, depth);

    const key = keyOf({ term, nodes });
    if (this.known.has(key)) return;
    this.known.set(key, { term, nodes: nodes.map(this.find) });
    if (term.size > MAX_TERM_SIZE) return;
    if (term.kind === 'star') this.stars.push({ star: term, ends: nodes, depth });
    else if (term.kind === 'difference') this.add({ term: term.left, nodes }, depth);
    else if (term.kind === 'or' || term.kind === 'union')
      this.choose(
        term.operands.map((operand) => [fact(operand, ...range(nodes.length))]),
        nodes,
      );
    else if (term.kind === 'nominal') {
      if (!this.named.has(term.name)) this.named.set(term.name, nodes[0]);
      this.merge(this.named.get(term.name) as number, nodes[0]);
    }
  }

  private merge(first: number, second: number): void {
    const [kept, gone] = [this.find(first), this.find(second)].sort((a, b) => a - b);
    if (kept === gone) return;
    this.mergedInto = this.mergedInto.map((node) => (node === gone ? kept : node));
    const renamed = this.facts.map(({ term, nodes }) => ({ term, nodes: nodes.map(this.find) }));
    this.known = new Map(renamed.map((each) => [keyOf(each), each]));
  }
}

/** Facts that together say the same of the variable 0, or of 0 and 1. Those from 2 up are new. */
export function partsOf(term: Fact['term']): Conjuncts | undefined {
  switch (term.kind) {
    case 'and':
      return term.operands.map((operand) => fact(operand, 0));
    case 'some':
      return [fact(term.role, 0, 2), fact(term.target, 2)];
    case 'atleast':
      if (term.count > 1) return undefined;
      return term.count === 0 ? [] : [fact(term.role, 0, 2), fact(term.target, 2)];
    case 'loop':
      return [fact(term.role, 0, 0)];
    case 'anywhere':
      return [];
    case 'test':
      return [fact(term.concept, 0)];
    case 'inverse':
      return [fact(term.operand, 1, 0)];
    case 'intersection':
      return [fact(term.left, 0, 1), fact(term.right, 0, 1)];
    case 'sequence': {
      const stops = [0, ...range(term.operands.length - 1).map((index) => index + 2), 1];
      return term.operands.map((operand, index) => fact(operand, stops[index], stops[index + 1]));
    }
    default:
      return undefined;
  }
}

/** Steps come off both ends in turn, so that the part that is left open ends up in the middle. */
export function casesOf({ star, depth }: OpenStar): Conjuncts[] {
  const [first, second] = depth % 2 === 0 ? [star.operand, star] : [star, star.operand];
  return [[equal(0, 1)], [fact(first, 0, 2), fact(second, 2, 1)]];
}
