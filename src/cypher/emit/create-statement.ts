import type { Graph } from '../../graph/graph.js';
import type { NodeIds } from '../../graph/write.js';
import type { StoredValue } from '../../logic/values.js';
import { quoteName, valueText } from './syntax.js';

// Keywords are allowed as labels, types and keys, so a plain word needs no backticks.
export const word = (name: string): string => (/^[A-Za-z_]\w*$/.test(name) ? name : quoteName(name));

function mapText(entries: readonly (readonly [string, StoredValue | undefined])[]): string {
  const present = entries.flatMap(([key, value]) =>
    value === undefined ? [] : [`${word(key)}: ${valueText(value)}`],
  );
  return present.length === 0 ? '' : ` {${present.join(', ')}}`;
}

/** A statement that builds the graph, with a node or an edge on each line. Empty for the empty graph. */
export function createStatement(graph: Graph, idOf: NodeIds): string {
  const nodes = [...graph.nodes].map((node) => {
    const labels = [...graph.labels].flatMap(([label, members]) =>
      members.has(node) ? [`:${word(label)}`] : [],
    );
    const properties = [...graph.properties].map(([key, values]) => [key, values.get(node)] as const);
    return `(${word(idOf(node))}${labels.sort().join('')}${mapText(properties)})`;
  });
  const edges = graph
    .allEdges()
    .flatMap((edge) =>
      graph
        .parallelEdges(edge)
        .map(
          (properties) =>
            `(${word(idOf(edge.from))})-[:${word(edge.type)}${mapText([...properties])}]->(${word(idOf(edge.to))})`,
        ),
    );
  return nodes.length === 0 ? '' : `CREATE ${[...nodes, ...edges].join(',\n       ')};`;
}
