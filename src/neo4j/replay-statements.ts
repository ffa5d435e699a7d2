/** The statements of a Cypher file as replay runs them: as written, but without batches and without reading files. */
import { NotCompilable } from '../cypher/emit/query.js';
import { quoteName } from '../cypher/emit/syntax.js';
import type { Batches, Clause, CypherStatement, Expression, Query } from '../cypher/parse/ast.js';
import { stringOf } from '../cypher/parse/expressions.js';
import { parseCypher } from '../cypher/parse/parse.js';
import { syntaxIn } from '../cypher/parse/walk.js';
import { csvRows } from '../cypher/run/csv.js';
import { type Argument, Stop } from '../cypher/run/outcome.js';
import { signatureOf } from '../cypher/server/functions/catalog.js';
import { behaviourOf } from '../cypher/server/procedures/catalog.js';
import { InputProblem } from '../logic/errors.js';
import { textOf } from '../logic/position.js';
import type { Span } from '../logic/script.js';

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

// Replay runs on users' data and rolls back, so nothing may run that could leave a trace.

type Call = Extract<Clause, { kind: 'call' }>;

/** Others that change no node still change the schema, write files, reach the network or run queries. */
const ONLY_READS =
  /^(?:db\.(?:awaitIndex(?:es)?|labels|relationshipTypes|propertyKeys)|apoc\.(?:util\.validate|nodes\.(?:get|rels)|create\.uuids|(?:algo|coll|lock|neighbors|path)\..*))$/;

function refuse(what: string): never {
  throw new NotCompilable(`${what} might not be rolled back`);
}

/** What the procedure runs in the transaction of its caller. */
function queriesOf(call: Call): readonly Query[] {
  const behaviour = behaviourOf(call);
  if (behaviour.kind === 'branches') return behaviour.branches.map(({ body }) => body.query);
  if (behaviour.kind === 'query' && !behaviour.commits) return [behaviour.body.query];
  const stays = behaviour.kind === 'mergeNodes' || (behaviour.kind === 'reads' && ONLY_READS.test(call.name));
  return stays ? [] : refuse(`\`${call.name}\``);
}

const isBatched = (part: object): part is Extract<Clause, { kind: 'subquery' }> & { batches: Batches } =>
  'batches' in part && part.batches !== undefined;

/** Batches and LOAD CSV are let through where they stand in the query's own text, from which they can be taken out. */
function requireRollback(query: Query): void {
  const checked = new Set<Query>([query]);
  for (const current of checked) {
    for (const part of syntaxIn(current)) {
      if (
        part.kind === 'function' &&
        part.name.includes('.') &&
        signatureOf(part.name, part.arguments.length) === undefined
      )
        refuse(`the function \`${part.name}\``);
      if (part.kind === 'call')
        for (const inner of [...queriesOf(part), ...part.nested.values()]) checked.add(inner);
      if (current === query) continue;
      if (isBatched(part)) refuse('`IN TRANSACTIONS` inside a procedure');
      if (part.kind === 'loadCsv')
        throw new NotCompilable('a `LOAD CSV` inside a procedure would read the real file');
    }
  }
}
