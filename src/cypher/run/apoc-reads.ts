/** The records of the procedures that only read, as far as the graph decides them. */
import { InputProblem } from '../../logic/errors.js';
import type { Query } from '../parse/ast.js';
import { isUpdating, returnsColumns } from '../parse/children.js';
import { parseQuery } from '../parse/clauses.js';
import { BeyondTree, Cursor } from '../parse/cursor.js';
import { columnsOf } from '../parse/scopes.js';
import { syntaxIn } from '../parse/walk.js';
import type { Invocation } from './apoc-invocation.js';
import { runBody } from './bodies.js';
import { untraced } from './context.js';
import { asString, type Datum, EMPTY_ROW, entriesOf, type Row } from './data.js';
import { unsupported } from './stops.js';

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

export function readRecords(invocation: Invocation): Row[] {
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
