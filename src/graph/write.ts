import { append } from '../logic/collections.js';
import { isHidden, parameterOf } from '../logic/names.js';
import { type Literal, literalText, type Scalar, type StoredValue } from '../logic/values.js';
import type { GraphData, GraphEdge, PropertyValue, ScalarValue, TaggedValue } from './format.js';
import type { Graph } from './graph.js';
import type { ReadonlyGraph } from './readonly-graph.js';

export type NodeIds = (node: number) => string;

/** Ids for the nodes of graphs that come from one another. A node without one gets an unused `n1`, `n2`, … */
export function nodeIds(first: Graph): NodeIds {
  const ids = new Map(first.ids);
  const taken = new Set(ids.values());
  let number = 0;
  const idOf = (node: number): string => {
    let id = ids.get(node);
    if (id !== undefined) return id;
    do id = `n${++number}`;
    while (taken.has(id));
    ids.set(node, id);
    return id;
  };
  first.nodes.forEach((node) => idOf(node));
  return idOf;
}

/** The ids of a graph that was read. Each is made once, however often it is reported. */
export function idsInFile(graph: ReadonlyGraph, pace: (work: number) => void): NodeIds {
  let ids: (string | undefined)[] | undefined;
  return (node) => {
    pace(1);
    return ((ids ??= new Array<string | undefined>(graph.nodes.size))[node] ??= graph.ids.get(
      node,
    ) as string);
  };
}

export function writeGraph(graph: Graph, idOf: NodeIds = nodeIds(graph)): GraphData {
  const labels = new Map<number, string[]>();
  for (const [label, nodes] of graph.labels) for (const node of nodes) append(labels, node, label);
  const properties = new Map<number, [string, StoredValue][]>();
  for (const [key, values] of graph.properties)
    for (const [node, value] of values) append(properties, node, [key, value]);

  const nodes = [...graph.nodes].map((node) => ({
    id: idOf(node),
    labels: (labels.get(node) ?? []).sort(),
    properties: writeProperties(properties.get(node) ?? []),
  }));
  const edges = graph
    .allEdges()
    .sort((a, b) => a.from - b.from || a.to - b.to || (a.type < b.type ? -1 : 1))
    .flatMap((edge) =>
      graph.parallelEdges(edge).map((details): GraphEdge => {
        const written = { from: idOf(edge.from), type: edge.type, to: idOf(edge.to) };
        return details.size === 0 ? written : { ...written, properties: writeProperties([...details]) };
      }),
    );
  const names = [...graph.names]
    .filter(([name]) => parameterOf(name) === undefined && !isHidden(name))
    .map(([name, node]) => [name, node === null ? null : idOf(node)] as const);
  return { nodes, edges, names: Object.fromEntries(names) };
}

function writeProperties(
  entries: readonly (readonly [string, StoredValue])[],
): Record<string, PropertyValue> {
  return Object.fromEntries(
    entries.map(([key, value]) => [key, Array.isArray(value) ? value.map(writeScalar) : writeScalar(value)]),
  );
}

export function writeScalar(value: Scalar): ScalarValue {
  return typeof value === 'object' ? ({ [value.type]: value.text } as TaggedValue) : writeLiteral(value);
}

/** A plain JSON number is used only where any JSON reader keeps both its value and its type. */
export function writeLiteral(value: Literal): ScalarValue {
  if (typeof value === 'bigint')
    return Number.isSafeInteger(Number(value)) ? Number(value) : { integer: String(value) };
  if (typeof value !== 'number' || (Number.isFinite(value) && !Number.isInteger(value))) return value;
  return { float: literalText(value) };
}
