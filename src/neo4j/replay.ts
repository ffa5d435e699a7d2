/** Runs a counterexample on a server. */
import { ABORTED, compileScript } from '../cypher/compile-script.js';
import { AS_WRITTEN, type Naming } from '../cypher/query.js';
import type { Graph } from '../graph/graph.js';
import { reject } from '../logic/errors.js';
import type { Action, Constraint } from '../logic/script.js';
import { LiveGraph } from './live-graph.js';
import { elementIdsOfNames, loadGraph } from './load.js';
import { type Database, DatabaseError, rowsOf, type Run } from './session.js';

/**
 * Under labels and types of its own the graph cannot meet the data that is there, or the constraints that the
 * server enforces on that data. Other transactions never see it, as it is never committed.
 */
export const ISOLATED: Naming = {
  spell: (kind, name) => (kind === 'key' ? name : `__VerifyAction ${name}`),
  scope: '__VerifyAction',
};

export type Replay =
  | { readonly kind: 'reproduced' | 'holds' }
  | { readonly kind: 'aborted'; readonly why?: string }
  | { readonly kind: 'unmet'; readonly premise: Constraint };

/** Returns whether the run completed. After an abort, the transaction cannot be used. */
export async function runCompiled(
  run: Run,
  action: Action,
  naming: Naming,
  elementIds: ReadonlyMap<string, string>,
): Promise<boolean> {
  const { text, parameters } = compileScript(action, new Map(), naming);
  try {
    await rowsOf(
      run,
      text,
      Object.fromEntries([...parameters].map(([name, parameter]) => [parameter, elementIds.get(name)])),
    );
    return true;
  } catch (error) {
    if (error instanceof DatabaseError && error.message.includes(ABORTED)) return false;
    throw error;
  }
}

export function replay(
  database: Database,
  before: Graph,
  premises: readonly Constraint[],
  action: Action,
  goal: Constraint,
): Promise<Replay> {
  return database.rolledBack(async (run): Promise<Replay> => {
    const elementIds = elementIdsOfNames(before, await loadGraph(run, before, ISOLATED));
    const graph = new LiveGraph(run, ISOLATED, elementIds);
    for (const premise of premises)
      if (!(await graph.holds(premise.statement))) return { kind: 'unmet', premise };
    if (!(await runCompiled(run, action, ISOLATED, elementIds))) return { kind: 'aborted' };
    return { kind: (await graph.holds(goal.statement)) ? 'holds' : 'reproduced' };
  });
}

export async function requireEmpty(run: Run): Promise<void> {
  const [{ occupied }] = await rowsOf<{ occupied: boolean }>(
    run,
    'RETURN EXISTS { MATCH (node) } AS occupied',
  );
  if (occupied)
    reject(
      '`--keep` needs an empty database, and this one has nodes',
      undefined,
      'leave out `--keep`, or name an empty one with `--database`',
    );
}

/** Commits the graph, under its own labels and types. */
export function keep(database: Database, graph: Graph): Promise<Map<string, string>> {
  return database.committed(async (run) => {
    await requireEmpty(run);
    return elementIdsOfNames(graph, await loadGraph(run, graph, AS_WRITTEN));
  });
}
