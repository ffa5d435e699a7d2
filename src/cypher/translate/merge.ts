/** MERGE matches its whole pattern or creates all of it, a row at a time, and sees what earlier rows made. */
import * as r from '../../logic/simplify-roles.js';
import * as s from '../../logic/simplify.js';
import * as t from '../../logic/terms.js';
import { ANY, type Concept } from '../../logic/terms.js';
import type { Clause, Element, RelationshipElement } from '../ast.js';
import { variablesOf } from '../parse/children.js';
import { PRESENT } from './bounds.js';
import { columnOf } from './columns.js';
import { assumeExistsIff, create, labelsOf, propertiesOf } from './create.js';
import { addEdges } from './edges.js';
import {
  ANYTHING,
  branchOf,
  CONSTANT,
  dependenceOf,
  type Frame,
  nodeVariable,
  type Operand,
} from './frame.js';
import { asAnyWrites } from './loops.js';
import { match, typesOf } from './match.js';
import type { Column } from './table.js';
import { equalToParameter } from './truth.js';
import { assign, changeLabels, describe, keysWritten, update } from './updates.js';
import { syntaxIn } from '../walk.js';

type Merge = Clause & { kind: 'merge' };

export function merge(frame: Frame, clause: Merge): void {
  const { builder } = frame;
  const { pattern } = clause;
  const isBound = ({ variable }: Element): boolean => variable !== undefined && frame.scope.has(variable);
  const { owner } = builder;
  builder.owner = clause;
  if (pattern.relationships.length === 1 && pattern.nodes.every(isBound))
    mergeEdge(frame, clause, pattern.relationships[0]);
  else if (pattern.relationships.length === 0 && isPlain(frame, clause))
    mergeNode(frame, clause, pattern.nodes[0]);
  else if (changesOwnPattern(frame, clause)) {
    asAnyWrites(frame, (inner) => mergePattern(inner, clause));
    frame.table.multiply();
  } else mergePattern(frame, clause);
  builder.owner = owner;
  for (const name of variablesOf(pattern)) if (!frame.scope.has(name)) frame.scope.set(name, ANYTHING);
}

/** Whether ON CREATE or ON MATCH can change what a later row matches. */
function changesOwnPattern(frame: Frame, { pattern, onCreate, onMatch }: Merge): boolean {
  const labels = pattern.nodes.flatMap((node) => labelsOf(node.labels));
  const keys = pattern.nodes.flatMap(({ properties }) =>
    properties?.kind === 'map' ? properties.entries.map(([key]) => key) : [],
  );
  const read = syntaxIn(pattern).flatMap((part) => (part.kind === 'property' ? [part.key] : []));
  return (
    !frame.table.isSingle &&
    [...onCreate, ...onMatch].some((each) =>
      each.kind === 'labels'
        ? each.labels.some((label) => typeof label !== 'string' || labels.includes(label))
        : keysWritten(frame, each).some((key) => keys.includes(key) || read.includes(key)),
    )
  );
}

const isPlain = (frame: Frame, clause: Merge): boolean =>
  labelsOf(clause.pattern.nodes[0].labels).every((label) => typeof label === 'string') &&
  (clause.pattern.nodes[0].properties?.kind ?? 'map') === 'map' &&
  !changesOwnPattern(frame, clause);

/** Runs the updates on the rows that `select` leaves. */
function updateWhere(
  frame: Frame,
  { onCreate, onMatch }: Merge,
  updates: Merge['onCreate'],
  select: (branch: Frame) => void,
): void {
  if (updates.length === 0) return;
  const branch = branchOf(frame);
  select(branch);
  update(branch, updates, frame.table.isSingle ? updates : [...onCreate, ...onMatch]);
}

/** With several rows, either list may run last on a node that is not the merged one. */
function updateEither(frame: Frame, clause: Merge): void {
  const some = ({ table }: Frame): void => table.thin(true);
  for (const updates of [clause.onCreate, clause.onMatch]) updateWhere(frame, clause, updates, some);
}

function mergeEdge(frame: Frame, clause: Merge, element: RelationshipElement): void {
  const { builder, table } = frame;
  const [left, right] = clause.pattern.nodes.map(({ variable = '' }) => columnOf(frame, variable));
  const [from, to] = element.direction === 'left' ? [right, left] : [left, right];
  const { types, isExact } = typesOf(frame, element.labels);
  const pairs = table.pairs(from, to);
  const isSure = isExact && element.direction !== 'either';
  if (!isSure) builder.approximate('in which direction, or with which type, MERGE makes an edge');
  for (const type of types) {
    if (element.properties === undefined && isSure) addEdges(frame, { type, pairs }, 'ensure');
    else {
      // Whether it finds an edge or adds one beside it is not known.
      builder.note({ kind: 'edge', name: type, effect: 'ensure' });
      addEdges(frame, { type, pairs: r.intersection(pairs, builder.unknownPairs()) });
      const joined =
        element.direction === 'either' ? t.union([t.edge(type), t.inverse(t.edge(type))]) : t.edge(type);
      if (isExact) builder.assume(t.within(pairs, joined, ANY));
    }
  }
  if (element.variable !== undefined)
    frame.scope.set(element.variable, { ...ANYTHING, operand: { kind: 'edges', types } });
  // A row comes out for each parallel edge.
  table.multiply();
  updateEither(frame, clause);
}

function mergeNode(frame: Frame, clause: Merge, element: Element): void {
  const { builder, table } = frame;
  const labels = labelsOf(element.labels) as string[];
  const properties = propertiesOf(frame, element);
  for (const name of labels) builder.note({ kind: 'label', name, effect: 'read' });
  for (const [name] of properties) builder.note({ kind: 'key', name, effect: 'read' });
  builder.note({ kind: 'node', name: '', effect: labels.length > 0 ? 'read' : 'scan' });
  const labelled = builder.snapshot(s.and([builder.living(), ...labels.map(t.label)]));
  const { onRow, onEdge, columns } =
    element.properties === undefined ? CONSTANT : dependenceOf(frame, element.properties);
  const isOneValue = table.isSingle || (!onRow && !onEdge && columns.size === 0 && frame.outer === undefined);
  const { isSingle } = table;
  const hasRows = table.hasRows();

  const equal = properties.map(([key, value]) => nodesEqualTo(frame, key, value, isOneValue));
  const found = builder.snapshot(s.and([labelled, ...equal, s.everywhere(hasRows)]));
  const made = builder.createNodes(
    isOneValue ? s.conjunction([hasRows, s.negation(s.exists(found))]) : undefined,
  );
  if (!isOneValue) assumeExistsIff(frame, s.or([found, made]), hasRows);
  const column = isOneValue ? table.addSole(s.or([found, made])) : table.addDetached(s.or([found, made]));
  table.multiply();
  if (isSingle) table.keys.add(column);
  fillMerged(frame, { made, column, labelled }, labels, properties);
  if (element.variable !== undefined) frame.scope.set(element.variable, nodeVariable(column));

  const isOwn = [...clause.onCreate, ...clause.onMatch].every(
    (each) =>
      (each.kind === 'property' ? each.target.kind === 'variable' && each.target.name : each.variable) ===
      element.variable,
  );
  if (!isSingle && !isOwn) return updateEither(frame, clause);
  // A node is made by the first of its rows, and matched by any others.
  updateWhere(frame, clause, clause.onCreate, (branch) => branch.table.keepNodesOf(column, made));
  updateWhere(frame, clause, clause.onMatch, (branch) =>
    branch.table.keepNodesOf(column, isSingle ? found : s.or([found, s.and([made, builder.unknownNodes()])])),
  );
}

function nodesEqualTo(frame: Frame, key: string, value: Operand, isOneValue: boolean): Concept {
  if (value.kind === 'literal')
    return value.value === null ? t.NONE : t.property(key, { kind: 'oneOf', values: [value.value] });
  if (value.kind === 'parameter') return equalToParameter(frame, key, value.name);
  frame.builder.approximate('which nodes MERGE finds');
  return isOneValue
    ? equalToParameter(frame, key, `\0${frame.builder.newId()}`)
    : s.and([t.property(key, PRESENT), frame.builder.unknownNodes()]);
}

/** A node is made only for values that no node with the labels has, and a null aborts. */
function fillMerged(
  frame: Frame,
  at: { made: Concept; column: Column; labelled: Concept },
  labels: string[],
  properties: [string, Operand][],
): void {
  const { builder } = frame;
  const target = { nodes: at.made, column: at.column };
  const described = properties.map(([key, value]) =>
    value.kind === 'literal' ? undefined : describe(frame, target, key, value),
  );
  changeLabels(frame, target, labels, 'add');
  properties.forEach(([key, value], index) => {
    const unknown = described[index];
    assign(
      frame,
      target,
      key,
      unknown === undefined ? value : { kind: 'property', column: at.column, key: unknown },
    );
    builder.assume(t.every(at.made, t.property(key, PRESENT)));
  });
  if (!properties.some(([key]) => builder.words.compared.has(key))) return;
  const agreeing = properties.map(([key]) => t.same(key, key)).reduce(t.intersection);
  builder.assume(
    t.negation(
      t.exists(t.and([at.made, t.some(t.difference(agreeing, t.IDENTITY), s.or([at.labelled, at.made]))])),
    ),
  );
}

/** Some of the rows create the pattern, and afterwards every row matches it. */
function mergePattern(frame: Frame, clause: Merge): void {
  const { builder } = frame;
  const { pattern } = clause;
  const anchors = pattern.nodes.flatMap(({ variable }) =>
    variable !== undefined && frame.scope.has(variable) ? [columnOf(frame, variable)] : [],
  );
  const matching = branchOf(frame);
  match(matching, { patterns: [pattern] });
  const creating = branchOf(frame);
  const { onRow, onEdge, columns } = dependenceOf(frame, pattern);
  // With one edge from one bound node, no row's work can be a match for another node's.
  const isPerAnchor =
    anchors.length === 1 &&
    columns.size === 1 &&
    !onRow &&
    !onEdge &&
    pattern.relationships.length === 1 &&
    frame.outer === undefined;
  if (frame.table.isSingle) creating.table.keepIf(s.negation(matching.table.hasRows()));
  else if (isPerAnchor) {
    creating.table.keep(anchors[0], s.not(matching.table.nodes(anchors[0])));
    creating.table.keys.add(anchors[0]);
  } else {
    builder.approximate('which rows of a MERGE create its pattern');
    creating.table.thin(true);
  }
  create(creating, pattern);

  const before = branchOf(frame);
  match(frame, { patterns: [pattern] });
  // A row sees the pattern that it created just once, though it may match in other ways, and not those of later rows.
  const matchesOneWay =
    pattern.relationships.length <= 1 &&
    (anchors.length > 0 || pattern.relationships.at(0)?.direction !== 'either');
  if (!matchesOneWay || (!before.table.isSingle && !isPerAnchor)) frame.table.thin(true);
  for (const column of anchors)
    builder.assume(t.every(before.table.nodes(column), frame.table.nodes(column)));
  builder.assume(s.disjunction([s.negation(before.table.hasRows()), frame.table.hasRows()]));
  update(
    creating,
    clause.onCreate,
    before.table.isSingle ? clause.onCreate : [...clause.onCreate, ...clause.onMatch],
  );
  if (before.table.isSingle) update(matching, clause.onMatch);
  else
    for (const updates of [clause.onMatch, clause.onMatch.length > 0 ? clause.onCreate : []])
      updateWhere(frame, clause, updates, ({ table }) => table.thin(true));
}
