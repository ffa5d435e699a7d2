/** The questions of `--also` about an `.act` script. Only a `require` can abort one. */
import { Regression } from '../../logic/regress.js';
import { run } from '../../graph/run.js';
import { type Action, allSteps, type Constraint } from '../../logic/script.js';
import { ActionVerifier, PROVED, type Settings, type Verdict } from '../../verify/goal.js';
import type { Counterexample } from '../../verify/confirm.js';
import type { Premises } from '../../verify/premises.js';
import type { Task } from '../../verify/schedule.js';

export function* verdictOnAction(
  goal: Constraint,
  action: Action,
  premises: Premises,
  settings: Settings,
): Task<Verdict> {
  const unasked = (what: string): Verdict => ({
    kind: 'unmodelled',
    problem: {
      message: `\`--also ${goal.question}\` is not asked of ${what}`,
      span: action.span,
      help: 'write it in Cypher',
    },
  });
  if (goal.question !== 'completes') return unasked('an `.act` script');
  const kinds = new Set(allSteps(action.steps).map(({ kind }) => kind));
  if (!kinds.has('require')) return settings.explain ? { kind: 'proved', uses: [] } : PROVED;
  if (kinds.has('create')) return unasked('an `.act` script that has both `require` and `create`');
  // That is a condition on the graph before the run, and so a goal for an action without steps.
  const condition = { ...goal, statement: settings.budget.building(() => new Regression(action).completes) };
  const verdict = yield* new ActionVerifier(
    { ...action, steps: [] },
    premises,
    [condition],
    settings,
  ).verdictOn(condition);
  if (verdict.kind !== 'refuted') return verdict;
  const aborted = (example: Counterexample): Counterexample => {
    const outcome = run(action.steps, example.before);
    if (outcome.kind === 'completed')
      throw new Error('the run on the counterexample to `(completes)` completes');
    return {
      ...example,
      culprit: outcome.step.span,
      error: 'a `require` does not hold',
      failingNodes: new Set(),
    };
  };
  return {
    ...verdict,
    counterexample: aborted(verdict.counterexample),
    illustration: verdict.illustration && aborted(verdict.illustration),
  };
}
