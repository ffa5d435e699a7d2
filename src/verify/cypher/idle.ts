/** The writes of a file that no row can come to. */
import type { Write } from '../../cypher/translate/writes.js';
import { append } from '../../logic/collections.js';
import type { Problem } from '../../logic/errors.js';
import * as f from '../../logic/facts/formula.js';
import type { Constraint, Span } from '../../logic/script.js';
import type { Task } from '../schedule.js';
import { answerWithin, FIRST_TURN } from './by-facts.js';
import type { Proofs } from './proof.js';

const MAX_ASKED = 30;

interface Idle {
  readonly span: Span;
  /** The premises that show it. */
  readonly used: readonly Constraint[];
}

/** Those of the places at which no write has a row, as far as a short search proves it. */
function* idleAmong(
  { facts, translated }: Proofs,
  placeOf: (write: Write) => Span | undefined,
): Task<Idle[]> {
  const { history, opaque } = translated.translation;
  const byPlace = new Map<Span | undefined, Write[]>();
  for (const write of opaque.length > 0 ? [] : history.writes) append(byPlace, placeOf(write), write);
  const idle: Idle[] = [];
  const known = new Map<f.Formula, readonly Constraint[] | undefined>();
  for (const [span, writes] of byPlace) {
    const tables = [...new Set(writes.map(({ rows }) => rows))];
    const hasRow = f.or(tables.map(({ keys, holds }) => f.exists(keys, holds)));
    if (span === undefined || hasRow === f.TRUE || known.size >= MAX_ASKED) continue;
    if (!known.has(hasRow)) {
      const answer = yield* answerWithin(facts.attempt([hasRow], 0), FIRST_TURN);
      known.set(hasRow, answer.kind === 'impossible' ? answer.used : undefined);
    }
    const used = known.get(hasRow);
    if (used !== undefined) idle.push({ span, used });
  }
  return idle;
}

const statementOf = ({ translated }: Proofs, { source, start }: Span): Span | undefined =>
  translated.file.statements.find(
    ({ span }) => span.source === source && span.start <= start && start < span.end,
  )?.span;

export function* idleStatements(proofs: Proofs): Task<Span[]> {
  return (yield* idleAmong(proofs, ({ span }) => statementOf(proofs, span))).map(({ span }) => span);
}

/** One for each statement with a clause that the constraints leave nothing to do. Its proofs are true, but say nothing. */
export function* idleWarnings(proofs: Proofs): Task<Problem[]> {
  const warnings = new Map<Span | undefined, Problem>();
  for (const { span, used } of yield* idleAmong(proofs, (write) => write.span)) {
    const statement = statementOf(proofs, span);
    if (used.length === 0 || warnings.has(statement)) continue;
    const names = used.map(({ name }) => `\`${name}\``).join(', ');
    warnings.set(statement, {
      message: `this write can never happen on a database that keeps ${names}, so \`preserved\` says nothing about it`,
      span,
      help: 'if it is a backfill for a new rule, verify it from the constraints as they were: with `--git-base`, or `--kb OLD --post NEW`',
    });
  }
  return [...warnings.values()];
}
