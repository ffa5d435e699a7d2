/** Runs a guess, and makes a counterexample of one that breaks the goal. Only the interpreter and the evaluator judge it. */
import type { CypherStatement } from '../../cypher/parse/ast.js';
import type { CypherRun, CypherRunOptions } from '../../cypher/run/outcome.js';
import { runCypher } from '../../cypher/run/run.js';
import type { TraceEvent } from '../../cypher/run/trace.js';
import { Evaluator } from '../../graph/evaluate.js';
import type { Graph } from '../../graph/graph.js';
import { getOrCreate } from '../../logic/collections.js';
import type { Problem } from '../../logic/errors.js';
import type { Constraint } from '../../logic/script.js';
import { confirmModel, confirmRun, type Counterexample } from '../confirm.js';
import { shrinkWhile } from '../shrink.js';
import type { Watched } from './features.js';
import type { Guess } from './guesses.js';
import type { Proofs } from './proof.js';

export interface Found {
  readonly counterexample: Counterexample;
  readonly isIrreducible: boolean;
}

/** Says whether runs from a graph fail, where that is not a matter of a constraint at the end. */
export type RunJudge = (
  before: Graph,
  run: (statements: readonly CypherStatement[], observe?: CypherRunOptions['observe']) => CypherRun,
) => Counterexample | undefined;

type Watcher = (run: Watched) => void;

export const WORK_FOR_A_RUN = 200_000;

export class Runs {
  /** Why the last run that could not be done was not. */
  unsupported: Problem | undefined;

  constructor(
    private readonly proofs: Proofs,
    private readonly goal: Constraint,
    private readonly judge: RunJudge | undefined,
  ) {}

  private run(
    { graph, parameters, files, losesBatch }: Guess,
    read: Map<string, string>,
    more: Partial<CypherRunOptions>,
    { source, statements } = this.proofs.translated.file,
  ): CypherRun {
    // Two clauses may load one file.
    const readFile: CypherRunOptions['readFile'] = (url, clause) =>
      getOrCreate(read, url, () => files.get(clause) ?? '');
    return runCypher({ source, statements }, graph, { parameters, losesBatch, readFile, ...more });
  }

  private judged(
    judge: RunJudge,
    guess: Guess,
    read: Map<string, string>,
    pace?: CypherRunOptions['pace'],
    watcher?: Watcher,
  ): Counterexample | undefined {
    return judge(guess.graph, (statements, observe) =>
      this.watched(guess, watcher, { pace, observe }, read, statements),
    );
  }

  /** A run, of which the watcher is told if there is one. */
  private watched(
    guess: Guess,
    watcher: Watcher | undefined,
    { pace, observe }: Pick<CypherRunOptions, 'pace' | 'observe'>,
    read = new Map<string, string>(),
    statements = this.proofs.translated.file.statements,
  ): CypherRun {
    const [trace, states]: [TraceEvent[], Graph[]] = [[], []];
    const record: CypherRunOptions['observe'] = (statement, state) => {
      states.push(state);
      observe?.(statement, state);
    };
    const options = watcher === undefined ? { pace, observe } : { pace, observe: record, trace };
    const outcome = this.run(guess, read, options, { ...this.proofs.translated.file, statements });
    if (outcome.kind === 'unsupported') this.unsupported = { message: outcome.what, span: outcome.span };
    watcher?.({ before: guess.graph, trace, states, outcome });
    return outcome;
  }

  breaks(guess: Guess, limit = WORK_FOR_A_RUN, watcher?: Watcher): boolean {
    const { budget } = this.proofs;
    budget.charge(1000);
    const pace = (work: number): void => budget.spend(work);
    const { judge } = this;
    if (judge !== undefined)
      return budget.slice(3 * limit, () => this.judged(judge, guess, new Map(), pace, watcher)) !== undefined;
    const outcome = budget.slice(limit, () => this.watched(guess, watcher, { pace }));
    return (
      outcome?.kind === 'completed' && !Evaluator.after(guess.graph, outcome.after).holds(this.goal.statement)
    );
  }

  confirmed(found: Guess): Found {
    const { premises, budget } = this.proofs;
    const guess =
      found.losesBatch && this.breaks({ ...found, losesBatch: false })
        ? { ...found, losesBatch: false }
        : found;
    const stillBreaks = (graph: Graph, now: Evaluator): boolean =>
      premises.allHoldOn(graph, now) && this.breaks({ ...guess, graph });
    const { graph, isIrreducible } = shrinkWhile(guess.graph, stillBreaks, budget);
    const files = new Map<string, string>();
    let lostBatch: Counterexample['lostBatch'];
    if (this.judge !== undefined) confirmModel(graph, premises.constraints);
    const confirmed =
      (this.judge && this.judged(this.judge, { ...guess, graph }, files)) ??
      confirmRun(graph, premises.constraints, this.goal, (observe) => {
        const outcome = this.run({ ...guess, graph }, files, { observe });
        if (outcome.kind !== 'completed') return undefined;
        ({ lostBatch } = outcome);
        return outcome.after;
      });
    const counterexample = {
      ...confirmed,
      arguments: guess.parameters,
      files: files.size > 0 ? files : undefined,
      lostBatch,
    };
    return { counterexample, isIrreducible };
  }
}
