/** Writes a graph into a server. Its words and plain values travel as parameters. */
import type { Naming } from '../cypher/emit/query.js';
import { valueText } from '../cypher/emit/syntax.js';
import type { Graph } from '../graph/graph.js';
import type { StoredValue } from '../logic/values.js';
import { rowsOf, type RunQuery } from './session.js';

const LOAD = `
CALL () {
  UNWIND $nodes AS data CREATE (node) SET node = data.properties
  FOREACH (label IN data.labels | SET node:$(label))
  RETURN collect(node) AS nodes
}
CALL (nodes) {
  UNWIND $edges AS data WITH data, nodes[data.from] AS start, nodes[data.to] AS end
  CREATE (start)-[edge:$(data.type)]->(end) SET edge = data.properties
}
RETURN [node IN nodes | elementId(node)] AS ids`;

/** Gives the driver's form of any of these values. The server itself reads the times and points among them. */
export async function valueWriter(
  run: RunQuery,
  values: readonly StoredValue[],
): Promise<(value: StoredValue) => unknown> {
  const texts = [
    ...new Set(
      values
        .flat()
        .filter((item) => typeof item === 'object')
        .map(valueText),
    ),
  ];
  const [{ read }] =
    texts.length === 0
      ? [{ read: [] }]
      : await rowsOf<{ read: unknown[] }>(run, `RETURN [${texts.join(', ')}] AS read`);
  const byText = new Map(texts.map((text, index) => [text, read[index]]));
  const written = (value: StoredValue): unknown =>
    Array.isArray(value)
      ? value.map(written)
      : typeof value === 'object'
        ? byText.get(valueText(value))
        : value;
  return written;
}

/** Returns the element id of each node. */
export async function loadGraph(
  run: RunQuery,
  graph: Graph,
  { spell, scope }: Naming,
  isReversed = false,
): Promise<Map<number, string>> {
  const order = isReversed ? [...graph.nodes].reverse() : [...graph.nodes];
  const indexOf = new Map(order.map((node, index) => [node, index]));
  const all = [
    ...graph.properties.values(),
    ...graph.allEdges().flatMap((edge) => graph.parallelEdges(edge)),
  ];
  const written = await valueWriter(
    run,
    all.flatMap((values) => [...values.values()]),
  );
  const plain = (entries: readonly (readonly [string, StoredValue | undefined])[]): object =>
    Object.fromEntries(
      entries.flatMap(([key, value]) => (value === undefined ? [] : [[spell('key', key), written(value)]])),
    );
  const nodes = order.map((node) => ({
    labels: [...graph.labels]
      .flatMap(([label, members]) => (members.has(node) ? [spell('label', label)] : []))
      .concat(scope ?? []),
    properties: plain([...graph.properties].map(([key, values]) => [key, values.get(node)])),
  }));
  const edges = graph.allEdges().flatMap((edge) =>
    graph.parallelEdges(edge).map((properties) => ({
      from: BigInt(indexOf.get(edge.from) ?? 0),
      to: BigInt(indexOf.get(edge.to) ?? 0),
      type: spell('edge', edge.type),
      properties: plain([...properties]),
    })),
  );
  const [{ ids }] = await rowsOf<{ ids: string[] }>(run, LOAD, {
    nodes,
    edges: isReversed ? edges.reverse() : edges,
  });
  return new Map([...graph.nodes].map((node) => [node, ids[indexOf.get(node) ?? 0]]));
}

/** The element id of the node of each name and parameter of a loaded graph. */
export function elementIdsOfNames(
  graph: Graph,
  elementIds: ReadonlyMap<number, string>,
): Map<string, string> {
  return new Map(
    [...graph.names].flatMap(([name, node]) =>
      node === null ? [] : [[name, elementIds.get(node) ?? ''] as const],
    ),
  );
}
