/** The clauses and procedures that run a body for each row: FOREACH, CALL { … }, and APOC's. */
import type { Clause, Expression, ProcedureCall, Query } from '../ast.js';
import type { Access } from './builder.js';
import { canFail } from './failures.js';
import { filter } from './filter.js';
import { ANYTHING, branchOf, type Frame, nestedIn, type Variable } from './frame.js';
import { asAnyWrites, forEachRow, runsOnceOnCommittedData } from './loops.js';
import { variableFor } from './operands.js';
import { unknownRows, unwind } from './projection.js';
import { decide } from './truth.js';
import { hasAggregate, syntaxIn, WRITING } from '../walk.js';

/** Batches that run side by side can deadlock. */
function skipFailures(frame: Frame, body: unknown, isConcurrent: boolean): void {
  if (!isConcurrent && !canFail(frame, body)) return;
  frame.builder.approximate('which batches fail and are skipped');
  frame.table.thin(true);
}

export function forEach(frame: Frame, { variable, list, body }: Clause & { kind: 'foreach' }): void {
  // The list of a later row is read after the work of earlier rows.
  forEachRow(frame, (row) => {
    unwind(row, list, variable);
    forEachRow(row, (item) => item.run(item, body));
  });
}

const returnsOf = (clauses: readonly Clause[]): string[] | undefined => {
  const last = clauses.at(-1);
  return last?.kind === 'return' && (last.star || last.items.length > 0)
    ? last.items.map(({ name }) => name)
    : undefined;
};

export function subquery(
  frame: Frame,
  { imports, query, optional, batches }: Clause & { kind: 'subquery' },
): void {
  const rows = branchOf(frame);
  const swallows = batches !== undefined && batches.onError !== 'fail';
  const isConcurrent = batches?.concurrent === true;
  if (swallows) skipFailures(rows, query, isConcurrent);
  const returned = new Set(returnsOf(query.parts[0]));
  let result: Frame | undefined;
  const body = forEachRow(
    rows,
    (inner) => {
      for (const clauses of query.parts) {
        const part = nestedIn(inner);
        const isVisible = (name: string): boolean =>
          imports === undefined ? clauses[0]?.kind === 'with' : imports === '*' || imports.includes(name);
        part.scope = new Map([...frame.scope].filter(([name]) => isVisible(name)));
        // What the parentheses import stays in scope across a WITH.
        const kept = imports === undefined ? [] : [...part.scope];
        for (const clause of clauses) {
          part.run(part, [clause]);
          if (clause.kind === 'return') for (const name of part.scope.keys()) returned.add(name);
          else part.scope = new Map([...kept, ...part.scope]);
        }
        result = part;
      }
    },
    { isConcurrent },
  );
  const names = [...returned].filter((name) => !frame.scope.has(name));
  if (batches?.statusVariable !== undefined) frame.scope.set(batches.statusVariable, ANYTHING);
  if (returnsOf(query.parts[0]) === undefined) return;
  const isPlain = body !== undefined && query.parts.length === 1 && !optional && !swallows;
  if (result === undefined || !isPlain) {
    frame.builder.approximate('what this subquery returns');
    return unknownRows(frame, names);
  }
  frame.table = result.table;
  for (const name of names) frame.scope.set(name, result.scope.get(name) ?? ANYTHING);
}

function runQuery(frame: Frame, query: Query): void {
  for (const clauses of query.parts) frame.run(nestedIn(frame), clauses);
}

/** The entries of a map literal, which a nested query gets as parameters. Undefined if it is not a literal. */
function variablesIn(frame: Frame, map: Expression | undefined): Map<string, Variable> | undefined {
  if (map !== undefined && map.kind !== 'map') return undefined;
  return new Map(map?.entries.map(([name, value]) => [name, variableFor(frame, value, decide)]));
}

const withParameters = (frame: Frame, given: ReadonlyMap<string, Variable> | undefined): Frame => ({
  ...nestedIn(frame),
  scope: new Map(),
  parameter: (name) => given?.get(name) ?? ANYTHING,
});

/** Each returns false if its queries are not written out, or it is used in a way that is not modelled. */
type NestingProcedure = (frame: Frame, call: ProcedureCall) => boolean;

const groups = (clause: Clause): boolean =>
  (clause.kind === 'with' || clause.kind === 'return') &&
  (clause.distinct || clause.items.some(({ expression }) => hasAggregate(expression)));

/** Whether a batch can delete a part of a row that the first query has yet to give. */
function canLoseRows({ scope, table }: Frame, feed: readonly Clause[], action: Query): boolean {
  const edges = syntaxIn(feed).flatMap((part) =>
    part.kind === 'match' ? part.patterns.flatMap(({ relationships }) => relationships) : [],
  );
  const isOneEdge =
    edges.length === 1 &&
    edges[0].direction !== 'either' &&
    !edges[0].length &&
    table.columnsAfter(0).length <= 2;
  const isOwnEdge = (target: Expression): boolean =>
    isOneEdge && target.kind === 'variable' && scope.get(target.name)?.operand.kind === 'edge';
  return (
    (edges.length > 0 || table.columnsAfter(0).length > 1) &&
    syntaxIn(action).some((part) => part.kind === 'delete' && !part.targets.every(isOwnEdge))
  );
}

/** Runs `feed` for rows and `action` on them in batches, whose errors are swallowed. */
function inBatches(
  frame: Frame,
  feed: readonly Clause[],
  action: Query,
  { repeats = false, isConcurrent = false },
): void {
  const run = (rows: Frame): void => {
    const start = rows.builder.accesses.length;
    // A query that runs again and again gives more rows in all than its LIMIT.
    const source = repeats ? { ...rows, outer: rows.table.clone() } : rows;
    source.run(source, feed);
    [rows.table, rows.scope] = [source.table, source.scope];
    // With less in the graph, these can give rows that they did not give before.
    const isProbe = feed.some((clause) => groups(clause) || (clause.kind === 'match' && clause.optional));
    const streamed = rows.builder.accesses
      .slice(start)
      .map((access): Access =>
        isProbe && access.effect === 'read' ? { ...access, effect: 'probe' } : access,
      );
    if (repeats) rows.table.multiply();
    if (repeats || canLoseRows(rows, feed, action)) rows.table.thin(true);
    else skipFailures(rows, action, isConcurrent);
    // A column of the first query is also a parameter of the second.
    const columns = rows.scope;
    const batch: Frame = {
      ...rows,
      parameter: (name) => (columns.has(name) ? ANYTHING : rows.parameter(name)),
    };
    forEachRow(batch, (inner) => runQuery(inner, action), { streamed, isConcurrent });
  };
  // The action gets a batch at once, so it would group rows in a way that depends on the batches.
  const spansRows = action.parts.flat().some((clause) => clause.kind === 'with' && groups(clause));
  if (runsOnceOnCommittedData(frame) && !spansRows) run(frame);
  else asAnyWrites(frame, run);
}

const iterate: NestingProcedure = (frame, { arguments: [first, second, config], nested }) => {
  const [feed, action] = [nested.get(first), nested.get(second)];
  if (feed?.parts.length !== 1 || action === undefined) return false;
  const params =
    config?.kind === 'map'
      ? variablesIn(frame, config.entries.find(([key]) => key === 'params')?.[1])
      : undefined;
  const parallel =
    config?.kind === 'map' ? config.entries.findLast(([key]) => key === 'parallel')?.[1] : config;
  const isConcurrent = parallel !== undefined && !(parallel.kind === 'literal' && parallel.value === false);
  inBatches(withParameters(frame, params), feed.parts[0], action, { isConcurrent });
  return true;
};

const commit: NestingProcedure = (frame, { arguments: [text, params], nested }) => {
  const query = nested.get(text);
  if (query?.parts.length !== 1) return false;
  const [clauses] = query.parts;
  const split = clauses.findIndex(({ kind }) => WRITING.includes(kind));
  frame.builder.approximate('how far apoc.periodic.commit gets');
  if (split >= 0)
    inBatches(
      withParameters(frame, variablesIn(frame, params)),
      clauses.slice(0, split),
      { parts: [clauses.slice(split)], distinct: false },
      { repeats: true },
    );
  return true;
};

/** The first branch whose condition is true runs. Its parameters are also its variables. */
function conditional(
  frame: Frame,
  call: ProcedureCall,
  branches: readonly (readonly [Expression | undefined, Expression | undefined])[],
  params: Expression | undefined,
): boolean {
  if (
    (params !== undefined && params.kind !== 'map') ||
    branches.some(([, text]) => text !== undefined && !call.nested.has(text))
  )
    return false;
  forEachRow(frame, (rest) => {
    const given = variablesIn(rest, params);
    const chosen = branches.map(([condition, text]) => {
      const branch = branchOf(rest);
      filter(branch, condition);
      filter(rest, condition, false);
      return { branch, query: text && call.nested.get(text) };
    });
    for (const { branch, query } of chosen)
      if (query !== undefined) runQuery({ ...withParameters(branch, given), scope: new Map(given) }, query);
  });
  return true;
}

const when: NestingProcedure = (frame, call) => {
  const [condition, then, otherwise, params] = [0, 1, 2, 3].map((index) => call.arguments.at(index));
  return conditional(
    frame,
    call,
    [
      [condition, then],
      [undefined, otherwise],
    ],
    params,
  );
};

const doCase: NestingProcedure = (frame, call) => {
  const [list, otherwise, params] = [0, 1, 2].map((index) => call.arguments.at(index));
  if (list?.kind !== 'list') return false;
  const pairs = list.items.flatMap((item, index) =>
    index % 2 === 0 ? [[item, list.items.at(index + 1)] as const] : [],
  );
  return conditional(frame, call, [...pairs, [undefined, otherwise]], params);
};

/** By name in lower case. */
export const NESTING: ReadonlyMap<string, NestingProcedure> = new Map([
  ['apoc.periodic.iterate', iterate],
  ['apoc.periodic.commit', commit],
  ['apoc.do.when', when],
  ['apoc.do.case', doCase],
]);
