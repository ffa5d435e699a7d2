/** Replays a counterexample through the plain evaluator. Nothing is reported as violated without this. */
import type { Argument } from '../cypher/run/outcome.js';
import { Evaluator } from '../graph/evaluate.js';
import { Graph, type Nodes } from '../graph/graph.js';
import { run } from '../graph/run.js';
import { append, getOrCreate } from '../logic/collections.js';
import type { Constraint, Span, Step } from '../logic/script.js';
import { hasWildcard, reads, symbolWrittenBy, vocabularyOf } from '../logic/vocabulary.js';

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
  /** It ends when only some of the batches of that statement have committed. */
  readonly betweenBatches?: true;
  /** For a question about the run: the graph that it should have ended in, where that is not `before`. */
  readonly between?: Graph;
  /** For such a question: why the run aborts, or loses a batch. */
  readonly error?: string;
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
  let held = Evaluator.after(before, before).holds(goal.statement);
  let culprit: Span | undefined;
  const { symbols } = vocabularyOf(goal.statement);
  const after = runner(({ span }, graph, written) => {
    if (written !== undefined && !reads(symbols, written)) return;
    const holds = Evaluator.after(before, graph).holds(goal.statement);
    if (held && !holds) culprit = span;
    held = holds;
  });
  if (after === undefined) throw new Error(`the run on the counterexample to \`${goal.name}\` aborts`);
  const now = Evaluator.after(before, after);
  if (now.holds(goal.statement)) throw new Error(`the counterexample does not break \`${goal.name}\``);
  return { before, after, failingNodes: now.offenders(goal.statement), culprit };
}

// Checks a solver's graph against all the constraints, with the plain evaluator and no code of the search.

/** Fewer are simply all evaluated. */
const MANY = 500;

/** A constraint without names and `_`, none of whose words the graph has, sees only how many nodes there are. */
class Index {
  private readonly byWord = new Map<string, Constraint[]>();
  private readonly bySize = new Map<number, Constraint[]>();

  constructor(private readonly constraints: readonly Constraint[]) {
    for (const constraint of constraints)
      for (const word of vocabularyOf(constraint.statement).symbols) append(this.byWord, word, constraint);
  }

  toEvaluateOn(graph: Graph): Constraint[] {
    const { size } = graph.nodes;
    const always = getOrCreate(this.bySize, size, () => {
      const bare = new Evaluator(Graph.withNodes(size));
      return this.constraints.filter(
        ({ statement }) =>
          vocabularyOf(statement).names.size > 0 || hasWildcard(statement) || !bare.holds(statement),
      );
    });
    return always.concat(...graph.symbols().map((word) => this.byWord.get(word) ?? []));
  }
}

/** Made on the third call for the same constraints, as it costs about two. */
const indexes = new WeakMap<readonly Constraint[], Index | number>();

export function confirmModel(graph: Graph, constraints: readonly Constraint[]): void {
  let index = indexes.get(constraints) ?? 0;
  if (typeof index === 'number' && constraints.length >= MANY)
    indexes.set(constraints, (index = index < 2 ? index + 1 : new Index(constraints)));
  const now = new Evaluator(graph);
  const asked = typeof index === 'number' ? constraints : index.toEvaluateOn(graph);
  const broken = asked.find(({ statement }) => !now.holds(statement));
  if (broken !== undefined) throw new Error(`the solver's graph does not satisfy \`${broken.name}\``);
}
