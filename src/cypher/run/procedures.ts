/** CALL of a procedure, by what the catalog says that it does. */
import { returnsColumns } from '../parse/children.js';
import type { Behaviour } from '../server/procedures/behaviour.js';
import { behaviourOf } from '../server/procedures/catalog.js';
import type { Call } from '../server/procedures/syntax.js';
import { runBatches, runRounds } from './apoc-batches.js';
import { Invocation } from './apoc-invocation.js';
import { mergeNodes } from './apoc-merge-nodes.js';
import { readRecords } from './apoc-reads.js';
import { runBody } from './bodies.js';
import type { Context } from './context.js';
import { type Datum, EMPTY_ROW, Hidden } from './data.js';
import { holds } from './evaluate.js';
import { chooseAt, type Line, note, withNulls } from './lines.js';
import { abort, isAbort, unsupported } from './stops.js';
import { transaction } from './transactions.js';

type Of<Kind> = Extract<Behaviour, { kind: Kind }>;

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

function read({ isVoid, abortsIf }: Of<'reads'>, invocation: Invocation): Line[] {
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

function expand({ body, swallowsErrors, commits }: Of<'query'>, invocation: Invocation): Line[] {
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

function branch({ branches, rowsWithoutColumns }: Of<'branches'>, invocation: Invocation): Line[] {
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
