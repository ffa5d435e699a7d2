/** Draws graphs in Cypher's notation, a node or an edge on each line. */
import { mapEntries } from '../cypher/run/arguments.js';
import type { ArgumentValue, GraphData, GraphEdge, GraphNode } from '../graph/format.js';
import { writeWord } from '../language/words.js';
import { counted, padded, printable, widthOf } from './terminal.js';

const MAX_ROWS = 40;
const MAX_WIDTH = 120;

export function valueText(value: ArgumentValue): string {
  if (Array.isArray(value)) return `[${value.map(valueText).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const entries = mapEntries(value);
  if (entries !== undefined) return mapText(entries);
  const [[type, text]] = Object.entries(value as Record<string, string>);
  return type === 'integer' || type === 'float' ? text : `${type}(${JSON.stringify(text)})`;
}

const mapText = (entries: readonly (readonly [string, ArgumentValue])[]): string =>
  `{${entries.map(([key, value]) => `${writeWord(key)}: ${valueText(value)}`).join(', ')}}`;

const propertiesText = (properties: GraphNode['properties'] = {}): string =>
  Object.keys(properties).length === 0 ? '' : ` ${mapText(Object.entries(properties))}`;

export function nodeText({ id, labels, properties }: GraphNode): string {
  const labelText = labels.map((label) => `:${writeWord(label)}`).join('');
  return printable(`(${id}${labelText}${propertiesText(properties)})`);
}

export const edgeText = ({ from, type, to, properties }: GraphEdge): string =>
  printable(`(${from})-[:${writeWord(type)}${propertiesText(properties)}]->(${to})`);

/** The lines of a graph by what they show: a node's id, or an edge's text and its place among its equals. */
function rowsOf({ nodes, edges }: GraphData): { nodes: Map<string, string>; edges: Map<string, string> } {
  const texts = edges.map(edgeText);
  return {
    nodes: new Map(nodes.map((node) => [node.id, nodeText(node)])),
    edges: new Map(
      texts.map((text, index) => [
        `${text} ${index - texts.indexOf(text, Math.max(index - MAX_ROWS, 0))}`,
        text,
      ]),
    ),
  };
}

/** Of a large graph, some failing nodes with their edges and neighbours, or else its first nodes. */
function excerptLines(graph: GraphData, failingNodes: readonly string[]): string[] {
  const failing = new Set(failingNodes.slice(0, MAX_ROWS / 8));
  const edges = graph.edges
    .filter(({ from, to }) => failing.has(from) || failing.has(to))
    .slice(0, MAX_ROWS / 5);
  const near = new Set([...failing, ...edges.flatMap(({ from, to }) => [from, to])]);
  const nodes =
    near.size > 0 ? graph.nodes.filter(({ id }) => near.has(id)) : graph.nodes.slice(0, MAX_ROWS / 2);
  const size = `${counted(graph.nodes.length, 'node')} and ${counted(graph.edges.length, 'edge')}`;
  return [
    ...allLines({ ...graph, nodes, edges }, failingNodes),
    `    … ${size} in all; \`--format json\` has the whole graph`,
  ];
}

const FAILS = '<- fails';

const sizeOf = ({ nodes, edges }: GraphData): number => nodes.length + edges.length;

export function graphLines(graph: GraphData, failingNodes: readonly string[] = []): string[] {
  if (graph.nodes.length === 0) return ['    (no nodes)'];
  return (sizeOf(graph) > MAX_ROWS ? excerptLines : allLines)(graph, failingNodes);
}

function allLines(graph: GraphData, failingNodes: readonly string[]): string[] {
  const { nodes, edges } = rowsOf(graph);
  const failing = new Set(failingNodes);
  const lines = [...nodes]
    .map(([id, text]) => (failing.has(id) ? `${text}   ${FAILS}` : text))
    .concat([...edges.values()]);
  return lines.map((line) => `    ${line}`);
}

/** Side by side, with each node and edge on one line, or one above the other where that is too wide or too long. */
export function changeLines(
  heading: string,
  before: GraphData,
  after: GraphData,
  failingNodes: readonly string[],
): string[] {
  const stacked = (): string[] => [
    `  ${heading}`,
    ...graphLines(before),
    '  after',
    ...graphLines(after, failingNodes),
  ];
  if (sizeOf(before) > MAX_ROWS || sizeOf(after) > MAX_ROWS) return stacked();
  const [left, right] = [before, after].map(rowsOf);
  const rows = (['nodes', 'edges'] as const).flatMap((part) =>
    [...new Set([...left[part].keys(), ...right[part].keys()])].map((key) => {
      const [was, is] = [left[part].get(key), right[part].get(key)];
      const change = was === undefined ? 'new' : is === undefined ? 'removed' : was === is ? '' : 'changed';
      const notes = [change, part === 'nodes' && failingNodes.includes(key) ? FAILS : ''];
      return [`    ${was ?? ''}`, `  ${is ?? ''}`, notes.filter((note) => note !== '').join('  ')];
    }),
  );
  const table = [[`  ${printable(heading)}`, 'after', ''], ...rows];
  const widths = [0, 1].map(
    (column) => table.reduce((most, row) => Math.max(most, widthOf(row[column])), 0) + 3,
  );
  if (rows.length > MAX_ROWS || widths[0] + widths[1] > MAX_WIDTH || before.nodes.length === 0)
    return stacked();
  return table.map(([was, is, notes]) => padded(was, widths[0]) + padded(is, widths[1]) + notes);
}
