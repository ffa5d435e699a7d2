/** A script that others follow, each verified on its own. */
import type { Constraint } from '../logic/script.js';
import { isConcept, keep, test } from '../logic/terms.js';
import type { Verdict } from './goal.js';
import type { Task } from './schedule.js';
import type { Verifier } from './verifier.js';

/** That the nodes which a `keep` speaks of stay in their set. Undefined for other goals. */
const stayingIn = ({ statement, ...goal }: Constraint): Constraint | undefined =>
  statement.kind === 'keep' && isConcept(statement.kept)
    ? { ...goal, statement: keep(test(statement.kept)) }
    : undefined;

/** The next script answers for the nodes that are in a `keep`'s set when it starts, so none may have left the set by then. */
export function handingOver(verifier: Verifier): Verifier {
  function* verdictOn(goal: Constraint): Task<Verdict> {
    const [verdict, staying] = [yield* verifier.verdictOn(goal), stayingIn(goal)];
    if (verdict.kind !== 'proved' || staying === undefined) return verdict;
    const stays = yield* verifier.verdictOn(staying);
    if (stays.kind === 'proved')
      return { ...verdict, uses: verdict.uses && [...new Set([...verdict.uses, ...(stays.uses ?? [])])] };
    const message = `a node may leave the set that \`${goal.name}\` speaks of, and the later migrations are verified on their own`;
    return {
      kind: 'unmodelled',
      problem: {
        message,
        help: 'give the parameters of each migration names of their own, or deploy this one alone',
      },
    };
  }
  return {
    warnings: verifier.warnings,
    plainlyKeeps: (goal) => stayingIn(goal) === undefined && verifier.plainlyKeeps(goal),
    verdictOn,
    idleStatements: () => verifier.idleStatements(),
  };
}
