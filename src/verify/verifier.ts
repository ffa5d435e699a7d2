/** What is verified, in either language, and the one way in which its verdicts are asked for. */
import { getOrCreate } from '../logic/collections.js';
import type { Problem } from '../logic/errors.js';
import { type Action, allSteps, type Constraint, type Span } from '../logic/script.js';
import type { Budget } from '../solver/budget.js';
import type { Counterexample } from './confirm.js';
import type { CypherProgram } from './cypher/program.js';
import { afterDeletion } from './deletion.js';
import { ActionVerifier, type Settings, type Verdict } from './goal.js';
import { Premises } from './premises.js';
import type { Task } from './schedule.js';
import { checkConsistent, checkRuns, idleSteps } from './vacuity.js';

/** Steps or statements that all run, in order. */
export type Program = Action | CypherProgram;

export const isAction = (script: object): script is Action => 'steps' in script;

/** One way in which a deployment can go: with some scripts skipped, or only up to some statement. */
export interface Course {
  /** Made when it is first needed. */
  readonly program: () => Program;
  /** A `standing` constraint is among the premises. A course that ends early need not establish the `new` ones. */
  readonly answersFor: 'all' | 'standing' | 'new';
  readonly remarks: Pick<Counterexample, 'stoppedAfter' | 'skipped' | 'betweenBatches'>;
  /** It has more runs than the deployment, so a counterexample to it need not be one. */
  readonly isRough?: boolean;
}

export interface Verifier {
  readonly warnings: Task<Problem[]>;
  /** True only if `verdictOn` would prove the goal at once. It spares most goals a task. */
  plainlyKeeps(goal: Constraint): boolean;
  verdictOn(goal: Constraint): Task<Verdict>;
  /** A proof for all the courses at once, where they are too many to ask one by one. */
  proofForAnyCourse?(goal: Constraint): Task<Verdict | undefined>;
  /** The statements or steps that are proved to change nothing, as the premises leave them nothing to match. */
  idleStatements(): Task<Span[]>;
}

/**
 * Where there are `courses`, a constraint is kept if each of them keeps it. The whole program then gives the
 * warnings, and answers for the goals that no course answers for.
 */
export function verifierFor(
  { program, courses }: { readonly program: Program; readonly courses?: readonly Course[] },
  premises: Premises,
  goals: readonly Constraint[],
  settings: Settings,
): Verifier {
  const plainVerifier = (plain: Program): Verifier => {
    if (!isAction(plain)) return plain.verifier(premises, settings);
    const verifier = new ActionVerifier(plain, premises, goals, settings);
    return Object.assign(verifier, {
      warnings: checkRuns(plain, verifier),
      idleStatements: () => idleSteps(plain, verifier),
    });
  };
  const whole = plainVerifier(program);
  if (courses === undefined) return whole;

  const verifiers = new Map<Course, Verifier>();
  function* verdictOn(goal: Constraint): Task<Verdict> {
    const other = premises.holdsAtStart(goal.statement) ? 'new' : 'standing';
    const asked = courses?.filter(({ answersFor }) => answersFor !== other) ?? [];
    if (asked.length === 0) return yield* whole.verdictOn(goal);
    const forAll = whole.proofForAnyCourse && (yield* whole.proofForAnyCourse(goal));
    if (forAll !== undefined) return forAll;
    const uses = new Set<Constraint>();
    let undecided: Verdict | undefined;
    for (const course of asked) {
      let verdict = yield* getOrCreate(verifiers, course, () => {
        const own = course.program();
        return own === program ? whole : plainVerifier(own);
      }).verdictOn(goal);
      if (verdict.kind === 'refuted' && course.isRough) verdict = betweenBatches(goal, course);
      if (verdict.kind === 'refuted') {
        const { counterexample, illustration } = verdict;
        return {
          ...verdict,
          counterexample: { ...counterexample, ...course.remarks },
          illustration: illustration && { ...illustration, ...course.remarks },
          // Another course may have a smaller counterexample.
          isMinimal: verdict.isMinimal && asked.length === 1,
        };
      }
      if (verdict.kind === 'proved') for (const used of verdict.uses ?? []) uses.add(used);
      else undecided ??= verdict;
      if (undecided !== undefined && settings.budget.expired) break;
    }
    const inOrder = settings.explain ? premises.constraints.filter((each) => uses.has(each)) : undefined;
    return undecided ?? { kind: 'proved', uses: inOrder };
  }
  return {
    warnings: whole.warnings,
    plainlyKeeps: () => false,
    verdictOn,
    idleStatements: () => whole.idleStatements(),
  };
}

const betweenBatches = ({ name }: Constraint, { remarks }: Course): Verdict => ({
  kind: 'unmodelled',
  problem: {
    message: `\`${name}\` fails where only some of the rows of this statement are done, as may be so between its batches`,
    span: remarks.stoppedAfter,
    help: 'let each row keep it by itself; with batches of one row, a counterexample is shown',
  },
});

/** Rejects premises that no graph satisfies, and goals that none can satisfy after the programs. */
export function consistencyChecks(
  premises: Premises,
  after: readonly Constraint[],
  programs: () => readonly Program[],
  budget: Budget,
): Task<Problem[]>[] {
  const first = checkConsistent(premises.withoutParameters, budget);
  if (after.every(({ statement }) => premises.holdsAtStart(statement))) return [first];
  const deletes = (program: Program): boolean =>
    isAction(program) ? allSteps(program.steps).some(({ kind }) => kind === 'delete') : program.deletes;
  const goals = new Premises(after).withoutParameters;
  return [
    first,
    checkConsistent(
      programs().some(deletes) ? new Premises(afterDeletion(goals.constraints)) : goals,
      budget,
    ),
  ];
}
