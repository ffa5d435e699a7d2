/** One version of a script in either language: what to try on it, how to run it and how to prove it. */
import { runCypher } from '../cypher/run/run.js';
import { verdictOn } from '../deployment/assumptions/verdicts.js';
import type { Job } from '../deployment/job.js';
import type { Graph } from '../graph/graph.js';
import { run } from '../graph/run.js';
import { parameterName } from '../logic/names.js';
import { Regression } from '../logic/regress.js';
import type { Constraint, Span } from '../logic/script.js';
import { conjunction } from '../logic/simplify.js';
import { normalize } from '../logic/symbolic-state.js';
import { namesOfAction } from '../logic/vocabulary.js';
import type { Budget } from '../solver/budget.js';
import type { Counterexample } from '../verify/confirm.js';
import type { Verdict } from '../verify/goal.js';
import { Inquiry } from '../verify/inquiry.js';
import { Premises } from '../verify/premises.js';
import type { Task } from '../verify/schedule.js';
import { isAction } from '../verify/verifier.js';
import { ActMender } from './act.js';
import { CypherMender } from './cypher/mender.js';
import type { Mender } from './mend.js';

/** What a run starts from. */
export type RunInput = Pick<Counterexample, 'before' | 'arguments' | 'files' | 'lostBatch'>;

export interface Trace {
  readonly after: Graph;
  /** The graph after each step or statement. */
  readonly states: readonly { readonly span: Span; readonly graph: Graph }[];
}

const WORK_FOR_A_PROOF = 20_000_000;
const WORK_FOR_A_RUN = 200_000;

export class Trial {
  private found: Mender | undefined;

  constructor(
    readonly job: Job,
    private readonly budget: Budget,
  ) {}

  get mender(): Mender {
    const { program } = this.job;
    return (this.found ??= isAction(program) ? new ActMender(program) : new CypherMender(program.file));
  }

  /** By the plain interpreters. Undefined unless the run completes. */
  run({ before, arguments: parameters = new Map(), files, lostBatch }: RunInput): Trace | undefined {
    const [{ program }, budget] = [this.job, this.budget];
    const states: Trace['states'][number][] = [];
    const options = {
      observe: ({ span }: { span: Span }, graph: Graph) => void states.push({ span, graph: graph.clone() }),
      pace: (work: number) => budget.spend(work),
    };
    const outcome = budget.slice(WORK_FOR_A_RUN, () =>
      isAction(program)
        ? run(program.steps, before, options)
        : runCypher(program.file, before, {
            ...options,
            parameters,
            readFile: (url) => files?.get(url),
            losesBatch: lostBatch !== undefined,
          }),
    );
    return outcome?.kind === 'completed' ? { after: outcome.after, states } : undefined;
  }

  /** Undefined if it takes long. */
  verdictOn(goal: Constraint): Verdict | undefined {
    return this.resultOf(verdictOn(this.job, goal));
  }

  /** A valid graph on which the statement holds before the plain run, and not after it. */
  falsifying(goal: Constraint, premises: Premises): RunInput | undefined {
    const [{ program }, budget] = [this.job, this.budget];
    if (!isAction(program)) {
      // Only the verifier can turn a model of a translation into a real run.
      const settings = { budget, explain: false, illustrate: false };
      const verdict = this.resultOf(
        program.verifier(new Premises([...premises.constraints, goal]), settings).verdictOn(goal),
      );
      return verdict?.kind === 'refuted' ? verdict.counterexample : undefined;
    }
    // Asked directly, as the premises are indexed already and the graph need not be small.
    const { statement } = goal;
    const breaks = budget.building(() =>
      conjunction([normalize(statement), new Regression(program).breaks(statement)]),
    );
    const names = [...program.parameters.map(parameterName), ...namesOfAction(program)];
    const answer = this.resultOf(new Inquiry({ premises, names, goal: breaks }, budget).decide());
    return answer?.kind === 'found' ? { before: answer.graph } : undefined;
  }

  private resultOf<Result>(task: Task<Result>): Result | undefined {
    const { budget } = this;
    for (const lastWork = budget.spent + WORK_FOR_A_PROOF; budget.spent <= lastWork && !budget.expired;) {
      const turn = task.next();
      if (turn.done === true) return turn.value;
    }
    return undefined;
  }
}
