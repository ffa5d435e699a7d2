/**
 * Runs a Cypher file on a property graph, as Neo4j 5 does. Where Cypher leaves something open (the order of rows,
 * chance, the clock), the run is one of those that it allows, and always the same one.
 */
import type { Graph } from '../../graph/graph.js';
import type { CypherFile } from '../ast.js';
import { runQuery } from './clauses.js';
import type { Context } from './context.js';
import { EMPTY_ROW } from './data.js';
import type { CypherRun, CypherRunOptions } from './outcome.js';
import { requireParameters } from './parameters.js';
import { Stop } from './stops.js';
import { Store } from './store.js';

export function runCypher(file: CypherFile, before: Graph, options: CypherRunOptions): CypherRun {
  const { parameters, observe, pace = () => {} } = options;
  const store = new Store(before);
  let drawn = 0;
  const context: Context = { store, parameters, pace, draw: () => ++drawn, imported: EMPTY_ROW };
  for (const statement of file.statements) {
    if (statement.kind === 'schema') continue;
    if (statement.kind === 'other')
      return { kind: 'unsupported', span: statement.span, what: statement.what };
    try {
      requireParameters(statement.query, parameters);
      runQuery(statement.query, () => EMPTY_ROW, context);
      store.commit();
    } catch (error) {
      // The stack, a string or an array ran out of room.
      if (error instanceof RangeError)
        return { kind: 'unsupported', span: statement.span, what: 'a run of this size' };
      if (!(error instanceof Stop)) throw error;
      const { kind, message, span = statement.span } = error;
      return kind === 'aborted' ? { kind, span, reason: message } : { kind, span, what: message };
    }
    observe?.(statement, store.snapshot());
  }
  const after = store.snapshot();
  return { kind: 'completed', after: after === before ? before.clone() : after };
}
