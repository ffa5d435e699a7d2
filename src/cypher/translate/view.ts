/** The graph after a number of writes, as the formulas of constraints see it. */
import type { GraphView } from '../../logic/facts/constraints.js';
import * as f from '../../logic/facts/formula.js';
import type { Builder } from './builder.js';
import { passesTest } from './collections.js';
import { END, hasEdgeType, START } from './graph.js';
import { ordered } from './operators.js';

export function viewOf(builder: Builder, count: number): GraphView {
  const { history } = builder;
  return {
    isAlive: (node) => history.isAlive(count, 'node', node),
    hasLabel: (node, label) => history.hasLabel(count, node, label),
    propertyOf: (entity, key, kind) => history.propertyOf(count, kind, entity, key),
    isEdge: (edge, type) => f.and([hasEdgeType(edge, type), history.isAlive(count, 'edge', edge, [type])]),
    endsOf: (edge) => [START.of([edge]), END.of([edge])],
    joins: (from, role, to) => history.joins(count, role).of([from, to]),
    nodeNamed: (name) => history.nodeNamed(name).of(),
    parameter: (name) => builder.parameter(name),
    compares: (left, operator, right) => f.same(ordered(builder, operator, left, right), f.constant(true)),
    passes: passesTest,
  };
}
