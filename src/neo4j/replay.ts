/** Runs a counterexample on a server. */
import { ABORTED, compileScript } from '../cypher/emit/compile-script.js';
import { AS_WRITTEN, type Naming, NotCompilable } from '../cypher/emit/query.js';
import type { CypherFile, Expression } from '../cypher/parse/ast.js';
import { syntaxIn } from '../cypher/parse/walk.js';
import { isList, isMap } from '../cypher/run/arguments.js';
import { serialOf } from '../cypher/run/ids.js';
import type { Argument } from '../cypher/run/outcome.js';
import type { Graph } from '../graph/graph.js';
import { reject } from '../logic/errors.js';
import type { Action, Constraint } from '../logic/script.js';
import type { Scalar } from '../logic/values.js';
import { LiveGraph } from './live-graph.js';
import { elementIdsOfNames, loadGraph, valueWriter } from './load.js';
import { nameOfNode, pinned } from './pinned.js';
import { type Replayed, replayedAs } from './replay-statements.js';
import { type Database, DatabaseError, type Parameters, rowsOf, type RunQuery } from './session.js';

/**
 * Under labels and types of its own the graph cannot meet the data that is there, or the constraints that the
 * server enforces on that data. Other transactions never see it, as it is never committed.
 */
export const ISOLATED: Naming = {
  spell: (kind, name) => (kind === 'key' ? name : `__VerifyAction ${name}`),
  scope: '__VerifyAction',
};

export interface ReplayCase {
  readonly before: Graph;
  readonly premises: readonly Constraint[];
  readonly goal: Constraint;
}

export type Replay =
  | { readonly kind: 'reproduced' | 'holds' }
  | { readonly kind: 'aborted'; readonly why?: string }
  | { readonly kind: 'unmet'; readonly premise: Constraint };

/** Returns whether the run completed. After an abort, the transaction cannot be used. */
export async function runCompiled(
  run: RunQuery,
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

/** Loads the graph, and checks the premises before the script and the goal after it. `script` says if it completed. */
async function replayWith(
  run: RunQuery,
  { before, premises, goal }: ReplayCase,
  naming: Naming,
  script: (elementIds: ReadonlyMap<number, string>) => Promise<boolean>,
  isReversed = false,
): Promise<Replay> {
  const elementIds = await loadGraph(run, before, naming, isReversed);
  const nodes = [...elementIds].map(([node, id]) => [nameOfNode(node), id] as const);
  const graph = new LiveGraph(
    run,
    naming,
    new Map([...elementIdsOfNames(before, elementIds), ...nodes]),
    before.parameters,
  );
  for (const premise of premises)
    if (!(await graph.holds(premise.statement))) return { kind: 'unmet', premise };
  if (!(await script(elementIds))) return { kind: 'aborted' };
  return { kind: (await graph.holds(pinned(goal.statement, before))) ? 'holds' : 'reproduced' };
}

export const replayAction = (database: Database, given: ReplayCase, action: Action): Promise<Replay> =>
  database.rolledBack((run) =>
    replayWith(run, given, ISOLATED, (ids) =>
      runCompiled(run, action, ISOLATED, elementIdsOfNames(given.before, ids)),
    ),
  );

/** Runs the file's own text. `files` has the text of each CSV file, by its URL. */
export async function replayCypher(
  database: Database,
  given: ReplayCase,
  file: CypherFile,
  parameters: ReadonlyMap<string, Argument>,
  files: ReadonlyMap<string, string>,
): Promise<Replay> {
  const statements = file.statements.flatMap((statement) => replayedAs(statement, files, parameters));
  const attempt = (isReversed: boolean): Promise<Replay> =>
    database.rolledBack(async (run): Promise<Replay> => {
      await hideExistingData(run);
      const script = async (elementIds: ReadonlyMap<number, string>): Promise<boolean> => {
        const written = await parameterWriter(run, file, [...elementIds.values()], parameters);
        for (const statement of statements)
          await runStatement(run, statement, written(new Map([...parameters, ...statement.parameters])));
        return true;
      };
      try {
        return await replayWith(run, given, AS_WRITTEN, script, isReversed);
      } catch (error) {
        if (isAbort(error)) return { kind: 'aborted', why: error.message };
        throw error;
      }
    });
  const outcome = await attempt(false);
  if (outcome.kind !== 'holds') return outcome;
  const doubt = doubtAbout(file, statements);
  if (doubt !== undefined) throw new NotCompilable(doubt);
  // A counterexample may need its rows in one order, and the server takes that from the order of creation.
  return attempt(true);
}

/** A Cypher file would see the data that is there, so that is deleted first, in the transaction that is rolled back. */
const MAX_HIDDEN_NODES = 100_000;

export async function hideExistingData(run: RunQuery): Promise<void> {
  const [{ nodes }] = await rowsOf<{ nodes: bigint }>(run, 'MATCH (node) RETURN count(node) AS nodes');
  if (nodes > MAX_HIDDEN_NODES)
    throw new NotCompilable(
      `a Cypher file is replayed only in a database of at most ${MAX_HIDDEN_NODES} nodes`,
    );
  await rowsOf(run, 'MATCH (node) DETACH DELETE node');
}

export const isAbort = (error: unknown): error is DatabaseError =>
  error instanceof DatabaseError &&
  /^Neo\.ClientError\.(Statement\.|Schema\.|Procedure\.ProcedureCallFailed)/.test(error.code ?? '');

export async function runStatement(
  run: RunQuery,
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

export async function requireEmpty(run: RunQuery): Promise<void> {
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

// A counterexample has the ids that the interpreter gives, and the server gives its own to the loaded nodes.

const calls = (part: { kind: string }, names: RegExp): boolean =>
  part.kind === 'function' && 'name' in part && names.test(String(part.name));

const usesIds = ({ statements }: CypherFile): boolean =>
  syntaxIn(statements).some((part) => calls(part, /^(?:id|elementid|apoc\.(?:node|rel)\.id)$/));

/** The parameters and the keys of maps whose integers are compared with an `id()`. */
function namesOfIds({ statements }: CypherFile): Set<string> {
  const parts = syntaxIn(statements);
  const compared = new Set<Expression>();
  for (const part of parts) {
    if (part.kind !== 'binary' || !['=', '<>', 'in'].includes(part.operator)) continue;
    if (calls(part.left, /^id$/)) compared.add(part.right);
    if (calls(part.right, /^id$/)) compared.add(part.left);
  }
  const names = new Set<string>();
  for (const value of compared) {
    if (value.kind === 'parameter') names.add(value.name);
    else if (value.kind === 'property') names.add(value.key);
    else if (value.kind === 'function' && value.name === 'tointeger') compared.add(value.arguments[0]);
    else if (value.kind === 'variable')
      for (const part of parts)
        if (part.kind === 'unwind' && part.variable === value.name) compared.add(part.list);
  }
  return names;
}

/** Gives a function that makes the driver's parameters. `elementIds` are those of the loaded nodes, in order. */
export async function parameterWriter(
  run: RunQuery,
  file: CypherFile,
  elementIds: readonly string[],
  parameters: ReadonlyMap<string, Argument> = new Map(),
): Promise<(values: ReadonlyMap<string, Argument>) => Record<string, unknown>> {
  const names = namesOfIds(file);
  const scalarsIn = (value: Argument): Scalar[] =>
    isList(value) || isMap(value) ? [...value.values()].flatMap(scalarsIn) : value === null ? [] : [value];
  const forDriver = await valueWriter(run, scalarsIn(parameters));
  const lookup =
    'UNWIND $elementIds AS wanted MATCH (node) WHERE elementId(node) = wanted RETURN wanted, id(node) AS id';
  const rows =
    names.size === 0 ? [] : await rowsOf<{ wanted: string; id: bigint }>(run, lookup, { elementIds });
  const ids = new Map(rows.map(({ wanted, id }) => [wanted, id]));
  const loaded = (id: bigint | string): string | undefined =>
    elementIds.at(serialOf(id) ?? elementIds.length);

  const entriesOf = (values: ReadonlyMap<string, Argument>): Record<string, unknown> =>
    Object.fromEntries([...values].map(([name, value]) => [name, written(value, names.has(name))]));
  function written(value: Argument, isId: boolean): unknown {
    if (isList(value)) return value.map((item) => written(item, isId));
    if (isMap(value)) return entriesOf(value);
    if (typeof value === 'bigint') return (isId ? ids.get(loaded(value) ?? '') : undefined) ?? value;
    if (typeof value !== 'string') return value === null ? value : forDriver(value);
    return isId && /^\d+$/.test(value) ? String(written(BigInt(value), true)) : (loaded(value) ?? value);
  }
  return entriesOf;
}
