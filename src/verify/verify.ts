/** Every verdict of one run. */
import type { Problem } from '../logic/errors.js';
import { type Action, allSteps, type Constraint } from '../logic/script.js';
import { afterDeletion } from './deletion.js';
import { type Settings, type Verdict, Verification } from './goal.js';
import { Premises } from './premises.js';
import { runInTurns, type Task } from './schedule.js';
import { checkConsistent, checkInhabited, checkRuns } from './vacuity.js';

export interface Outcome {
  /** For each action, a verdict for each goal. */
  readonly verdicts: readonly (readonly Verdict[])[];
  readonly warnings: readonly Problem[];
}

export function verifyActions(
  actions: readonly Action[],
  before: readonly Constraint[],
  after: readonly Constraint[],
  settings: Settings,
): Outcome {
  const premises = new Premises(before);
  const verifications = actions.map((action) => new Verification(action, premises, after, settings));
  const guards = [checkConsistent(premises, settings.budget)];
  if (after !== before) {
    const deletes = actions.some(({ steps }) => allSteps(steps).some((step) => step.kind === 'delete'));
    guards.push(checkConsistent(new Premises(deletes ? afterDeletion(after) : after), settings.budget));
  }
  actions.forEach((action, index) => guards.push(checkRuns(action, verifications[index])));
  return conclude(guards, verifications, after);
}

export function verifyImplication(
  assumed: readonly Constraint[],
  goals: readonly Constraint[],
  settings: Settings,
): Outcome {
  const premises = new Premises(assumed);
  const verification = new Verification({ steps: [], parameters: [] }, premises, goals, settings);
  return conclude(
    [checkConsistent(premises, settings.budget), checkInhabited(verification)],
    [verification],
    goals,
  );
}

function conclude(
  guards: readonly Task<Problem[]>[],
  verifications: readonly Verification[],
  goals: readonly Constraint[],
): Outcome {
  const questions = verifications.flatMap((verification) =>
    goals.map((goal) => verification.verdictOn(goal)),
  );
  const results = runInTurns<Problem[] | Verdict>([...guards, ...questions]);
  const verdicts = results.slice(guards.length) as Verdict[];
  return {
    warnings: (results.slice(0, guards.length) as Problem[][]).flat(),
    verdicts: verifications.map((_, index) =>
      verdicts.slice(index * goals.length, (index + 1) * goals.length),
    ),
  };
}
