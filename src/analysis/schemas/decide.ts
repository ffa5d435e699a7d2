/** Consistency and subsumption. A proof covers infinite graphs too; a graph is confirmed by the conformance check. */
import type { Graph } from '../../graph/graph.js';
import type { Budget } from '../../solver/budget.js';
import { assemble } from './assemble.js';
import { conformance, type Mismatch } from './conformance.js';
import { Alphabet, SchemaIndex } from './ports.js';
import type { Schema, SchemaNode } from './schema.js';
import { Separation } from './separation.js';
import { type NodePlan, Viability } from './viability.js';

/** There is such a graph, perhaps only an infinite one, but none was built. */
interface Unbuilt {
  readonly kind: 'unbuilt';
}

/** The root of each graph is node 0. */
export type Consistency = { readonly impossible: readonly SchemaNode[] } & (
  { readonly kind: 'consistent'; readonly graph: Graph } | { readonly kind: 'inconsistent' } | Unbuilt
);

export type Subsumption =
  | { readonly kind: 'compatible'; readonly isVacuous: boolean }
  | { readonly kind: 'refuted'; readonly graph: Graph; readonly mismatch: Mismatch }
  | Unbuilt;

export function consistency(schema: Schema, bidirectional: boolean, budget: Budget): Consistency {
  const viability = new Viability(new SchemaIndex(schema, Alphabet.of([schema]), bidirectional), budget);
  const impossible = schema.nodes.filter((_, node) => viability.plan(node) === undefined);
  const plan = viability.plan(schema.root);
  if (plan === undefined) return { kind: 'inconsistent', impossible };
  const graph = conformingGraph(plan, viability, bidirectional, budget);
  return graph === undefined ? { kind: 'unbuilt', impossible } : { kind: 'consistent', graph, impossible };
}

/** Does `next` accept every graph that `old` accepts? */
export function subsumption(old: Schema, next: Schema, bidirectional: boolean, budget: Budget): Subsumption {
  const alphabet = Alphabet.of([old, next]);
  const viability = new Viability(new SchemaIndex(old, alphabet, bidirectional), budget);
  const rivals = new SchemaIndex(next, alphabet, bidirectional);
  const simulation = new Separation(viability, rivals, budget);
  // The simulation's own plan is usually right, and then the exact search is not needed.
  for (const search of [simulation, new Separation(viability, rivals, budget, simulation)]) {
    const plan = search.find(old.root, next.root);
    if (plan === undefined) return { kind: 'compatible', isVacuous: viability.plan(old.root) === undefined };
    const graph = conformingGraph(plan, viability, bidirectional, budget);
    if (graph === undefined) continue;
    const { mismatch } = conformance(graph, 0, next, bidirectional, budget);
    if (mismatch !== undefined) return { kind: 'refuted', graph, mismatch };
    if (search !== simulation) throw new Error('a counterexample conforms to the new schema');
  }
  return { kind: 'unbuilt' };
}

function conformingGraph(
  plan: NodePlan,
  viability: Viability,
  bidirectional: boolean,
  budget: Budget,
): Graph | undefined {
  const graph = assemble(plan, viability, budget);
  if (graph && conformance(graph, 0, viability.index.schema, bidirectional, budget).mismatch)
    throw new Error('a graph does not conform to the schema that it was built from');
  return graph;
}
