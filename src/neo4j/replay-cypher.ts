/** Runs a counterexample to a Cypher file on a server, with the file's own text. */
import { isList, isMap } from '../cypher/arguments.js';
import type { CypherFile, CypherStatement } from '../cypher/ast.js';
import { AS_WRITTEN, NotCompilable } from '../cypher/query.js';
import type { Argument } from '../cypher/run/outcome.js';
import { syntaxIn } from '../cypher/walk.js';
import type { Graph } from '../graph/graph.js';
import { textOf } from '../logic/position.js';
import type { Constraint } from '../logic/script.js';
import { LiveGraph } from './live-graph.js';
import { elementIdsOfNames, loadGraph } from './load.js';
import type { Replay } from './replay.js';
import { type Database, DatabaseError, rowsOf, type Run } from './session.js';

/** The file would see the data that is there, so that is deleted first, in the transaction that is rolled back. */
const MAX_HIDDEN_NODES = 100_000;

/** Any other procedure might commit a transaction of its own, on the real data. */
const STAYS_IN_TRANSACTION =
  /^(db\.(awaitindex(es)?|labels|relationshiptypes|propertykeys)|apoc\.(util\.validate|refactor\.(settype|invert|to|from|mergenodes)|create\.(add|remove)labels|do\.(when|case)))$/;

/** The statement as it is written, but for batching, which cannot be rolled back. */
function inOneTransaction(statement: CypherStatement): string[] {
  if (statement.kind === 'other') throw new NotCompilable(`${statement.what} cannot be rolled back`);
  if (statement.kind !== 'query') return [];
  const parts = syntaxIn(statement.query);
  const [first, ...others] = statement.query.parts.flat();
  const isIterate =
    first.kind === 'call' &&
    first.name.toLowerCase() === 'apoc.periodic.iterate' &&
    others.every(({ kind }) => kind === 'return');
  for (const part of parts) {
    if (part.kind !== 'call' || (part === first && isIterate)) continue;
    if (!STAYS_IN_TRANSACTION.test(part.name.toLowerCase()))
      throw new NotCompilable(`\`${part.name}\` might not be rolled back`);
  }
  if (isIterate) {
    const [feed, action] = first.arguments.map((text) =>
      first.nested.has(text) && text.kind === 'literal' ? String(text.value) : undefined,
    );
    const hasParameters = syntaxIn(first.nested).some(({ kind }) => kind === 'parameter');
    if (feed === undefined || action === undefined || hasParameters)
      throw new NotCompilable('`apoc.periodic.iterate` cannot be rolled back');
    return [`CALL () {\n${feed}\n}\nWITH *\n${action}`];
  }
  let text = textOf(statement.span);
  const batched = parts.flatMap((part) =>
    part.kind === 'subquery' && 'batches' in part && part.batches !== undefined ? [part.span] : [],
  );
  for (const span of batched.sort((a, b) => b.start - a.start)) {
    const closing = span.start + textOf(span).lastIndexOf('}') + 1;
    text = text.slice(0, closing - statement.span.start) + text.slice(span.end - statement.span.start);
  }
  return [text];
}

function asParameter(value: Argument): unknown {
  if (isList(value)) return value.map(asParameter);
  return isMap(value)
    ? Object.fromEntries([...value].map(([key, inner]) => [key, asParameter(inner)]))
    : value;
}

async function hideExistingData(run: Run): Promise<void> {
  const [{ nodes }] = await rowsOf<{ nodes: bigint }>(run, 'MATCH (node) RETURN count(node) AS nodes');
  if (nodes > MAX_HIDDEN_NODES)
    throw new NotCompilable(
      `a Cypher file is replayed only in a database of at most ${MAX_HIDDEN_NODES} nodes`,
    );
  await rowsOf(run, 'MATCH (node) DETACH DELETE node');
}

export async function replayCypher(
  database: Database,
  before: Graph,
  premises: readonly Constraint[],
  { file, parameters }: { file: CypherFile; parameters: ReadonlyMap<string, Argument> },
  goal: Constraint,
): Promise<Replay> {
  const statements = file.statements.flatMap(inOneTransaction);
  return database.rolledBack(async (run): Promise<Replay> => {
    await hideExistingData(run);
    try {
      const graph = new LiveGraph(
        run,
        AS_WRITTEN,
        elementIdsOfNames(before, await loadGraph(run, before, AS_WRITTEN)),
      );
      for (const premise of premises)
        if (!(await graph.holds(premise.statement))) return { kind: 'unmet', premise };
      for (const text of statements)
        await run(text, asParameter(parameters) as Record<string, unknown>, () => undefined);
      return { kind: (await graph.holds(goal.statement)) ? 'holds' : 'reproduced' };
    } catch (error) {
      if (error instanceof DatabaseError && /^Neo\.ClientError\.(Statement|Schema)\./.test(error.code ?? ''))
        return { kind: 'aborted', why: error.message };
      throw error;
    }
  });
}
