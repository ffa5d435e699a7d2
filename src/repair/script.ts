/** An action or a Cypher run, behind one face: what to try, how to run it and how to prove it. */
import { runCypher } from '../cypher/run/run.js';
import type { Graph } from '../graph/graph.js';
import { run } from '../graph/run.js';
import { parameterName } from '../logic/names.js';
import { Regression } from '../logic/regress.js';
import type { Action, Constraint, Span } from '../logic/script.js';
import { conjunction, negation } from '../logic/simplify.js';
import { normalize } from '../logic/symbolic-state.js';
import { namesOfAction } from '../logic/vocabulary.js';
import type { Budget } from '../solver/budget.js';
import type { Counterexample } from '../verify/confirm.js';
import type { Migration } from '../verify/cypher/migration.js';
import type { Verdict } from '../verify/goal.js';
import { Inquiry } from '../verify/inquiry.js';
import { Premises } from '../verify/premises.js';
import type { Task } from '../verify/schedule.js';
import { type Subject, subjectOf } from '../verify/verify.js';
import { ActMender } from './act.js';
import { CypherMender } from './cypher/mender.js';
import type { Mender } from './mend.js';

/** A script whose run may take other courses than the plain one: end early, or skip a part. */
export interface WithCourses {
  readonly plain: Action | Migration;
  /** All the courses. */
  readonly subject: Subject;
  readonly isPlain: boolean;
}

/** What a run starts from. */
export type Example = Pick<Counterexample, 'before' | 'arguments' | 'files' | 'lostBatch'>;

export interface Trace {
  readonly after: Graph;
  /** The graph after each step or statement. */
  readonly states: readonly { readonly span: Span; readonly graph: Graph }[];
}

const WORK_FOR_A_PROOF = 20_000_000;
const WORK_FOR_A_RUN = 200_000;

export class Script {
  private found: Mender | undefined;

  readonly subject: Action | Migration;
  readonly isPlain: boolean;
  private readonly verified: Subject;

  constructor(
    given: Action | Migration | WithCourses,
    private readonly budget: Budget,
  ) {
    this.subject = 'plain' in given ? given.plain : given;
    this.isPlain = !('plain' in given) || given.isPlain;
    this.verified = 'plain' in given ? given.subject : 'steps' in given ? subjectOf(given) : given;
  }

  get mender(): Mender {
    const { subject } = this;
    return (this.found ??= 'steps' in subject ? new ActMender(subject) : new CypherMender(subject.file));
  }

  /** By the plain interpreters. Undefined unless the run completes. */
  run({ before, arguments: parameters = new Map(), files, lostBatch }: Example): Trace | undefined {
    const { subject, budget } = this;
    const states: Trace['states'][number][] = [];
    const options = {
      observe: ({ span }: { span: Span }, graph: Graph) => void states.push({ span, graph: graph.clone() }),
      pace: (work: number) => budget.spend(work),
    };
    const outcome = budget.slice(WORK_FOR_A_RUN, () =>
      'steps' in subject
        ? run(subject.steps, before, options)
        : runCypher(subject.file, before, {
            ...options,
            parameters,
            readFile: (url) => files?.get(url),
            losesBatch: lostBatch !== undefined,
          }),
    );
    return outcome?.kind === 'completed' ? { after: outcome.after, states } : undefined;
  }

  /** Gives the verdict on any of the goals, or undefined if that takes long. */
  verifier(premises: Premises, goals: readonly Constraint[]): (goal: Constraint) => Verdict | undefined {
    const { budget } = this;
    const prepared = this.verified.prepare(premises, goals, { budget, explain: false, illustrate: false });
    return (goal) => this.resultOf(prepared.verdictOn(goal));
  }

  /** A valid graph on which the statement holds before the plain run, and not after it. */
  falsifying(goal: Constraint, premises: Premises): Example | undefined {
    const { subject, budget } = this;
    if (!('steps' in subject)) {
      // Only the verifier can turn a model of a translation into a real run.
      const verdict = new Script(subject, budget).verifier(new Premises([...premises.constraints, goal]), [
        goal,
      ])(goal);
      return verdict?.kind === 'refuted' ? verdict.counterexample : undefined;
    }
    // Asked directly, as the premises are indexed already and the graph need not be small.
    const { statement } = goal;
    const question = budget.building(() => {
      const { completes, after } = new Regression(subject);
      const names = [...subject.parameters.map(parameterName), ...namesOfAction(subject)];
      return {
        premises,
        names,
        goal: conjunction([normalize(statement), completes, negation(after(statement))]),
      };
    });
    const answer = this.resultOf(new Inquiry(question, budget).decide());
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
