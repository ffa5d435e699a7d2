/** SET and REMOVE. */
import * as r from '../../logic/simplify-roles.js';
import * as s from '../../logic/simplify.js';
import * as t from '../../logic/terms.js';
import type { Concept } from '../../logic/terms.js';
import type { Change } from '../../logic/script.js';
import { type PropertyTest, VALUE_TYPES } from '../../logic/values.js';
import type { Expression, Update, Word } from '../ast.js';
import { boundsOf, PRESENT } from './bounds.js';
import { nodesIn } from './columns.js';
import { type Frame, type Operand, UNKNOWN } from './frame.js';
import { frozen, propertyOf } from './operands.js';
import type { Column } from './table.js';
import { operandOf } from './truth.js';
import { syntaxIn } from '../walk.js';

/** The nodes that a write goes to, and their column if they have one. */
export interface Target {
  readonly nodes: Concept;
  readonly column?: Column;
}

const TYPE_TESTS = VALUE_TYPES.map((type): PropertyTest => ({ kind: 'type', type }));

function targetExpression(update: Update): Expression {
  return update.kind === 'property'
    ? update.target
    : { kind: 'variable', name: update.variable, span: update.span };
}

/** The keys that an update can write. */
export function keysWritten(frame: Frame, update: Update): string[] {
  if (update.kind === 'labels') return [];
  if (update.kind === 'property' && typeof update.key === 'string') return [update.key];
  const isListed = update.kind === 'properties' && !update.replace && update.value.kind === 'map';
  return isListed && update.value.kind === 'map'
    ? update.value.entries.map(([key]) => key)
    : [...frame.builder.words.all.key];
}

/** `alongside` are the updates that other rows may run in between: all of one clause, or both lists of a MERGE. */
export function update(
  frame: Frame,
  updates: readonly Update[],
  alongside: readonly Update[] = updates,
): void {
  const { table, builder } = frame;
  const targets = new Map(
    alongside.map((each) => [each, operandOf({ ...frame, unstable: undefined }, targetExpression(each))]),
  );
  const columnOf = (each: Update): Column | undefined => {
    const operand = targets.get(each);
    return operand?.kind === 'node' ? operand.column : undefined;
  };
  const onNodes = alongside.filter((each) => !['edge', 'edges'].includes(targets.get(each)?.kind ?? ''));
  // Where one row can meet a node that another has written, the last writer is not known.
  const isOrdered = (group: readonly Update[]): boolean => {
    const column = columnOf(group[0]);
    return column !== undefined && group.every((each) => columnOf(each) === column) && table.isKey(column);
  };

  for (const each of updates.filter((candidate) => onNodes.includes(candidate))) {
    const column = columnOf(each);
    const target = { nodes: nodesIn(frame, targets.get(each) ?? UNKNOWN), column };
    if (each.kind === 'labels') {
      changeLabels(frame, target, each.labels, each.change);
      continue;
    }
    const writers = (key: string): Update[] =>
      onNodes.filter((other) => keysWritten(frame, other).includes(key));
    const isStable = (key: string): boolean => {
      const group = [each, ...writers(key)];
      if (!readsOnlyOwn(frame, each.value, column, key)) return false;
      if (isOrdered(group) && alongside === updates)
        return writers(key).every((writer) => updates.indexOf(writer) >= updates.indexOf(each));
      return (
        each.kind === 'property' && each.key === key && group.length === 2 && isRepeatable(each.value, key)
      );
    };
    const unstable = new Set(
      onNodes.flatMap((other) => keysWritten(frame, other)).filter((key) => !isStable(key)),
    );
    const labelsChange =
      onNodes.some(({ kind }) => kind === 'labels') &&
      syntaxIn(each.value).some(({ kind }) => kind === 'hasLabels' || kind === 'subquery');
    if (labelsChange) unstable.add('\0labels');
    for (const [key, value] of assignments({ ...frame, unstable }, each, column)) {
      const rivals = writers(key);
      const isLast =
        rivals.every((rival) => rival === each) ||
        rivals.every((rival) => columnOf(rival) === column && column !== undefined) ||
        table.isSingle;
      if (isLast || rivals[0] === each) assign(frame, target, key, value);
      else
        assign(
          frame,
          {
            column,
            nodes: s.and([
              target.nodes,
              s.or([builder.unknownNodes(), s.not(s.or(rivalNodes(frame, rivals, each, targets)))]),
            ]),
          },
          key,
          value,
        );
    }
  }
}

function rivalNodes(
  frame: Frame,
  rivals: readonly Update[],
  own: Update,
  targets: ReadonlyMap<Update, Operand>,
): Concept[] {
  frame.builder.approximate('which row writes a property last');
  return rivals.slice(0, rivals.indexOf(own)).map((rival) => {
    const operand = targets.get(rival);
    return operand?.kind === 'node' ? frame.table.nodes(operand.column) : t.ANY;
  });
}

/** Whether what is known of the value still holds when a row computes it from what another row has stored. */
function isRepeatable(value: Expression, key: string): boolean {
  const computesFromKey = (option: Expression): boolean =>
    option.kind !== 'property' &&
    syntaxIn(option).some((part) => part.kind === 'property' && part.key === key);
  return !syntaxIn(value).some(
    (part) =>
      part.kind === 'case' ||
      (part.kind === 'function' && part.name === 'coalesce' && part.arguments.some(computesFromKey)),
  );
}

/** Whether the value reads the key from no other node than the one in the column. */
function readsOnlyOwn(frame: Frame, value: Expression, column: Column | undefined, key: string): boolean {
  const parts = syntaxIn(value);
  const isOwn = (target: Expression): boolean => {
    const operand = target.kind === 'variable' ? frame.scope.get(target.name)?.operand : undefined;
    return operand?.kind === 'node' && operand.column === column;
  };
  const copiesWholeNode =
    value.kind === 'variable' || (value.kind === 'function' && value.name === 'properties');
  return (
    !copiesWholeNode &&
    !parts.some(
      (part) =>
        part.kind === 'subquery' || (part.kind === 'property' && part.key === key && !isOwn(part.target)),
    )
  );
}

/** All values are read before any is written. */
function assignments(
  frame: Frame,
  update: Exclude<Update, { kind: 'labels' }>,
  column: Column | undefined,
): [string, Operand][] {
  const keys = keysWritten(frame, update);
  if (update.kind === 'property')
    return keys.map((key) => [
      key,
      typeof update.key === 'string' ? operandOf(frame, update.value) : UNKNOWN,
    ]);
  const { value, replace } = update;
  const source = operandOf(
    frame,
    value.kind === 'function' && value.name === 'properties' && value.arguments.length === 1
      ? value.arguments[0]
      : value,
  );
  const values = keys.flatMap((key): [string, Operand][] => {
    if (source.kind === 'map')
      return replace || source.entries.has(key) ? [[key, propertyOf(frame, source, key)]] : [];
    const isNode =
      source.kind === 'node' &&
      replace &&
      source.column !== column &&
      frame.table.optionalOf(source.column) === undefined;
    return [[key, isNode ? propertyOf(frame, source, key) : UNKNOWN]];
  });
  return values.map(([key, operand]) => [key, values.length > 1 ? keepFresh(frame, operand) : operand]);
}

function keepFresh(frame: Frame, operand: Operand): Operand {
  return operand.kind === 'computed' && operand.isFresh === true ? operand : frozen(frame, operand);
}

export function changeLabels(
  { builder }: Frame,
  { nodes, column }: Target,
  labels: readonly Word[],
  change: Change,
): void {
  for (const label of labels) {
    if (typeof label !== 'string') builder.approximate('a computed label');
    for (const name of typeof label === 'string' ? [label] : builder.words.all.label) {
      builder.note({ kind: 'label', name, effect: change, at: column });
      builder.changeLabel(
        name,
        change,
        typeof label === 'string' ? nodes : s.and([nodes, builder.unknownNodes()]),
      );
    }
  }
}

export function assign(frame: Frame, target: Target, key: string, value: Operand): void {
  frame.builder.note({ kind: 'key', name: key, effect: 'set', at: target.column });
  write(frame, target, key, value);
}

function write(frame: Frame, { nodes, column }: Target, key: string, value: Operand): void {
  const { builder } = frame;
  if (value.kind === 'literal') {
    builder.setKey(
      key,
      value.value === null ? { kind: 'null' } : { kind: 'literal', value: value.value },
      nodes,
    );
  } else if (value.kind === 'property' && value.column === column) {
    builder.setKey(key, { kind: 'copy', key: value.key }, nodes);
  } else if (
    value.kind === 'coalesce' &&
    value.options[0]?.kind === 'property' &&
    value.options[0].column === column
  ) {
    const [first, ...others] = value.options;
    const present = builder.snapshot(t.property(value.options[0].key, PRESENT));
    const rest: Operand = others.length === 1 ? others[0] : { kind: 'coalesce', options: others };
    write(frame, { nodes, column }, key, {
      kind: 'cases',
      column,
      cases: [
        [present, first],
        [t.ANY, rest],
      ],
    });
  } else if (value.kind === 'cases' && value.column === column) {
    // A later case may read this key on another node, which an earlier case has written by then.
    const cases = value.cases.map(
      ([when, option]) =>
        [
          when,
          option.kind === 'property' && option.column === column ? option : keepFresh(frame, option),
        ] as const,
    );
    let remaining = nodes;
    for (const [when, option] of cases) {
      write(frame, { nodes: s.and([remaining, when]), column }, key, option);
      remaining = s.and([remaining, s.not(when)]);
    }
  } else builder.setKey(key, { kind: 'copy', key: describe(frame, { nodes, column }, key, value) }, nodes);
}

/** An unknown key that holds the value on the target's nodes, with all that is known of it assumed. */
export function describe(frame: Frame, { nodes, column }: Target, key: string, value: Operand): string {
  const { builder } = frame;
  const unknown = builder.unknownKey();
  if (value.kind === 'parameter') builder.hints.push({ parameter: value.name, key: unknown });
  else builder.approximate(`the value of \`${key}\``);
  for (const test of [
    PRESENT,
    ...TYPE_TESTS,
    ...(builder.words.tests.get(key) ?? []).filter(({ kind }) => kind === 'oneOf' || kind === 'compare'),
  ]) {
    const { must, may } = boundsOf(frame, value, test, column);
    const passing = t.property(unknown, test);
    if (must !== t.NONE) builder.assume(t.every(s.and([nodes, must]), passing));
    if (may !== t.ANY) builder.assume(t.every(s.and([nodes, passing]), may));
  }
  if (!builder.words.compared.has(key)) return unknown;
  const shared = r.restrict(nodes, r.difference(t.same(unknown, unknown), t.IDENTITY), nodes);
  if (value.kind === 'computed' && value.isFresh === true) {
    builder.assume(t.unique(nodes, [unknown]));
    builder.assume(t.negation(t.exists(t.and([nodes, t.some(t.same(unknown, key), t.ANY)]))));
  } else if (value.kind === 'property' && column !== undefined) {
    // Two copies are equal only if what they were copied from is.
    const sources = frame.table.pairs(column, value.column);
    builder.assume(
      t.within(shared, r.sequence([sources, t.same(value.key, value.key), r.inverse(sources)]), t.ANY),
    );
  }
  return unknown;
}
