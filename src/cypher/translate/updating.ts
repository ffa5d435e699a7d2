/** SET, REMOVE and DELETE. */
import { getOrCreate } from '../../logic/collections.js';
import * as f from '../../logic/facts/formula.js';
import { type Formula, Predicate, type Value } from '../../logic/facts/formula.js';
import { FIRST, hasType } from '../../logic/facts/values.js';
import type { Clause, Expression, Update, Word } from '../parse/ast.js';
import { areOneStep } from '../parse/children.js';
import { contains, everyItem, isList, ITEM, STORED } from './collections.js';
import { EDGE_TYPE, isEntity, ON_PATH } from './graph.js';
import { meaning } from './meaning.js';
import {
  fits,
  type Frame,
  isMissing,
  isOfType,
  isOnly,
  kindOf,
  literal,
  type Operand,
  stringIn,
} from './operand.js';
import type { Reader } from './reader.js';
import { asFound } from './seeks.js';
import type { Stage } from './stage.js';
import { type Entry, mayOverlap, type Names } from './writes.js';

const SCALARS = ['BOOLEAN', 'INTEGER', 'FLOAT', 'STRING'] as const;

/** The labels or types that a list of words stands for. */
export function labelsIn(
  reader: Reader,
  words: readonly Word[],
): { names: Names; sets: (label: string) => Formula; sole?: Value; copies: boolean } {
  const operands = words.flatMap((word) => {
    const given = typeof word === 'string' ? literal(word) : reader.value(word);
    return given.items ?? [given];
  });
  const names = operands.map(stringIn);
  for (const [index, given] of operands.entries()) {
    const isWord = (value: Value): Formula =>
      f.and([hasType(value, 'STRING'), f.not(f.same(value, f.constant('')))]);
    if (names[index] === undefined && given.hasLabel === undefined)
      reader.risk(
        f.not(
          isEdgeTypeOf(given.value)
            ? f.TRUE
            : f.and([f.not(isMissing(given)), everyItem(given.value, isWord)]),
        ),
      );
    else reader.risk(names[index] === '' ? f.TRUE : isMissing(given));
  }
  const sets = (label: string): Formula =>
    f.or(
      operands.map(
        (given) =>
          given.hasLabel?.(label) ??
          (isOnly(given, 'STRING') ? f.same : contains)(given.value, f.constant(label)),
      ),
    );
  const [first] = operands;
  const sole =
    operands.length !== 1 ? undefined : isOnly(first, 'STRING') ? first.value : ITEM.of([first.value, FIRST]);
  return {
    names: names.includes(undefined) ? undefined : (names as string[]),
    sets,
    sole,
    copies: operands.some(({ hasLabel }) => hasLabel !== undefined),
  };
}

const isEdgeTypeOf = (value: Value): boolean => value.kind === 'apply' && value.symbol === EDGE_TYPE;

function stored(reader: Reader, given: Operand): Value {
  if (given.isStorable === true) return given.value;
  const isUniform = (type: string): Formula => everyItem(given.value, (item) => hasType(item, type));
  const isFine = f.or([fits(given, ...SCALARS), f.and([isList(given.value), f.or(SCALARS.map(isUniform))])]);
  reader.risk(f.not(isFine));
  return STORED.of([given.value]);
}

export interface Contents {
  /** The keys that it may have. */
  readonly keys: Names;
  readonly entry: (key: string) => Entry;
  readonly fields?: ReadonlyMap<string, Operand>;
  /** Whether the entries are read from the graph when they are asked for. */
  readonly copies?: boolean;
}

/** The entries of a map, or the properties of an entity, to be stored. */
export function contentsOf(reader: Reader, expression: Expression): Contents {
  const { builder } = reader;
  const given = reader.value(expression);
  const { fields } = given;
  if (fields !== undefined) {
    const values = new Map([...fields].map(([key, value]) => [key, stored(reader, value)]));
    return {
      keys: [...fields.keys()],
      fields,
      entry: (key) => ({ when: values.has(key) ? f.TRUE : f.FALSE, value: values.get(key) ?? f.NULL }),
    };
  }
  const isStored = given.hasStorableEntries === true || kindOf(given) !== undefined;
  reader.risk(isStored ? f.or([isMissing(given), reader.mayBeDeleted(given)]) : f.TRUE);
  const entries = new Map<string, Entry>();
  const entry = (key: string): Entry => {
    const known = given.entryOf?.(key);
    if (known !== undefined) return isStored ? known : { ...known, value: STORED.of([known.value]) };
    const there = (given.isDirect === true ? reader : reader.unseen).property(given, key, expression);
    const read = asFound(reader, expression, given, key, there).value;
    if (isStored) return { when: f.isPresent(there.value), value: read };
    const hasNull = getOrCreate(builder.keyTests, key, () => {
      const map = f.variable('x');
      return meaning(new Predicate(`hasKey.${key}`, [map], () => ({ atMost: hasType(map, 'MAP') })), {
        kind: 'hasKey',
        name: key,
      });
    });
    return { when: f.or([f.isPresent(there.value), hasNull.of([given.value])]), value: STORED.of([read]) };
  };
  return {
    keys: undefined,
    copies: given.isPlain !== true || given.entryOf !== undefined,
    entry: (key) => getOrCreate(entries, key, () => entry(key)),
  };
}

/** A constraint that the file has created may refuse a write of its words. */
export function riskOfConstraints(reader: Reader, labels: Names, keys: Names, isNew = false): void {
  const mayRefuse = reader.builder.constrained.some(({ labelOrType, keys: own }) => {
    const isAbout = mayOverlap(labelOrType === undefined ? undefined : [labelOrType], labels);
    return isNew ? isAbout : isAbout || mayOverlap(own, keys);
  });
  if (mayRefuse) reader.risk(f.TRUE);
}

export function update(stage: Stage, frame: Frame, updates: readonly Update[]): void {
  const { builder } = stage;
  if (updates.length === 0) return;
  builder.within({ syntax: updates, exposesReads: true, thread: frame.table.keys }, () => {
    for (const step of stepsOf(updates)) {
      const [first] = step;
      const { span } = first;
      const outer = stage.reader(frame);
      const target = outer.value(
        first.kind === 'property' ? first.target : { kind: 'variable', name: first.variable, span },
      );
      const entity = kindOf(target);
      outer.risk(
        f.or([
          f.not(fits(target, 'NODE', ...(first.kind === 'labels' ? [] : (['RELATIONSHIP'] as const)))),
          outer.mayBeDeleted(target),
        ]),
      );
      const reader = outer.where(isOfType(target, 'NODE', 'RELATIONSHIP'));
      const common = { rows: reader.situation.table, target: target.value, isOnNew: target.isNew };
      if (first.kind === 'labels') {
        const { names, sets, copies } = labelsIn(reader, first.labels);
        if (first.change === 'add') riskOfConstraints(reader, names, []);
        builder.write({
          kind: 'label',
          writer: first,
          isAdded: first.change === 'add',
          names,
          sets,
          copies,
          isExact: true,
          renews: target.foundWith,
          ...common,
        });
        continue;
      }
      const writes =
        first.kind === 'properties' ? [{ writer: first, ...wholeOf(reader, first) }] : keysOf(reader, step);
      for (const { writer, keys, entry, copies } of writes) {
        riskOfConstraints(reader, [], keys);
        builder.write({ kind: 'property', writer, entity, keys, entry, copies, ...common });
      }
    }
  });
}

function stepsOf(updates: readonly Update[]): Update[][] {
  const steps: Update[][] = [];
  updates.forEach((item, index) => {
    if (index > 0 && areOneStep(updates[index - 1], item)) steps[steps.length - 1].push(item);
    else steps.push([item]);
  });
  return steps;
}

function wholeOf(reader: Reader, { value, replace }: Update & { kind: 'properties' }): Contents {
  const contents = contentsOf(reader, value);
  return replace
    ? { keys: undefined, copies: contents.copies, entry: (key) => ({ ...contents.entry(key), when: f.TRUE }) }
    : contents;
}

/** All values are read before any is written, and of two for one key the last is. */
function keysOf(reader: Reader, step: readonly Update[]): (Contents & { writer: Update })[] {
  const items = step
    .filter((item) => item.kind === 'property')
    .map((writer) => {
      const key = typeof writer.key === 'string' ? literal(writer.key) : reader.value(writer.key);
      if ((stringIn(key) ?? '') === '')
        reader.risk(f.not(f.and([isOfType(key, 'STRING'), f.not(f.same(key.value, f.constant('')))])));
      return { writer, key, value: stored(reader, reader.value(writer.value)) };
    });
  return items.map(({ writer, key, value }, index) => {
    const name = stringIn(key);
    const isAt = (own: Operand, wanted: string): Formula => f.same(own.value, f.constant(wanted));
    const later = items.slice(index + 1);
    return {
      writer,
      keys: name === undefined ? undefined : [name],
      entry: (wanted) => ({
        when: f.and([isAt(key, wanted), ...later.map((item) => f.not(isAt(item.key, wanted)))]),
        value,
      }),
    };
  });
}

/** That of its segment, and its own. */
const REGIONS_OF_AN_OUTER_CLAUSE = 2;

export function remove(stage: Stage, frame: Frame, clause: Clause & { kind: 'delete' }): void {
  const { builder } = stage;
  builder.within({ syntax: clause.targets, exposesReads: true, thread: undefined }, () => {
    const reader = stage.reader(frame);
    for (const target of clause.targets.map((expression) => reader.value(expression))) {
      const entity = kindOf(target);
      const isPath = target.types?.includes('PATH') ?? true;
      // A node that keeps an edge is a risk of the commit, unless the clause may be in a batch, which has its own.
      const isLeftToCommit = entity === 'node' && builder.regions.length === REGIONS_OF_AN_OUTER_CLAUSE;
      reader.risk(
        entity === 'edge' || clause.detach || isLeftToCommit
          ? f.not(fits(target, 'NODE', 'RELATIONSHIP', 'PATH'))
          : f.TRUE,
      );
      const isIt = (value: Value): Formula => f.and([f.same(value, target.value), isEntity(value)]);
      builder.write({
        kind: 'delete',
        writer: clause,
        rows: frame.table,
        entity,
        types: target.edgeTypes,
        detaches: clause.detach,
        isOnNew: target.isNew,
        target: isPath ? undefined : target.value,
        hits: (value) =>
          entity !== undefined
            ? f.same(value, target.value)
            : f.or([isIt(value), isPath ? ON_PATH.of([target.value, value]) : f.FALSE]),
      });
    }
  });
}
