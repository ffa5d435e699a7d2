/** The procedures that run a query again and again, each time in a transaction of its own. */
import { mayAggregate } from '../parse/children.js';
import { syntaxIn } from '../parse/walk.js';
import type { Behaviour } from '../server/procedures/behaviour.js';
import { holdsDeleted, type Invocation } from './apoc-invocation.js';
import { runBody } from './bodies.js';
import { chooseAt, type Line, note } from './context.js';
import { type DataMap, type Datum, EMPTY_ROW, Hidden, isMap, joined, type Row } from './data.js';
import { abort, unsupported } from './outcome.js';
import { inBatches, transaction } from './subqueries.js';

type Batches = Extract<Behaviour, { kind: 'batches' }>;
type Rounds = Extract<Behaviour, { kind: 'rounds' }>;

const MOST_ROUNDS = 1000;
/** The options that are integers, with the least that APOC takes. */
const LEAST = Object.entries({ batchSize: 1n, concurrency: 1n, retries: 0n, failedParams: -1n });

function optionsOf(invocation: Invocation): DataMap {
  const last = invocation.operands().at(-1) ?? null;
  const options: DataMap = isMap(last)
    ? last
    : new Map(typeof last === 'bigint' ? [['batchSize', last]] : []);
  const isOdd = LEAST.some(([name, least]) => {
    const value = options.get(name);
    return value !== undefined && (typeof value !== 'bigint' || value < least || value >= 2n ** 31n);
  });
  const [parallel = false, parameters = EMPTY_ROW] = [options.get('parallel'), options.get('params')];
  if (isOdd || typeof parallel !== 'boolean' || !isMap(parameters))
    unsupported(`these options of \`${invocation.call.name}\``);
  return options;
}

function requireCertain({ compiles }: Batches | Rounds, { call, context }: Invocation): void {
  // Under a uniqueness constraint, the planner can fail on the MERGE of a longer path.
  const mayFail =
    !context.store.constraints.isEmpty &&
    syntaxIn(call.nested).some((part) => part.kind === 'merge' && part.pattern.relationships.length > 1);
  if (compiles === 'maybe' || mayFail) unsupported(`a query in \`${call.name}\` that the server may refuse`);
}

/** A parameter that is read from a computed map is null in the catalog where the map lacks it. */
function requireGiven(parameters: DataMap, map: Datum | undefined, { call }: Invocation): void {
  if (map !== undefined && !(isMap(map) && [...parameters.keys()].every((name) => map.has(name))))
    unsupported(`a parameter that \`${call.name}\` is not given`);
}

/** On small data the source is read to its end before the first batch starts. */
export function runBatches(behaviour: Batches, invocation: Invocation): Row {
  const { call, line, context } = invocation;
  const { source, action, compiles } = behaviour;
  const [start, given] = [invocation.startOf(source, line.origin), invocation.valuesOf(action.parameters)];
  invocation.requireOrdinary();
  const options = optionsOf(invocation);
  const isIterate = call.name === 'apoc.periodic.iterate';
  if (isIterate) requireGiven(joined(start.parameters, given), options.get('params'), invocation);

  const rows = runBody(source.query, start, context);
  // Without rows, only an aggregate and the figures that the call returns can tell whether the action is taken.
  const aggregates = syntaxIn(action.query).some(
    (part) => part.kind === 'function' && mayAggregate(part.name),
  );
  if (rows.length > 0 || aggregates || call.yields.length > 0) requireCertain(behaviour, invocation);
  const size = behaviour.size ?? Number(options.get('batchSize'));
  const batches = rows.length === 0 ? [[]] : [...inBatches(rows, size)];
  // A graph that is small here stands for one with many batches, but only where the file asks for parallel ones.
  const isParallel = behaviour.mayBeParallel && options.get('parallel') !== false;
  const concurrentIn = isParallel && (isIterate || batches.length > 1) ? call.span : undefined;
  const parameters = joined(new Map([['_count', new Hidden('`$_count`')]]), given);
  const committed = batches.filter((batch, position) => {
    const work = (): true => {
      runBatch(behaviour, batch, position, parameters, invocation);
      return true;
    };
    return compiles === 'yes' && transaction(context, { swallowsErrors: true, concurrentIn }, work) === true;
  });

  const record = new Map<string, Datum>()
    .set('batches', BigInt(batches.length))
    .set('total', BigInt(rows.length))
    .set('committedOperations', BigInt(committed.flat().length));
  if (committed.length === batches.length)
    record.set('failedBatches', 0n).set('failedOperations', 0n).set('errorMessages', EMPTY_ROW);
  else if (rows.length > 0) record.set('failedBatches', BigInt(batches.length - committed.length));
  return record;
}

function runBatch(
  { action, runs, bindsColumns, columnsAreParameters }: Batches,
  batch: readonly Line[],
  position: number,
  parameters: DataMap,
  { call, line, context }: Invocation,
): void {
  const started = ({ row, origin }: Line): Line =>
    note(call, 'started', { row, origin: chooseAt(origin, call, position, context) }, context);
  const all = batch.map(started);
  if (all.some(({ row }) => holdsDeleted(row))) abort('a batch has a row with something deleted');
  if (runs === 'batch') {
    const origin = chooseAt(line.origin, call, position, context);
    runBody(action.query, { origin, parameters, lines: all }, context);
    return;
  }
  for (const { row, origin } of all) {
    const lines = [{ row: bindsColumns ? row : EMPTY_ROW, origin }];
    runBody(
      action.query,
      { origin, parameters: columnsAreParameters ? joined(parameters, row) : parameters, lines },
      context,
    );
  }
}

export function runRounds(behaviour: Rounds, invocation: Invocation): Row {
  const { call, line, context } = invocation;
  requireCertain(behaviour, invocation);
  const given = invocation.valuesOf(behaviour.body.parameters);
  requireGiven(given, invocation.operands().at(1) ?? undefined, invocation);
  let [count, updates] = [0n, 0n];
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const origin = chooseAt(line.origin, call, round, context);
    const parameters = joined(new Map([['_count', count]]).set('_total', updates), given);
    const work = (): Line[] => {
      note(call, 'started', { row: line.row, origin }, context);
      return runBody(
        behaviour.body.query,
        { origin, parameters, lines: [{ row: EMPTY_ROW, origin }] },
        context,
      );
    };
    const results =
      behaviour.compiles === 'yes' ? transaction(context, { swallowsErrors: true }, work) : undefined;
    count = 0n;
    for (const { row } of results ?? [])
      for (const value of row.values()) if (typeof value === 'bigint') count += value;
    updates += count;
    if (count <= 0n)
      return new Map([['updates', updates]])
        .set('executions', BigInt(round))
        .set('batches', BigInt(round + 1))
        .set('failedBatches', results === undefined ? 1n : 0n);
  }
  return unsupported(`\`${call.name}\` that does not seem to end`);
}
