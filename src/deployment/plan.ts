/** What is to be verified: which scripts, together or each on its own, and from which constraints to which. */
import { requireTime } from '../logic/cut-off.js';
import type { Constraint } from '../logic/script.js';
import { MILLISECONDS_FOR_A_RESULT } from '../report/results.js';
import { Premises } from '../verify/premises.js';
import { isAction } from '../verify/verifier.js';
import { emptySelection, isKeptApart, type SelectedMigrations, sinceBase } from './changes.js';
import { type FileFault, Faults, startOf } from './faults.js';
import { alone, type JobTerms } from './job.js';
import { isSelection, type Migration } from './listing.js';
import type { GateOptions } from './options.js';
import type { Project } from './project.js';
import type { Script } from './scripts.js';
import { latestMigrations } from './select.js';

export const NO_MIGRATION = '(no migration)';

export interface DeploymentPlan {
  readonly jobs: readonly JobTerms[];
  readonly faults: readonly FileFault[];
}

export function plan(project: Project, options: GateOptions): DeploymentPlan {
  const { migrations, before, earlier, after, inputs } = project;
  const { base, post } = options;
  const faults = new Faults(project);
  const added = after.filter(({ statement }) => !before.holdsAtStart(statement));
  let selection = emptySelection();
  if (base === undefined) {
    const chosen = isSelection(options) ? latestMigrations(migrations, options) : migrations;
    if (chosen.length === 0) inputs.warn([{ message: 'no migration is selected, so none was verified' }]);
    if (post === undefined || !isSelection(options)) {
      const scripts = chosen.flatMap((migration) => faults.scriptsOf(migration));
      return { jobs: scripts.map((script) => alone(script, before, after)), faults: faults.all };
    }
    for (const migration of chosen) {
      for (const script of faults.scriptsOf(migration))
        selection[isKeptApart(script, migration, project) ? 'apart' : 'pending'].push(script);
      if (faults.kindOf(migration) === 'unreadable') selection.unreadable.push(migration);
    }
  } else {
    const kept = new Set(after.map(({ statement }) => statement));
    const isRelaxed = earlier.some(({ statement }) => !kept.has(statement));
    selection = sinceBase(project, base, faults, added.length > 0 || isRelaxed);
    if (selection.last === undefined && added.length === 0 && selection.unreadable.length === 0) {
      const now = new Premises(after);
      const restart = isRelaxed ? restarts(project, selection.always, now) : [];
      return {
        jobs: [...restart, ...selection.apart.map((each) => alone(each, now, after))],
        faults: faults.all,
      };
    }
  }
  const [unreadable] = selection.unreadable;
  const unasked = unreadable === undefined ? [] : added.map((goal) => notAsked(goal, unreadable));
  return { jobs: deployment(project, selection), faults: [...faults.all, ...unasked] };
}

/** For where the time ran out while the migrations were read. It is not known which of them were to be verified. */
export function unplanned({ migrations, after, questions, source }: Project): DeploymentPlan {
  const script =
    migrations.length === 1
      ? migrations[0].named()
      : { name: '(all migrations)', span: { source, start: 0, end: 0 } };
  const problem = {
    message: 'the time limit was reached while the migrations were read, so none was verified',
    span: startOf(script),
    help: 'raise `--timeout`',
  };
  const verdict = { kind: 'unmodelled', problem } as const;
  requireTime(MILLISECONDS_FOR_A_RESULT * after.length);
  return { jobs: [], faults: [...after, ...questions].map((goal) => ({ script, goal, verdict })) };
}

function notAsked(goal: Constraint, migration: Migration): FileFault {
  const script = migration.named();
  const message = `the rule is new, and \`${script.name}\`, which may establish or break it, cannot be read`;
  return {
    script,
    goal,
    verdict: { kind: 'unmodelled', problem: { message, span: startOf(script), help: 'mend that first' } },
  };
}

const mayRepeat = (script: Script): boolean => !isAction(script) && script.mayRepeat === true;

/** What the runner does when it starts with nothing new to apply. */
function restarts({ reader, after }: Project, always: readonly Script[], now: Premises): JobTerms[] {
  const jobs =
    always.length > 1 && reader.whyApart(always) === undefined
      ? [{ scripts: always, named: always[always.length - 1], premises: now, goals: after }]
      : always.map((script, index) => ({ ...alone(script, now, after), followsOthers: index > 0 }));
  return jobs.map((job) => ({ ...job, isRepeat: true }));
}

/** The pending scripts as one run from the old constraints to the new, and the others each on its own. */
function deployment(
  project: Project,
  { pending, always, apart, last, unreadable }: SelectedMigrations,
): JobTerms[] {
  const { reader, before, after, inputs, source } = project;
  const now = new Premises(after);
  const others = [
    ...apart.map((script) => alone(script, now, after)),
    ...restarts(project, always, now),
    ...pending.filter(mayRepeat).map((script) => ({ ...alone(script, now, after), isRepeat: true })),
  ];
  const why =
    reader.whyApart(pending) ??
    (pending.length > 1 && pending.some(mayRepeat) ? 'one may run several times or out of turn' : undefined);
  if (why === undefined && unreadable.length === 0) {
    const named = last ?? pending.at(-1) ?? { name: NO_MIGRATION, span: { source, start: 0, end: 0 } };
    return [{ scripts: pending, named, premises: before, goals: after }, ...others];
  }
  const standing = after.filter(({ statement }) => before.holdsAtStart(statement));
  const between = new Premises(standing);
  const isWhole = unreadable.length === 0;
  const help = 'each must keep the constraints that stay, and the last must establish the new ones';
  if (standing.length < after.length && isWhole)
    inputs.warn([{ message: `the migrations are verified one by one, as ${why}`, help }]);
  const oneByOne = pending.map((script, index) => {
    const [isFirst, isLast] = [
      isWhole && index === 0 && !mayRepeat(script),
      isWhole && index === pending.length - 1,
    ];
    return {
      ...alone(script, isFirst ? before : between, isLast ? after : standing),
      followsOthers: !isFirst,
      precedesOthers: !isLast,
    };
  });
  return [...oneByOne, ...others];
}
