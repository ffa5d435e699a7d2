/** Questions about a Cypher file for the tableau. It decides recursive paths and large counts that the facts leave open. */
import { SPARE } from '../../cypher/steps/lowering.js';
import { getOrCreate } from '../../logic/collections.js';
import { Regression } from '../../logic/regress.js';
import type { Constraint } from '../../logic/script.js';
import { conjunction, negation } from '../../logic/simplify.js';
import { namesIn } from '../../logic/vocabulary.js';
import { afterDeletion } from '../deletion.js';
import type { Question } from '../inquiry.js';
import { Premises } from '../premises.js';
import type { TranslatedFile } from './subject.js';

const amongRealNodes = new WeakMap<Premises, Premises>();

/** Whether the steps can break the goal. Its premises have the names of the given ones. */
export function questionBySteps(translated: TranslatedFile, given: Premises, goal: Constraint): Question {
  const { all: steps, lowering } = translated.stepsFor(goal.statement);
  const regression = new Regression({ steps });
  const premises = lowering.hasSpareNodes
    ? getOrCreate(amongRealNodes, given, () => new Premises(afterDeletion(given.constraints, SPARE)))
    : given;
  return {
    premises,
    goal: conjunction([regression.completes, negation(regression.after(goal.statement))]),
    names: [...new Set([...given.names, ...namesIn([goal])])],
  };
}
