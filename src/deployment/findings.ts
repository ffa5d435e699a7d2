/** Asks for the verdicts of the jobs, and says for each script and constraint how it stands. */
import { getOrCreate } from '../logic/collections.js';
import { ifInTime, requireTime } from '../logic/cut-off.js';
import type { Problem } from '../logic/errors.js';
import type { Constraint, Named, Span } from '../logic/script.js';
import { MILLISECONDS_FOR_A_RESULT, verifyResult } from '../report/results.js';
import type { VerifyResult } from '../report/types.js';
import { Interrupted } from '../solver/budget.js';
import { PROVED, unasked, type Verdict } from '../verify/goal.js';
import { Premises } from '../verify/premises.js';
import { runInTurns, type Task, untilInterrupted, withinTurns } from '../verify/schedule.js';
import { consistencyChecks, isAction } from '../verify/verifier.js';
import { mostPlausible, verdictOn } from './assumptions/verdicts.js';
import { Board } from './board.js';
import type { Job } from './job.js';
import type { Recall, Recollection } from './memory.js';
import type { GateOptions, Shard } from './options.js';
import type { Project } from './project.js';
import type { Script } from './scripts.js';

export interface Finding {
  readonly script: Named;
  readonly goal: Constraint;
  readonly verdict: Verdict;
  readonly job: Job;
}

const TURNS_TO_CLARIFY = 40;

/** Whole jobs where there are enough of them, so that no script is translated by two shards. */
function goalsOfShard(jobs: readonly Job[], shard: Shard | undefined): (readonly Constraint[])[] {
  if (shard === undefined) return jobs.map(({ terms }) => terms.goals);
  const { index, count } = shard;
  const spread = jobs.length < count || jobs.some(({ terms }) => terms.scripts.length > 1) ? 1 : 0;
  return jobs.map(({ terms }, row) =>
    terms.goals.filter((_, column) => (row + spread * column) % count === index - 1),
  );
}

type Asking = Pick<GateOptions, 'shard' | 'onProgress' | 'hire' | 'seat'> & { readonly recall?: Recall };

const CUT_SHORT: Problem = {
  message: 'the time limit was reached, so some warnings may be missing',
  help: 'raise `--timeout`',
};

export function find(
  jobs: readonly Job[],
  project: Pick<Project, 'before' | 'after' | 'settings'>,
  options: Asking = {},
): { findings: Finding[]; warnings: Problem[] } {
  const goals = goalsOfShard(jobs, options.shard);
  const found = goals.map(({ length }) => new Array<readonly Finding[] | undefined>(length).fill(undefined));
  const toReport = MILLISECONDS_FOR_A_RESULT * goals.reduce((sum, { length }) => sum + length, 0);
  requireTime(toReport);
  const warnings = ifInTime(() => ask(jobs, goals, found, project, options), toReport) ?? [CUT_SHORT];
  if (options.seat !== undefined) return { findings: [], warnings: [] };
  const late = unasked(new Interrupted('time'));
  const findings: Finding[] = [];
  jobs.forEach((job, row) => {
    const { scripts, named } = job.terms;
    const all: Finding[] = [];
    found[row].forEach((own, column) => {
      if (own === undefined) all.push({ script: named, goal: goals[row][column], verdict: late, job });
      else for (const finding of own) all.push(clarified(finding));
    });
    const place = ({ script }: Finding): number => scripts.indexOf(script as Script);
    if (scripts.length > 1) all.sort((left, right) => place(left) - place(right));
    for (const finding of all) findings.push(finding);
  });
  return { warnings, findings };
}

/** Enters the findings on each goal of each job as they come, and returns the warnings. */
function ask(
  jobs: readonly Job[],
  goalsByJob: readonly (readonly Constraint[])[],
  found: readonly (readonly Finding[] | undefined)[][],
  { before, after, settings }: Pick<Project, 'before' | 'after' | 'settings'>,
  { onProgress, hire, seat, recall }: Asking,
): Problem[] {
  let established: Premises | undefined;
  const asked: Job[] = [];
  const remembered: [Job, Recollection][] = [];
  const remarks: Task<Problem[]>[] = [];
  const open: { goal: Constraint; job: Job; question: () => Task<Finding[]>; row: number; column: number }[] =
    [];
  goalsByJob.forEach((goals, row) => {
    const job = jobs[row];
    if (goals.length === 0) return;
    job.isSplit = goals.length < job.terms.goals.length;
    const [standing, added] = [new Map<Script, Job>(), new Map<Script, Job>()];
    const alone = (script: Script, isNew: boolean): Job =>
      getOrCreate(isNew ? added : standing, script, () => {
        const premises = isNew ? (established ??= new Premises(after)) : job.terms.premises;
        return job.with({ scripts: [script], named: script, premises });
      });
    asked.push(job);
    const known = job.isSplit || settings.explain ? undefined : recall?.(job);
    if (known !== undefined) remembered.push([job, known]);
    if (goals[0] === job.terms.goals[0]) remarks.push(warningsOf(job, known));
    goals.forEach((goal, column) => {
      if (known?.proved[column] === true || job.verifier.plainlyKeeps(goal))
        found[row][column] = provedFor(goal, PROVED, job);
      else open.push({ goal, job, question: () => findingsOn(goal, job, alone), row, column });
    });
  });

  if (seat !== undefined) {
    const proofs = open.map(function* ({ goal, job }) {
      return (yield* job.verifier.verdictOn(goal)).kind === 'proved';
    });
    runInTurns(new Board(seat.memory).tasksAt(seat, proofs));
    return [];
  }

  const board = hire && Board.for(open.length);
  const questions = open.map(function* ({ goal, job, question, row, column }, index): Task<Problem[]> {
    found[row][column] =
      (yield* board?.lead(index, question()) ?? question()) ?? provedFor(goal, PROVED, job);
    return [];
  });
  const tasks = [
    ...consistencyChecks(before, after, () => asked.map(({ program }) => program), settings.budget),
    ...remarks,
    ...questions,
  ];
  let done = 0;
  settings.budget.onClock = () => {
    onProgress?.(done, tasks.length);
    // A helper thread does not say which constraints its proof uses.
    if (board && !settings.explain && Math.min(open.length, tasks.length - done) > 1) hire(board.memory);
  };
  const warnings = runInTurns(tasks, () => done++).flat();
  for (const [job, { proved }] of remembered)
    job.terms.goals.forEach((goal, column) => (proved[column] = isPlainProof(job.verdicts.get(goal))));
  return warnings;
}

const isPlainProof = (verdict: Verdict | undefined): boolean =>
  verdict?.kind === 'proved' && verdict.uses === undefined && verdict.assumes === undefined;

function* warningsOf(job: Job, known: Recollection | undefined): Task<Problem[]> {
  const warnings = known?.warnings ?? (yield* job.verifier.warnings);
  if (known !== undefined && !job.settings.budget.expired) known.warnings = warnings;
  return [...warnings];
}

/** This comes after all verdicts, so it takes no time from one. */
function clarified(finding: Finding): Finding {
  const { verdict, job, goal } = finding;
  const { budget, illustrate } = job.settings;
  if (verdict.kind !== 'refuted' || budget.expired || (isAction(job.program) && !illustrate)) return finding;
  const task = withinTurns(TURNS_TO_CLARIFY, untilInterrupted(mostPlausible(job, goal, verdict)));
  const better = ifInTime(() => runInTurns([task])[0]);
  if (better === undefined || better instanceof Interrupted) return finding;
  job.verdicts.set(goal, better);
  return { ...finding, verdict: better };
}

function provedFor(goal: Constraint, verdict: Verdict, job: Job): Finding[] {
  const { scripts, named } = job.terms;
  job.verdicts.set(goal, verdict);
  if (scripts.length < 2) return [{ script: named, goal, verdict, job }];
  return scripts.map((script) => ({ script, goal, verdict, job }));
}

/**
 * A proof about a sequence stands for each of its scripts. Otherwise one script answers for the sequence, and the
 * others are asked on their own, so that one finding hides no other.
 */
function* findingsOn(
  goal: Constraint,
  job: Job,
  alone: (script: Script, isNew: boolean) => Job,
): Task<Finding[]> {
  const { scripts, named, premises } = job.terms;
  const findingOf = function* (script: Named, asked: Job): Task<Finding> {
    const verdict = yield* verdictOn(asked, goal);
    asked.verdicts.set(goal, verdict);
    return { script, goal, verdict, job: asked };
  };
  const whole = yield* findingOf(named, job);
  if (whole.verdict.kind === 'proved') return provedFor(goal, whole.verdict, job);
  if (scripts.length < 2) return [whole];
  const blamed = scripts.find((script) => contains(script, placeOf(whole.verdict))) ?? named;
  const findings = [{ ...whole, script: blamed }];
  const isNew = goal.question === undefined && !premises.holdsAtStart(goal.statement);
  for (const script of scripts) {
    if (script === blamed) continue;
    const finding = yield* findingOf(script, alone(script, isNew));
    // To keep a new rule is not to establish it, so that is no result.
    if (!isNew || finding.verdict.kind !== 'proved') findings.push(finding);
  }
  return findings;
}

function placeOf(verdict: Verdict): Span | undefined {
  if (verdict.kind === 'refuted') return verdict.counterexample.culprit;
  return verdict.kind === 'unmodelled' ? verdict.problem.span : undefined;
}

function contains(script: Script, place: Span | undefined): boolean {
  if (place === undefined || isAction(script)) return script.span.source === place?.source;
  return [script, ...script.statements].some(
    ({ span }) => span.source === place.source && span.start <= place.start && place.start <= span.end,
  );
}

/** One for each script and constraint: that of the deployment, unless only a later run breaks it. */
export function withoutRepeats(findings: readonly Finding[]): readonly Finding[] {
  if (!findings.some(({ job }) => job.terms.isRepeat)) return findings;
  const badness = ({ verdict }: Finding): number =>
    verdict.kind === 'refuted' ? 2 : verdict.kind === 'proved' ? 0 : 1;
  const worst = new Map<string, Finding>();
  for (const finding of findings) {
    const key = JSON.stringify([finding.script.span.source.name, finding.script.name, finding.goal.name]);
    const known = worst.get(key);
    if (known === undefined || badness(finding) > badness(known)) worst.set(key, finding);
  }
  return [...worst.values()];
}

export function resultOf({ script, goal, verdict, job }: Finding, seconds: number): VerifyResult {
  const { terms } = job;
  // Only a counterexample needs them, and a job that was cut off may have no program yet.
  const parameters = verdict.kind === 'refuted' && isAction(job.program) ? job.program.parameters : undefined;
  const result = verifyResult({ name: script.name, span: script.span, parameters }, goal, verdict, seconds);
  if (terms.scripts.length !== 1 || terms.scripts[0] !== script)
    result.sequence = terms.scripts.map(({ name, span }) => ({ file: span.source.name, action: name }));
  return result;
}
