/** What a database must be like for a trial to complete, as far as that can be said exactly. */
import { statementOf } from '../../cypher/server/declaration.js';
import { NONE, type Concept, type Statement, TRUE } from '../../logic/terms.js';
import type { Constraint, Span } from '../../logic/script.js';
import type { Budget } from '../../solver/budget.js';
import { CypherPreflight } from '../cypher/preflight.js';
import type { RunTrial } from './trial.js';

/** Where this fails on the graph before the run, the run aborts. */
export interface DataRequirement {
  readonly statement: Statement;
  readonly blamed: Concept;
  readonly span: Span;
  readonly error: string;
}

export function requirementsOf(
  { program, upTo, errors }: RunTrial,
  goal: Constraint,
  budget: Budget,
): DataRequirement[] {
  const checks = program.file.statements.flatMap((check): DataRequirement[] => {
    const statement = check.kind === 'declared' ? statementOf(check.declaration) : undefined;
    const regressed =
      statement && new CypherPreflight(upTo(check), [], budget).exactly({ ...goal, statement });
    const { span } = check;
    return regressed
      ? [{ statement: regressed.holdsAfter, blamed: regressed.blamed, span, error: errors.get(span) ?? '' }]
      : [];
  });
  const whole = new CypherPreflight(program, [], budget).exactly({ ...goal, statement: TRUE });
  const error = 'a deleted node still has an edge, or a clause is given a value that it refuses';
  return [
    ...checks,
    ...(whole ? [{ statement: whole.completes, blamed: NONE, span: program.span, error }] : []),
  ];
}
