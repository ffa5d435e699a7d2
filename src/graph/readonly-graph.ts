/** What can be asked of a graph without changing it. Both `Graph` and `PackedGraph` answer, in the same order. */
import type { StoredValue } from '../logic/values.js';
import type { Edge, Nodes, Properties } from './graph.js';

/** The part of a map that can be worked out on demand. */
export interface Lookup<Key, Value> {
  get(key: Key): Value | undefined;
  keys(): Iterable<Key>;
}

/** By node, those at the other ends of its edges. A node without any has no entry. */
export interface FarEnds {
  get(node: number): Nodes | undefined;
  /** Where it is known without counting. */
  readonly size?: number;
}

/** Some edges of one type, from either end. */
export interface Neighbours {
  readonly forward: FarEnds;
  readonly backward: FarEnds;
}

export interface SingleEdge {
  readonly edge: Edge;
  readonly properties: Pick<Properties, 'get'>;
}

/** The edges of one type, with a place for each of those that are parallel. */
export interface SingleEdges {
  readonly places: Iterable<number>;
  at(place: number): SingleEdge;
  /** By the edges at these places alone. */
  neighboursBy(places: Nodes): Neighbours | undefined;
}

export interface ReadonlyGraph {
  readonly nodes: Nodes;
  readonly ids: Pick<Lookup<number, string>, 'get'>;
  readonly labels: Lookup<string, Nodes>;
  readonly edges: Lookup<string, Neighbours>;
  /** By key, the nodes that have it. */
  readonly properties: Lookup<string, { keys(): Iterable<number> }>;
  readonly names: ReadonlyMap<string, number | null>;
  readonly parameters: ReadonlyMap<string, StoredValue | undefined>;
  /** The id must be in NFC. */
  nodeWithId(id: string): number | undefined;
  valueOf(node: number, key: string): StoredValue | undefined;
  propertiesAt(node: number): Pick<Properties, 'get'>;
  /** The pairs of one `near` end come in the order of its neighbours. That of parallel edges may come again. */
  forEachPair(type: string, backward: boolean, visit: (near: number, far: number) => void): void;
  singleEdges(type: string): SingleEdges;
  edgeKeys(): string[];
}
