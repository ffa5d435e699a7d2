/** The rules that held before a change and are no longer asked for. Nothing fails on their account, so a reviewer has to be told. */
import { parametersIn } from '../logic/constructs.js';
import type { Constraint } from '../logic/script.js';
import { negation } from '../logic/simplify.js';
import { normalize } from '../logic/symbolic-state.js';
import { vocabularyOf } from '../logic/vocabulary.js';
import { locationOf } from '../report/diagnostic.js';
import type { RelaxedRule } from '../report/types.js';
import type { Budget } from '../solver/budget.js';
import { Inquiry } from '../verify/inquiry.js';
import { Premises } from '../verify/premises.js';
import { runInTurns, withinTurns } from '../verify/schedule.js';

const MAX_ASKED = 200;
const TURNS = 3;

/** A rule is left out only if the new ones are proved to imply it. */
export function relaxedRules(
  earlier: readonly Constraint[],
  after: readonly Constraint[],
  budget: Budget,
): { relaxed?: RelaxedRule[] } {
  if (earlier === after) return {};
  const staying = new Set(after.map(({ statement }) => statement));
  const gone = earlier.filter(({ statement }) => !staying.has(statement));
  if (gone.length === 0) return {};
  const premises = new Premises(after).withoutParameters;
  const isImplied = ({ statement }: Constraint): boolean => {
    if (budget.expired || statement.kind === 'keep' || parametersIn(statement).length > 0) return false;
    const question = {
      premises,
      goal: negation(normalize(statement)),
      names: [...vocabularyOf(statement).names],
    };
    return runInTurns([withinTurns(TURNS, new Inquiry(question, budget).decide())])[0]?.kind === 'impossible';
  };
  const names = new Set(after.map(({ name }) => name));
  const relaxed = gone
    .filter((rule, index) => index >= MAX_ASKED || !isImplied(rule))
    .map(({ name, span }): RelaxedRule => ({
      constraint: name,
      change: names.has(name) ? 'weakened' : 'dropped',
      location: locationOf(span),
    }));
  return relaxed.length === 0 ? {} : { relaxed };
}
