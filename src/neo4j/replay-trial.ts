/** Replays a counterexample to a question of `--also`, in a transaction that is rolled back. */
import { AS_WRITTEN, NotCompilable } from '../cypher/emit/query.js';
import type { Argument } from '../cypher/run/outcome.js';
import { statementOf } from '../cypher/server/declaration.js';
import { differ, type Outline } from '../graph/difference.js';
import type { RunTrial } from '../verify/trials/trial.js';
import { LiveGraph } from './live-graph.js';
import { loadGraph } from './load.js';
import { replayedAs } from './replay-statements.js';
import {
  hideExistingData,
  isAbort,
  parameterWriter,
  type Replay,
  type ReplayCase,
  runStatement,
} from './replay.js';
import { type Database, rowsOf, type RunQuery } from './session.js';

/** The server finds this only when it commits. */
const DANGLING = `WITH COLLECT { MATCH (node) RETURN elementId(node) } AS ids
RETURN any(pair IN $ends WHERE NOT (pair[1] IN ids AND pair[2] IN ids) AND EXISTS { MATCH ()-[edge]->() WHERE elementId(edge) = pair[0] }) AS dangles`;

const contentOf = (value: unknown): string =>
  JSON.stringify(value, (_, part: unknown) =>
    typeof part === 'bigint' ? `integer ${part}` : typeof part === 'number' ? `float ${part}` : part,
  );

/** With the id and the ends of each edge. */
export async function outlineOn(run: RunQuery): Promise<Outline<string> & { ends: string[][] }> {
  const sorted = (entity: string): string =>
    `COLLECT { UNWIND keys(${entity}) AS key RETURN [key, ${entity}[key]] ORDER BY key }`;
  const nodes = await rowsOf<{ id: string; content: unknown }>(
    run,
    `MATCH (node) RETURN elementId(node) AS id, [COLLECT { UNWIND labels(node) AS label RETURN label ORDER BY label }, ${sorted('node')}] AS content`,
  );
  const edges = await rowsOf<{ id: string; from: string; to: string; content: unknown }>(
    run,
    `MATCH (a)-[edge]->(b) RETURN elementId(edge) AS id, elementId(a) AS from, elementId(b) AS to, [type(edge), ${sorted('edge')}] AS content`,
  );
  return {
    nodes: new Map(nodes.map(({ id, content }) => [id, contentOf(content)])),
    edges: edges.map(({ from, to, content }) => ({ from, to, content: contentOf(content) })),
    ends: edges.map(({ id, from, to }) => [id, from, to]),
  };
}

export async function replayTrial(
  database: Database,
  { before, premises }: ReplayCase,
  { program: { file }, mustCompleteFrom, mustEndAsAt, refused }: RunTrial,
  parameters: ReadonlyMap<string, Argument>,
  files: ReadonlyMap<string, string>,
): Promise<Replay> {
  if (refused !== undefined) throw new NotCompilable('a schema command or a commit cannot be rolled back');
  const replayed = file.statements.map((statement) => replayedAs(statement, files, parameters));
  const attempt = (isReversed: boolean): Promise<Replay> =>
    database.rolledBack(async (run): Promise<Replay> => {
      await hideExistingData(run);
      const ids = await loadGraph(run, before, AS_WRITTEN, isReversed);
      const names = [...before.names].flatMap(([name, node]) =>
        typeof node !== 'number' ? [] : [[name, ids.get(node) ?? ''] as const],
      );
      const graph = new LiveGraph(run, AS_WRITTEN, new Map(names), before.parameters);
      for (const premise of premises)
        if (!(await graph.holds(premise.statement))) return { kind: 'unmet', premise };
      const written = await parameterWriter(run, file, [...ids.values()], parameters);
      let [isAsked, expected]: [boolean, Outline<string> | undefined] = [false, undefined];
      for (const [index, statement] of file.statements.entries()) {
        isAsked ||= statement === mustCompleteFrom;
        const failure = (why: string): Replay =>
          isAsked ? { kind: 'reproduced' } : { kind: 'aborted', why };
        if (statement === mustEndAsAt) expected = await outlineOn(run);
        const demand = statement.kind === 'declared' ? statementOf(statement.declaration) : undefined;
        if (demand !== undefined && !(await graph.holds(demand)))
          return failure('a constraint of the server is broken');
        for (const each of replayed[index]) {
          const { ends } = await outlineOn(run);
          try {
            await runStatement(
              run,
              { ...each, survivesErrors: each.survivesErrors && !isAsked },
              written(new Map([...parameters, ...each.parameters])),
            );
          } catch (error) {
            if (isAbort(error)) return failure(error.message);
            throw error;
          }
          const [{ dangles }] = await rowsOf<{ dangles: boolean }>(run, DANGLING, { ends });
          if (dangles) return failure('a deleted node still has an edge');
        }
      }
      return {
        kind: expected !== undefined && differ(expected, await outlineOn(run)) ? 'reproduced' : 'holds',
      };
    });
  const outcome = await attempt(false);
  // A counterexample may need its rows in another order.
  return outcome.kind === 'holds' ? attempt(true) : outcome;
}
