/** CALL of a procedure. */
import type { ProcedureCall } from '../ast.js';
import { CONTROL_PROCEDURES } from './apoc-control.js';
import { REFACTORINGS } from './apoc-refactor.js';
import { withNulls } from './clauses.js';
import type { Context } from './context.js';
import { Hidden, type Datum, type Row } from './data.js';
import { evaluate, holds } from './evaluate.js';
import { unsupported } from './stops.js';

/** Returns the records. A field that they lack is one that only the server knows. */
export type Procedure = (
  operands: readonly Datum[],
  context: Context,
  call: ProcedureCall,
) => Partial<Record<string, Datum>>[];

const WITHOUT_EFFECT = new Set([
  'db.awaitIndex',
  'db.awaitIndexes',
  'db.index.fulltext.awaitEventuallyConsistentIndexRefresh',
  'db.prepareForReplanning',
  'db.resampleIndex',
  'db.resampleOutdatedIndexes',
  'apoc.util.sleep',
]);

export function callProcedure(call: ProcedureCall, row: Row, context: Context): Row[] {
  const { name, yields, where, optional } = call;
  if (WITHOUT_EFFECT.has(name)) return [row];
  const procedure =
    CONTROL_PROCEDURES.get(name) ?? REFACTORINGS.get(name) ?? unsupported(`the procedure \`${name}\``);
  const operands = call.arguments.map((operand) => evaluate(operand, row, context));
  const rows = procedure(operands, context, call)
    .map((record) => {
      const result = new Map(row);
      for (const { field, variable } of yields) {
        const value = Object.hasOwn(record, field) ? record[field] : undefined;
        result.set(variable, value === undefined ? new Hidden(`\`${field}\` of \`${name}\``) : value);
      }
      return result;
    })
    .filter((result) => holds(where, result, context));
  return optional && rows.length === 0
    ? [
        withNulls(
          row,
          yields.map(({ variable }) => variable),
        ),
      ]
    : rows;
}
