/** CALL of a procedure. */
import type { Clause } from '../ast.js';
import { CONTROL_PROCEDURES } from './apoc-control.js';
import { REFACTORINGS } from './apoc-refactor.js';
import type { Context } from './context.js';
import { Hidden, type Datum } from './data.js';
import { evaluate, holds } from './evaluate.js';
import { note, withNulls, type Line } from './lines.js';
import { unsupported } from './stops.js';

export type Call = Extract<Clause, { kind: 'call' }>;

/** Returns the records. A field that they lack is one that only the server knows. */
export type Procedure = (
  operands: readonly Datum[],
  context: Context,
  call: Call,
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

export function callProcedure(call: Call, line: Line, context: Context): Line[] {
  const { name, yields, where, optional } = call;
  if (WITHOUT_EFFECT.has(name)) return [note(call, 'yielded', line, context)];
  const procedure =
    CONTROL_PROCEDURES.get(name) ?? REFACTORINGS.get(name) ?? unsupported(`the procedure \`${name}\``);
  const operands = call.arguments.map((operand) => evaluate(operand, line, context));
  const lines = procedure(operands, { ...context, origin: line.origin }, call)
    .map((record) => {
      const row = new Map(line.row);
      for (const { field, variable } of yields) {
        const value = Object.hasOwn(record, field) ? record[field] : undefined;
        row.set(variable, value === undefined ? new Hidden(`\`${field}\` of \`${name}\``) : value);
      }
      return note(call, 'yielded', { row, origin: line.origin }, context);
    })
    .filter((result) => holds(where, result, context));
  const variables = yields.map(({ variable }) => variable);
  return optional && lines.length === 0 ? [withNulls(line, variables)] : lines;
}
