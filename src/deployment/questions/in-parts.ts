/**
 * Whether a large script completes, a statement at a time. The data keeps the server's constraints between any two
 * statements, so it is enough that each form of statement completes on every graph that keeps those.
 */
import type { CypherStatement } from '../../cypher/parse/ast.js';
import { declarationOf } from '../../cypher/parse/constraints.js';
import { syntaxIn } from '../../cypher/parse/walk.js';
import type { Constraint } from '../../logic/script.js';
import { isLarge } from '../../verify/cypher/size.js';
import type { Verdict } from '../../verify/goal.js';
import { Premises } from '../../verify/premises.js';
import type { Task } from '../../verify/schedule.js';
import { mayLoseBatches } from '../courses.js';
import type { CypherReader } from '../cypher-scripts.js';
import { unconditional } from '../runners/runner.js';
import { isRefusedQuery } from './refused-queries.js';
import { declaredIn, type Subject } from './trials.js';

const FIRST_QUERIES = 2;

/** The verdict on a subject, from these premises or else those of the question. */
export type AskSubject = (subject: Subject, reader: CypherReader, premises?: Premises) => Task<Verdict>;

/** A later statement of the same transaction can mend what the commit would refuse. */
const mayBeMended = (statements: readonly CypherStatement[]): boolean =>
  statements.some((each) => {
    const must = each.kind === 'schema' && each.constrains && declarationOf(each.constrains)?.must;
    return (
      must === 'present' ||
      must === 'key' ||
      syntaxIn(each).some((part) => part.kind === 'delete' && !part.detach)
    );
  });

/** Undefined where only a question about all of it can tell. */
export function* completesInParts(
  subject: Subject,
  goal: Constraint,
  reader: CypherReader,
  ask: AskSubject,
): Task<Verdict | undefined> {
  const [script] = subject.scripts;
  const { statements, span } = script;
  const start = statements.findIndex(({ kind }) => kind !== 'schema');
  if (subject.earlier.length > 0 || start < 0 || !isLarge({ source: span.source, statements }))
    return undefined;
  const [commands, queries] = [statements.slice(0, start), statements.slice(start)];
  const isPlain =
    commands.every((each) => each.kind === 'schema' && each.transaction === undefined) &&
    queries.every(
      (each) => each.kind === 'query' && !mayLoseBatches(each) && !isRefusedQuery(each.query, each.span),
    );
  if (!isPlain) return undefined;

  const first = queries.slice(0, FIRST_QUERIES);
  const isSmall = !isLarge({ source: span.source, statements: first });
  const opening = [...commands, ...(isSmall ? first : [])];
  const begun: Verdict =
    opening.length === 0 && script.refused === undefined
      ? { kind: 'proved', uses: [] }
      : yield* ask({ ...subject, scripts: [{ ...script, statements: opening }] }, reader);
  if (begun.kind === 'refuted' && !mayBeMended([...subject.history, ...opening])) return begun;
  if (begun.kind !== 'proved' || script.refused !== undefined) return undefined;

  const history = [...subject.history, ...commands];
  const premises = new Premises(declaredIn(history, goal.span));
  const forms = reader.formsOf(queries);
  const covered = new Set(forms.flatMap(({ instances }) => instances));
  for (const { statement, parameters } of [
    ...forms,
    ...queries.flatMap((statement) => (covered.has(statement) ? [] : { statement, parameters: new Map() })),
  ]) {
    const alone = { history, earlier: [], scripts: [unconditional(script, [statement])] };
    if ((yield* ask(alone, reader.extended([], parameters), premises)).kind !== 'proved') return undefined;
  }
  return begun;
}
