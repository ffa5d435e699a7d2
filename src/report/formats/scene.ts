/** The two graphs of a counterexample as one, small enough to draw, with what the run did to each part. */
import type { GraphData, GraphEdge, GraphNode } from '../../graph/format.js';
import { writeName, writeWord } from '../../language/words.js';
import { append } from '../../logic/collections.js';
import { valueText } from '../graph-text.js';
import { counted } from '../terminal.js';
import type { ReportedCounterexample } from '../types.js';
import { clipped } from './phrase.js';

export type Fate = 'kept' | 'new' | 'removed';
export type Side = 'before' | 'after';

/** A label or a property. */
export interface SceneRow {
  text: string;
  isLabel: boolean;
  change: Fate;
}

export interface SceneNode {
  id: string;
  /** Its id, and the names and parameters that denote it. */
  title: string;
  rows: SceneRow[];
  change: Fate | 'changed';
  fails: boolean;
}

export interface SceneEdge {
  /** Indices of nodes. */
  from: number;
  to: number;
  text: string;
  change: Fate;
}

export interface Scene {
  nodes: SceneNode[];
  edges: SceneEdge[];
  /** Says what is left out, if anything is. */
  omission?: string;
}

const MAX_NODES = 12;
const MAX_EDGES = 24;
const MAX_ROWS = 8;
const MAX_TEXT = 40;

export const SIDES: readonly Side[] = ['before', 'after'];

/** The first graph is drawn as it was. The second has the marks, and keeps what was removed as an outline. */
export function seenFrom<Part extends { change: string }>(side: Side, part: Part): Part | undefined {
  if (side === 'after') return part;
  return part.change === 'new' ? undefined : { ...part, change: 'kept', fails: false };
}

export const marksOf = ({ change, fails }: SceneNode): string[] => [
  ...(change === 'kept' ? [] : [change]),
  ...(fails ? ['fails'] : []),
];

export const marksText = (node: SceneNode): string => marksOf(node).join(', ').replace('fails', '✗ fails');

export const signed = ({ text, change }: SceneRow | SceneEdge): string =>
  ({ kept: '', new: '+ ', removed: '− ' })[change] + text;

/** Pairs off equal items, of which there may be several. */
function compared<Item>(
  before: readonly Item[],
  after: readonly Item[],
  keyOf: (item: Item) => string,
): { item: Item; change: Fate }[] {
  const unpaired = new Map<string, Item[]>();
  for (const item of after) append(unpaired, keyOf(item), item);
  const old = before.map((item) => {
    const isKept = unpaired.get(keyOf(item))?.pop() !== undefined;
    return { item, change: isKept ? ('kept' as const) : ('removed' as const) };
  });
  return [...old, ...[...unpaired.values()].flat().map((item) => ({ item, change: 'new' as const }))];
}

/** At most `most` of the items, those with a change before the others, in their own order. */
function changesFirst<Item extends { change: Fate }>(items: readonly Item[], most: number): Item[] {
  const chosen = new Set(
    items.toSorted((a, b) => Number(a.change === 'kept') - Number(b.change === 'kept')).slice(0, most),
  );
  return items.filter((item) => chosen.has(item));
}

const propertyTexts = (properties: GraphNode['properties'] = {}): string[] =>
  Object.entries(properties).map(([key, value]) => `${writeWord(key)}: ${valueText(value)}`);

const edgeLabel = ({ type, properties }: GraphEdge): string => {
  const texts = propertyTexts(properties).sort();
  return writeWord(type) + (texts.length === 0 ? '' : ` {${texts.join(', ')}}`);
};

function rowsOf(was: GraphNode, is: GraphNode): SceneRow[] {
  const labelTexts = ({ labels }: GraphNode): string[] => labels.map((label) => `:${writeWord(label)}`);
  const rows = [
    ...compared(labelTexts(was), labelTexts(is), String),
    ...compared(propertyTexts(was.properties), propertyTexts(is.properties), String),
  ].map(({ item, change }) => ({ text: clipped(item, MAX_TEXT), isLabel: item.startsWith(':'), change }));
  if (rows.length <= MAX_ROWS) return rows;
  const more = `… ${rows.length - MAX_ROWS + 1} more`;
  return [...changesFirst(rows, MAX_ROWS - 1), { text: more, isLabel: false, change: 'kept' }];
}

function titleOf(id: string, { before, params, create }: ReportedCounterexample): string {
  const denoting = (bound: object): string[] =>
    Object.entries(bound).flatMap(([name, value]) => (value === id ? [name] : []));
  // The parameters of a Cypher file are values.
  const parameters = create === undefined ? denoting(params).map((name) => `$${writeWord(name)}`) : [];
  return clipped([id, ...denoting(before.names).map(writeName), ...parameters].join(' = '), MAX_TEXT);
}

/** A failing node, then where the run changed something, then outwards along the edges. */
function mostTelling(
  all: readonly string[],
  failing: readonly string[],
  changed: readonly string[],
  edges: readonly GraphEdge[],
): Set<string> {
  const chosen = new Set([...failing.slice(0, MAX_NODES / 4), ...changed.slice(0, MAX_NODES / 2)]);
  const add = (id: string): unknown => chosen.size < MAX_NODES && chosen.add(id);
  for (const id of chosen)
    for (const { from, to } of edges) if (from === id || to === id) add(from === id ? to : from);
  all.forEach(add);
  return chosen;
}

export function sceneOf(example: ReportedCounterexample): Scene {
  const { before, after, failingNodes } = example;
  const byId = ({ nodes }: GraphData): Map<string, GraphNode> =>
    new Map(nodes.map((node) => [node.id, node]));
  const [old, current] = [before, after].map(byId);
  const failing = new Set(failingNodes);
  const nodes = [...new Map([...old, ...current])].map(([id, latest]) => {
    const rows = rowsOf(old.get(id) ?? latest, latest);
    const survived = rows.every(({ change }) => change === 'kept') ? 'kept' : 'changed';
    const change: SceneNode['change'] = !old.has(id) ? 'new' : current.has(id) ? survived : 'removed';
    return { id, rows, change };
  });
  const edges = compared(before.edges, after.edges, (edge) =>
    JSON.stringify([edge.from, edge.to, edgeLabel(edge)]),
  );
  const changed = new Set([
    ...nodes.flatMap(({ id, change }) => (change === 'kept' ? [] : [id])),
    ...edges.flatMap(({ item, change }) => (change === 'kept' ? [] : [item.from, item.to])),
  ]);
  const chosen = mostTelling(
    nodes.map(({ id }) => id),
    failingNodes,
    [...changed],
    edges.map(({ item }) => item),
  );
  const shownNodes = nodes.filter(({ id }) => chosen.has(id));
  const shownEdges = changesFirst(
    edges.filter(({ item }) => chosen.has(item.from) && chosen.has(item.to)),
    MAX_EDGES,
  );
  const indexOf = (wanted: string): number => shownNodes.findIndex(({ id }) => id === wanted);
  const isWhole = shownNodes.length === nodes.length && shownEdges.length === edges.length;
  return {
    nodes: shownNodes.map(({ id, rows, change }) => ({
      id,
      title: titleOf(id, example),
      rows,
      change,
      fails: failing.has(id),
    })),
    edges: shownEdges.map(({ item, change }) => ({
      from: indexOf(item.from),
      to: indexOf(item.to),
      text: clipped(edgeLabel(item), MAX_TEXT),
      change,
    })),
    omission: isWhole
      ? undefined
      : `This shows ${shownNodes.length} of ${counted(nodes.length, 'node')} and ${shownEdges.length} of ${counted(edges.length, 'edge')}; \`--format json\` has the whole graph.`,
  };
}
