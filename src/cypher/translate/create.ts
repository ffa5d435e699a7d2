/** CREATE. */
import * as r from '../../logic/simplify-roles.js';
import * as s from '../../logic/simplify.js';
import * as t from '../../logic/terms.js';
import type { Concept, Statement } from '../../logic/terms.js';
import type { Element, LabelExpression, Pattern, RelationshipElement, Word } from '../ast.js';
import { listedWords } from '../parse/labels.js';
import { columnOf } from './columns.js';
import { addEdges } from './edges.js';
import { ANYTHING, type Frame, nodeVariable, type Operand, UNKNOWN } from './frame.js';
import { typesOf } from './match.js';
import type { Column } from './table.js';
import { operandOf } from './truth.js';
import { assign, changeLabels } from './updates.js';

/** The parser lets CREATE and MERGE have only a plain list. */
export const labelsOf = (labels: LabelExpression | undefined): Word[] => listedWords(labels) ?? [];

export function propertiesOf(frame: Frame, { properties }: Element): [string, Operand][] {
  if (properties === undefined) return [];
  const map = operandOf(frame, properties);
  return map.kind === 'map'
    ? [...map.entries]
    : [...frame.builder.words.all.key].map((key) => [key, UNKNOWN]);
}

/** There are such nodes exactly if the condition holds. */
export function assumeExistsIff({ builder }: Frame, nodes: Concept, condition: Statement): void {
  builder.assume(s.disjunction([s.negation(condition), s.exists(nodes)]));
  builder.assume(s.disjunction([condition, s.negation(s.exists(nodes))]));
}

export function create(frame: Frame, pattern: Pattern): void {
  const columns = pattern.nodes.map((element) =>
    element.variable !== undefined && frame.scope.has(element.variable)
      ? columnOf(frame, element.variable)
      : createNode(frame, element),
  );
  pattern.relationships.forEach((element, index) => {
    const [from, to] =
      element.direction === 'left'
        ? [columns[index + 1], columns[index]]
        : [columns[index], columns[index + 1]];
    createEdge(frame, element, from, to);
  });
  if (pattern.variable !== undefined) frame.scope.set(pattern.variable, ANYTHING);
}

/** One node for each row. */
function createNode(frame: Frame, element: Element): Column {
  const { table, builder } = frame;
  const properties = propertiesOf(frame, element);
  const hasRows = table.hasRows();
  const nodes = builder.createNodes(table.isSingle ? hasRows : undefined);
  if (!table.isSingle) {
    builder.approximate('how many nodes are created');
    assumeExistsIff(frame, nodes, hasRows);
  }
  const column = table.isSingle ? table.addSole(nodes) : table.addDetached(nodes);
  table.keys.add(column);
  builder.createdColumns.add(column);
  changeLabels(frame, { nodes, column }, labelsOf(element.labels), 'add');
  for (const [key, value] of properties) assign(frame, { nodes, column }, key, value);
  if (element.variable !== undefined) frame.scope.set(element.variable, nodeVariable(column));
  return column;
}

function createEdge(frame: Frame, element: RelationshipElement, from: Column, to: Column): void {
  const { builder, table } = frame;
  const { types, isExact } = typesOf(frame, element.labels);
  const pairs = table.pairs(from, to);
  if (!isExact) builder.approximate('a computed edge type');
  else if (![from, to].some((column) => builder.createdColumns.has(column)) && builder.owner === undefined) {
    builder.hazard(t.exists(s.some(r.intersection(pairs, t.edge(types[0])), t.ANY)), {
      message: `this CREATE can add a second \`${types[0]}\` edge between two nodes that have one`,
      span: element.span,
      help: 'MERGE would not; constraints count parallel edges as one, so none of them would notice',
    });
  }
  for (const type of types)
    addEdges(frame, { type, pairs: isExact ? pairs : r.intersection(pairs, builder.unknownPairs()) });
  if (element.variable !== undefined)
    frame.scope.set(element.variable, { ...ANYTHING, operand: { kind: 'edges', types } });
}
