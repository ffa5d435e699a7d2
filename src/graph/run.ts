/** Runs an action on a concrete graph. */
import { parameterName } from '../logic/names.js';
import { type AssignedValue, propertiesFor, type Step } from '../logic/script.js';
import { ANY, edge, intersection } from '../logic/terms.js';
import type { StoredValue } from '../logic/values.js';
import { Evaluator } from './evaluate.js';
import { type Edge, type Graph, type Properties, withValue } from './graph.js';
import { passesTest } from './value-tests.js';

export type ActionOutcome =
  { readonly kind: 'completed'; readonly after: Graph } | { readonly kind: 'aborted'; readonly step: Step };

export interface RunOptions {
  /** Called after each step that may have changed the graph. */
  readonly observe?: (step: Step, graph: Graph) => void;
  readonly pace?: (work: number) => void;
}

/** The graph's names must bind every name and parameter that the steps mention. It is not changed. */
export function run(steps: readonly Step[], before: Graph, options: RunOptions = {}): ActionOutcome {
  const graph = before.clone();
  const step = runBlock(steps, graph, options);
  return step === undefined ? { kind: 'completed', after: graph } : { kind: 'aborted', step };
}

/** Returns the step that aborts the run, if one does. */
function runBlock(steps: readonly Step[], graph: Graph, options: RunOptions): Step | undefined {
  let now = new Evaluator(graph, options.pace);
  for (const step of steps) {
    if (step.kind === 'require') {
      if (!now.holds(step.condition)) return step;
    } else if (step.kind === 'if') {
      const chosen = step.branches.find((branch) => now.holds(branch.condition));
      const abortedBy = runBlock(chosen?.steps ?? step.otherwise, graph, options);
      if (abortedBy !== undefined) return abortedBy;
      if (chosen !== undefined || step.otherwise.length > 0) now = new Evaluator(graph, options.pace);
    } else if (change(step, graph, now)) {
      options.observe?.(step, graph);
      now = new Evaluator(graph, options.pace);
    }
  }
  for (const step of steps) if (step.kind === 'create') graph.names.delete(parameterName(step.parameter));
  return undefined;
}

/** Returns whether the step applied to anything. The evaluator's sets are copied first, as they may be the graph's own. */
function change(step: Exclude<Step, { kind: 'if' | 'require' }>, graph: Graph, now: Evaluator): boolean {
  if (step.kind === 'create') {
    graph.names.set(parameterName(step.parameter), graph.addNode());
    return true;
  }
  if (step.kind === 'edge' || step.kind === 'setOnEdges') return changeEdges(step, graph, now);
  if (now.nodes(step.nodes).size === 0) return false;
  const nodes = new Set(now.nodes(step.nodes));
  if (step.kind === 'delete') graph.deleteNodes(nodes);
  for (const node of nodes) {
    if (step.kind === 'label') graph[step.change === 'add' ? 'addLabel' : 'removeLabel'](node, step.name);
    if (step.kind === 'set') graph.setProperty(node, step.key, valueAt(step.value, graph.propertiesAt(node)));
  }
  return true;
}

function changeEdges(step: Step & { kind: 'edge' | 'setOnEdges' }, graph: Graph, now: Evaluator): boolean {
  const { name: type, test = ANY } = step;
  // Only an edge that is there can be changed, and there may be far more pairs.
  const pairs = step.kind === 'edge' ? step.pairs : intersection(edge(type), step.pairs);
  const edges: Edge[] = [];
  for (const from of now.sources(pairs))
    for (const to of now.successors(pairs, from)) edges.push({ from, type, to });
  const isChosen = (properties: Properties): boolean => passesTest(test, properties, graph.parameters);
  const changed = (all: readonly Properties[]): readonly Properties[] => {
    if (step.kind === 'setOnEdges')
      return all.map((own) => (isChosen(own) ? withValue(own, step.key, valueAt(step.value, own)) : own));
    if (step.change === 'remove') return all.filter((own) => !isChosen(own));
    return all.some(isChosen) ? all : [...all, propertiesFor(test) ?? new Map()];
  };
  for (const each of edges) graph.setParallelEdges(each, changed(graph.parallelEdges(each)));
  return edges.length > 0;
}

function valueAt(value: AssignedValue, properties: Pick<Properties, 'get'>): StoredValue | undefined {
  if (value.kind === 'copy') return properties.get(value.key);
  return value.kind === 'literal' ? value.value : undefined;
}
