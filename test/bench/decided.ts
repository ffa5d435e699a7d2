// Prints the share of goals in random problems that are decided within two seconds each.
// Usage: npm run bench:decided -- [PROBLEMS] [SEED] [details]
import fc from 'fast-check';
import { Evaluator } from '../../src/graph/evaluate.js';
import { printSteps } from '../../src/language/print-steps.js';
import { printTerm } from '../../src/language/print.js';
import { negation } from '../../src/logic/terms.js';
import { Budget } from '../../src/solver/budget.js';
import { ActionVerifier } from '../../src/verify/goal.js';
import { Premises } from '../../src/verify/premises.js';
import { runInTurns } from '../../src/verify/schedule.js';
import { asAction, asConstraints, graphs, steps, terms } from '../support/arbitraries.js';
import { detailedProblems, schemaLikeProblems } from '../support/schema-like.js';

const SECONDS = 2;
const [numRuns = 1000, seed = 1] = process.argv.slice(2, 4).map(Number);
const details = process.argv[4] === 'details';
const { statement, keep } = terms({ details });

// Negating what a random graph fails keeps the constraints satisfiable, so that no goal is proved for free.
const anyTerms = fc
  .tuple(
    fc.array(details ? fc.oneof({ weight: 5, arbitrary: statement(2) }, keep) : statement(2), {
      minLength: 3,
      maxLength: 6,
    }),
    steps({ details }),
    graphs({ details }),
  )
  .map(([statements, list, graph]) => {
    const now = Evaluator.after(graph, graph);
    return [statements.map((each) => (now.holds(each) ? each : negation(each))), list];
  });

function measure(problems) {
  const counts = { proved: 0, refuted: 0, unknown: 0, untouched: 0 };
  for (const [statements, list] of fc.sample(problems, { numRuns, seed, unbiased: true })) {
    const constraints = asConstraints(statements);
    for (const goal of constraints) {
      const settings = { budget: new Budget(SECONDS), explain: false, illustrate: false };
      const verification = new ActionVerifier(
        asAction(list),
        new Premises(constraints),
        constraints,
        settings,
      );
      const [{ kind }] = runInTurns([verification.verdictOn(goal)]);
      counts[verification.footprint.touches(goal.statement) ? kind : 'untouched']++;
      if (kind === 'unknown' && process.env.SHOW_UNKNOWN) {
        const lines = constraints.map(({ name, statement }) => `constraint ${name}: ${printTerm(statement)}`);
        console.error([`unknown: ${goal.name}`, ...lines, printSteps(list), ''].join('\n'));
      }
    }
  }
  const touched = counts.proved + counts.refuted + counts.unknown;
  return { ...counts, 'decided, of touched': `${(100 * (1 - counts.unknown / touched)).toFixed(2)}%` };
}

console.log(`${numRuns} problems of each kind, seed ${seed}, ${SECONDS} s a goal`);
console.table({
  'arbitrary terms': measure(anyTerms),
  'schema-like rules': measure(details ? detailedProblems : schemaLikeProblems),
});
