/** Runs an action on a concrete graph. */
import { parameterName } from '../logic/names.js';
import type { AssignedValue, Step } from '../logic/script.js';
import type { StoredValue } from '../logic/values.js';
import { Evaluator } from './evaluate.js';
import type { Edge, Graph } from './graph.js';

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
  if (step.kind === 'edge') {
    const edges: Edge[] = [];
    for (const from of now.sources(step.pairs))
      for (const to of now.successors(step.pairs, from)) edges.push({ from, type: step.name, to });
    for (const edge of edges) graph[step.change === 'add' ? 'addEdge' : 'removeEdge'](edge);
    return edges.length > 0;
  }
  if (now.nodes(step.nodes).size === 0) return false;
  const nodes = new Set(now.nodes(step.nodes));
  if (step.kind === 'delete') graph.deleteNodes(nodes);
  for (const node of nodes) {
    if (step.kind === 'label') graph[step.change === 'add' ? 'addLabel' : 'removeLabel'](node, step.name);
    if (step.kind === 'set') graph.setProperty(node, step.key, valueAt(step.value, graph, node));
  }
  return true;
}

function valueAt(value: AssignedValue, graph: Graph, node: number): StoredValue | undefined {
  if (value.kind === 'copy') return graph.valueOf(node, value.key);
  return value.kind === 'literal' ? value.value : undefined;
}
