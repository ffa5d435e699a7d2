/** For each violation, a repair that is proved, or else a query that says whether the data is at risk. */
import { verdictOn } from '../deployment/assumptions/verdicts.js';
import type { Finding } from '../deployment/findings.js';
import type { Job } from '../deployment/job.js';
import { append } from '../logic/collections.js';
import { allSteps, type Constraint } from '../logic/script.js';
import type { Precondition, Repair } from '../report/types.js';
import { type Budget, Interrupted, orInterruption } from '../solver/budget.js';
import { runInTurns } from '../verify/schedule.js';
import { isAction } from '../verify/verifier.js';
import { Preconditions } from './precondition.js';
import { renamesFor } from './renames.js';
import { type Draft, type Patient, RepairSearch } from './search.js';
import { diffOf, editsOf } from './text.js';
import { together } from './wording.js';

export interface Advice {
  readonly repair?: Repair;
  readonly decision?: string;
  readonly precondition?: Precondition;
}

/** Each candidate repair is a new version of the whole script, to be read, run and proved. */
const MAX_STEPS_TIMES_VIOLATIONS = 400;

export function adviceOn(violations: readonly Finding[], budget: Budget): Map<Finding, Advice | undefined> {
  const byJob = new Map<Job, Finding[]>();
  for (const finding of violations) append(byJob, finding.job, finding);
  const advice = new Map<Finding, Advice | undefined>();
  for (const [job, own] of byJob) {
    const { program, terms } = job;
    const { length } = isAction(program) ? allSteps(program.steps) : program.file.statements;
    if (!isAction(program) && program.isLarge) continue;
    if (terms.scripts.length === 0 || length * own.length > MAX_STEPS_TIMES_VIOLATIONS) continue;
    // A repair must keep every constraint, also those that were not asked here.
    const unasked = terms.goals.filter((goal) => !job.verdicts.has(goal));
    const others = runInTurns(unasked.map((goal) => verdictOn(job, goal)));
    const verdicts = terms.goals.map((goal) => job.verdicts.get(goal) ?? others[unasked.indexOf(goal)]);
    const wanted = (goal: Constraint): boolean =>
      own.some((finding) => finding.goal === goal) || (job.isSplit && unasked.includes(goal));
    const given = advise({ job, verdicts, wanted }, budget);
    for (const finding of own) advice.set(finding, given[terms.goals.indexOf(finding.goal)]);
  }
  return advice;
}

/** One entry for each goal of the job. What is not found before the budget's deadline is left out. */
export function advise(patient: Patient, budget: Budget): (Advice | undefined)[] {
  const { job, verdicts, wanted } = patient;
  const after = job.terms.goals;
  const goals = after.filter((goal, index) => verdicts[index].kind === 'refuted' && wanted(goal));
  const repairs = new Map<Constraint, Repair | undefined>();
  const decisions = new Map<Constraint, string>();
  orInterruption(() => {
    if (goals.length === 0 || !isEditable(job)) return;
    const search = new RepairSearch(patient, budget);
    for (const [goal, decision] of renamesFor(search.original.script))
      if (goals.includes(goal)) decisions.set(goal, decision);
    const open = (): Constraint[] => goals.filter((goal) => !decisions.has(goal) && !repairs.has(goal));
    findRepairs(search, open(), false, (goal, repair) => repairs.set(goal, repair));
    findRepairs(new RepairSearch(patient, budget), open(), true, (goal, { description }) =>
      decisions.set(goal, `only you can decide whether to ${description}`),
    );
  });

  const preconditions = new Preconditions(job.program);
  return after.map((goal) => {
    const [repair, decision] = [repairs.get(goal), decisions.get(goal)];
    if (repair !== undefined) return { repair };
    // A precondition speaks only of the end of the whole program.
    const mayAsk = job.courses === undefined && goals.includes(goal) && !budget.expired;
    const query = mayAsk ? orInterruption(() => budget.building(() => preconditions.of(goal))) : undefined;
    const precondition = query instanceof Interrupted ? undefined : query;
    return (decision ?? precondition) === undefined
      ? undefined
      : { ...(decision && { decision }), ...(precondition && { precondition }) };
  });
}

/** Cypher that was taken out of XML or a program, or written for a refactoring, is not there to be edited. */
const isEditable = ({ terms }: Job): boolean =>
  terms.scripts.every(
    (script) => isAction(script) || script.statements.every(({ span }) => !span.source.origin),
  );

/** One for all the goals; failing that, one for as many as go together, and one of its own for any other. */
function findRepairs(
  search: RepairSearch,
  goals: readonly Constraint[],
  mayChoose: boolean,
  found: (goal: Constraint, repair: Repair) => void,
): void {
  const keep = (draft: Draft | undefined, mended: readonly Constraint[]): draft is Draft => {
    const repair = draft && repairOf(draft);
    if (repair !== undefined) for (const goal of mended) found(goal, repair);
    return repair !== undefined;
  };
  if (
    goals.length === 0 ||
    keep(search.repair(search.original, goals, mayChoose), goals) ||
    goals.length === 1
  )
    return;
  let [shared, mended]: [Draft, Constraint[]] = [search.original, []];
  for (const goal of goals) {
    const draft = search.repair(shared, [goal, ...mended], mayChoose);
    if (keep(draft, [goal, ...mended])) [shared, mended] = [draft, [goal, ...mended]];
    else if (mended.length > 0) keep(search.repair(search.original, [goal], mayChoose), [goal]);
  }
}

function repairOf({ changed, mends }: Draft): Repair | undefined {
  if (changed === undefined) return undefined;
  const { source, text } = changed;
  return {
    // The kind that changes most.
    kind:
      (['clean-up', 'narrow'] as const).find((kind) => mends.some((mend) => mend.kind === kind)) ?? 'guard',
    description: together(mends.map(({ description }) => description)),
    edits: editsOf(source, text),
    diff: diffOf(source.text, text),
  };
}
