/**
 * The greatest simulation from a graph to a schema (Definitions 4 and 6), on the pairs that the roots lead to.
 * Failures spread backwards, nearest first, so the time is linear in the graph and nothing recurses.
 */
import type { Edge, Graph } from '../../graph/graph.js';
import { type Budget, Interrupted } from '../../solver/budget.js';
import { Alphabet, portOf, SchemaIndex } from './ports.js';
import { type Count, countsIn, holds, type Schema, type SchemaNode, type TypeRequirement } from './schema.js';

export interface Mismatch {
  /** From the root to the node. In a bidirectional check, an edge may be walked backwards. */
  readonly path: readonly Edge[];
  readonly node: number;
  readonly schemaNode: SchemaNode;
  /** An edge on the path could lead to other schema nodes too, which fail as well. */
  readonly hasAlternatives: boolean;
  readonly cause:
    | { readonly edge: Edge }
    | { readonly requirement: TypeRequirement; readonly found: readonly (readonly [Count, number])[] };
}

export interface Conformance {
  readonly mismatch?: Mismatch;
  /** How many nodes were looked at. */
  readonly reached: number;
}

const NONE = -1;
const MAX_PAIRS = 16_000_000;
const MAX_OFFERS = 32_000_000;

export function conformance(
  graph: Graph,
  root: number,
  schema: Schema,
  bidirectional: boolean,
  budget: Budget,
): Conformance {
  const incidence = incidenceOf(graph, bidirectional);
  return new Simulation(incidence, new SchemaIndex(schema, incidence.alphabet, bidirectional), budget).run(
    root,
  );
}

/** A *pair* is a node and a schema node. It has a *need* for each edge, which other pairs *offer* to meet. */
class Simulation {
  private readonly pairs: Map<number, number>[];
  // By pair.
  private readonly nodes: number[] = [];
  private readonly schemaNodes: number[] = [];
  private readonly lastOffer: number[] = [];
  // By need.
  private readonly owners: number[] = [];
  private readonly slots: number[] = [];
  private readonly offersLeft: number[] = [];
  // By offer.
  private readonly needs: number[] = [];
  private readonly earlierOffer: number[] = [];

  constructor(
    private readonly graph: Incidence,
    private readonly index: SchemaIndex,
    private readonly budget: Budget,
  ) {
    this.pairs = index.schema.nodes.map(() => new Map<number, number>());
  }

  run(root: number): Conformance {
    const { nodes, owners, offersLeft } = this;
    const failed: number[] = [];
    const isReached = new Uint8Array(this.graph.starts.length);
    this.pair(root, this.index.schema.root);
    for (let pair = 0; pair < nodes.length; pair++) {
      isReached[nodes[pair]] = 1;
      if (this.localFault(pair) === undefined) this.expand(pair);
      else failed.push(pair);
    }

    const hasFailed = new Uint8Array(nodes.length);
    const unmetNeed = new Int32Array(nodes.length).fill(NONE);
    const lastHope = new Int32Array(nodes.length);
    for (const pair of failed) hasFailed[pair] = 1;
    for (const pair of failed) {
      for (let offer = this.lastOffer[pair]; offer !== NONE; offer = this.earlierOffer[offer]) {
        const need = this.needs[offer];
        const owner = owners[need];
        if (--offersLeft[need] > 0 || hasFailed[owner]) continue;
        hasFailed[owner] = 1;
        unmetNeed[owner] = need;
        lastHope[owner] = pair;
        failed.push(owner);
      }
    }
    const reached = isReached.reduce((sum, bit) => sum + bit, 0);
    return hasFailed[0] ? { reached, mismatch: this.explain(unmetNeed, lastHope) } : { reached };
  }

  private pair(node: number, schemaNode: number): number {
    let pair = this.pairs[schemaNode].get(node);
    if (pair !== undefined) return pair;
    this.pairs[schemaNode].set(node, (pair = this.nodes.push(node) - 1));
    this.schemaNodes.push(schemaNode);
    this.lastOffer.push(NONE);
    return pair;
  }

  private expand(pair: number): void {
    const { starts, ports, neighbours } = this.graph;
    const node = this.nodes[pair];
    for (let slot = starts[node]; slot < starts[node + 1]; slot++) {
      const targets = this.index.targets(this.schemaNodes[pair], ports[slot]);
      const need = this.owners.push(pair) - 1;
      this.slots.push(slot);
      this.offersLeft.push(targets.length);
      for (const target of targets) {
        const other = this.pair(neighbours[slot], target);
        this.earlierOffer.push(this.lastOffer[other]);
        this.lastOffer[other] = this.needs.push(need) - 1;
      }
      this.budget.charge(targets.length);
      if (this.nodes.length > MAX_PAIRS || this.needs.length > MAX_OFFERS) throw new Interrupted('memory');
    }
  }

  /** What is wrong with a pair, whatever its neighbours are. */
  private localFault(pair: number): Mismatch['cause'] | undefined {
    const { starts, ports, alphabet } = this.graph;
    const [node, schemaNode] = [this.nodes[pair], this.schemaNodes[pair]];
    const moves = this.index.movesFrom(schemaNode);
    const [start, end] = [starts[node], starts[node + 1]];
    this.budget.charge((1 + end - start) * (1 + this.index.counts[schemaNode].length));
    for (let slot = start; slot < end; slot++)
      if (!moves.has(ports[slot])) return { edge: this.edge(pair, slot) };

    const valueOf = (count: Count): number => {
      let total = 0;
      for (let slot = start; slot < end; slot++) if (alphabet.isCounted(count, ports[slot])) total++;
      return total;
    };
    const { requirements } = this.index.schema.nodes[schemaNode];
    const requirement = requirements.find(({ condition }) => !holds(condition, valueOf));
    return (
      requirement && {
        requirement,
        found: countsIn(requirement.condition).map((count) => [count, valueOf(count)] as const),
      }
    );
  }

  private edge(pair: number, slot: number): Edge {
    const { alphabet, ports, neighbours } = this.graph;
    return alphabet.edge(this.nodes[pair], ports[slot], neighbours[slot]);
  }

  /** Among several schema nodes for an edge, it follows the one that fits the furthest. */
  private explain(unmetNeed: Int32Array, lastHope: Int32Array): Mismatch {
    const path: Edge[] = [];
    let hasAlternatives = false;
    let pair = 0;
    for (; unmetNeed[pair] !== NONE; pair = lastHope[pair]) {
      const slot = this.slots[unmetNeed[pair]];
      path.push(this.edge(pair, slot));
      hasAlternatives ||= this.index.targets(this.schemaNodes[pair], this.graph.ports[slot]).length > 1;
    }
    return {
      path,
      node: this.nodes[pair],
      schemaNode: this.index.schema.nodes[this.schemaNodes[pair]],
      hasAlternatives,
      cause: this.localFault(pair) as Mismatch['cause'],
    };
  }
}

/** The edges at each node, in flat arrays. Those of node n have the slots from `starts[n]` up to `starts[n + 1]`. */
interface Incidence {
  readonly alphabet: Alphabet;
  readonly starts: Int32Array;
  readonly ports: Int32Array;
  readonly neighbours: Int32Array;
}

function incidenceOf(graph: Graph, bidirectional: boolean): Incidence {
  const sides = [...graph.edges.values()].flatMap(({ forward, backward }, type) => [
    { port: portOf(type, false), ends: forward },
    ...(bidirectional ? [{ port: portOf(type, true), ends: backward }] : []),
  ]);
  let size = 0;
  for (const node of graph.nodes) size = Math.max(size, node + 1);
  const starts = new Int32Array(size + 1);
  for (const { ends } of sides) ends.forEach((others, node) => (starts[node + 1] += others.size));
  for (let node = 0; node < size; node++) starts[node + 1] += starts[node];

  const [ports, neighbours] = [new Int32Array(starts[size]), new Int32Array(starts[size])];
  const free = starts.slice();
  for (const { port, ends } of sides) {
    ends.forEach((others, node) => {
      for (const other of others) {
        ports[free[node]] = port;
        neighbours[free[node]++] = other;
      }
    });
  }
  return { alphabet: new Alphabet([...graph.edges.keys()]), starts, ports, neighbours };
}
