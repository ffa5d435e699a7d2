/**
 * Runs a Cypher file on a property graph, as Neo4j 5 does. Where Cypher leaves something open (the order of rows,
 * chance, the clock), the run is one of those that it allows, and always the same one.
 */
import { Evaluator } from '../../graph/evaluate.js';
import type { Graph } from '../../graph/graph.js';
import type { StoredValue } from '../../logic/values.js';
import type {
  CypherFile,
  CypherStatement,
  Declaration,
  Membership,
  PreconditionCheck,
} from '../parse/ast.js';
import { statementOf } from '../server/declaration.js';
import type { Schedule } from '../server/planner/schedule.js';
import { runQuery } from './clauses.js';
import { groupKey } from './compare.js';
import { type Context, contextOf } from './context.js';
import { type Entity, type Node, type Row, typeName } from './data.js';
import { abort, type CypherRun, type CypherRunOptions, Stop, unsupported } from './outcome.js';
import { requireParameters } from './parameters.js';
import { relationshipsOf, Store } from './store.js';

type Ending = Exclude<CypherRun, { kind: 'completed' }>;

export function runCypher({ statements }: CypherFile, before: Graph, options: CypherRunOptions): CypherRun {
  const { observe, trace } = options;
  const store = new Store(before, trace);
  const context = contextOf(store, options);
  for (const [at, statement] of statements.entries()) {
    trace?.push({ kind: 'statement', statement });
    context.notes.doubts.clear();
    const ending = attempt(statement, context);
    if (ending?.kind === 'unsupported') return ending;
    for (const schedule of context.notes.doubts)
      if (!endsAlike(statements.slice(0, at + 1), before, schedule, context, ending))
        return {
          kind: 'unsupported',
          span: statement.span,
          what: 'a statement whose effect depends on the plan',
        };
    if (ending !== undefined) return ending;
    if (statement.kind === 'query' && !store.unfinishedDeletion()) observe?.(statement, store.snapshot());
  }
  const unfinished = store.unfinishedDeletion();
  if (unfinished) return { kind: 'unsupported', span: unfinished, what: 'a `:begin` without `:commit`' };
  const after = store.snapshot();
  const { lostBatch } = context.notes;
  return {
    kind: 'completed',
    after: after === before ? before.clone() : after,
    ...(lostBatch && { lostBatch }),
    ...(store.swallowed.length > 0 && { swallowed: store.swallowed }),
  };
}

/**
 * Runs the statements again, the last one on another schedule. The server's plan lies between the two, so where they
 * end alike it does not matter.
 */
function endsAlike(
  statements: readonly CypherStatement[],
  before: Graph,
  schedule: Schedule,
  first: Context,
  ending: Ending | undefined,
): boolean {
  const second = contextOf(new Store(before), { ...first.options, trace: undefined });
  const endings = statements.map((statement, at) =>
    attempt(statement, { ...second, schedule: at === statements.length - 1 ? schedule : undefined }),
  );
  if (endings.at(-1)?.kind !== ending?.kind) return false;
  const appearance = ({ store }: Context): string => appearanceOf(store, [...before.nodes].length);
  return ending !== undefined || appearance(first) === appearance(second);
}

function attempt(statement: CypherStatement, context: Context): Ending | undefined {
  try {
    perform(statement, context);
    return undefined;
  } catch (error) {
    // The stack, a string or an array ran out of room.
    if (error instanceof RangeError)
      return { kind: 'unsupported', span: statement.span, what: 'a run of this size' };
    if (!(error instanceof Stop)) throw error;
    const { kind, message, span = statement.span } = error;
    return kind === 'aborted' ? { kind, span, reason: message } : { kind, span, what: message };
  }
}

function perform(statement: CypherStatement, context: Context): void {
  const { store, notes } = context;
  if (statement.kind === 'other') unsupported(statement.what);
  if (statement.kind === 'declared') checkRule(statement.declaration, store);
  if (statement.kind === 'schema' && statement.isWritten) {
    notes.isTransactionOpen = statement.transaction === 'begin';
    store.commit();
  }
  if (statement.kind === 'schema' || statement.kind === 'declared') {
    if (statement.constrains) store.constraints.add(statement.constrains);
    if (statement.kind === 'schema' && statement.drops) store.constraints.drop(statement.drops.name);
    return;
  }
  requireParameters(statement.query, context.parameters);
  const rows = runQuery(statement.query, context);
  if (statement.kind === 'precondition') check(statement, rows);
  else if (!notes.isTransactionOpen) store.commit();
}

/** Of a type for which there is no test, it is only known that data without the key keeps it. */
function checkRule(rule: Declaration | Membership, store: Store): void {
  const exact = statementOf(rule);
  const demand = exact ?? statementOf({ ...rule, must: [] });
  if (demand !== undefined && new Evaluator(store.snapshot()).holds(demand)) return;
  if (exact === undefined) unsupported('this type');
  abort('the data breaks the constraint');
}

function check({ value, holds }: PreconditionCheck, rows: readonly Row[]): void {
  const results = rows.flatMap((row) => [...row.values()]);
  if (results.length !== 1 || typeof results[0] !== typeof value)
    unsupported('a precondition that does not return one value of the expected type');
  if ((results[0] === value) !== holds) abort('a precondition decides otherwise');
}

// A text that is the same for graphs that differ only in the order in which things were created.

/** Enough to tell new nodes apart by their surroundings. */
const ROUNDS = 3;

const typed = (value: StoredValue): string => `${[value].flat().map(typeName).join()} ${groupKey(value)}`;
const own = ({ properties }: Entity): string[] =>
  [...properties].map(([key, value]) => `${key} ${typed(value)}`).sort();

/** The nodes with a serial below `firstNew` count as themselves. */
function appearanceOf(store: Store, firstNew: number): string {
  const tables: string[][] = [];
  let colours = new Map<Node, number>();
  for (let round = 0; round < ROUNDS; round++) {
    const colourOf = (node: Node): number => colours.get(node) ?? 0;
    const texts = store.nodes().map((node) => {
      const edges = relationshipsOf(node).map((edge) =>
        JSON.stringify([edge.type, own(edge), edge.from === node, colourOf(edge.from), colourOf(edge.to)]),
      );
      return JSON.stringify([
        Math.min(node.serial, firstNew),
        [...node.labels].sort(),
        own(node),
        edges.sort(),
      ]);
    });
    const sorted = texts.toSorted();
    const positions = new Map(sorted.map((text, at) => [text, at]));
    colours = new Map(store.nodes().map((node, at) => [node, positions.get(texts[at]) ?? 0]));
    tables.push(sorted);
  }
  return JSON.stringify(tables);
}
