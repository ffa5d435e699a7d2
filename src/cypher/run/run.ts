/**
 * Runs a Cypher file on a property graph, as Neo4j 5 does. Where Cypher leaves something open (the order of rows,
 * chance, the clock), the run is one of those that it allows, and always the same one.
 */
import { Evaluator } from '../../graph/evaluate.js';
import type { Graph } from '../../graph/graph.js';
import type { CypherFile, Precondition } from '../ast.js';
import { statementOf } from '../declaration.js';
import { runQuery } from './clauses.js';
import { contextOf } from './context.js';
import type { Row } from './data.js';
import type { CypherRun, CypherRunOptions } from './outcome.js';
import { requireParameters } from './parameters.js';
import { abort, Stop, unsupported } from './stops.js';
import { Store } from './store.js';

export function runCypher(file: CypherFile, before: Graph, options: CypherRunOptions): CypherRun {
  const { parameters, observe, trace } = options;
  const store = new Store(before, trace);
  const context = contextOf(store, options);
  for (const statement of file.statements) {
    trace?.push({ kind: 'statement', statement });
    if (statement.kind === 'schema') continue;
    if (statement.kind === 'other')
      return { kind: 'unsupported', span: statement.span, what: statement.what };
    try {
      if (statement.kind === 'declared') {
        if (
          !new Evaluator(store.snapshot()).holds(
            statementOf(statement.declaration) ?? unsupported('this type'),
          )
        )
          abort('the data breaks the constraint');
        continue;
      }
      requireParameters(statement.query, parameters);
      const rows = runQuery(statement.query, context);
      if (statement.kind === 'precondition') {
        check(statement, rows);
        continue;
      }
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

function check({ value, holds }: Precondition, rows: readonly Row[]): void {
  const results = rows.flatMap((row) => [...row.values()]);
  if (results.length !== 1 || typeof results[0] !== typeof value)
    unsupported('a precondition that does not return one value of the expected type');
  if ((results[0] === value) !== holds) abort('a precondition decides otherwise');
}
