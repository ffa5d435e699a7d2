/**
 * What each symbol of a translation stands for in a run. With these, the trace of a run is a structure, and every
 * fact must be true in it. A symbol that has a definition needs no meaning of its own.
 */
import {
  type Formula,
  type Predicate,
  type Sign,
  type Value,
  type Variable,
  variable,
} from '../../logic/facts/formula.js';
import type { BinaryOperator, Clause, Expression, Query } from '../parse/ast.js';
import type { RowStage, Writer } from '../run/trace.js';

/** Where the parameters are the keys of a table, their values pick one row, by the choices of its origin. */
export type Meaning = Readonly<
  // The rows that came to the stage.
  | { kind: 'rows'; syntax: Clause | Query; stage: RowStage }
  // Of two rows: the first came to the stage before the second.
  | { kind: 'before'; syntax: Clause; stage: RowStage; keys: readonly Variable[] }
  | { kind: 'column'; syntax: Clause | Query; stage: RowStage; name: string }
  // The value that the expression had for the row, or with `key`, that property of it at that moment.
  // With `isTruth`, whether it was taken for true.
  | { kind: 'value'; expression: Expression; key?: string; isTruth: boolean }
  // The entity that the writer created for the row, all that it created, and the edges that it deleted.
  | { kind: 'created' | 'made' | 'deleted'; writer: Writer }
  // The operand at this index for which the function gives the element.
  | { kind: 'inverse'; of: Sign; index: number }
  // What the last of these writers to write it, in time, left there. `initially` is for one that none wrote.
  | {
      kind: 'written';
      writers: () => readonly Writer[];
      entity?: 'node' | 'edge';
      key: string;
      initially: Value;
    }
  | { kind: 'labelled'; writers: () => readonly Writer[]; label: string; initially: Formula }
  // The node that it ended up merged into, or itself.
  | { kind: 'survivor'; writer: Writer }
  // What an entity has before the run or when it is created. `property` is also the field of a map or a date.
  | { kind: 'label' | 'property' | 'hasKey' | 'parameter' | 'name'; name: string }
  // The number of the writer that created the entity or drew the UUID.
  | { kind: 'birth'; numbers: ReadonlyMap<object, number> }
  | { kind: 'function'; name: string }
  | { kind: 'operator'; operator: BinaryOperator | 'negate' | 'index' }
  // It adds this number, or subtracts its opposite.
  | { kind: 'shift'; step: bigint }
  // The node or edge with this id.
  | { kind: 'owner'; of: Sign; entity: 'node' | 'edge' }
  // One key of the only tuple that satisfies the formula, which may speak of the parameters.
  | { kind: 'sole'; variables: readonly Variable[]; formula: Formula; index: number }
  // The list has the item of each member once. With `index`, that key of the member at a position, which is the last
  // parameter. Without, the position of the member, whose keys are the last parameters.
  | {
      kind: 'collected';
      list: Value;
      variables: readonly Variable[];
      members: Formula;
      item: Value;
      index?: number;
    }
  // What tells apart groups whose keys have NaN. Null where there is none.
  | { kind: 'tag' }
  // Its first operand, or an equal value that an index gave in its place.
  | { kind: 'asFound' }
  | { kind: 'list' }
  | { kind: 'map'; keys: readonly string[] }
  // No time at which a batch or procedure met an error and went on.
  | { kind: 'unfailing'; syntax: Clause }
>;

export const meanings = new WeakMap<Sign, Meaning>();

export function meaning<Symbol extends Sign>(symbol: Symbol, stands: Meaning): Symbol {
  meanings.set(symbol, stands);
  return symbol;
}

/** The piece of syntax whose choice a key holds. */
export const choosers = new WeakMap<Variable, object>();

export function keyFor(syntax: object, name: string, range: Predicate, mayBeNull = false): Variable {
  const key = variable(name, range, mayBeNull);
  choosers.set(key, syntax);
  return key;
}
