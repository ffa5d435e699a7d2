/**
 * The greatest simulation from a graph to a schema (Definitions 4 and 6), on the pairs that the roots lead to.
 * Failures spread backwards, nearest first, so the time is linear in the graph and nothing recurses.
 */
import type { Edge } from '../../graph/graph.js';
import { IntList, NOT_FOUND } from '../../graph/int-list.js';
import type { ReadonlyGraph } from '../../graph/readonly-graph.js';
import { type Budget, Interrupted } from '../../solver/budget.js';
import { type Incidence, incidenceOf } from './incidence.js';
import { Pairs } from './pairs.js';
import { SchemaIndex } from './ports.js';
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

const MAX_PAIRS = 16_000_000;
const MAX_OFFERS = 32_000_000;

export function conformance(
  graph: ReadonlyGraph,
  root: number,
  schema: Schema,
  bidirectional: boolean,
  budget: Budget,
): Conformance {
  const incidence = incidenceOf(graph, bidirectional, budget);
  return new Simulation(incidence, new SchemaIndex(schema, incidence.alphabet, bidirectional), budget).run(
    root,
  );
}

/** For each pair, the needs that it offers to meet. */
interface Offers {
  // By pair.
  readonly lastOffer: Int32Array;
  // By offer.
  readonly needs: Int32Array;
  readonly earlierOffer: Int32Array;
  // By need.
  readonly owners: Int32Array;
  readonly slots: Int32Array;
  readonly offersLeft: Int32Array;
}

/** By pair that fails because of others: the slot whose need is unmet, and the last pair that offered to meet it. */
interface Blame {
  readonly unmetSlot: Int32Array;
  readonly lastHope: Int32Array;
}

/** A *pair* is a node and a schema node. It has a *need* for each edge, which other pairs *offer* to meet. */
class Simulation {
  private readonly pairs: Pairs;
  private readonly failed = new IntList();
  private needCount = 0;
  private offerCount = 0;

  constructor(
    private readonly graph: Incidence,
    private readonly index: SchemaIndex,
    private readonly budget: Budget,
  ) {
    this.pairs = new Pairs(graph.starts.length, index.schema.nodes.length);
  }

  run(root: number): Conformance {
    const { pairs, failed } = this;
    const isReached = new Uint8Array(this.graph.starts.length);
    let reached = 0;
    pairs.numberOf(root, this.index.schema.root);
    for (let pair = 0; pair < pairs.count; pair++) {
      if (isReached[pairs.nodes.items[pair]] === 0) reached++;
      isReached[pairs.nodes.items[pair]] = 1;
      if (this.localFault(pair) === undefined) this.expand(pair);
      else failed.push(pair);
    }
    // The offers take most of the memory, and matter only once a pair has failed.
    const blame = failed.length === 0 ? undefined : this.spreadFailures();
    return blame === undefined ? { reached } : { reached, mismatch: this.explain(blame) };
  }

  private expand(pair: number): void {
    const { pairs } = this;
    const { starts, neighbours } = this.graph;
    const node = pairs.nodes.items[pair];
    for (let slot = starts[node]; slot < starts[node + 1]; slot++) {
      const targets = this.targets(pair, slot);
      for (const target of targets) pairs.numberOf(neighbours[slot], target);
      this.needCount++;
      this.offerCount += targets.length;
      this.budget.charge(targets.length);
      if (pairs.count > MAX_PAIRS || this.offerCount > MAX_OFFERS) throw new Interrupted('memory');
    }
  }

  /** Undefined if the failures do not reach the root. */
  private spreadFailures(): Blame | undefined {
    const { pairs, failed } = this;
    const hasFailed = new Uint8Array(pairs.count);
    for (const pair of failed.filled) hasFailed[pair] = 1;
    const { lastOffer, needs, earlierOffer, owners, slots, offersLeft } = this.offersTo(hasFailed);
    const unmetSlot = new Int32Array(pairs.count).fill(NOT_FOUND);
    const lastHope = new Int32Array(pairs.count);
    for (let next = 0; next < failed.length && hasFailed[0] === 0; next++) {
      const pair = failed.items[next];
      for (let offer = lastOffer[pair]; offer !== NOT_FOUND; offer = earlierOffer[offer]) {
        this.budget.charge(1);
        const need = needs[offer];
        const owner = owners[need];
        if (--offersLeft[need] > 0 || hasFailed[owner]) continue;
        hasFailed[owner] = 1;
        unmetSlot[owner] = slots[need];
        lastHope[owner] = pair;
        failed.push(owner);
      }
    }
    return hasFailed[0] ? { unmetSlot, lastHope } : undefined;
  }

  /** The offers to the pairs that have not failed by themselves. */
  private offersTo(hasFailed: Uint8Array): Offers {
    const { pairs } = this;
    const { starts, neighbours } = this.graph;
    const lastOffer = new Int32Array(pairs.count).fill(NOT_FOUND);
    const [needs, earlierOffer] = [0, 1].map(() => new Int32Array(this.offerCount));
    const [owners, slots, offersLeft] = [0, 1, 2].map(() => new Int32Array(this.needCount));
    for (let pair = 0, need = 0, offer = 0; pair < pairs.count; pair++) {
      if (hasFailed[pair]) continue;
      const node = pairs.nodes.items[pair];
      for (let slot = starts[node]; slot < starts[node + 1]; slot++, need++) {
        const targets = this.targets(pair, slot);
        this.budget.charge(targets.length);
        owners[need] = pair;
        slots[need] = slot;
        offersLeft[need] = targets.length;
        for (const target of targets) {
          const other = pairs.numberOf(neighbours[slot], target);
          needs[offer] = need;
          earlierOffer[offer] = lastOffer[other];
          lastOffer[other] = offer++;
        }
      }
    }
    return { lastOffer, needs, earlierOffer, owners, slots, offersLeft };
  }

  /** What is wrong with a pair, whatever its neighbours are. */
  private localFault(pair: number): Mismatch['cause'] | undefined {
    const { starts, ports, alphabet } = this.graph;
    const node = this.pairs.nodes.items[pair];
    const schemaNode = this.pairs.schemaNodes.items[pair];
    const moves = this.index.movesFrom(schemaNode);
    const start = starts[node];
    const end = starts[node + 1];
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

  private targets(pair: number, slot: number): readonly number[] {
    return this.index.targets(this.pairs.schemaNodes.items[pair], this.graph.ports[slot]);
  }

  private edge(pair: number, slot: number): Edge {
    const { alphabet, ports, neighbours } = this.graph;
    return alphabet.edge(this.pairs.nodes.items[pair], ports[slot], neighbours[slot]);
  }

  /** Among several schema nodes for an edge, it follows the one that fits the furthest. */
  private explain({ unmetSlot, lastHope }: Blame): Mismatch {
    const path: Edge[] = [];
    let hasAlternatives = false;
    let pair = 0;
    for (; unmetSlot[pair] !== NOT_FOUND; pair = lastHope[pair]) {
      this.budget.charge(1);
      path.push(this.edge(pair, unmetSlot[pair]));
      hasAlternatives ||= this.targets(pair, unmetSlot[pair]).length > 1;
    }
    return {
      path,
      node: this.pairs.nodes.items[pair],
      schemaNode: this.index.schema.nodes[this.pairs.schemaNodes.items[pair]],
      hasAlternatives,
      cause: this.localFault(pair) as Mismatch['cause'],
    };
  }
}
