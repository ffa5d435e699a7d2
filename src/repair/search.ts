/**
 * Mends a script one counterexample at a time, depth first. A candidate has to get past the counterexample in hand
 * and to leave the script a job to do; then the verifier proves it, or gives the next counterexample.
 */
import type { Job } from '../deployment/job.js';
import { Evaluator } from '../graph/evaluate.js';
import { InputProblem } from '../logic/errors.js';
import type { Constraint, Source, Span } from '../logic/script.js';
import { type Budget, Interrupted } from '../solver/budget.js';
import type { Counterexample } from '../verify/confirm.js';
import type { Verdict } from '../verify/goal.js';
import { isAction } from '../verify/verifier.js';
import { covers, type Effect, isSameEffect, type Mend, type Site } from './mend.js';
import { activeRuns, doesJob } from './purpose.js';
import { shifted, spliced } from './text.js';
import { type RunInput, Trial } from './trial.js';
import { affectedBy } from './unaffected.js';

export interface Patient {
  readonly job: Job;
  /** One for each goal of the job. */
  readonly verdicts: readonly Verdict[];
  /** False for findings that a baseline accepts. */
  readonly wanted: (goal: Constraint) => boolean;
}

/** A write that has to go on working, by the last character of its step or statement. */
interface Duty {
  readonly file: string;
  readonly offset: number;
  readonly effect: Effect;
}

export interface Draft {
  readonly script: Trial;
  /** The one file that is changed, as it was, and its text now. */
  readonly changed?: { readonly source: Source; readonly text: string };
  readonly mends: readonly Mend[];
  readonly duties: readonly Duty[];
}

interface Failure {
  readonly goal: Constraint;
  readonly example: Counterexample;
}

/** For each goal. */
const MAX_MENDS = 5;
const MAX_DRAFTS = 12;
const MAX_CANDIDATES = 120;
/** For the whole script, in the solver's steps. */
const MAX_WORK = 45_000_000;

export class RepairSearch {
  readonly original: Draft;
  private readonly kept: readonly Constraint[];
  private readonly failures: Failure[];
  private readonly witnesses: RunInput[] = [];
  private readonly lastWork: number;
  private readonly tried = new Set<string>();
  private left = { drafts: 0, candidates: 0 };
  /** A counterexample has shown that the constraints are also asked before the end of the run. */
  private isEachChecked = false;
  private mayChoose = false;

  constructor(
    private readonly patient: Patient,
    private readonly budget: Budget,
  ) {
    const { job, verdicts } = patient;
    const after = job.terms.goals;
    const script = new Trial(job, budget);
    this.original = { script, mends: [], duties: [] };
    this.kept = after.filter((_, index) => verdicts[index].kind === 'proved');
    this.failures = verdicts.flatMap((verdict, index) =>
      verdict.kind === 'refuted' ? [{ goal: after[index], example: verdict.counterexample }] : [],
    );
    this.lastWork = budget.spent + MAX_WORK;
  }

  /** A script, made from the draft, that is proved to keep the goals and all that the original keeps. */
  repair(draft: Draft, goals: readonly Constraint[], mayChoose: boolean): Draft | undefined {
    this.mayChoose = mayChoose;
    this.left = { drafts: MAX_DRAFTS * goals.length, candidates: MAX_CANDIDATES * goals.length };
    this.tried.clear();
    if (draft === this.original) {
      const failure = this.failures.find(({ goal }) => goal === goals[0]);
      return failure && this.mend(draft, failure, goals);
    }
    return this.complete(draft, goals);
  }

  private get isSpent(): boolean {
    if (this.budget.expired) throw new Interrupted('time');
    return this.left.drafts <= 0 || this.left.candidates <= 0 || this.budget.spent > this.lastWork;
  }

  private complete(draft: Draft, goals: readonly Constraint[], answered?: Failure): Draft | undefined {
    const failure = this.firstFailure(draft, goals);
    if (failure === 'none') return draft;
    if (failure === undefined) return undefined;
    // What the verifier has just shown may mean that the last candidate did not help after all.
    const { isEachChecked } = this;
    this.noteMode(draft, failure);
    if (this.isEachChecked !== isEachChecked && answered && this.culpritOf(draft, answered) !== 'holds')
      return undefined;
    // The same goes for a failure on another course, on which the candidate could not be tried first.
    if (failure.goal === answered?.goal && this.culpritOf(draft, failure) === 'holds') return undefined;
    return this.mend(draft, failure, goals);
  }

  private mend(draft: Draft, failure: Failure, goals: readonly Constraint[]): Draft | undefined {
    if (draft.mends.length >= MAX_MENDS * goals.length) return undefined;
    this.noteMode(draft, failure);
    const found = this.culpritOf(draft, failure);
    const culprit = found === 'holds' ? failure.example.culprit : found;
    for (const mend of draft.script.mender.mends(failure.goal, culprit, this.patient.job.terms.goals)) {
      if (this.isSpent) break;
      if (
        (this.isChoice(mend) && !this.mayChoose) ||
        draft.mends.some(({ isCorrection }) => isCorrection !== mend.isCorrection)
      )
        continue;
      this.left.candidates--;
      const next = this.applied(draft, mend);
      if (next === undefined) continue;
      if (mend.isPreparation !== true && !this.helps(next, mend, failure, culprit)) continue;
      const text = next.changed?.text ?? '';
      if (this.tried.has(text)) continue;
      this.tried.add(text);
      this.left.drafts--;
      const repaired =
        next.duties.every((duty) => this.stillDoes(duty, next, failure.example)) &&
        this.complete(next, goals, failure);
      if (repaired) return repaired;
    }
    return undefined;
  }

  /** Where the constraints change, the rows that a guard would skip are those that the migration has to convert. */
  private isChoice({ isChoice, kind, site }: Mend): boolean {
    const { premises, goals } = this.patient.job.terms;
    return (
      isChoice === true ||
      (kind !== 'clean-up' &&
        site?.effect.change === 'add' &&
        goals.some(({ statement }) => !premises.holdsAtStart(statement)))
    );
  }

  private applied(draft: Draft, mend: Mend): Draft | undefined {
    const source = draft.changed?.source ?? mend.source;
    if (source.name !== mend.source.name) return undefined;
    if (mend.topic !== undefined && draft.mends.some(({ topic }) => topic === mend.topic)) return undefined;
    const { site, splices } = mend;
    // Orphans of orphans of the same kind have no end.
    if (
      site &&
      !this.isUsers(site) &&
      draft.mends.some(({ description }) => description === mend.description)
    )
      return undefined;
    // The user's data is not taken away to make room for what a clean-up has added.
    if (mend.removes === true && site?.effect.change === 'add' && !this.isUsers(site)) return undefined;
    const text = spliced(mend.source.text, splices);
    // A clean-up may answer an earlier one, which is no job of the user's.
    const isDuty = site !== undefined && (mend.kind !== 'clean-up' || this.isUsers(site));
    const added = isDuty
      ? [{ file: site.span.source.name, offset: site.span.end - 1, effect: site.effect }]
      : [];
    const duties = [...draft.duties, ...added].map((duty) =>
      duty.file === source.name ? { ...duty, offset: shifted(duty.offset, splices) } : duty,
    );
    const script = this.read(source, text);
    return script && { script, changed: { source, text }, mends: [...draft.mends, mend], duties };
  }

  private isUsers({ effect, labels }: Site): boolean {
    return this.original.script.mender.sites.some(
      (site) => isSameEffect(site.effect, effect) && site.labels.join() === labels.join(),
    );
  }

  private read(source: Source, text: string): Trial | undefined {
    try {
      return new Trial(this.patient.job.edited(source, text), this.budget);
    } catch (error) {
      if (error instanceof InputProblem) return undefined;
      throw error;
    }
  }

  private noteMode({ script }: Draft, { goal, example }: Failure): void {
    const after = script.run(example)?.after;
    if (after !== undefined)
      this.isEachChecked ||= Evaluator.after(example.before, after).holds(goal.statement);
  }

  /** What breaks the goal in a run on the example; undefined if the goal is false all along. */
  private culpritOf({ script }: Draft, { goal, example }: Failure): Span | undefined | 'holds' {
    const trace = script.run(example);
    if (trace === undefined) return 'holds';
    const holdsOn = (graph: Counterexample['before']): boolean =>
      Evaluator.after(example.before, graph).holds(goal.statement);
    const isAskedEarly = this.isEachChecked && this.patient.job.terms.premises.holdsAtStart(goal.statement);
    if (!isAskedEarly && holdsOn(trace.after)) return 'holds';
    let culprit: Span | undefined;
    let held = holdsOn(example.before);
    for (const { span, graph } of trace.states) {
      const holds = holdsOn(graph);
      if (held && !holds) culprit = span;
      held = holds;
      if (!holds && isAskedEarly) return culprit;
    }
    return held ? 'holds' : culprit;
  }

  /** The example is mended, or is now broken by another part of the user's script. */
  private helps(next: Draft, mend: Mend, failure: Failure, was: Span | undefined): boolean {
    const culprit = this.culpritOf(next, failure);
    // An abort is a guard's way to mend, but no clean-up's.
    if (culprit === 'holds')
      return mend.kind !== 'clean-up' || next.script.run(failure.example) !== undefined;
    if (culprit === undefined || was === undefined || mend.kind === 'clean-up') return false;
    return !covers(culprit, was.source.name, shifted(was.end - 1, mend.splices));
  }

  private stillDoes({ file, offset, effect }: Duty, draft: Draft, inHand: RunInput): boolean {
    const { script, changed } = draft;
    const alike = script.mender.sites.filter((site) => isSameEffect(site.effect, effect));
    const site = alike.find(({ span }) => covers(span, file, offset));
    if (site === undefined || changed === undefined) return false;
    const shows = (example: RunInput): boolean => doesJob(site, script, this.original.script, example);
    if ([...this.witnesses, inHand].some(shows)) return true;
    const isShownBy = (searched: Trial | undefined): boolean => {
      for (const found of searched === undefined
        ? []
        : activeRuns(searched, site, this.patient.job.terms.premises)) {
        const example = {
          ...found,
          arguments: new Map([...(inHand.arguments ?? []), ...(found.arguments ?? [])]),
          files: new Map([...(inHand.files ?? []), ...(found.files ?? [])]),
        };
        if (shows(example)) return this.witnesses.push(example) > 0;
      }
      return false;
    };
    if (isShownBy(script)) return true;
    // The graph that was found may be one for another write of the same kind, so those are taken out of the search.
    const rivals = new Set(
      alike
        .map(({ span }) => span)
        .filter((span) => span !== site.span && span.source.name === changed.source.name),
    );
    const splices = [...rivals].map(({ start, end }) => ({ start, end, text: '' }));
    return splices.length > 0 && isShownBy(this.read(changed.source, spliced(changed.text, splices)));
  }

  /** Undefined if something is neither proved nor refuted. */
  private firstFailure(draft: Draft, goals: readonly Constraint[]): Failure | 'none' | undefined {
    const { script } = draft;
    const known = this.failures.find(
      (failure) => goals.includes(failure.goal) && this.culpritOf(draft, failure) !== 'holds',
    );
    if (known !== undefined) return known;
    const firstAmong = (constraints: readonly Constraint[]): Failure | 'none' | undefined => {
      for (const goal of constraints) {
        const verdict = this.budget.spent > this.lastWork ? undefined : script.verdictOn(goal);
        if (verdict?.kind === 'proved') continue;
        if (verdict?.kind !== 'refuted') return undefined;
        return this.failures[this.failures.push({ goal, example: verdict.counterexample }) - 1];
      }
      return 'none';
    };
    const failure = firstAmong(goals);
    return failure === 'none' ? firstAmong(this.toProveAgain(script)) : failure;
  }

  /** The verifier itself passes over what a Cypher file does not touch. */
  private toProveAgain(script: Trial): readonly Constraint[] {
    const [edited, original] = [script, this.original.script].map(({ job: { program, courses } }) =>
      courses === undefined && isAction(program) ? program : undefined,
    );
    return edited && original ? affectedBy(edited, original, this.kept) : this.kept;
  }
}
