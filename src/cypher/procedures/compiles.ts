/** Whether the server takes a query that APOC runs, and whose errors APOC swallows. */
import type { Expression, Query } from '../ast.js';
import { columnsOf } from '../parse/scopes.js';
import type { Behaviour } from './behaviour.js';
import { entriesIn, parametersIn, type Call } from './syntax.js';

/** What the catalog knows of a call. `fields` is missing unless the server is sure to have the procedure. */
export type Describe = (call: Call) => { behaviour: Behaviour; fields?: readonly string[] };

export interface InnerQuery {
  readonly text: string;
  readonly query: Query;
  /** Those that it starts with. */
  readonly variables: readonly string[];
  /** Those that APOC gives, beside the entries of `map`. */
  readonly parameters: readonly string[];
  readonly map: Expression | undefined;
}

export function compiles(inner: InnerQuery, _describe: Describe): 'yes' | 'no' | 'maybe' {
  const { query, variables, parameters, map } = inner;
  if (columnsOf(query, variables) === undefined) return 'no';
  const missing = parametersIn(query).filter((name) => !parameters.includes(name));
  const entries = entriesIn(map);
  if (entries !== undefined && missing.some((name) => !entries.has(name))) return 'no';
  return 'maybe';
}
