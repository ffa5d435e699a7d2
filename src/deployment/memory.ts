/**
 * What the last run of `--watch` has proved. A job is known by everything that its proofs rest on, so one that
 * differs in anything is simply new. Only proofs without assumptions are kept.
 */
import { cached, getOrCreate } from '../logic/collections.js';
import type { Problem } from '../logic/errors.js';
import type { Constraint, Source, Span } from '../logic/script.js';
import { literalText } from '../logic/values.js';
import type { Job } from './job.js';
import type { Project } from './project.js';
import type { Script } from './scripts.js';

export interface Recollection {
  /** For each of the job's goals. */
  readonly proved: boolean[];
  warnings?: readonly Problem[];
}

/** Recollections by job, for one run. */
export type Recall = (job: Job) => Recollection | undefined;

const isSpan = (value: unknown): value is Span =>
  typeof value === 'object' &&
  value !== null &&
  'source' in value &&
  'start' in value &&
  Object.keys(value).length === 3;

/** A table that forgets what a whole run has not asked for. */
class Recent<Value> {
  private earlier = new Map<string, Value>();
  private now = new Map<string, Value>();

  nextRun(): void {
    [this.earlier, this.now] = [this.now, new Map<string, Value>()];
  }

  get(key: string, make: () => Value): Value {
    return getOrCreate(this.now, key, () => this.earlier.get(key) ?? make());
  }
}

export class Memory {
  private readonly numbers = new Recent<number>();
  private readonly recollections = new Recent<Recollection>();
  private counted = 0;
  private runs = 0;

  get isEmpty(): boolean {
    return this.runs === 0;
  }

  /** `options` are those that a verdict depends on. */
  forRun({ inputs, runner, surroundings }: Project, options: unknown): Recall {
    this.runs++;
    this.numbers.nextRun();
    this.recollections.nextRun();
    const numberOf = (text: string): number => this.numbers.get(text, () => this.counted++);
    const ofSource = cached(({ name, text }: Source) => numberOf(`${numberOf(name)} ${text}`));
    const described = (root: unknown): number =>
      numberOf(
        JSON.stringify(root, (_, value: unknown) => {
          if (isSpan(value)) return `${ofSource(value.source)} ${value.start} ${value.end}`;
          if (typeof value === 'bigint' || typeof value === 'number') return { number: literalText(value) };
          if (value instanceof Map || value instanceof Set) return [...value] as unknown[];
          // The id of a term is never that of another.
          return typeof value === 'object' && value !== null && 'memo' in value && 'id' in value
            ? { term: String(value.id) }
            : value;
        }),
      );
    const ofScript = cached((script: Script) => described(script));
    const ofConstraints = cached((constraints: readonly Constraint[]) =>
      described(constraints.map(({ statement, span, name, question }) => [statement, span, name, question])),
    );
    const setting = described([options, runner, inputs.parameterTypes]);

    return ({ terms }) => {
      const { scripts, premises, goals, followsOthers, precedesOthers } = terms;
      // Whether a new rule is established, or a rollback restores, depends on other files too.
      if (
        goals.some(({ statement, question }) =>
          question ? question === 'rollback' : !premises.holdsAtStart(statement),
        )
      )
        return undefined;
      const earlier =
        goals.some(({ question }) => question) && scripts.length > 0 ? surroundings.before(scripts) : [];
      const key = JSON.stringify([
        [setting, ofConstraints(premises.constraints), ofConstraints(goals), followsOthers, precedesOthers],
        [scripts, earlier].map((some) => some.map(ofScript)),
      ]);
      return this.recollections.get(key, () => ({ proved: [] }));
    };
  }
}
