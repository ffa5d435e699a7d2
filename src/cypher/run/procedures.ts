/** CALL of a procedure, by what the catalog says that it does. */
import { InputProblem } from '../../logic/errors.js';
import type { Query } from '../parse/ast.js';
import { isUpdating, returnsColumns } from '../parse/children.js';
import { parseQuery } from '../parse/composition.js';
import { BeyondTree, Cursor } from '../parse/cursor.js';
import { columnsOf } from '../parse/scopes.js';
import { syntaxIn } from '../parse/walk.js';
import type { BehaviourOf } from '../server/procedures/behaviour.js';
import { behaviourOf } from '../server/procedures/catalog.js';
import type { Call } from '../server/procedures/syntax.js';
import { runBatches, runRounds } from './apoc-batches.js';
import { Invocation } from './apoc-invocation.js';
import { mergeNodes } from './apoc-merge-nodes.js';
import { runBody } from './bodies.js';
import { chooseAt, type Context, type Line, note, untraced, withNulls } from './context.js';
import { asString, type Datum, EMPTY_ROW, entriesOf, Hidden, type Row } from './data.js';
import { holds } from './evaluate.js';
import { abort, isAbort, unsupported } from './outcome.js';
import { transaction } from './subqueries.js';

export function callProcedure(call: Call, line: Line, context: Context): Line[] {
  const { name, yields, where, optional } = call;
  const lines = recordsOf(call, line, context)
    .map(({ row: record, origin }) => {
      const row = new Map(line.row);
      for (const { field, variable } of yields) {
        const value = record.get(field);
        row.set(variable, value === undefined ? new Hidden(`\`${field}\` of \`${name}\``) : value);
      }
      return note(call, 'yielded', { row, origin }, context);
    })
    .filter((result) => holds(where, result, context));
  const variables = yields.map(({ variable }) => variable);
  return optional && lines.length === 0 ? [withNulls(line, variables)] : lines;
}

/** A field that a record lacks is one that only the server knows. */
function recordsOf(call: Call, line: Line, context: Context): Line[] {
  const behaviour = behaviourOf(call);
  if (behaviour.kind === 'unknown') return unsupported(behaviour.what);
  const invocation = new Invocation(call, line, context);
  switch (behaviour.kind) {
    case 'reads':
      return read(behaviour, invocation);
    case 'query':
      return expand(behaviour, invocation);
    case 'branches':
      return branch(behaviour, invocation);
    case 'batches':
      return [{ row: runBatches(behaviour, invocation), origin: line.origin }];
    case 'rounds':
      return [{ row: runRounds(behaviour, invocation), origin: line.origin }];
    case 'mergeNodes':
      return mergeNodes(behaviour, invocation).map((row) => ({ row, origin: line.origin }));
  }
}

const isTrue = (condition: Datum): boolean =>
  typeof condition === 'boolean' ? condition : abort('a procedure needs true or false');

function read({ isVoid, abortsIf }: BehaviourOf<'reads'>, invocation: Invocation): Line[] {
  const { call, line, context } = invocation;
  if (abortsIf !== undefined && isTrue(invocation.valueOf(abortsIf))) {
    const message = invocation.operands().at(1);
    abort(typeof message === 'string' ? message : 'a validation fails');
  }
  // An argument can raise an error even where its value does not matter.
  const [, message = null, values = null] = invocation.operands();
  if (
    abortsIf !== undefined &&
    ((message !== null && typeof message !== 'string') || (values !== null && !Array.isArray(values)))
  )
    unsupported('a message of another type', call.span);
  if (isVoid) return [line];
  return readRecords(invocation).map((row, position) => ({
    row,
    origin: chooseAt(line.origin, call, position, context),
  }));
}

function expand({ body, swallowsErrors, commits }: BehaviourOf<'query'>, invocation: Invocation): Line[] {
  const { call, line, context } = invocation;
  const start = invocation.startOf(body, line.origin);
  invocation.requireOrdinary();
  const run = (): Line[] => {
    note(call, 'started', line, context);
    const results = runBody(body.query, start, context);
    return returnsColumns(body.query) ? results : [line];
  };
  if (!swallowsErrors) return commits ? (transaction(context, { swallowsErrors }, run) ?? []) : run();
  if (!context.store.constraints.isEmpty)
    unsupported(`\`${call.name}\` beside a constraint, whose errors it swallows`);
  // Only a part of the work has a transaction of its own, but that part may wait for ever for earlier writes.
  if (commits) transaction(context, { swallowsErrors: false }, () => true);
  try {
    return run();
  } catch (error) {
    if (isAbort(error)) unsupported(`an error that \`${call.name}\` reports and goes on from`);
    throw error;
  }
}

function branch({ branches, rowsWithoutColumns }: BehaviourOf<'branches'>, invocation: Invocation): Line[] {
  const { call, line, context } = invocation;
  const conditions = branches.map(
    ({ condition }) => condition === undefined || invocation.valueOf(condition),
  );
  const position = conditions.findIndex(isTrue);
  const { body } = branches[position];
  const origin = chooseAt(line.origin, call, position, context);
  const start = invocation.startOf(body, origin);
  note(call, 'started', { row: line.row, origin }, context);
  const isEmpty = body.query.parts.length === 0;
  const results = isEmpty ? [] : runBody(body.query, start, context);
  if (isEmpty || (rowsWithoutColumns === 1 && !returnsColumns(body.query)))
    results.push({ row: EMPTY_ROW, origin });
  return results.map((result) => ({ row: new Map([['value', result.row]]), origin: result.origin }));
}

// The records of the procedures that only read, as far as the graph decides them.

/** Each gives one record, whose fields only the server knows. */
const SINGLE = new Set(
  `db.info db.ping db.clearQueryCaches db.schema.visualization dbms.components dbms.info
   apoc.meta.graph apoc.meta.schema apoc.meta.stats`.split(/\s+/),
);

/** These need no file, index or node to succeed. */
const ABOUT_SCHEMA = /^(apoc\.(meta|schema)\.|db\.(schema\.|propertyKeys|indexes|constraints))/;

const records = (field: string, values: readonly string[]): Row[] =>
  [...new Set(values)].map((value) => new Map([[field, value]]));

/** Undefined unless the text is one query that only reads. */
function readingQuery(text: string, variables: readonly string[], { call }: Invocation): Query | undefined {
  try {
    const cursor = new Cursor(text, () => call.span);
    const query = parseQuery(cursor);
    const reads =
      !query.parts.flat().some(isUpdating) && !syntaxIn(query).some(({ kind }) => kind === 'call');
    const isWhole = cursor.peek().kind === 'end' && returnsColumns(query);
    return reads && isWhole && columnsOf(query, variables) !== undefined ? query : undefined;
  } catch (error) {
    if (error instanceof InputProblem || error instanceof BeyondTree) return undefined;
    throw error;
  }
}

function queried(text: Datum, map: Datum, invocation: Invocation): Row[] {
  const { call, line, context } = invocation;
  const given = entriesOf(map ?? EMPTY_ROW, 'a map of parameters');
  const query =
    readingQuery(asString(text, `\`${call.name}\``), [...given.keys()], invocation) ??
    unsupported(`this query in \`${call.name}\``);
  const start = { origin: line.origin, parameters: given, lines: [{ row: given, origin: line.origin }] };
  const results = runBody(query, start, untraced(context));
  // The server finds further records while the clauses after the call run, and they may change what it finds.
  if (results.length > 1) unsupported(`several records of \`${call.name}\``);
  return results.map(({ row }) => new Map([['value', row]]));
}

function readRecords(invocation: Invocation): Row[] {
  const { name, yields } = invocation.call;
  const { store } = invocation.context;
  const operands = invocation.operands();
  if (name === 'apoc.cypher.run' && operands.length === 2)
    return queried(operands[0], operands[1], invocation);
  if (name === 'apoc.when' && operands.length >= 2 && typeof operands[0] === 'boolean') {
    const [condition, then, otherwise = '', map = null] = operands;
    const text = condition ? then : otherwise;
    return text === '' ? [new Map([['value', EMPTY_ROW]])] : queried(text, map, invocation);
  }
  if (name === 'db.labels')
    return records(
      'label',
      store.nodes().flatMap(({ labels }) => [...labels]),
    );
  if (name === 'db.relationshipTypes')
    return records(
      'relationshipType',
      store.relationships().map(({ type }) => type),
    );
  // Without YIELD the call stands alone, so its records go nowhere.
  const isKnown = SINGLE.has(name) || (yields.length === 0 && ABOUT_SCHEMA.test(name));
  return isKnown ? [EMPTY_ROW] : unsupported(`the procedure \`${name}\``);
}
