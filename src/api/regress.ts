import { withInputs } from '../inputs/inputs.js';
import type { RegressOptions } from '../inputs/options.js';
import { printKnowledgeBase } from '../language/print-file.js';
import { isWritable } from '../language/print.js';
import { refuseParameters } from '../logic/constructs.js';
import { reject } from '../logic/errors.js';
import { Footprint } from '../logic/footprint.js';
import { parameterOf } from '../logic/names.js';
import { Regression } from '../logic/regress.js';
import type { Span } from '../logic/script.js';
import { disjunction, everywhere, holdsWhenEmpty, negation, not } from '../logic/simplify.js';
import { normalize } from '../logic/symbolic-state.js';
import {
  and,
  ANY,
  conjunction,
  every,
  exists,
  negation as rawNegation,
  nominal,
  NONE,
  type Statement,
  type Term,
} from '../logic/terms.js';
import { substitution, subterms } from '../logic/traverse.js';
import { namesOfAction, vocabularyOf } from '../logic/vocabulary.js';
import type { RegressReport } from '../report/types.js';
import { Interrupted, orInterruption } from '../solver/budget.js';

/** Only node sets and paths can be abbreviated, so a statement larger than this is printed as one about a node set. */
const MAX_STATEMENT_SIZE = 200;
/** Each doubles the text. */
const MAX_CASE_SPLITS = 8;

/** The weakest precondition of each constraint: a graph satisfies it exactly if the run aborts or ends where the constraint holds. */
export function regress(options: RegressOptions): Promise<RegressReport> {
  return withInputs(options, (inputs): RegressReport => {
    const constraints = inputs.knowledgeBase(options.kb).goals;
    for (const { statement, span } of constraints) refuseParameters('`regress`', statement, span);
    const action = inputs.action(options.script, options.action);
    const names = new Set([
      ...namesOfAction(action),
      ...constraints.flatMap(({ statement }) => [...vocabularyOf(statement).names]),
    ]);
    const taken = action.parameters.find((parameter) => names.has(`$${parameter}`));
    if (taken !== undefined) {
      reject(
        `the parameter \`$${taken}\` would be printed as a name that is in use`,
        action.span,
        'rename the parameter',
      );
    }
    const parametersAsNames = substitution((term) => {
      const parameter = term.kind === 'nominal' ? parameterOf(term.name) : undefined;
      return parameter === undefined ? undefined : nominal(`$${parameter}`);
    });

    const withEvery = substitution(asEvery);
    const regressed = orInterruption(() =>
      inputs.budget.building(() => {
        const [regression, footprint] = [new Regression(action), Footprint.ofAction(action)];
        return constraints.map(({ name, statement, span }) => {
          const precondition = footprint.touches(statement)
            ? printable(regression.regress(statement), action.span)
            : disjunction([printable(negation(regression.completes), action.span), statement]);
          if (!hasText(precondition))
            reject(
              `\`regress\` cannot write what this script makes of \`unique edge\` or \`no parallel … by\``,
              span,
              'verify the script, or use `preflight`',
            );
          return { name, statement: withEvery(parametersAsNames(precondition)) };
        });
      }),
    );
    if (regressed instanceof Interrupted) {
      const help = regressed.limit === 'time' ? 'raise `--timeout`, or split the script' : 'split the script';
      reject(
        `the condition before \`${action.name}\` is too large: the ${regressed.limit} limit was reached`,
        action.span,
        help,
      );
    }
    return { version: 1, kb: printKnowledgeBase(regressed), warnings: inputs.warnings() };
  });
}

/** No node set can be written that depends on a `match`, so this splits into the cases that it holds and that it fails. */
function printable(statement: Statement, span: Span, splits = 0): Statement {
  const terms = [...subterms([statement])];
  const condition = terms.find((term) => term.kind === 'provided');
  if (condition === undefined)
    return terms.some(({ kind }) => kind === 'match') ? statement : compact(statement);
  if (splits === MAX_CASE_SPLITS)
    reject('the result depends on too many `match` conditions to be printed', span, 'split the script');
  const cases = [ANY, NONE].map((nodes) => {
    const rest = normalize(substitution((term) => (term === condition ? nodes : undefined))(statement));
    const holds = printable(condition.statement, span, splits + 1);
    return conjunction([nodes === ANY ? holds : negation(holds), printable(rest, span, splits + 1)]);
  });
  return disjunction(cases);
}

/** `unique edge` is no path, and can be written only as a whole statement. */
function hasText(term: Term): boolean {
  const isDistant = (part: Term): boolean => part.kind === 'tested' && part.twin?.apart !== undefined;
  const isWhole = (part: Term): boolean =>
    part.kind === 'negation' &&
    part.operand.kind === 'exists' &&
    part.operand.concept.kind === 'some' &&
    part.operand.concept.target === ANY &&
    isDistant(part.operand.concept.role);
  const rest = substitution((part) => (isWhole(part) ? conjunction([]) : undefined))(term);
  return (
    [...subterms([term])].every((part) => part.kind !== 'tested' || isWritable(part)) &&
    ![...subterms([rest])].some(isDistant)
  );
}

function compact(statement: Statement): Statement {
  const { kind } = statement.kind === 'negation' ? statement.operand : statement;
  if (kind === 'exists' || statement.size <= MAX_STATEMENT_SIZE) return statement;
  return holdsWhenEmpty(statement)
    ? rawNegation(exists(not(everywhere(statement))))
    : exists(everywhere(statement));
}

/** `no C & !D` reads better as `every C is D`. */
function asEvery(term: Term): Statement | undefined {
  if (term.kind !== 'negation' || term.operand.kind !== 'exists' || term.operand.concept.kind !== 'and')
    return undefined;
  const { operands } = term.operand.concept;
  const last = operands.at(-1);
  return last?.kind === 'not' ? every(and(operands.slice(0, -1)), last.operand) : undefined;
}
