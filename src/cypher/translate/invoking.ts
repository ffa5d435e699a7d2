/** How a procedure starts the query that it is given, or that stands for it. */
import type { Body, BoundNames } from '../server/procedures/behaviour.js';
import { query, runsOf } from './bodies.js';
import type { Frame, Operand, Scope } from './operand.js';
import type { Reader } from './reader.js';
import { compact, type Stage } from './stage.js';
import type { Table } from './writes.js';

export const NO_FIELDS: Scope = new Map();

/** The frame in which a body starts. `rows` are those of the caller, or some that come of them. */
export function startOf(reader: Reader, body: Body, rows: Table): Frame {
  const known = new Map<object, Operand>();
  const valuesOf = (bindings: BoundNames): Scope =>
    new Map(
      bindings.map(([name, expression]) => {
        const value = known.get(expression) ?? compact(reader.value(expression), reader.situation.table);
        known.set(expression, value);
        return [name, value];
      }),
    );
  const [scope, parameters] = [valuesOf(body.variables), valuesOf(body.parameters)];
  return {
    table: rows,
    scope,
    imported: NO_FIELDS,
    runs: runsOf(rows),
    parameter: (name) => parameters.get(name),
  };
}

/** Only the first part of a UNION has the variables. */
export const runBody = (stage: Stage, { query: syntax }: Body, start: Frame): Frame =>
  query(stage, syntax, (_, index) => (index === 0 ? start : { ...start, scope: NO_FIELDS }));
