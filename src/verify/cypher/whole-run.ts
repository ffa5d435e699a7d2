/** Tries a graph on a large file. Each run of such a file is costly, so there is no search and no shrinking here. */
import type { CypherFile, CypherStatement } from '../../cypher/parse/ast.js';
import { withJoinedCreates } from '../../cypher/run/joined-creates.js';
import { runCypher } from '../../cypher/run/run.js';
import { Evaluator } from '../../graph/evaluate.js';
import type { Graph } from '../../graph/graph.js';
import { parametersIn } from '../../logic/constructs.js';
import type { Constraint, Span } from '../../logic/script.js';
import { vocabularyOf } from '../../logic/vocabulary.js';
import { type Budget, Interrupted, orInterruption } from '../../solver/budget.js';
import { confirmRun, type Counterexample } from '../confirm.js';
import type { Premises } from '../premises.js';

export type StartOfRun = Pick<Counterexample, 'before' | 'arguments' | 'files'>;

export class WholeRuns {
  private joined: readonly CypherStatement[] | undefined;
  private readonly ends = new WeakMap<StartOfRun, Graph | undefined>();

  constructor(
    private readonly file: CypherFile,
    private readonly premises: Premises,
    private readonly budget: Budget,
  ) {}

  breaking(goal: Constraint, start: StartOfRun): Counterexample | undefined {
    const { before, arguments: given = new Map(), files } = start;
    const names = [...this.premises.names, ...vocabularyOf(goal.statement).names];
    if (names.some((name) => !before.names.has(name)) || !this.premises.allHoldOn(before)) return undefined;
    const compared = [goal, ...this.premises.constraints].flatMap(({ statement }) => parametersIn(statement));
    if (compared.some((name) => !given.has(name))) return undefined;
    if (!this.ends.has(start)) this.ends.set(start, this.after(start, this.file.statements.length));
    const after = this.ends.get(start);
    if (after === undefined || Evaluator.after(before, after).holds(goal.statement)) return undefined;
    const confirmed = confirmRun(before, this.premises.constraints, goal, () => after);
    const culprit = orInterruption(() => this.culpritOf(goal, start, confirmed));
    return {
      ...confirmed,
      arguments: given,
      files,
      culprit: culprit instanceof Interrupted ? undefined : culprit,
    };
  }

  private after(
    { before, arguments: parameters = new Map(), files }: StartOfRun,
    count: number,
  ): Graph | undefined {
    const { source } = this.file;
    const statements = (this.joined ??= this.file.statements.map(withJoinedCreates));
    const outcome = runCypher({ source, statements: statements.slice(0, count) }, before, {
      parameters,
      pace: this.budget.charge,
      readFile: (url) => files?.get(url),
    });
    return outcome.kind === 'completed' ? outcome.after : undefined;
  }

  /** By bisection, a statement after which the first of the failing nodes fails, and before which it does not. */
  private culpritOf(
    { statement }: Constraint,
    start: StartOfRun,
    { failingNodes }: Counterexample,
  ): Span | undefined {
    const failing = [...failingNodes].at(0);
    const fails = (graph: Graph | undefined): boolean => {
      const now = graph && Evaluator.after(start.before, graph);
      return (
        now !== undefined &&
        (failing === undefined ? !now.holds(statement) : now.offenders(statement).has(failing))
      );
    };
    if (fails(start.before)) return undefined;
    let [good, bad] = [0, this.file.statements.length];
    while (bad - good > 1) {
      const middle = (good + bad) >> 1;
      if (fails(this.after(start, middle))) bad = middle;
      else good = middle;
    }
    return this.file.statements[good].span;
  }
}
