// The proof about a Cypher file on its own. In a verdict, the search for a counterexample could hide a false fact.
import { parseCypher } from '../../../src/cypher/parse/parse.js';
import { withInputs } from '../../../src/inputs/inputs.js';
import { Budget } from '../../../src/solver/budget.js';
import { Proofs } from '../../../src/verify/cypher/proof.js';
import { SharedWords, TranslatedFile } from '../../../src/verify/cypher/translated-file.js';
import { Premises } from '../../../src/verify/premises.js';
import { runInTurns } from '../../../src/verify/schedule.js';
import { asConstraints } from '../arbitraries.js';
import { kbFile } from '../library.js';

export const statementsOf = (lines) =>
  withInputs({}, (inputs) => inputs.knowledgeBase(kbFile(lines)).goals.map(({ statement }) => statement));

export const parsed = (text) => parseCypher({ name: 'm.cypher', text });

/** Whether the footprint, or a few turns of either prover, show that the file leads from the premises to the goal. */
export function isProved(file, premises, goal, turns = 1) {
  const translated = new TranslatedFile(file, new SharedWords([...premises, goal], new Map()));
  if (translated.translation.opaque.length > 0) return false;
  if (premises.includes(goal) && translated.footprint.keeps(goal)) return true;
  const proofs = new Proofs(translated, new Premises(asConstraints(premises)), new Budget());
  const [constraint] = asConstraints([goal]);
  const { safeguards, history } = translated.translation;
  const suitsSteps = safeguards.length === 0 && history.writes.length > 0 && history.writes.length <= 6;
  if (suitsSteps && runInTurns([proofs.bySteps(constraint, 2)])[0].kind === 'proved') return true;
  const [proof] = runInTurns([proofs.start(constraint)]);
  return Array.from({ length: turns }).some(() => proof.byFacts().kind === 'proved');
}
