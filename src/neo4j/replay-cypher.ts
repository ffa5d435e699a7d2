/** Runs a counterexample to a Cypher file on a server, with the file's own text. */
import type { CypherFile } from '../cypher/ast.js';
import { AS_WRITTEN, NotCompilable } from '../cypher/query.js';
import type { Argument } from '../cypher/run/outcome.js';
import type { Graph } from '../graph/graph.js';
import type { Constraint } from '../logic/script.js';
import { LiveGraph } from './live-graph.js';
import { elementIdsOfNames, loadGraph } from './load.js';
import { parameterWriter, usesIds } from './replay-ids.js';
import { type Replayed, replayedAs } from './replay-statements.js';
import type { Replay } from './replay.js';
import { type Database, DatabaseError, type Parameters, rowsOf, type Run } from './session.js';

export interface CypherCase {
  readonly file: CypherFile;
  readonly parameters: ReadonlyMap<string, Argument>;
  /** The text of each CSV file, by its URL. */
  readonly files: ReadonlyMap<string, string>;
}

/** The file would see the data that is there, so that is deleted first, in the transaction that is rolled back. */
const MAX_HIDDEN_NODES = 100_000;

async function hideExistingData(run: Run): Promise<void> {
  const [{ nodes }] = await rowsOf<{ nodes: bigint }>(run, 'MATCH (node) RETURN count(node) AS nodes');
  if (nodes > MAX_HIDDEN_NODES)
    throw new NotCompilable(
      `a Cypher file is replayed only in a database of at most ${MAX_HIDDEN_NODES} nodes`,
    );
  await rowsOf(run, 'MATCH (node) DETACH DELETE node');
}

const isAbort = (error: unknown): error is DatabaseError =>
  error instanceof DatabaseError &&
  /^Neo\.ClientError\.(Statement\.|Schema\.|Procedure\.ProcedureCallFailed)/.test(error.code ?? '');

async function runStatement(
  run: Run,
  { text, oneBatch, survivesErrors }: Replayed,
  parameters: Parameters,
): Promise<void> {
  try {
    if (oneBatch !== undefined) {
      const [{ rows }] = await rowsOf<{ rows: bigint }>(run, oneBatch.count, parameters);
      if (rows > oneBatch.size)
        throw new NotCompilable('it needs several batches, which would each be committed');
    }
    await run(text, parameters, () => undefined);
  } catch (error) {
    if (!survivesErrors || !isAbort(error)) throw error;
    throw new NotCompilable(`a batch fails, and cannot be rolled back alone: ${error.message}`);
  }
}

/** Why the real run might break the constraint although this one does not. */
function doubtAbout(file: CypherFile, statements: readonly Replayed[]): string | undefined {
  if (usesIds(file)) return 'it may depend on the ids of nodes or edges, which the server chooses';
  const constrains = file.statements.some(
    (statement) => 'constrains' in statement && statement.constrains !== undefined,
  );
  return constrains && statements.some(({ survivesErrors }) => survivesErrors)
    ? 'a batch may fail on a constraint that the file creates, which cannot be rolled back'
    : undefined;
}

export async function replayCypher(
  database: Database,
  before: Graph,
  premises: readonly Constraint[],
  { file, parameters, files }: CypherCase,
  goal: Constraint,
): Promise<Replay> {
  const statements = file.statements.flatMap((statement) => replayedAs(statement, files, parameters));
  const attempt = (isReversed: boolean): Promise<Replay> =>
    database.rolledBack(async (run): Promise<Replay> => {
      await hideExistingData(run);
      try {
        const elementIds = await loadGraph(run, before, AS_WRITTEN, isReversed);
        const graph = new LiveGraph(run, AS_WRITTEN, elementIdsOfNames(before, elementIds));
        for (const premise of premises)
          if (!(await graph.holds(premise.statement))) return { kind: 'unmet', premise };
        const written = await parameterWriter(run, file, [...elementIds.values()]);
        for (const statement of statements)
          await runStatement(run, statement, written(new Map([...parameters, ...statement.parameters])));
        if (!(await graph.holds(goal.statement))) return { kind: 'reproduced' };
        const doubt = doubtAbout(file, statements);
        if (doubt !== undefined) throw new NotCompilable(doubt);
        return { kind: 'holds' };
      } catch (error) {
        if (isAbort(error)) return { kind: 'aborted', why: error.message };
        throw error;
      }
    });
  // A counterexample may need its rows in one order, and the server takes that from the order of creation.
  const outcome = await attempt(false);
  return outcome.kind === 'holds' ? attempt(true) : outcome;
}
