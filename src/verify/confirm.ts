/** Replays a counterexample through the plain evaluator. Nothing is reported as violated without this. */
import type { Argument } from '../cypher/run/outcome.js';
import { Evaluator } from '../graph/evaluate.js';
import type { Graph, Nodes } from '../graph/graph.js';
import { run } from '../graph/run.js';
import type { Constraint, Span, Step } from '../logic/script.js';
import { reads, symbolWrittenBy, vocabularyOf } from '../logic/vocabulary.js';
import { confirmModel } from './audit.js';

export interface Counterexample {
  readonly before: Graph;
  readonly after: Graph;
  readonly failingNodes: Nodes;
  /** The last step or statement that turned the constraint from true to false. None if it never held. */
  readonly culprit: Span | undefined;
  /** The values of the parameters of a Cypher file. */
  readonly arguments?: ReadonlyMap<string, Argument>;
  /** The text of each CSV file that the run loads, by its URL. */
  readonly files?: ReadonlyMap<string, string>;
  /** The clause that loses one of its concurrent batches to a deadlock. */
  readonly lostBatch?: Span;
  /** The last statement of a run that ends early. */
  readonly stoppedAfter?: Span;
  /** The names of the migrations that the run leaves out. */
  readonly skipped?: readonly string[];
}

/** Gives the graph after a run, or nothing if it does not complete, and tells `observe` of each change. */
export type Simulate = (observe: Observer) => Graph | undefined;
/** `written` is the one label, edge type or key that changed, if it is only one. */
type Observer = (at: { readonly span: Span }, graph: Graph, written?: string) => void;

export function confirm(
  before: Graph,
  premises: readonly Constraint[],
  steps: readonly Step[],
  goal: Constraint,
): Counterexample {
  return confirmRun(before, premises, goal, (observe) => {
    const outcome = run(steps, before, {
      observe: (step, graph) => observe(step, graph, symbolWrittenBy(step)),
    });
    return outcome.kind === 'completed' ? outcome.after : undefined;
  });
}

export function confirmRun(
  before: Graph,
  premises: readonly Constraint[],
  goal: Constraint,
  runner: Simulate,
): Counterexample {
  confirmModel(before, premises);
  let held = new Evaluator(before).holds(goal.statement);
  let culprit: Span | undefined;
  const { symbols } = vocabularyOf(goal.statement);
  const after = runner(({ span }, graph, written) => {
    if (written !== undefined && !reads(symbols, written)) return;
    const holds = new Evaluator(graph).holds(goal.statement);
    if (held && !holds) culprit = span;
    held = holds;
  });
  if (after === undefined) throw new Error(`the run on the counterexample to \`${goal.name}\` aborts`);
  const now = new Evaluator(after);
  if (now.holds(goal.statement)) throw new Error(`the counterexample does not break \`${goal.name}\``);
  return { before, after, failingNodes: now.offenders(goal.statement), culprit };
}
