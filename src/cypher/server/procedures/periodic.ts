/** apoc.periodic.iterate and commit. */
import type { Clause, Expression, Query } from '../../parse/ast.js';
import { isUpdating, returnsColumns } from '../../parse/children.js';
import { stringOf } from '../../parse/expressions.js';
import { columnsOf } from '../../parse/scopes.js';
import { syntaxIn } from '../../parse/walk.js';
import type { Describe } from './accepted-clauses.js';
import type { Behaviour } from './behaviour.js';
import { compiles } from './compiles.js';
import {
  type Call,
  entriesIn,
  flagIn,
  isNull,
  parametersFrom,
  parametersIn,
  type Procedure,
  queryOf,
  quoted,
  unknown,
  withParameters,
} from './syntax.js';

type Options = ReadonlyMap<string, Expression>;
type Mode = 'BATCH' | 'BATCH_SINGLE' | 'SINGLE';

const MODES: readonly Mode[] = ['BATCH', 'BATCH_SINGLE', 'SINGLE'];
const COUNTS = 'batches total timeTaken committedOperations failedOperations failedBatches retries';
export const BATCH_FIELDS = [...COUNTS.split(' '), 'errorMessages', 'batch', 'operations'];

/** Undefined if it is computed, or not one that APOC knows. */
export function modeIn(options: Options): Mode | undefined {
  const [mode, asList] = [options.get('batchMode'), options.get('iterateList')];
  if (mode !== undefined && !isNull(mode))
    return MODES.find((known) => known === stringOf(mode)?.toUpperCase());
  const isBatch = isNull(asList) || flagIn(asList, true);
  return isBatch === undefined ? undefined : isBatch ? 'BATCH' : 'SINGLE';
}

export function sizeIn(size: Expression | undefined, usual: number): number | undefined {
  if (size === undefined) return usual;
  const isPlain =
    size.kind === 'literal' && typeof size.value === 'bigint' && size.value > 0n && size.value < 2 ** 31;
  return isPlain ? Number(size.value) : undefined;
}

/** Whether APOC finds `$column AS` in the text, even in a comment. It pastes the names into a regular expression. */
function takesParameters(text: string, columns: readonly string[]): boolean | undefined {
  if (!columns.every((column) => /^[\w.() ]+$/.test(column) && /^[^()]*(\([^()]*\))?[^()]*$/.test(column)))
    return undefined;
  const names = columns.map((column) => (/^[a-z_]\w*$/i.test(column) ? column : `\`${column}\``));
  return new RegExp(`[{$](${names.join('|')})\\}?[ \\t-\\r]+AS[ \\t-\\r]`, 'is').test(text);
}

/** An action on the columns of a batch that does what the given one does with `$_batch`, the list of its rows. */
function onColumns(action: Query, columns: readonly string[], bindsColumns: boolean): Query {
  const [first, ...rest] = action.parts[0];
  const { span } = first;
  const clauses = (text: string): readonly Clause[] => queryOf(text, span).parts[0];
  const row = `{${columns.map((column) => `${quoted(column)}: ${quoted(column)}`).join(', ')}}`;
  const uses = parametersIn(action).filter((name) => name === '_batch').length;
  if (!bindsColumns && uses === 1 && first.kind === 'unwind' && first.list.kind === 'parameter')
    if (first.list.name === '_batch')
      return { parts: [[...clauses(`WITH ${row} AS ${quoted(first.variable)}`), ...rest]], distinct: false };

  // What a subquery imports is seen everywhere in it, as a parameter is.
  const name = ' batch';
  const inner = withParameters(action, (used) =>
    used === '_batch' ? { kind: 'variable', name, span } : undefined,
  );
  const fields = columns.map((column) => `\` row\`.${quoted(column)} AS ${quoted(column)}`);
  const start = bindsColumns ? clauses(`UNWIND ${quoted(name)} AS \` row\` WITH ${fields.join(', ')}`) : [];
  const query = { parts: [[...start, ...inner.parts[0]]], distinct: false };
  const subquery: Clause = { kind: 'subquery', optional: false, imports: [name], query, span };
  return { parts: [[...clauses(`WITH collect(${row}) AS ${quoted(name)}`), subquery]], distinct: false };
}

function iterate(call: Call, describe: Describe): Behaviour {
  const [sourceText, actionText, config] = call.arguments;
  const [source, action, text] = [
    call.nested.get(sourceText),
    call.nested.get(actionText),
    stringOf(actionText),
  ];
  if (source === undefined || action === undefined || text === undefined)
    return unknown(call, 'a query that is not written out');
  const options = config.kind === 'map' ? entriesIn(config) : undefined;
  const mode = options && modeIn(options);
  if (options === undefined || mode === undefined || options.has('planner'))
    return unknown(call, 'options that are not written out');
  const writes = syntaxIn(source).some((part) =>
    part.kind === 'call' ? describe(part).behaviour.kind !== 'reads' : false,
  );
  const columns = columnsOf(source, []) ?? [];
  if (writes || source.parts.flat().some(isUpdating) || !returnsColumns(source) || action.parts.length !== 1)
    return unknown(call, 'a source that writes or returns nothing, or an action that is empty or a `UNION`');
  if (columns.includes('_count') || columns.includes('_batch'))
    return unknown(call, 'a column that has the name of one of its own parameters');
  const isByParameters = takesParameters(text, columns);
  if (isByParameters === undefined) return unknown(call, 'a column that has no plain name');

  const runs = isByParameters || mode === 'SINGLE' ? 'row' : 'batch';
  const unwinds = /UNWIND[ \t-\r]+[{$]_batch\}?[ \t-\r]+AS[ \t-\r]/i.test(text);
  const isBound = !isByParameters && (mode === 'SINGLE' || (mode === 'BATCH' && !unwinds));
  const usesBatch = parametersIn(action).includes('_batch');
  if (usesBatch && runs === 'row') return unknown(call, '`$_batch` in an action that runs for each row');

  const map = options.get('params');
  const own = ['_batch', '_count', ...(runs === 'row' ? columns : [])];
  const parameters = parametersFrom(map, [action]).filter(([name]) => !own.includes(name));
  return {
    kind: 'batches',
    source: { query: source, variables: [], parameters: parametersFrom(map, [source]) },
    action: {
      query: runs === 'batch' && (usesBatch || !isBound) ? onColumns(action, columns, isBound) : action,
      variables: [],
      parameters,
    },
    bindsColumns: isBound || runs === 'batch',
    columnsAreParameters: runs === 'row',
    runs,
    size: sizeIn(options.get('batchSize'), 10_000),
    mayBeParallel: flagIn(options.get('parallel'), false) !== false,
    compiles: compiles(
      { text, query: action, variables: isBound ? columns : [], parameters: own, map },
      describe,
    ),
  };
}

/** Whether the last clause returns a count, which is never null. */
function returnsCount(part: readonly Clause[]): boolean {
  let name: string | undefined;
  for (const clause of part.toReversed()) {
    if (clause.kind !== 'with' && clause.kind !== 'return') continue;
    const item = clause.items.find((each) => name === undefined || each.name === name)?.expression;
    if (item?.kind === 'variable') name = item.name;
    else if (item?.kind === 'literal') return typeof item.value === 'bigint';
    else if (item !== undefined || !clause.star || name === undefined)
      return item?.kind === 'function' && item.name === 'count';
  }
  return false;
}

function repeat(call: Call, describe: Describe): Behaviour {
  const [query, text, map] = [
    call.nested.get(call.arguments[0]),
    stringOf(call.arguments[0]),
    call.arguments.at(1),
  ];
  if (query === undefined || text === undefined) return unknown(call, 'a query that is not written out');
  if (!/[ \t-\r]limit[ \t-\r]/i.test(text)) return unknown(call, 'a query without `LIMIT`, which it refuses');
  const taken = compiles({ text, query, variables: [], parameters: ['_count', '_total'], map }, describe);
  const isOneColumn = columnsOf(query, [])?.length === 1;
  return {
    kind: 'rounds',
    body: { query, variables: [], parameters: parametersFrom(map, [query]) },
    compiles:
      taken !== 'yes' ? taken : !isOneColumn ? 'no' : query.parts.every(returnsCount) ? 'yes' : 'maybe',
  };
}

export const periodic = (describe: Describe): Readonly<Record<string, Procedure>> => ({
  'apoc.periodic.iterate': {
    takes: 'STRING, STRING, MAP',
    fields: [...BATCH_FIELDS, 'wasTerminated', 'failedParams', 'updateStatistics'],
    describe: (call) => iterate(call, describe),
  },
  'apoc.periodic.commit': {
    takes: 'STRING, MAP=',
    fields:
      'updates executions runtime batches failedBatches batchErrors failedCommits commitErrors wasTerminated'.split(
        ' ',
      ),
    describe: (call) => repeat(call, describe),
  },
});
