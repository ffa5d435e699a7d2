/** A part of a database as a graph file: some nodes, chosen so that they hang together, and all edges among them. */
import type { Node, Relationship } from 'neo4j-driver';
import { quoteName } from '../cypher/emit/syntax.js';
import type { GraphData } from '../graph/format.js';
import { type Catalog, isToolLabel } from './catalog.js';
import type { RunQuery } from './session.js';
import { propertiesOf } from './values.js';

/** With `root`, an element id, the sample starts at that node and grows around it. */
export async function readSample(
  read: RunQuery,
  catalog: Catalog,
  size: number,
  onUnknown: (key: string) => void,
  root?: string,
): Promise<GraphData> {
  const labels = catalog.words
    .flatMap(({ kind, name }) => (kind === 'label' ? [catalog.naming.spell(kind, name)] : []))
    .sort();
  const hidden = labels.filter(isToolLabel);
  const graph: GraphData = { nodes: [], edges: [], names: {} };
  /** From element ids to the file's. */
  const ids = new Map<string, string>();

  const take = async (match: string, most: number, frontier: readonly string[] = []): Promise<string[]> => {
    const limit = Math.min(most, size - ids.size);
    const added: string[] = [];
    if (limit === 0) return added;
    const wanted = 'NOT elementId(node) IN $taken AND none(label IN labels(node) WHERE label IN $hidden)';
    const parameters = { frontier, hidden, taken: [...ids.keys()], limit: BigInt(limit) };
    await read(`${match} WITH DISTINCT node WHERE ${wanted} RETURN node LIMIT $limit`, parameters, (row) => {
      const { elementId, labels: own, properties } = row.node as Node;
      const id = `n${ids.size + 1}`;
      ids.set(elementId, id);
      added.push(elementId);
      graph.nodes.push({ id, labels: own.toSorted(), properties: propertiesOf(properties, onUnknown) });
    });
    return added;
  };

  const from = 'UNWIND $frontier AS id MATCH (start) WHERE elementId(start) = id';
  let frontier = root === undefined ? [] : await take(`${from} WITH start AS node`, 1, [root]);
  for (const label of root === undefined ? labels : [])
    if (ids.size < size / 2) frontier.push(...(await take(`MATCH (node:${quoteName(label)})`, 1)));
  // Each new start takes more nodes, so that many small components need few queries.
  for (let starts = 1; ids.size < size; starts *= 2) {
    while (frontier.length > 0) frontier = await take(`${from} MATCH (start)--(node)`, size, frontier);
    frontier = await take('MATCH (node)', starts);
    if (frontier.length === 0) break;
  }

  const among = `${from} MATCH (start)-[edge]->(end) WHERE elementId(end) IN $frontier RETURN edge`;
  await read(among, { frontier: [...ids.keys()] }, (row) => {
    const { startNodeElementId, endNodeElementId, type, properties } = row.edge as Relationship;
    const edge = { from: ids.get(startNodeElementId) ?? '', type, to: ids.get(endNodeElementId) ?? '' };
    graph.edges.push(
      Object.keys(properties).length === 0
        ? edge
        : { ...edge, properties: propertiesOf(properties, onUnknown) },
    );
  });
  return graph;
}
