/** The scripts of a routine: each is a row of statements that run together. */
import type { CypherStatement } from '../../cypher/parse/ast.js';
import { parseStatements } from '../../cypher/parse/parse.js';
import { syntaxIn } from '../../cypher/parse/walk.js';
import { append } from '../../logic/collections.js';
import { InputProblem, type Problem } from '../../logic/errors.js';
import { inFile, placeText, textOf } from '../../logic/position.js';
import { derived, plainText } from '../../logic/traced.js';
import { generated, openCondition, placeholderIn, writesData } from '../runners/cypher-text.js';
import { refusedInOneTransaction, sentTogether } from '../runners/refusals.js';
import { type CypherScript, unconditional, unmodelled } from '../runners/runner.js';
import { filled, HoleParameters } from './holes.js';
import { kindOfText, mayWrite } from './recognise.js';
import { anyTime, type SendingCircumstance, perhaps, type Routine, type Sending } from './sending.js';
import { HOLE, withHoleMarks } from './values.js';

const HELP =
  'write the statement out in this file, or review it by hand and accept this finding in a baseline';

const matters = (statement: CypherStatement): boolean =>
  statement.kind === 'schema'
    ? !/^(SHOW|EXPLAIN)\b/i.test(textOf(statement.span))
    : statement.kind !== 'query' ||
      writesData(statement) ||
      syntaxIn(statement).some(({ kind }) => kind === 'call');

/** None for a read, and undefined for what is no query at all. */
function statementsOf(sending: Sending, parameters: HoleParameters): CypherStatement[] | undefined {
  if ('obstacle' in sending) return [unmodelled(sending.obstacle, sending.span, HELP)];
  const { text, values, isSure } = sending;
  const written = plainText(withHoleMarks(text));
  const kind = kindOfText(written);
  if (kind === 'sql' || written.trim() === '') return [];
  if (kind === 'other' && !isSure) return undefined;
  const isCypher = isSure || kind === 'cypher';
  const outcome = filled(text, values, parameters);
  if ('hole' in outcome) {
    const { hole, mayBeClause } = outcome;
    // The start of a statement that something else completes is reported there.
    if (!isCypher || !(mayBeClause || mayWrite(written))) return isCypher ? [] : undefined;
    const what = hole.value.isEdit
      ? 'a statement whose text is changed'
      : `a statement with \`${textOf(hole.span).slice(0, 60)}\` in its text`;
    return [
      unmodelled(what, hole.span, 'pass values as parameters, and write labels, types and clauses out'),
    ];
  }
  const whole = derived(outcome.cypher, text.span);
  const placeholder =
    values === undefined && mayWrite(written)
      ? placeholderIn(whole, /\$\{[^}\r\n]*\}|\{\{[^}\r\n]*\}\}/)
      : undefined;
  if (placeholder !== undefined && isCypher) return [placeholder];
  try {
    const statements = parseStatements(whole).filter(matters);
    const typed = outcome.strings.flatMap((name) =>
      generated(text.span, `RETURN $${name} IS :: STRING NOT NULL`),
    );
    const checks = typed.flatMap((each): CypherStatement[] =>
      each.kind === 'query' ? [{ ...each, kind: 'precondition', value: true, holds: true }] : [],
    );
    return statements.length === 0 ? [] : [...checks, ...statements];
  } catch (error) {
    if (!(error instanceof InputProblem)) throw error;
    if (!isCypher) return undefined;
    const { message, span = whole, help } = error.problem;
    const isRead = !mayWrite(written) && (!isSure || /\bRETURN\b/i.test(written));
    return isRead ? [] : [unmodelled(`Cypher that does not parse (${message})`, inFile(span), help)];
  }
}

type Sent = Sending & { readonly statements: readonly CypherStatement[] };

function refusalOf(sendings: readonly Sent[]): Problem | undefined {
  const byTransaction = new Map<number | undefined, CypherStatement[]>();
  for (const sending of sendings) {
    if (!('text' in sending) || sending.isSure !== true) continue;
    const [, second] = sending.statements.filter(({ kind }) => kind !== 'precondition');
    if (second !== undefined) return sentTogether(second, 'the program', 'send each in a call of its own');
    for (const each of sending.transaction ? sending.statements : [])
      append(byTransaction, sending.transaction?.start, each);
  }
  return [...byTransaction.values()]
    .map((some) => refusedInOneTransaction(some, 'the program', 'use `session.run`'))
    .find(Boolean);
}

interface Run {
  readonly when: SendingCircumstance;
  readonly sendings: Sent[];
  readonly statements: CypherStatement[];
  readonly parameters: HoleParameters;
}

/** Undefined if it sends nothing that is known, not even a read. */
function runsOf({ sendings }: Routine): Run[] | undefined {
  const runs: Run[] = [];
  const obstacles = new Set<string>();
  let hasAny = false;
  for (const sending of sendings) {
    const last = runs.at(-1);
    const when = sending.when.isEachApart ? perhaps(sending.when) : sending.when;
    const run =
      last?.when === when ? last : { when, sendings: [], statements: [], parameters: new HoleParameters() };
    const statements = statementsOf(sending, run.parameters);
    hasAny ||= statements !== undefined;
    if (statements === undefined || statements.length === 0) continue;
    // Each way through the branches may come to the same obstacle.
    const [{ kind, span }] = statements;
    if (kind === 'other' && obstacles.size === obstacles.add(placeText(span.source, span.start)).size)
      continue;
    run.sendings.push({ ...sending, statements });
    run.statements.push(...statements);
    if (run !== last) runs.push(run);
  }
  return hasAny ? runs : undefined;
}

/** It is the rollback of a whole file, and so of a script only if that is all there is. */
function rollbackAmong(routines: readonly Routine[], isWhole: boolean): CypherStatement[] | undefined {
  const [down, other] = routines.filter(({ isDown }) => isDown) as (Routine | undefined)[];
  if (down === undefined) return undefined;
  const runs = runsOf(down) ?? [];
  return isWhole && other === undefined && runs.length <= 1 && !runs.at(0)?.when.isOptional
    ? runs.flatMap(({ statements }) => statements)
    : [
        unmodelled(
          'a rollback that does not always run as a whole, or a migration that does not',
          down.span,
          HELP,
        ),
      ];
}

const contentOf = (sending: Sending): string =>
  'obstacle' in sending ? textOf(sending.span) : plainText(withHoleMarks(sending.text)).replaceAll(HOLE, '?');

/** Undefined if the file sends nothing that is known. In a migration, only its entry is sure to run, and once.
 * In one that is not numbered, a named function may be a helper. */
export function scriptsOf(
  routines: readonly Routine[],
  stem: string,
  isMigration: boolean,
  isNumbered = true,
): CypherScript[] | undefined {
  const read = routines
    .filter(({ isDown }) => !isDown)
    .map((routine) => ({ routine, runs: runsOf(routine) }));
  const writing = read.filter(({ runs = [] }) => runs.length > 0);
  const entries = writing.filter(({ routine }) => routine.isEntry);
  const hasUp = routines.some(({ isEntry, name }) => isEntry && name !== undefined);
  const [entry, rival] =
    entries.length > 0 || hasUp
      ? entries
      : isNumbered || writing.at(0)?.routine.name === undefined
        ? writing
        : [];
  const counts = new Map<string, number>();
  const keys = new Map<SendingCircumstance, string>();
  const scripts = writing.flatMap((each) => {
    const { routine, runs = [] } = each;
    const isEntry = each === entry && rival === undefined;
    const base = (isMigration && isEntry ? stem : (routine.name ?? stem)).normalize('NFC');
    return runs.map(({ when: own, sendings, statements }): CypherScript => {
      const count = (counts.get(base) ?? 0) + 1;
      counts.set(base, count);
      const name = count === 1 ? base : `${base}#${count}`;
      const when = isEntry || !isMigration ? own : anyTime();
      if (!keys.has(when)) keys.set(when, `${placeText(routine.span.source, routine.span.start)} ${name}`);
      return {
        ...unconditional({ name, span: routine.span }, statements),
        content: [...sendings.map(contentOf), ...statements.map(({ span }) => textOf(span))].join('\n'),
        assumes: isMigration && when.isOptional ? [openCondition(routine.span, keys.get(when))] : [],
        mayRepeat: when.mayRepeat,
        isApplication: !isMigration,
        rollback: () => rollbackAmong(routines, isEntry && writing.length === 1 && runs.length === 1),
        isOneTransaction: sendings.some((sending) => 'text' in sending && sending.transaction),
        refused: refusalOf(sendings),
      };
    });
  });
  return read.some(({ runs }) => runs !== undefined) ? scripts : undefined;
}
