/** Replays a counterexample through the plain evaluator. Nothing is reported as violated without this. */
import { Evaluator } from '../graph/evaluate.js';
import type { Graph, Nodes } from '../graph/graph.js';
import { run } from '../graph/run.js';
import type { Constraint, Step } from '../logic/script.js';

export interface Counterexample {
  readonly before: Graph;
  readonly after: Graph;
  readonly failingNodes: Nodes;
  /** The last step that turned the constraint from true to false. None if it never held. */
  readonly step: Step | undefined;
}

export function confirmModel(graph: Graph, constraints: readonly Constraint[]): void {
  const now = new Evaluator(graph);
  const broken = constraints.find(({ statement }) => !now.holds(statement));
  if (broken !== undefined) throw new Error(`the solver's graph does not satisfy \`${broken.name}\``);
}

export function confirm(
  before: Graph,
  premises: readonly Constraint[],
  steps: readonly Step[],
  goal: Constraint,
): Counterexample {
  confirmModel(before, premises);
  let held = new Evaluator(before).holds(goal.statement);
  let step: Step | undefined;
  const observe = (current: Step, graph: Graph): void => {
    const holds = new Evaluator(graph).holds(goal.statement);
    if (held && !holds) step = current;
    held = holds;
  };
  const outcome = run(steps, before, { observe });
  if (outcome.kind === 'aborted')
    throw new Error(`the run on the solver's counterexample to \`${goal.name}\` aborts`);
  const now = new Evaluator(outcome.after);
  if (now.holds(goal.statement))
    throw new Error(`the solver's counterexample does not break \`${goal.name}\``);
  return { before, after: outcome.after, failingNodes: now.offenders(goal.statement), step };
}
