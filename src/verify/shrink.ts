/** Removes whatever a graph can do without. */
import { Evaluator } from '../graph/evaluate.js';
import { type Graph, type Properties, withValue } from '../graph/graph.js';
import { Budget, Interrupted } from '../solver/budget.js';
import type { Question } from './inquiry.js';

const MAX_WORK = 40_000_000;
/** Every removal is checked on the whole graph, which is not worth much where nobody will read it. */
const MAX_READ_NODES = 100;
const WORK_IF_UNREAD = 1_000_000;
/** On a tiny graph, the cost is in the terms and not in the nodes. */
const WORK_FOR_A_TERM = 8;
/** A small graph is shrunk even after the time limit. */
const WORK_AFTER_DEADLINE = 200_000;

export interface Shrunk {
  readonly graph: Graph;
  /** No single node, edge, label or property can be removed. */
  readonly isIrreducible: boolean;
}

export const shrink = (
  answer: Graph,
  { premises, goal }: Question,
  budget: Budget,
  maxWork?: number,
): Shrunk =>
  shrinkWhile(answer, (graph, now) => now.holds(goal) && premises.allHoldOn(graph, now), budget, maxWork);

export function shrinkWhile(
  answer: Graph,
  answers: (graph: Graph, now: Evaluator) => boolean,
  shared: Budget,
  maxWork = Infinity,
): Shrunk {
  const [budget, work] = shared.expired
    ? [new Budget(), WORK_AFTER_DEADLINE]
    : [shared, Math.min(maxWork, answer.nodes.size > MAX_READ_NODES ? WORK_IF_UNREAD : MAX_WORK)];
  let graph = answer;
  const attempt = (remove: (smaller: Graph) => void): boolean => {
    budget.spend(20 * Math.max(graph.nodes.size, graph.edges.size));
    const smaller = graph.clone();
    remove(smaller);
    const now = new Evaluator(smaller, (steps) => budget.charge(steps + WORK_FOR_A_TERM));
    const stillAnswers = answers(smaller, now);
    if (stillAnswers) graph = smaller;
    return stillAnswers;
  };
  try {
    const isIrreducible = budget.slice(work, () => {
      for (let shrank = true; shrank;) {
        shrank = false;
        for (const removals of REMOVALS)
          for (const remove of removals(graph)) shrank = attempt(remove) || shrank;
      }
      return true;
    });
    return { graph, isIrreducible: isIrreducible ?? false };
  } catch (error) {
    if (error instanceof Interrupted) return { graph, isIrreducible: false };
    throw error;
  }
}

type Removal = (graph: Graph) => unknown;

/** The larger removals come first. */
const REMOVALS: readonly ((graph: Graph) => Removal[])[] = [
  (graph) =>
    [...graph.edges.keys()].map(
      (type) => (smaller) => smaller.edgesOf(type).forEach((edge) => smaller.removeEdge(edge)),
    ),
  (graph) => [...graph.labels.keys()].map((label) => (smaller) => smaller.labels.delete(label)),
  (graph) => {
    const named = new Set(graph.names.values());
    return [...graph.nodes]
      .filter((node) => !named.has(node))
      .map((node) => (smaller) => smaller.deleteNodes(new Set([node])));
  },
  (graph) => graph.allEdges().map((edge) => (smaller) => smaller.removeEdge(edge)),
  (graph) =>
    [...graph.labels].flatMap(([label, nodes]) =>
      [...nodes].map((node) => (smaller) => smaller.removeLabel(node, label)),
    ),
  (graph) =>
    [...graph.properties].flatMap(([key, values]) =>
      [...values.keys()].map((node) => (smaller) => smaller.setProperty(node, key, undefined)),
    ),
  (graph) => ofSingleEdges(graph, (all, index) => (all.length > 1 ? [(now) => now.toSpliced(index, 1)] : [])),
  (graph) =>
    ofSingleEdges(graph, (all, index) =>
      [...all[index].keys()].map((key) => (now) => now.with(index, withValue(now[index], key, undefined))),
    ),
];

type Parallel = readonly Properties[];

/** The last edge of a pair comes first, so that a removal moves none that is still to be tried. */
function ofSingleEdges(
  graph: Graph,
  changes: (all: Parallel, index: number) => ((now: Parallel) => Parallel)[],
): Removal[] {
  return graph.allEdges().flatMap((edge) =>
    graph
      .parallelEdges(edge)
      .flatMap((_, index, all) => changes(all, all.length - 1 - index))
      .map(
        (change): Removal =>
          (smaller) =>
            smaller.setParallelEdges(edge, change(smaller.parallelEdges(edge))),
      ),
  );
}
