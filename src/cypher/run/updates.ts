/** CREATE, MERGE, SET, REMOVE and DELETE. */
import type { ClauseOf, Element, Expression, Pattern, Update } from '../parse/ast.js';
import { areOneStep, descendants, elementsOf, ownSyntaxOf } from '../parse/children.js';
import { listedWords } from '../parse/labels.js';
import { isDegree } from '../server/planner/unseen.js';
import { type Context, type Line, note, untraced } from './context.js';
import {
  asNode,
  asString,
  type DataMap,
  type Datum,
  EMPTY_ROW,
  Entity,
  entriesOf,
  mismatch,
  Node,
  Path,
  Relationship,
  storable,
} from './data.js';
import { checkLabelChange, DELETED_READ } from './deleted.js';
import { evaluate, withAnswers, wordsOf } from './evaluate.js';
import { matchPattern } from './match.js';
import { abort, fault, unsupported } from './outcome.js';
import { valueIn } from './search.js';

type PropertyUpdate = Extract<Update, { kind: 'property' }>;

function propertiesOf({ properties }: Element, line: Line, context: Context): DataMap {
  return properties === undefined ? EMPTY_ROW : entriesOf(evaluate(properties, line, context), 'a pattern');
}

function subqueriesIn(pattern: Pattern): Expression[] {
  return elementsOf(pattern)
    .flatMap(({ properties }) => (properties === undefined ? [] : [...descendants(properties)]))
    .filter(({ kind }) => kind === 'subquery');
}

export function create({ patterns }: ClauseOf<'create'>, lines: readonly Line[], context: Context): Line[] {
  // The server answers the subqueries for all rows before it creates anything.
  const queries = patterns.flatMap(subqueriesIn);
  const contexts = lines.map((line) => withAnswers(queries, line, context));
  return lines.map((given, at) => {
    const line = copied(given);
    for (const pattern of patterns) createPattern(pattern, line, contexts[at]);
    return line;
  });
}

type OwnLine = Line & { readonly row: Map<string, Datum> };

const copied = ({ row, origin }: Line): OwnLine => ({ row: new Map(row), origin });

/** Binds the pattern's variables in the line. */
function createPattern(pattern: Pattern, line: OwnLine, context: Context, isMerged = false): Path {
  const { store } = context;
  const { row } = line;
  const names = ({ labels }: Element): string[] =>
    (listedWords(labels) ?? []).flatMap((word) => wordsOf(word, line, context));
  const complete = <Kind extends Node | Relationship>(element: Element, entity: Kind): Kind => {
    const properties = propertiesOf(element, line, context);
    for (const [key, value] of isMerged ? properties : [])
      if (value === null || Number.isNaN(value))
        abort(`\`MERGE\` is given ${value === null ? 'null' : 'NaN'} for \`${key}\``);
    store.setProperties(entity, properties);
    store.noteCreated(entity, element, line.origin);
    if (element.variable !== undefined) row.set(element.variable, entity);
    return entity;
  };
  const nodes = pattern.nodes.map((element) => {
    const bound = valueIn(row, element);
    if (bound === null) abort(`a relationship cannot be created, since \`${element.variable}\` is null`);
    if (bound !== undefined) return asNode(bound, 'a node pattern');
    const node = store.createNode();
    for (const label of names(element)) store.setLabel(node, label, true);
    return complete(element, node);
  });
  const relationships = pattern.relationships.map((element, index) => {
    const types = names(element);
    if (types.length !== 1) fault('a relationship needs exactly one type');
    const [from, to] = element.direction === 'left' ? [index + 1, index] : [index, index + 1];
    return complete(element, store.createRelationship(nodes[from], types[0], nodes[to]));
  });
  context.pace(nodes.length);
  const path = new Path(nodes, relationships);
  if (pattern.variable !== undefined) row.set(pattern.variable, path);
  return path;
}

/** Each row sees what the rows before it made. */
export function merge(clause: ClauseOf<'merge'>, lines: readonly Line[], context: Context): Line[] {
  const { pattern, onCreate, onMatch } = clause;
  // The server refuses most of these, and fails on others.
  const inItems = [...(ownSyntaxOf([onCreate, onMatch]) as Set<Expression>)].filter(
    ({ kind }) => kind === 'subquery',
  );
  if (subqueriesIn(pattern).length > 0 || !inItems.every(isDegree)) unsupported('a subquery in `MERGE`');
  const updated = (items: readonly Update[], line: Line): Line => {
    try {
      return update(items, [line], context)[0];
    } catch (error) {
      // The trace of a run that fails has the row at which it does.
      note(clause, 'out', line, context);
      throw error;
    }
  };
  return lines.flatMap((line) => {
    const matches = Array.from(matchPattern(pattern, line, context), (match) => updated(onMatch, match));
    if (matches.length > 0) return matches;
    const made = copied(note(clause, 'creating', line, context));
    const path = createPattern(pattern, made, context, true);
    const entities = [...path.nodes, ...path.relationships];
    const choices = elementsOf(pattern).map((element, index) => [element, entities[index]] as const);
    const origin = context.trace ? new Map([...line.origin, ...choices]) : line.origin;
    const created = { row: made.row, origin };
    return [updated(onCreate, created)];
  });
}

/** The server passes on each match before it looks for the next, so a later procedure can change which there are. */
export function* mergeOvertaken(clause: ClauseOf<'merge'>, line: Line, context: Context): Iterable<Line> {
  const results = merge(clause, [line], context);
  const countMatches = (): number => [...matchPattern(clause.pattern, line, untraced(context))].length;
  const { version } = context.store;
  const count = countMatches();
  for (const result of results) {
    yield result;
    if (context.store.version === version) continue;
    if (countMatches() !== count || (results.length > 1 && clause.onMatch.length > 0))
      unsupported('a `MERGE` whose matches a procedure changes');
  }
}

/**
 * The server runs each item for all rows before the next item. But neighbours that set keys of the same target
 * are one step, which reads all its values first: `SET n.a = n.b, n.b = n.a` swaps.
 */
export function update(
  updates: readonly Update[],
  lines: readonly Line[],
  context: Context,
): readonly Line[] {
  let together: PropertyUpdate[] = [];
  updates.forEach((item, index) => {
    if (lines.length > 1) context.rivals.nextPass();
    if (item.kind !== 'property') {
      for (const line of lines) updateWhole(item, line, context);
      return;
    }
    together.push(item);
    if (areOneStep(item, updates.at(index + 1))) return;
    for (const line of lines) setKeys(together, line, context);
    together = [];
  });
  return lines;
}

const asEntity = (datum: Datum): Entity =>
  datum instanceof Entity ? datum : mismatch('`SET` or `REMOVE`', datum);

function setKeys(items: readonly PropertyUpdate[], line: Line, context: Context): void {
  const target = evaluate(items[0].target, line, context);
  if (target === null) return;
  const entries = items.map(({ key, value }): [string, Datum] => [
    typeof key === 'string'
      ? key
      : asString(evaluate(key, line, context), 'a key') || abort('a key is empty'),
    evaluate(value, line, context),
  ]);
  const entity = asEntity(target);
  const last = new Map(entries.map(([key], index) => [key, index]));
  for (const [key, index] of last) setKey(entity, key, entries[index][1], items[index], context);
}

/** To set a key of what is deleted does nothing, and is no error. */
function setKey(
  entity: Entity,
  key: string,
  datum: Datum,
  writer: Update,
  { store, trace, rivals }: Context,
): void {
  rivals.write(entity, key, datum);
  if (!entity.deleted) return store.setProperty(entity, key, datum, writer);
  const value = storable(datum) ?? null;
  trace?.push({ kind: 'property', writer, entity, key, value });
}

function updateWhole(item: Exclude<Update, PropertyUpdate>, line: Line, context: Context): void {
  const { store } = context;
  const target = evaluate(
    { kind: 'variable', name: item.variable, span: item.span },
    line,
    untraced(context),
  );
  if (target === null) return;
  if (item.kind === 'labels') {
    for (const label of item.labels.flatMap((word) => wordsOf(word, line, context))) {
      const node = asNode(target, 'a change of labels');
      checkLabelChange(node, label, item.change === 'add', store);
      context.rivals.write(node, `:${label}`, item.change);
      store.setLabel(node, label, item.change === 'add', item);
    }
    return;
  }
  const entity = asEntity(target);
  const source = evaluate(item.value, line, context);
  if (source instanceof Relationship && store.isNewlyDeleted(source)) abort(DELETED_READ);
  if (source instanceof Entity) context.rivals.copied.add(item.value);
  const entries = entriesOf(source, '`SET`');
  if (item.replace) {
    context.rivals.clear(entity);
    context.trace?.push({ kind: 'cleared', writer: item, entity });
  }
  const dropped = item.replace ? [...entity.properties.keys()].map((key) => [key, null] as const) : [];
  for (const [key, datum] of new Map([...dropped, ...entries])) setKey(entity, key, datum, item, context);
}

export function deleteAll(
  clause: ClauseOf<'delete'>,
  lines: readonly Line[],
  context: Context,
): readonly Line[] {
  const { store } = context;
  const { targets, detach } = clause;
  for (const target of lines.flatMap((line) =>
    targets.map((expression) => evaluate(expression, line, context)),
  )) {
    for (const entity of target instanceof Path ? [...target.relationships, ...target.nodes] : [target]) {
      if (entity instanceof Node) store.deleteNode(entity, detach, clause);
      else if (entity instanceof Relationship) store.delete(entity, clause);
      else if (entity !== null) mismatch('`DELETE`', entity);
    }
  }
  return lines;
}
