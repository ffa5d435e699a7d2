/** The APOC procedures that run Cypher given in a string. */
import type { Expression, Query } from '../ast.js';
import { isUpdating, returnsColumns } from '../parse/children.js';
import { runBody } from './bodies.js';
import type { Context } from './context.js';
import {
  asList,
  asString,
  EMPTY_ROW,
  entriesOf,
  Hidden,
  joined,
  type DataMap,
  type Datum,
  type Row,
} from './data.js';
import { parametersOf } from './parameters.js';
import type { Call, Procedure } from './procedures.js';
import { abort, unsupported } from './stops.js';
import { inBatches, transaction } from './transactions.js';

const DEFAULT_BATCH_SIZE = 10_000n;
const MOST_ROUNDS = 1000n;

export const CONTROL_PROCEDURES = new Map<string, Procedure>([
  ['apoc.periodic.iterate', iterate],
  ['apoc.periodic.commit', repeat],
  ['apoc.do.when', when],
  ['apoc.do.case', firstCase],
]);

export function optionsOf(datum: Datum | undefined): DataMap {
  return datum === undefined || datum === null ? EMPTY_ROW : entriesOf(datum, 'a map of options');
}

function queryIn(argument: Expression | undefined, call: Call): Query {
  return (argument && call.nested.get(argument)) ?? unsupported(`\`${call.name}\` with a computed query`);
}

function runInner(query: Query, row: Row, parameters: DataMap, context: Context): Row[] {
  const { origin } = context;
  return runBody(query, { origin, parameters, lines: [{ row, origin }] }, context).map((line) => line.row);
}

/** A batch that fails is rolled back, and the others go on. */
function iterate(operands: readonly Datum[], context: Context, call: Call): ReturnType<Procedure> {
  if (operands.length !== 3) abort('`apoc.periodic.iterate` takes three arguments');
  const [source, action] = [queryIn(call.arguments[0], call), queryIn(call.arguments[1], call)];
  const options = optionsOf(operands[2]);
  const parameters = optionsOf(options.get('params'));
  const size = options.get('batchSize') ?? DEFAULT_BATCH_SIZE;
  const givenMode = options.get('batchMode') ?? (options.get('iterateList') === false ? 'SINGLE' : 'BATCH');
  const mode = asString(givenMode, '`batchMode`').toUpperCase();
  if (typeof size !== 'bigint' || size < 1n || (mode !== 'BATCH' && mode !== 'SINGLE'))
    unsupported('these options of `apoc.periodic.iterate`');
  if (!returnsColumns(source) || source.parts.flat().some(isUpdating) || action.parts.length !== 1)
    unsupported('`apoc.periodic.iterate` with queries of this form');

  const rows =
    transaction(context, { swallowsErrors: false }, () => runInner(source, EMPTY_ROW, parameters, context)) ??
    [];
  const batches = [...inBatches(rows, Number(size))];
  if ((options.get('parallel') ?? false) !== false && batches.length > 1) unsupported('parallel batches');
  // APOC looks for these in the text, and then passes the rows in another way.
  for (const { name } of parametersOf(action))
    if (name.startsWith('_') || rows.at(0)?.has(name))
      unsupported(`\`$${name}\` in \`apoc.periodic.iterate\``);
  const { origin } = context;
  const runBatch = (batch: readonly Row[]): unknown =>
    (mode === 'BATCH' ? [batch] : batch.map((row) => [row])).map((together) =>
      runBody(action, { origin, parameters, lines: together.map((row) => ({ row, origin })) }, context),
    );
  const failed = batches.filter(
    (batch) => transaction(context, { swallowsErrors: true }, () => runBatch(batch)) === undefined,
  );
  const total = BigInt(rows.length);
  const counts = { batches: BigInt(batches.length), total, failedBatches: BigInt(failed.length) };
  const success = { committedOperations: total, failedOperations: 0n, errorMessages: EMPTY_ROW };
  return [failed.length === 0 ? { ...counts, ...success } : counts];
}

/** Runs the query until it returns 0 or fails. */
function repeat(operands: readonly Datum[], context: Context, call: Call): ReturnType<Procedure> {
  const query = queryIn(call.arguments.at(0), call);
  if (!/limit/i.test(asString(operands[0], 'a query'))) abort('`apoc.periodic.commit` needs a `LIMIT`');
  if (!returnsColumns(query)) unsupported('`apoc.periodic.commit` of a query that returns nothing');
  const parameters = optionsOf(operands.at(1));
  let updates = 0n;
  for (let executions = 0n; executions < MOST_ROUNDS; executions++) {
    const progress = new Map<string, Datum>().set('_count', new Hidden('`$_count`')).set('_total', updates);
    const rows = transaction(context, { swallowsErrors: true }, () =>
      runInner(query, EMPTY_ROW, joined(parameters, progress), context),
    );
    let count = 0n;
    for (const row of rows ?? []) {
      const [first] = row.values();
      count +=
        typeof first === 'bigint' && row.size === 1 ? first : unsupported('a result that is not one count');
    }
    if (count <= 0n) return [{ updates, executions }];
    updates += count;
  }
  return unsupported('`apoc.periodic.commit` that does not seem to end');
}

function isChosen(condition: Datum): boolean {
  return typeof condition === 'boolean'
    ? condition
    : unsupported('a condition of APOC that is not true or false');
}

/** The entries of the map are both parameters and variables. */
function runBranch(
  branch: Expression | undefined,
  map: Datum | undefined,
  context: Context,
  call: Call,
): ReturnType<Procedure> {
  const query = branch && queryIn(branch, call);
  if (query === undefined || query.parts.length === 0) return [{ value: EMPTY_ROW }];
  if (query.parts.length > 1) unsupported(`\`UNION\` in \`${call.name}\``);
  const given = optionsOf(map);
  return runInner(query, given, given, context).map((value) => ({ value }));
}

function when(operands: readonly Datum[], context: Context, call: Call): ReturnType<Procedure> {
  if (operands.length < 2) abort('`apoc.do.when` needs a condition and a query');
  return runBranch(call.arguments.at(isChosen(operands[0]) ? 1 : 2), operands.at(3), context, call);
}

function firstCase(operands: readonly Datum[], context: Context, call: Call): ReturnType<Procedure> {
  const written = call.arguments.at(0);
  if (written?.kind !== 'list') return unsupported('`apoc.do.case` with a computed list');
  const pairs = asList(operands[0], '`apoc.do.case`');
  if (pairs.length % 2 === 1) abort('`apoc.do.case` needs pairs of a condition and a query');
  const chosen = pairs.findIndex((condition, index) => index % 2 === 0 && isChosen(condition));
  return runBranch(
    chosen < 0 ? call.arguments.at(1) : written.items[chosen + 1],
    operands.at(2),
    context,
    call,
  );
}
