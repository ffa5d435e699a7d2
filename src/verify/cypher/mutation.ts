/** Small changes to the start of a run, most of them where the run looked. The premises may fail afterwards. */
import { isList, isMap } from '../../cypher/run/arguments.js';
import type { Argument } from '../../cypher/run/outcome.js';
import { type Graph, withValue } from '../../graph/graph.js';
import type { Concept } from '../../logic/terms.js';
import type { StoredValue } from '../../logic/values.js';
import type { Example } from './examples.js';
import { type Hints, type Holder, isShort, type Read } from './hints.js';
import { addMatch } from './likenesses.js';
import { flip } from './mending.js';
import type { Offer, OtherValues } from './other-values.js';
import type { Random } from './random.js';
import type { Usage } from './usage.js';

/** What all the mutations of one search share. */
export interface Material {
  readonly usage: Usage;
  /** The parts of the goal. */
  readonly concepts: readonly Concept[];
  readonly values: OtherValues;
  readonly random: Random;
}

const WORD = /^[a-z]\w*$/i;

export function mutated(example: Example, hints: Hints, material: Material): Example {
  const mutation = new Mutation(example, hints, material);
  for (let left = material.random.pick([1, 1, 1, 2, 2, 3, 5]); left > 0; left--) mutation.change();
  return mutation;
}

class Mutation implements Example {
  readonly graph: Graph;
  readonly parameters: Map<string, Argument>;
  readonly lines: Map<object, readonly Argument[]>;
  private readonly random: Random;
  private readonly usage: Usage;
  private readonly values: OtherValues;

  constructor(
    { graph, parameters, lines }: Example,
    private readonly hints: Hints,
    private readonly material: Material,
  ) {
    [this.graph, this.parameters, this.lines] = [graph.clone(), new Map(parameters), new Map(lines)];
    ({ random: this.random, usage: this.usage, values: this.values } = material);
  }

  change(): void {
    const { usage, hints, graph } = this;
    if (graph.nodes.size === 0) graph.addNode();
    const inputs = usage.parameters.size + usage.files.size;
    this.random.weighted<() => void>([
      [inputs > 0 && 3 + Math.min(inputs, 4), () => this.changeInput()],
      [inputs > 0 && hints.suspects.values.length > 0 && 6, () => this.replaceSuspect()],
      [hints.suspects.reads.length > 0 && 6, () => this.changeRead(hints.suspects.reads)],
      [hints.reads.length > 0 && 5, () => this.changeRead(this.random.pick(hints.reads))],
      [usage.keys.length > 0 && 3, () => this.changeProperty()],
      [usage.labels.length > 0 && 3, () => this.changeLabel()],
      [usage.searches.length > 0 && 4, () => this.addMatch()],
      [this.material.concepts.length > 0 && 3, () => this.changeConcept()],
      [hints.states.length > 0 && 1.5, () => this.anticipate()],
      [2, () => this.addEdge()],
      [graph.edges.size > 0 && 3, () => this.changeEdge()],
      [1.5, () => this.copyNode()],
      [1, () => this.joinNodes()],
      [1.5, () => this.removeNode(this.anyNode())],
    ])();
  }

  private get offer(): Offer {
    return { values: this.hints.values, nodeCount: this.graph.nodes.size };
  }

  private anyNode(): number {
    return this.random.pick([...this.graph.nodes]);
  }

  /** Often one that the run wrote to. */
  private node(): number {
    const touched = this.hints.touched.filter((node) => this.graph.nodes.has(node));
    return touched.length > 0 && this.random.chance(0.5) ? this.random.pick(touched) : this.anyNode();
  }

  /** A parameter may name a label, type or key that the text does not. */
  private wordAmong(words: readonly string[]): string {
    const given = [...this.parameters.values()]
      .filter((each) => typeof each === 'string')
      .filter((each) => WORD.test(each));
    return this.random.pick(given.length > 0 && this.random.chance(0.3) ? given : words);
  }

  private changeInput(): void {
    const { usage, values, offer } = this;
    const [input, shape] = this.random.pick([...usage.parameters, ...usage.files]);
    if (typeof input === 'string')
      this.parameters.set(input, values.argument(shape, this.parameters.get(input), offer));
    else this.lines.set(input, values.items(shape, this.lines.get(input), offer));
  }

  /** Wherever the inputs have it, as the error would only move on to the next place. */
  private replaceSuspect(): void {
    const { parameters, lines } = this;
    const [old, other] = [this.random.pick(this.hints.suspects.values), this.values.ofAnyKind(this.offer)];
    const replaced = (given: Argument): Argument => {
      if (isList(given)) return given.map(replaced);
      if (isMap(given)) return new Map([...given].map(([key, field]) => [key, replaced(field)]));
      return given === old ? other : given;
    };
    for (const [name, given] of parameters) parameters.set(name, replaced(given));
    for (const [clause, given] of lines) lines.set(clause, given.map(replaced));
  }

  private changeRead(reads: readonly Read[]): void {
    const { random, values } = this;
    const { holder, key, near } = random.pick(reads);
    if (near.length > 0 && random.chance(0.5)) this.set(holder, key, values.around(random.pick(near)));
    else this.setAnother(holder, key);
  }

  private changeProperty(): void {
    const { random, graph } = this;
    const holder = graph.edges.size > 0 && random.chance(0.3) ? random.pick(graph.allEdges()) : this.node();
    this.setAnother(holder, this.wordAmong(this.usage.keys));
  }

  private setAnother(holder: Holder, key: string): void {
    this.set(holder, key, this.random.chance(0.2) ? undefined : this.values.value(key, this.offer));
  }

  private set(holder: Holder, key: string, value: StoredValue | undefined): void {
    const { graph } = this;
    if (typeof holder === 'number')
      return graph.nodes.has(holder) ? graph.setProperty(holder, key, value) : undefined;
    const all = graph.parallelEdges(holder);
    const at = this.random.below(all.length);
    if (all.length > 0) graph.setParallelEdges(holder, all.with(at, withValue(all[at], key, value)));
  }

  private changeLabel(): void {
    const [node, label] = [this.node(), this.wordAmong(this.usage.labels)];
    this.graph[this.graph.labels.get(label)?.has(node) ? 'removeLabel' : 'addLabel'](node, label);
  }

  /** Gives a row a match for a pattern, most often for one that had none. */
  private addMatch(): void {
    const { random, hints, usage, graph, values, offer } = this;
    const unmatched = usage.searches.filter(({ pattern }) => !hints.matched.has(pattern));
    const { pattern } = random.pick(unmatched.length > 0 && random.chance(0.7) ? unmatched : usage.searches);
    const tables = hints.rows.filter(([row]) =>
      pattern.nodes.some(({ variable }) => row.has(variable ?? '')),
    );
    const row = tables.length > 0 && random.chance(0.8) ? random.pick(random.pick(tables)) : [];
    const kept = [...row].filter(([, node]) => graph.nodes.has(node) && random.chance(0.85));
    addMatch(graph, pattern, {
      named: new Map(kept),
      sharing: random.pick([0, 0.3, 0.7]),
      types: usage.types,
      random,
      valueOf: (key, expression) => {
        const known =
          expression.kind === 'parameter'
            ? this.parameters.get(expression.name)
            : hints.lastValues.get(expression);
        return known !== undefined && typeof known !== 'object' ? known : values.value(key, offer);
      },
    });
  }

  private changeConcept(): void {
    const { graph, random } = this;
    flip(graph, random.pick(this.material.concepts), this.node(), random);
  }

  /** Puts something like what the run left behind into the graph before it, where the two may clash. */
  private anticipate(): void {
    const { graph, random } = this;
    const state = random.pick(this.hints.states);
    const isChanged = (node: number): boolean => !graph.nodes.has(node) || this.hints.touched.includes(node);
    const edges = state.allEdges().filter(({ from, to }) => isChanged(from) && isChanged(to));
    const imageOf = (node: number): number => (graph.nodes.has(node) ? node : this.twinOf(node, state));
    if (edges.length > 0 && random.chance(0.5)) {
      const edge = random.pick(edges);
      const [from, to] = [imageOf(edge.from), imageOf(edge.to)];
      const ends = random.pick([
        () => ({ from, to }),
        () => ({ from: to, to: from }),
        () => ({ from, to: this.twinOf(edge.to, state) }),
        () => ({ from: this.twinOf(edge.from, state), to }),
      ])();
      return graph.addParallelEdge({ ...ends, type: edge.type }, random.pick(state.parallelEdges(edge)));
    }
    const changed = [...state.nodes].filter(isChanged);
    if (changed.length > 0) this.twinOf(random.pick(changed), state);
  }

  /** A new node with most of the labels and properties that one has in another graph. */
  private twinOf(node: number, state: Graph): number {
    const { graph, random } = this;
    const [twin, share] = [graph.addNode(), random.pick([1, 0.7])];
    for (const [label, nodes] of state.labels)
      if (nodes.has(node) && random.chance(share)) graph.addLabel(twin, label);
    for (const [key, values] of state.properties)
      if (random.chance(share) && isShort(values.get(node))) graph.setProperty(twin, key, values.get(node));
    return twin;
  }

  private addEdge(): void {
    const { graph, random } = this;
    const [from, to] = random.shuffled([this.node(), random.chance(0.3) ? graph.addNode() : this.anyNode()]);
    graph.addParallelEdge({ from, type: this.anyType(), to }, this.values.properties(this.offer));
  }

  private anyType(): string {
    const { types } = this.usage;
    return this.wordAmong(types.length === 0 || this.random.chance(0.05) ? ['OTHER'] : types);
  }

  private changeEdge(): void {
    const { graph, random } = this;
    const edge = random.pick(graph.allEdges());
    const all = graph.parallelEdges(edge);
    const at = random.below(all.length);
    const [isRemoved, isCopied] = random.pick([
      [true, false],
      [true, true],
      [true, true],
      [false, true],
    ]);
    if (isRemoved) graph.setParallelEdges(edge, all.toSpliced(at, 1));
    const other = random.pick([
      { from: edge.to, to: edge.from },
      { from: this.anyNode() },
      { to: this.anyNode() },
      { type: this.anyType() },
      {},
    ]);
    if (isCopied) graph.addParallelEdge({ ...edge, ...other }, all[at]);
  }

  /** Without the original, this changes the order in which a scan finds the nodes. */
  private copyNode(): void {
    const { graph, random } = this;
    const [node, share] = [this.node(), random.pick([0, 0.5, 1, 1])];
    graph.copyNode(
      node,
      graph.edgesAt(node).filter(() => random.chance(share)),
    );
    if (share === 1 && random.chance(0.3)) this.removeNode(node);
  }

  private joinNodes(): void {
    const { graph } = this;
    const [kept, lost] = [this.node(), this.anyNode()];
    if (kept === lost) return;
    const moved = (node: number): number => (node === lost ? kept : node);
    for (const [label, nodes] of graph.labels) if (nodes.has(lost)) graph.addLabel(kept, label);
    for (const [key, values] of graph.properties)
      graph.setProperty(kept, key, values.get(kept) ?? values.get(lost));
    for (const edge of graph.edgesAt(lost))
      for (const own of graph.parallelEdges(edge))
        graph.addParallelEdge({ ...edge, from: moved(edge.from), to: moved(edge.to) }, own);
    this.removeNode(lost);
  }

  private removeNode(node: number): void {
    if (![...this.graph.names.values()].includes(node)) this.graph.deleteNodes(new Set([node]));
  }
}
