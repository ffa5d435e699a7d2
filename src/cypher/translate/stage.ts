/** What the translation of each clause has at hand, and the steps that several clauses share. */
import * as f from '../../logic/facts/formula.js';
import { type Formula, Mapping, type Value } from '../../logic/facts/formula.js';
import type { Clause, Expression, Query } from '../parse/ast.js';
import type { RowStage } from '../run/trace.js';
import { all, type Bounds, exactly } from './bounds.js';
import type { Builder } from './builder.js';
import { passing } from './early-tests.js';
import { choosers, keyFor, meaning } from './meaning.js';
import { type Frame, type Operand, operand, orNull, type Traits } from './operand.js';
import { factsOfTraits, type Reader } from './reader.js';
import type { Table } from './writes.js';

export interface Stage {
  readonly builder: Builder;
  reader(frame: Frame): Reader;
  /** Translates the clauses, one after another. */
  run(frame: Frame, clauses: readonly Clause[]): Frame;
}

export function filter(
  stage: Stage,
  frame: Frame,
  clause: Clause,
  where: Expression | undefined,
  rows: RowStage = 'out',
): Frame {
  if (where === undefined) return frame;
  const { keys, holds } = frame.table;
  const passes = passing(stage.reader(frame), where);
  const table = stage.builder.table(clause, rows, keys, all([exactly(holds), passes]));
  return { ...frame, table, joined: frame.joined ?? { given: holds } };
}

/** The column of the rows at a stage, of which only the traits and the facts are known. */
export function unknownColumn(
  { keys, holds }: Table,
  syntax: Clause | Query,
  stage: RowStage,
  name: string,
  traits: Traits = {},
  describe: (own: Value) => readonly Formula[] = () => [],
): Operand {
  const symbol: Mapping = new Mapping(name, keys, () => ({
    facts: [f.implies(holds, f.and([...factsOfTraits(symbol.of(), traits), ...describe(symbol.of())]))],
  }));
  return operand(meaning(symbol, { kind: 'column', syntax, stage, name }).of(), traits);
}

const MAX_SIZE = 40;

/** A large value gets a name, so that a column that is used again and again does not multiply. */
export function compact(given: Operand, { keys }: Table): Operand {
  const parts: (Formula | Value)[] = [given.value];
  for (let index = 0; index < parts.length && parts.length <= MAX_SIZE; index++)
    parts.push(...f.partsOf(parts[index]));
  if (parts.length <= MAX_SIZE || given.items !== undefined) return given;
  const free = keys.filter((key) => given.value.free.includes(key));
  return { ...given, value: new Mapping('column', free, () => ({ definition: given.value })).of() };
}

/**
 * The rows of `inner`, and for each row of `outer` that has none and `isPadded`, one whose other keys are null.
 * Where `mayVanish` holds, that one may be missing.
 */
export function padded(
  { builder }: Stage,
  clause: Clause,
  outer: Table,
  inner: Table,
  { isPadded = f.TRUE, mayVanish = f.FALSE }: { isPadded?: Formula; mayVanish?: Formula } = {},
): { table: Table; column: (given: Operand) => Operand } {
  const added = inner.keys.filter((key) => !outer.keys.includes(key));
  const keys = added.map((key) => (key.mayBeNull ? key : nullable(key)));
  const renamed = f.substitution(added, keys);
  const isFound = renamed.formula(inner.holds);
  const isMissing = f.and([
    outer.holds,
    isPadded,
    ...keys.map(f.isNull),
    f.not(f.exists(added, inner.holds)),
  ]);
  const may = f.or([isFound, isMissing]);
  const bounds: Bounds =
    mayVanish === f.FALSE
      ? exactly(may)
      : { must: f.or([isFound, f.and([isMissing, f.not(mayVanish)])]), may };
  const column = (given: Operand): Operand => {
    const value = renamed.value(given.value);
    return operand(keys.includes(value as f.Variable) ? value : f.choice(isFound, value, f.NULL), {
      ...orNull(given),
      isDirect: given.isDirect,
    });
  };
  return { table: builder.table(clause, 'out', [...outer.keys, ...keys], bounds), column };
}

export const nullable = (key: f.Variable): f.Variable =>
  keyFor(choosers.get(key) as object, key.name, key.range as f.Predicate, true);
