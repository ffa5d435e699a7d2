import { getOrCreate, range } from '../logic/collections.js';
import type { StoredValue } from '../logic/values.js';
import { symbol } from '../logic/vocabulary.js';
import type { ReadonlyGraph, SingleEdges } from './readonly-graph.js';

/** Nodes are numbers. A number is never given to a second node, even after the first is deleted. */
export type Nodes = ReadonlySet<number>;
export type Properties = ReadonlyMap<string, StoredValue>;

export const NO_NODES: Nodes = new Set();
const NO_PROPERTIES: Properties = new Map();

/** The edges of one type, from either end. No node has an empty entry. */
export interface Adjacency {
  readonly forward: Map<number, Set<number>>;
  readonly backward: Map<number, Set<number>>;
}

export interface Edge {
  readonly from: number;
  readonly type: string;
  readonly to: number;
}

export function withValue(properties: Properties, key: string, value: StoredValue | undefined): Properties {
  const changed = new Map(properties);
  if (value === undefined) changed.delete(key);
  else changed.set(key, value);
  return changed;
}

const edgeKey = ({ from, type, to }: Edge): string => `${from} ${to} ${type}`;

function addTo<Key>(sets: Map<Key, Set<number>>, key: Key, node: number): void {
  getOrCreate(sets, key, () => new Set<number>()).add(node);
}

function removeFrom<Key>(sets: Map<Key, Set<number>>, key: Key, node: number): void {
  const set = sets.get(key);
  if (set?.delete(node) === true && set.size === 0) sets.delete(key);
}

/** A finite graph. A label, edge type or key has an entry only while something in the graph has it. */
export class Graph implements ReadonlyGraph {
  readonly nodes = new Set<number>();
  /** The id in a graph file, by node. Nodes that the verifier made have none. */
  readonly ids = new Map<number, string>();
  readonly labels = new Map<string, Set<number>>();
  readonly edges = new Map<string, Adjacency>();
  readonly properties = new Map<string, Map<number, StoredValue>>();
  /** A name whose node was deleted maps to null. */
  readonly names = new Map<string, number | null>();
  /** For a run of a Cypher file: the values of the parameters that constraints compare with. */
  parameters: ReadonlyMap<string, StoredValue | undefined> = NO_PROPERTIES;
  /** One entry for each parallel edge. A single edge without properties has none. */
  private readonly edgeProperties = new Map<string, readonly Properties[]>();
  private nextNode = 0;

  static withNodes(count: number): Graph {
    const graph = new Graph();
    while (graph.nodes.size < count) graph.addNode();
    return graph;
  }

  addNode(): number {
    this.nodes.add(this.nextNode);
    return this.nextNode++;
  }

  nodeWithId(id: string): number | undefined {
    for (const [node, written] of this.ids) if (written.normalize('NFC') === id) return node;
    return undefined;
  }

  edgesAt(node: number): Edge[] {
    return this.allEdges().filter(({ from, to }) => from === node || to === node);
  }

  /** Adds a node like the original, with a copy of each of these edges of it. */
  copyNode(original: number, edges: readonly Edge[]): void {
    const copy = this.addNode();
    const mapped = (node: number): number => (node === original ? copy : node);
    for (const [label, nodes] of this.labels) if (nodes.has(original)) this.addLabel(copy, label);
    for (const [key, values] of this.properties) this.setProperty(copy, key, values.get(original));
    for (const edge of edges)
      this.setParallelEdges(
        { ...edge, from: mapped(edge.from), to: mapped(edge.to) },
        this.parallelEdges(edge),
      );
  }

  deleteNodes(doomed: Nodes): void {
    if (doomed.size === 0) return;
    for (const edge of this.allEdges())
      if (doomed.has(edge.from) || doomed.has(edge.to)) this.removeEdge(edge);
    for (const node of doomed) {
      for (const label of this.labels.keys()) this.removeLabel(node, label);
      for (const key of this.properties.keys()) this.setProperty(node, key, undefined);
      this.nodes.delete(node);
    }
    for (const [name, node] of this.names) if (node !== null && doomed.has(node)) this.names.set(name, null);
  }

  addLabel(node: number, label: string): void {
    addTo(this.labels, label, node);
  }

  removeLabel(node: number, label: string): void {
    removeFrom(this.labels, label, node);
  }

  addEdge({ from, type, to }: Edge): void {
    const { forward, backward } = getOrCreate(this.edges, type, (): Adjacency => ({
      forward: new Map(),
      backward: new Map(),
    }));
    addTo(forward, from, to);
    addTo(backward, to, from);
  }

  removeEdge(edge: Edge): void {
    const adjacency = this.edges.get(edge.type);
    if (adjacency === undefined) return;
    removeFrom(adjacency.forward, edge.from, edge.to);
    removeFrom(adjacency.backward, edge.to, edge.from);
    if (adjacency.forward.size === 0) this.edges.delete(edge.type);
    this.edgeProperties.delete(edgeKey(edge));
  }

  hasEdge({ from, type, to }: Edge): boolean {
    return this.edges.get(type)?.forward.get(from)?.has(to) ?? false;
  }

  /** Adds an edge, even beside an earlier one. */
  addParallelEdge(edge: Edge, properties: Properties): void {
    this.setParallelEdges(edge, [...this.parallelEdges(edge), properties]);
  }

  /** Replaces all the edges of that type between the two nodes. */
  setParallelEdges(edge: Edge, all: readonly Properties[]): void {
    if (all.length === 0) return this.removeEdge(edge);
    if (all.length > 1 || all[0].size > 0) this.edgeProperties.set(edgeKey(edge), all);
    else if (this.edgeProperties.size > 0) this.edgeProperties.delete(edgeKey(edge));
    this.addEdge(edge);
  }

  parallelEdges(edge: Edge): readonly Properties[] {
    return this.hasEdge(edge) ? (this.edgeProperties.get(edgeKey(edge)) ?? [NO_PROPERTIES]) : [];
  }

  /** Parallel edges are listed once. */
  edgesOf(type: string): Edge[] {
    const edges: Edge[] = [];
    for (const [from, ends] of this.edges.get(type)?.forward ?? [])
      for (const to of ends) edges.push({ from, type, to });
    return edges;
  }

  forEachPair(type: string, backward: boolean, visit: (near: number, far: number) => void): void {
    for (const [near, ends] of this.edges.get(type)?.[backward ? 'backward' : 'forward'] ?? [])
      for (const far of ends) visit(near, far);
  }

  singleEdges(type: string): SingleEdges {
    const all = this.edgesOf(type).flatMap((edge) =>
      this.parallelEdges(edge).map((properties) => ({ edge, properties })),
    );
    return {
      places: range(all.length),
      at: (place) => all[place],
      neighboursBy: (places) => {
        const chosen = new Graph();
        for (const place of places) chosen.addEdge(all[place].edge);
        return chosen.edges.get(type);
      },
    };
  }

  allEdges(): Edge[] {
    return [...this.edges.keys()].flatMap((type) => this.edgesOf(type));
  }

  edgeKeys(): string[] {
    const keys = new Set<string>();
    for (const all of this.edgeProperties.values())
      for (const own of all) for (const key of own.keys()) keys.add(key);
    return [...keys];
  }

  propertiesAt(node: number): Pick<Properties, 'get'> {
    return { get: (key) => this.valueOf(node, key) };
  }

  valueOf(node: number, key: string): StoredValue | undefined {
    return this.properties.get(key)?.get(node);
  }

  setProperty(node: number, key: string, value: StoredValue | undefined): void {
    const values = getOrCreate(this.properties, key, () => new Map<number, StoredValue>());
    if (value === undefined) values.delete(node);
    else values.set(node, value);
    if (values.size === 0) this.properties.delete(key);
  }

  /** The labels, edge types and keys that occur. */
  symbols(): string[] {
    return [
      ...[...this.labels.keys()].map((name) => symbol('label', name)),
      ...[...this.edges.keys()].map((name) => symbol('edge', name)),
      ...[...this.properties.keys()].map((name) => symbol('key', name)),
    ];
  }

  clone(): Graph {
    const copy = new Graph();
    copy.nextNode = this.nextNode;
    copy.parameters = this.parameters;
    for (const node of this.nodes) copy.nodes.add(node);
    for (const [node, id] of this.ids) copy.ids.set(node, id);
    for (const [label, nodes] of this.labels) copy.labels.set(label, new Set(nodes));
    for (const edge of this.allEdges()) copy.addEdge(edge);
    for (const [key, values] of this.properties) copy.properties.set(key, new Map(values));
    for (const [name, node] of this.names) copy.names.set(name, node);
    for (const [key, parallel] of this.edgeProperties) copy.edgeProperties.set(key, parallel);
    return copy;
  }
}
