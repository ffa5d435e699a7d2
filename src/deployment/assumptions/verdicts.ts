/** Verdicts under assumptions. Each is a verdict of the plain verifier, from the premises and the assumptions together. */
import { cached, getOrCreate } from '../../logic/collections.js';
import type { Constraint, Span } from '../../logic/script.js';
import * as t from '../../logic/terms.js';
import { subterms } from '../../logic/traverse.js';
import { Interrupted } from '../../solver/budget.js';
import { type Assumption, ASSUMPTION_NAMES, type AssumptionName } from '../../verify/assumption.js';
import type { Verdict } from '../../verify/goal.js';
import { Inquiry } from '../../verify/inquiry.js';
import { type Task, untilInterrupted, withinTurns } from '../../verify/schedule.js';
import type { Job } from '../job.js';
import { Candidates } from './candidates.js';

const MAX_ROUNDS = 10;
const TURNS_FOR_A_WORD = 3;

/** The verdict with the assumptions that the user has allowed. */
export function* verdictOn(job: Job, goal: Constraint): Task<Verdict> {
  const plain = yield* job.verifier.verdictOn(goal);
  const { assume } = job.surroundings;
  if (plain.kind === 'proved' || assume.length === 0) return plain;
  const assumed = yield* untilInterrupted(assumerOf(job).improve(goal, plain, assume));
  return assumed instanceof Interrupted ? plain : assumed;
}

/** The same violation, with a counterexample that breaks no assumption, or else with those that rule all out. */
export function* mostPlausible(
  job: Job,
  goal: Constraint,
  violation: Verdict & { kind: 'refuted' },
): Task<Verdict> {
  const assumed = yield* assumerOf(job).improve(goal, violation, ASSUMPTION_NAMES);
  if (assumed.kind === 'proved') return { ...violation, unless: assumed.assumes };
  if (assumed === violation || assumed.kind !== 'refuted') return violation;
  // Programs may rely on a counterexample being the smallest.
  return violation.isMinimal
    ? { ...violation, illustration: assumed.illustration ?? assumed.counterexample }
    : assumed;
}

const assumerOf = cached((job: Job) => new Assumer(job));

class Assumer {
  private readonly candidates: Candidates;
  private readonly jobs = new Map<string, Job>();
  private readonly idle = new Map<Job, readonly Span[]>();

  constructor(private readonly job: Job) {
    this.candidates = new Candidates(job);
  }

  /** Adds the assumptions that each counterexample breaks, until there is a proof or a counterexample that breaks none. */
  *improve(goal: Constraint, plain: Verdict, names: readonly AssumptionName[]): Task<Verdict> {
    const { candidates, job } = this;
    const made = new Set<Assumption>();
    const barred = new Set<Assumption>();
    const isOpen = (each: Assumption): boolean =>
      names.includes(each.name) && !made.has(each) && !barred.has(each);
    let [latest, unproved] = [plain, plain];
    for (let round = 0; round < MAX_ROUNDS && !job.settings.budget.expired; round++) {
      if (latest.kind === 'proved') {
        const assumes = yield* this.needed(goal, [...made], latest.uses ?? []);
        const stifling = yield* this.firstStifling(goal, assumes);
        if (stifling === undefined) {
          const uses = job.settings.explain
            ? job.terms.premises.constraints.filter((each) =>
                (latest as Verdict & { kind: 'proved' }).uses?.includes(each),
              )
            : undefined;
          return { kind: 'proved', uses, assumes };
        }
        barred.add(stifling);
        made.delete(stifling);
      } else {
        // It is the smallest only among the graphs that keep the assumptions.
        unproved = latest.kind === 'refuted' && latest !== plain ? { ...latest, isMinimal: false } : latest;
        const examples =
          latest.kind === 'refuted' ? [latest.counterexample, latest.illustration ?? []].flat() : [];
        const broken = examples.flatMap((example) => candidates.brokenBy(goal, example)).filter(isOpen);
        const more = [...broken, ...candidates.near(goal).filter(isOpen)];
        if ((examples.length > 0 ? broken : more).length === 0) break;
        for (const each of more) made.add(each);
      }
      latest = yield* this.under([...made]).verifier.verdictOn(goal);
    }
    return unproved;
  }

  private under(assumptions: readonly Assumption[]): Job {
    const key = JSON.stringify(assumptions.map(({ text }) => text));
    return getOrCreate(this.jobs, key, () => this.job.assuming(assumptions));
  }

  /** What is reported is always a set from which the goal has been proved as it stands. */
  private *needed(
    goal: Constraint,
    made: readonly Assumption[],
    uses: readonly Constraint[],
  ): Task<readonly Assumption[]> {
    let proved = made;
    const used = made.filter((each) => 'parameter' in each || uses.some(({ name }) => name === each.text));
    if (used.length < made.length && (yield* this.proves(goal, used))) proved = used;
    // A proof does not say which types of parameters it has used.
    for (const declaration of proved.filter((each) => 'parameter' in each)) {
      const fewer = proved.filter((each) => each !== declaration);
      if (fewer.length > 0 && (yield* this.proves(goal, fewer))) proved = fewer;
    }
    return proved;
  }

  private *proves(goal: Constraint, assumptions: readonly Assumption[]): Task<boolean> {
    return (yield* this.under(assumptions).verifier.verdictOn(goal)).kind === 'proved';
  }

  private *firstStifling(goal: Constraint, assumptions: readonly Assumption[]): Task<Assumption | undefined> {
    if (!(yield* this.stifle(goal, assumptions))) return undefined;
    for (let count = 1; count < assumptions.length; count++)
      if (yield* this.stifle(goal, assumptions.slice(0, count))) return assumptions[count - 1];
    return assumptions.at(-1);
  }

  /** Whether they leave a statement nothing to match, or leave no room for a label or edge type that the premises allow. */
  private *stifle(goal: Constraint, assumptions: readonly Assumption[]): Task<boolean> {
    const [under, plain] = [this.under(assumptions), this.job];
    const idle = yield* this.idleIn(under);
    if (idle.length > 0 && idle.length > (yield* this.idleIn(plain)).length) return true;
    const termsOf = (isNew: boolean): t.Statement[] =>
      assumptions.flatMap((each) =>
        'statement' in each && (each.name === 'new-words') === isNew ? each.statement : [],
      );
    const absent = subterms(termsOf(true));
    for (const word of termsOf(false).length === 0 ? [] : subterms([goal.statement, ...termsOf(false)])) {
      if ((word.kind !== 'label' && word.kind !== 'edge') || absent.has(word)) continue;
      const occurs = t.exists(word.kind === 'label' ? word : t.some(word, t.ANY));
      if ((yield* rulesOut(under, occurs)) && !(yield* rulesOut(plain, occurs))) return true;
    }
    return false;
  }

  private *idleIn(job: Job): Task<readonly Span[]> {
    const idle = this.idle.get(job) ?? (yield* job.verifier.idleStatements());
    this.idle.set(job, idle);
    return idle;
  }
}

function* rulesOut({ terms, settings }: Job, goal: t.Statement): Task<boolean> {
  const inquiry = new Inquiry(
    { premises: terms.premises.withoutParameters, goal, names: [] },
    settings.budget,
  );
  return (yield* withinTurns(TURNS_FOR_A_WORD, inquiry.decide()))?.kind === 'impossible';
}
