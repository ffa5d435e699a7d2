/** Scripts that run one after another, with the constraints that hold before them and those that must hold afterwards. */
import { InputProblem } from '../logic/errors.js';
import type { Constraint, Named, RunQuestion, Source } from '../logic/script.js';
import { Interrupted } from '../solver/budget.js';
import type { Assumption } from '../verify/assumption.js';
import { type Settings, unasked, type Verdict } from '../verify/goal.js';
import { handingOver } from '../verify/handover.js';
import { Premises } from '../verify/premises.js';
import { type Task, untilInterrupted } from '../verify/schedule.js';
import { type Course, isAction, type Program, type Verifier, verifierFor } from '../verify/verifier.js';
import { verdictOnAction } from './questions/actions.js';
import type { Asked } from './questions/cypher.js';
import { cypherAmong, type Script, type ScriptReader } from './scripts.js';
import type { Surroundings } from './surroundings.js';

export interface JobTerms {
  /** There may be none. */
  readonly scripts: readonly Script[];
  /** The script that is blamed for a violation that none of them causes. */
  readonly named: Named;
  readonly premises: Premises;
  readonly goals: readonly Constraint[];
  /** The job is a later part of a deployment that cannot be verified as one run. */
  readonly followsOthers?: boolean;
  /** It is such a part, but not the last. */
  readonly precedesOthers?: boolean;
  /** Its scripts run again after the deployment, which may have a result for them already. */
  readonly isRepeat?: boolean;
}

export const alone = (script: Script, premises: Premises, goals: readonly Constraint[]): JobTerms => ({
  scripts: [script],
  named: script,
  premises,
  goals,
});

/** Nothing is translated or proved before it is asked for, so a shard pays only for its own jobs. */
export class Job {
  /** The verdicts that are known so far. */
  readonly verdicts = new Map<Constraint, Verdict>();
  /** Other shards report on some of the goals. */
  isSplit = false;
  private made: { program: Program; courses: readonly Course[] | undefined } | undefined;
  private started: Verifier | undefined;

  constructor(
    private readonly shared: {
      readonly reader: ScriptReader;
      readonly settings: Settings;
      readonly surroundings: Surroundings;
    },
    readonly terms: JobTerms,
  ) {}

  get settings(): Settings {
    return this.shared.settings;
  }

  get surroundings(): Surroundings {
    return this.shared.surroundings;
  }

  declares(parameter: string): boolean {
    return this.shared.reader.inputs.parameterTypes.has(parameter);
  }

  /** Every step or statement of the scripts, whatever their preconditions. */
  get program(): Program {
    return this.make().program;
  }

  /** Undefined if the only course is to run the whole program. */
  get courses(): readonly Course[] | undefined {
    return this.make().courses;
  }

  get verifier(): Verifier {
    if (this.started !== undefined) return this.started;
    const { premises, goals, precedesOthers } = this.terms;
    const own = verifierFor(
      this,
      premises,
      goals.filter(({ question }) => !question),
      this.settings,
    );
    const plain = precedesOthers ? handingOver(own) : own;
    return (this.started = {
      warnings: plain.warnings,
      idleStatements: () => plain.idleStatements(),
      plainlyKeeps: (goal) => goal.question === undefined && plain.plainlyKeeps(goal),
      verdictOn: (goal) =>
        goal.question === undefined
          ? plain.verdictOn(goal)
          : this.answer({ ...goal, question: goal.question }),
    });
  }

  private *answer(goal: Constraint & { question: RunQuestion }): Task<Verdict> {
    const { program, terms, settings, surroundings } = this;
    const [down] = cypherAmong(surroundings.down ? [surroundings.down] : []);
    const asked = (): Omit<Asked, 'perStatement'> => ({
      scripts: cypherAmong(terms.scripts).map((script) =>
        terms.followsOthers ? { ...script, asserts: [], assumes: [] } : script,
      ),
      history: cypherAmong(surroundings.before(terms.scripts)),
      down: down?.statements,
    });
    const verdict = yield* untilInterrupted(
      isAction(program)
        ? verdictOnAction(goal, program, terms.premises, settings)
        : this.shared.reader.cypher.verdictOn(goal, asked(), terms.premises, settings),
    );
    return verdict instanceof Interrupted ? unasked(verdict) : verdict;
  }

  with(changes: Partial<JobTerms>): Job {
    return new Job(this.shared, { ...this.terms, ...changes });
  }

  /** The job as it would be with these in the constraint file. Its proofs say what they use, and name an assumption by its text. */
  assuming(assumptions: readonly Assumption[]): Job {
    const { premises, named } = this.terms;
    const span = { ...named.span, end: named.span.start };
    const added = assumptions.flatMap((each) =>
      'statement' in each ? { name: each.text, statement: each.statement, span } : [],
    );
    const types = new Map(
      assumptions.flatMap((each) => ('parameter' in each ? [[each.parameter, each.type] as const] : [])),
    );
    const reader = this.shared.reader.extended(added, types);
    const job = new Job(
      { ...this.shared, reader, settings: { ...this.settings, explain: true } },
      { ...this.terms, premises: new Premises([...premises.constraints, ...added]) },
    );
    reader.inputs.quietly(() => job.make());
    return job;
  }

  /** The job with another text for one file. It warns of nothing, and throws `InputProblem` if the text is invalid. */
  edited(source: Source, text: string): Job {
    const { reader } = this.shared;
    return reader.inputs.quietly(() => {
      const edited = reader.read({ name: source.name, content: text });
      const scripts = this.terms.scripts.map((script) => {
        const now =
          script.span.source === source ? edited.find(({ name }) => name === script.name) : undefined;
        if (now === undefined || isAction(now) || isAction(script)) return now ?? script;
        if (now.refused && !script.refused) throw new InputProblem(now.refused);
        // Its conditions may come from the changelogs above it.
        return { ...script, span: now.span, statements: now.statements };
      });
      const settings = { ...this.settings, explain: false, illustrate: false };
      const job = new Job({ ...this.shared, settings }, { ...this.terms, scripts });
      job.make();
      return job;
    });
  }

  private make(): NonNullable<Job['made']> {
    if (this.made !== undefined) return this.made;
    const { scripts, named, premises, goals, followsOthers = false } = this.terms;
    const program = this.shared.reader.programOf(scripts, named);
    const establishes = goals.some(
      ({ statement, question }) => !question && !premises.holdsAtStart(statement),
    );
    const courses = this.shared.reader.coursesOf(scripts, program, { establishes, followsOthers });
    const isPlain = courses.length === 1 && courses[0].program() === program;
    return (this.made = { program, courses: isPlain ? undefined : courses });
  }
}
