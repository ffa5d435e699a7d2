/** The records of the procedures that only read, as far as the graph decides them. */
import type { Invocation } from './apoc-invocation.js';
import { EMPTY_ROW, type Row } from './data.js';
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

export function readRecords({ call, context: { store } }: Invocation): Row[] {
  const { name, yields } = call;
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
