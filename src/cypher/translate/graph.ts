/** The symbols for what no run changes: which entities were there before it, and the type and ends of an edge. */
import * as f from '../../logic/facts/formula.js';
import { type Formula, Mapping, Predicate, type Value } from '../../logic/facts/formula.js';
import { EDGE, hasType, NODE } from '../../logic/facts/values.js';

export type EntityKind = 'node' | 'edge';

const x = f.variable('x');
const never = (): boolean => false;

export const START = new Mapping('start', [x]);
export const END = new Mapping('end', [x]);
export const EDGE_TYPE = new Mapping('edgeType', [x]);

export const OLD_NODE = new Predicate('oldNode', [x], () => ({ atMost: NODE.of([x]) }), never);
export const OLD_EDGE = new Predicate(
  'oldEdge',
  [x],
  () => ({
    atMost: f.and([
      EDGE.of([x]),
      OLD_NODE.of([START.of([x])]),
      OLD_NODE.of([END.of([x])]),
      hasType(EDGE_TYPE.of([x]), 'STRING'),
    ]),
  }),
  never,
);

/** The second is a node or edge of the first, which is a path. */
export const ON_PATH: Predicate = new Predicate('onPath', [f.variable('path'), x], () => ({
  atMost: f.and([hasType(ON_PATH.parameters[0], 'PATH'), isEntity(x)]),
}));

export const RANGES = { node: NODE, edge: EDGE } as const;
export const OLD = { node: OLD_NODE, edge: OLD_EDGE } as const;

export const isEntity = (value: Value): Formula => f.or([NODE.of([value]), EDGE.of([value])]);
export const hasEdgeType = (edge: Value, type: string): Formula =>
  f.same(EDGE_TYPE.of([edge]), f.constant(type));
export const hasEnds = (edge: Value, from: Value, to: Value): Formula =>
  f.and([f.same(START.of([edge]), from), f.same(END.of([edge]), to)]);
