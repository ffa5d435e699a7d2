/** The statements of a Cypher file as replay runs them: as written, but without batches and without reading files. */
import type { Clause, CypherStatement, Expression, Query } from '../cypher/ast.js';
import { stringOf } from '../cypher/parse/expressions.js';
import { parseCypher } from '../cypher/parse/parse.js';
import { behaviourOf } from '../cypher/procedures/catalog.js';
import { NotCompilable } from '../cypher/query.js';
import { csvRows } from '../cypher/run/csv.js';
import type { Argument } from '../cypher/run/outcome.js';
import { Stop } from '../cypher/run/stops.js';
import { quoteName } from '../cypher/syntax.js';
import { syntaxIn } from '../cypher/walk.js';
import { InputProblem } from '../logic/errors.js';
import { textOf } from '../logic/position.js';
import type { Span } from '../logic/script.js';
import { isBatched, requireRollback } from './replay-safety.js';

type Files = ReadonlyMap<string, string>;

export interface Replayed {
  readonly text: string;
  /** Besides those of the counterexample, and before them. */
  readonly parameters: ReadonlyMap<string, Argument>;
  /** Whether the real statement would go on after a batch that fails. */
  readonly survivesErrors: boolean;
  /** It stands for the real statement only if this query counts at most so many `rows`. */
  readonly oneBatch?: { readonly count: string; readonly size: number };
}

function rowsByUrl(clause: Extract<Clause, { kind: 'loadCsv' }>, files: Files): Argument {
  const url = stringOf(clause.url);
  if (url === undefined ? files.size === 0 : !files.has(url))
    throw new NotCompilable('the report lacks the text of a file that `LOAD CSV` reads');
  try {
    const read = [...files].filter(([name]) => url === undefined || name === url);
    return new Map(read.map(([name, text]) => [name, csvRows(text, clause) as Argument]));
  } catch (error) {
    throw error instanceof Stop ? new NotCompilable(error.message) : error;
  }
}

function rewritten(query: Query, whole: Span, files: Files): Replayed {
  requireRollback(query);
  const parameters = new Map<string, Argument>();
  const edits: { start: number; end: number; text: string }[] = [];
  let survivesErrors = false;
  for (const part of syntaxIn(query)) {
    if (isBatched(part)) {
      const { start, end } = part.span;
      // A size may hold braces too, but nothing that follows it can.
      const beforeSize = textOf({ ...part.span, end: part.batches.size?.span.start ?? end });
      edits.push({ start: start + beforeSize.lastIndexOf('}') + 1, end, text: '' });
      survivesErrors ||= part.batches.onError !== 'fail';
    } else if (part.kind === 'loadCsv') {
      const name = `rows of file ${parameters.size}`;
      parameters.set(name, rowsByUrl(part, files));
      const text = `UNWIND $${quoteName(name)}[${textOf(part.url.span)}] AS ${quoteName(part.variable)}`;
      edits.push({ start: part.span.start, end: part.span.end, text });
    } else if (part.kind === 'function' && (part.name === 'linenumber' || part.name === 'file'))
      throw new NotCompilable(`\`${part.name}()\` has no value without the real file`);
  }
  let text = textOf(whole);
  for (const edit of edits.sort((a, b) => b.start - a.start))
    text = text.slice(0, edit.start - whole.start) + edit.text + text.slice(edit.end - whole.start);
  return { text, parameters, survivesErrors };
}

function notInOneTransaction(): never {
  throw new NotCompilable('this `apoc.periodic.iterate` cannot be put as one transaction');
}

/** What is inside a string has no places of its own, so the source is read again from its text. */
function sourceOf(text: string, files: Files): Replayed {
  try {
    const [statement, ...others] = parseCypher({ name: 'source.cypher', text }).statements;
    return statement.kind === 'query' && others.length === 0
      ? rewritten(statement.query, statement.span, files)
      : notInOneTransaction();
  } catch (error) {
    if (error instanceof InputProblem) notInOneTransaction();
    throw error;
  }
}

/** Only where the action is sure to compile, and gets the columns of the source as variables and nothing else. */
function iterated(
  call: Extract<Clause, { kind: 'call' }>,
  files: Files,
  given: ReadonlyMap<string, Argument>,
): Replayed {
  const behaviour = behaviourOf(call);
  if (behaviour.kind !== 'batches' || behaviour.compiles !== 'yes' || !behaviour.bindsColumns)
    return notInOneTransaction();
  const { source, action, size = notInOneTransaction(), runs } = behaviour;
  const [sourceText, actionText] = call.arguments.map(stringOf);
  const inAction = syntaxIn(action.query);
  if (
    sourceText === undefined ||
    actionText === undefined ||
    action.query !== call.nested.get(call.arguments[1])
  )
    return notInOneTransaction();
  if (inAction.some((part) => isBatched(part) || part.kind === 'loadCsv')) notInOneTransaction();
  requireRollback(action.query);

  const feed = sourceOf(sourceText, files);
  const parameters = new Map(feed.parameters);
  const valueOf = (expression: Expression | undefined): Argument | undefined =>
    expression?.kind === 'literal'
      ? expression.value
      : expression?.kind === 'parameter'
        ? given.get(expression.name)
        : undefined;
  // The queries see only the parameters that `params` hands on.
  for (const body of [source, action]) {
    for (const part of syntaxIn(body.query)) {
      if (part.kind !== 'parameter') continue;
      const value = valueOf(new Map(body.parameters).get(part.name));
      parameters.set(part.name, value === undefined ? notInOneTransaction() : value);
    }
  }
  const rows = `CALL () {\n${feed.text}\n}`;
  return {
    text:
      runs === 'batch' ? `${rows}\nWITH *\n${actionText}` : `${rows}\nCALL (*) {\n${actionText}\n}\nFINISH`,
    parameters,
    survivesErrors: true,
    oneBatch: { count: `${rows}\nRETURN count(*) AS rows`, size },
  };
}

export function replayedAs(
  statement: CypherStatement,
  files: Files,
  given: ReadonlyMap<string, Argument>,
): Replayed[] {
  if (statement.kind === 'other') throw new NotCompilable(`${statement.what} cannot be rolled back`);
  if (statement.kind !== 'query') return [];
  const [first, ...others] = statement.query.parts.flat();
  const isLoneIterate =
    first.kind === 'call' &&
    first.name === 'apoc.periodic.iterate' &&
    others.every(({ kind }) => kind === 'return');
  return [isLoneIterate ? iterated(first, files, given) : rewritten(statement.query, statement.span, files)];
}
