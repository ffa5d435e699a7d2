/**
 * Questions about a Cypher file for the tableau. It decides recursive paths and large counts that the facts leave open,
 * and shares its proofs between questions that differ only in their words.
 */
import { SPARE } from '../../cypher/steps/lowering.js';
import type { Steps } from '../../cypher/steps/steps.js';
import { getOrCreate } from '../../logic/collections.js';
import { Regression } from '../../logic/regress.js';
import type { Constraint } from '../../logic/script.js';
import { conjunction, negation } from '../../logic/simplify.js';
import { hasWildcard, namesIn } from '../../logic/vocabulary.js';
import { afterDeletion } from '../deletion.js';
import type { Question } from '../inquiry.js';
import { Premises } from '../premises.js';
import type { TranslatedFile } from './subject.js';

interface Regressed {
  readonly hasSpareNodes: boolean;
  readonly regression: Regression;
}

const amongRealNodes = new WeakMap<Premises, Premises>();
const forAllWords = new WeakMap<TranslatedFile, Regressed>();

const regressed = ({ all, lowering }: Steps): Regressed => ({
  hasSpareNodes: lowering.hasSpareNodes,
  regression: new Regression({ steps: all }),
});

/** Whether the steps can break the goal. Its premises have the names of the given ones. `isOneOfMany` shares the steps between goals. */
export function questionBySteps(
  translated: TranslatedFile,
  given: Premises,
  goal: Constraint,
  isOneOfMany: boolean,
): Question {
  const { hasSpareNodes, regression } =
    isOneOfMany && translated.vocabulary.covers(goal.statement) && !hasWildcard(goal.statement)
      ? getOrCreate(forAllWords, translated, () => regressed(translated.stepsFor()))
      : regressed(translated.stepsFor(goal.statement));
  const premises = hasSpareNodes
    ? getOrCreate(amongRealNodes, given, () => new Premises(afterDeletion(given.constraints, SPARE)))
    : given;
  return {
    premises,
    goal: conjunction([regression.completes, negation(regression.after(goal.statement))]),
    names: [...new Set([...given.names, ...namesIn([goal])])],
    mayShare: isOneOfMany,
  };
}
