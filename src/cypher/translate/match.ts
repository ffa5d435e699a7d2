/** MATCH and OPTIONAL MATCH. */
import * as r from '../../logic/simplify-roles.js';
import * as t from '../../logic/terms.js';
import { ANY, type Role } from '../../logic/terms.js';
import type { Clause, Element, Expression, LabelExpression, Pattern, RelationshipElement } from '../ast.js';
import { variablesOf } from '../parse/children.js';
import { columnOf } from './columns.js';
import { filter } from './filter.js';
import {
  ANYTHING,
  branchOf,
  dependenceOf,
  type EdgeOperand,
  type Frame,
  nodeVariable,
  type Variable,
} from './frame.js';
import type { Column } from './table.js';
import { Truth } from './truth.js';

type Match = Pick<Clause & { kind: 'match' }, 'patterns' | 'where'>;

/** Each OPTIONAL MATCH doubles the tables that are kept. */
const MAX_OPTIONALS = 5;
const MAX_UNROLLED = 6;

/** The types that the expression can match, and whether it surely matches every edge of those. */
export function typesOf(
  frame: Frame,
  labels: LabelExpression | undefined,
): { types: string[]; isExact: boolean } {
  const matches = (expression: LabelExpression, type: string): boolean | undefined => {
    if (expression.kind === 'any') return true;
    if (expression.kind === 'name')
      return typeof expression.name === 'string' ? expression.name === type : undefined;
    const parts = (expression.kind === 'not' ? [expression.operand] : expression.operands).map((part) =>
      matches(part, type),
    );
    if (parts.includes(undefined)) return undefined;
    return expression.kind === 'not'
      ? !parts[0]
      : expression.kind === 'and'
        ? parts.every(Boolean)
        : parts.some(Boolean);
  };
  const results = [...frame.builder.words.all.edge].map(
    (type) => [type, labels === undefined || matches(labels, type)] as const,
  );
  return {
    types: results.filter(([, result]) => result !== false).map(([type]) => type),
    isExact: results.every(([, result]) => result !== undefined),
  };
}

export function match(frame: Frame, { patterns, where }: Match): void {
  const conditions: (Expression | undefined)[] = [];
  const usedTypes = new Set<string>();
  let mayShareEdges = false;
  const isOneEdge = frame.table.isSingle && patterns.length === 1 && patterns[0].relationships.length === 1;
  for (const pattern of patterns) {
    if (pattern.opaque === true) {
      matchOpaque(frame, pattern);
      continue;
    }
    const columns = pattern.nodes.map((element) => matchNode(frame, element, pattern, conditions));
    pattern.relationships.forEach((element, index) => {
      for (const type of matchRelationship(
        frame,
        element,
        columns[index],
        columns[index + 1],
        conditions,
        isOneEdge,
      )) {
        mayShareEdges ||= usedTypes.has(type);
        usedTypes.add(type);
      }
    });
    if (pattern.variable !== undefined) frame.scope.set(pattern.variable, ANYTHING);
    if (pattern.selector !== undefined) thin(frame, 'which paths are selected');
  }
  if (mayShareEdges) thin(frame, 'that one MATCH never uses an edge twice');
  for (const condition of [...conditions, where]) filter(frame, condition);
}

function thin({ builder, table }: Frame, what: string): void {
  builder.approximate(what);
  table.thin(true);
}

function matchOpaque(frame: Frame, pattern: Pattern): void {
  for (const name of variablesOf(pattern)) if (!frame.scope.has(name)) frame.scope.set(name, ANYTHING);
  frame.table.multiply();
  thin(frame, 'a quantified pattern');
}

/** Binds the element, also if it has no name, and turns its properties and its WHERE into conditions. */
function bind(
  frame: Frame,
  element: Element,
  variable: Variable,
  conditions: (Expression | undefined)[],
): void {
  const { span, properties } = element;
  const name = element.variable ?? `\0${frame.builder.newId()}`;
  frame.scope.set(name, variable);
  const target: Expression = { kind: 'variable', name, span };
  if (properties !== undefined && properties.kind !== 'map') thin(frame, 'properties given as a parameter');
  for (const [key, right] of properties?.kind === 'map' ? properties.entries : []) {
    conditions.push({
      kind: 'binary',
      operator: '=',
      left: { kind: 'property', target, key, span },
      right,
      span,
    });
  }
  conditions.push(element.where);
}

function matchNode(
  frame: Frame,
  element: Element,
  pattern: Pattern,
  conditions: (Expression | undefined)[],
): Column {
  const { table, builder } = frame;
  const { variable, labels } = element;
  const isBound = variable !== undefined && frame.scope.has(variable);
  const column = isBound ? columnOf(frame, variable) : table.addColumn(builder.living());
  if (isBound) {
    builder.note({ kind: 'node', name: '', effect: 'read' });
    table.keep(column, builder.hasDeletedNodes ? builder.living() : ANY);
  } else {
    const first = labels?.kind === 'and' ? labels.operands[0] : labels;
    const isLabelled = first?.kind === 'name';
    if (isLabelled && typeof first.name === 'string') builder.matchedLabels.set(column, first.name);
    builder.note({
      kind: 'node',
      name: '',
      effect: isLabelled || pattern.relationships.length > 0 ? 'read' : 'scan',
    });
    const isFirst = table.isSingle;
    table.multiply();
    if (isFirst) table.keys.add(column);
  }
  if (labels !== undefined) {
    const truth = new Truth(frame);
    table.keep(column, builder.snapshot(truth.labelled(labels, column)));
    if (truth.isApproximate) table.thin(true);
  }
  bind(frame, element, nodeVariable(column), conditions);
  return column;
}

/** Returns the types that it can have. */
function matchRelationship(
  frame: Frame,
  element: RelationshipElement,
  from: Column,
  to: Column,
  conditions: (Expression | undefined)[],
  isOneEdge: boolean,
): string[] {
  const { table, builder } = frame;
  const { types, isExact } = typesOf(frame, element.labels);
  const directions = { right: [false], left: [true], either: [false, true] }[element.direction];
  const ways = types.flatMap((type) => {
    builder.note({ kind: 'edge', name: type, effect: 'read' });
    const present = builder.snapshot(t.edge(type));
    return directions.map((backward) => ({
      type,
      backward,
      present: backward ? r.inverse(present) : present,
    }));
  });
  const step = r.union(ways.map(({ present }) => present));
  const isBound = element.variable !== undefined && frame.scope.has(element.variable);
  table.multiply();
  if (element.length === undefined) {
    table.keepPairs(from, to, step);
    const operand: EdgeOperand = {
      kind: 'edge',
      from,
      to,
      ways,
      wholeUntil: table.edgeFilters,
      keyUntil: isOneEdge ? table.lastMultiplied : undefined,
      createdBefore: builder.created.length,
    };
    bind(
      frame,
      element,
      { operand, dependence: { columns: new Set([from, to]), onRow: false, onEdge: true } },
      conditions,
    );
  } else {
    matchRepeated(frame, element, r.restrict(ANY, step, builder.living()), from, to);
    if (element.variable !== undefined)
      frame.scope.set(element.variable, { ...ANYTHING, operand: { kind: 'edges', types } });
  }
  if (isBound || !isExact) thin(frame, 'an edge that is bound already, or whose type is computed');
  return types;
}

/** A shortest walk repeats no edge, so with a minimum of 0 or 1 walks join the same pairs as Cypher's trails do. */
function matchRepeated(
  frame: Frame,
  { length, direction, properties, where }: RelationshipElement,
  step: Role,
  from: Column,
  to: Column,
): void {
  const { min = 1, max = Infinity } = length ?? {};
  const rest =
    max > MAX_UNROLLED
      ? [r.star(step)]
      : Array.from({ length: Math.max(max - Math.min(min, 1), 0) }, () => r.union([t.IDENTITY, step]));
  frame.table.keepPairs(from, to, max < min ? t.NOWHERE : r.sequence([min > 0 ? step : t.IDENTITY, ...rest]));
  // Without a direction, a walk can come back over the edge that it left by.
  const isExact =
    min <= (direction === 'either' && max > 1 ? 0 : 1) &&
    (max === Infinity || max <= MAX_UNROLLED) &&
    !properties &&
    !where;
  if (!isExact) thin(frame, 'the edges of a variable-length pattern');
}

export function optionalMatch(frame: Frame, clause: Match): void {
  const { table, builder } = frame;
  const dependence = dependenceOf(frame, [clause.patterns, clause.where]);
  const inner = branchOf(frame);
  const firstNew = builder.newId();
  match(inner, clause);
  table.multiply();
  const introduced = [...inner.scope].filter(([name]) => !frame.scope.has(name));
  if (table.optionals.length >= MAX_OPTIONALS) {
    builder.approximate('more than five OPTIONAL MATCH clauses');
    for (const [name] of introduced) frame.scope.set(name, ANYTHING);
    return;
  }

  const [anchor] = dependence.columns;
  const isAnchored =
    dependence.columns.size === 1 &&
    !dependence.onRow &&
    !dependence.onEdge &&
    !frame.outer &&
    !table.optionalOf(anchor);
  const columns = new Set([firstNew, ...inner.table.columnsAfter(firstNew)]);
  inner.table.multiply();
  table.optionals.push({
    rows: inner.table,
    columns,
    matched: isAnchored ? { column: anchor, nodes: inner.table.nodes(anchor) } : undefined,
  });
  for (const [name, { operand, dependence: own }] of introduced) {
    const isEdge = operand.kind === 'edge';
    frame.scope.set(name, {
      operand: isEdge ? { ...operand, marker: firstNew } : operand,
      dependence: isEdge ? { ...own, onRow: true } : own,
    });
  }
}
