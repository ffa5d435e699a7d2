import type { StoredValue } from '../../logic/values.js';
import type { Nodes, Properties } from '../graph.js';
import { arrayOf, setOf } from '../sets.js';
import type { ReadonlyGraph, Neighbours, SingleEdges } from '../readonly-graph.js';
import { numbersBelow } from './buckets.js';
import { Links, LinksOfType } from './links.js';
import type { Occurrences } from './occurrences.js';
import type { PropertyTable } from './property-table.js';

/** Nodes and edges are numbered in the order of the file. */
export interface GraphColumns {
  readonly nodeCount: number;
  readonly idOf: (node: number) => string;
  readonly nodeWithId: (id: string) => number | undefined;
  readonly labels: Occurrences;
  readonly nodeProperties: PropertyTable;
  readonly from: Int32Array;
  /** Each edge has one occurrence, with its own number. */
  readonly types: Occurrences;
  readonly to: Int32Array;
  readonly edgeProperties: PropertyTable;
  readonly names: ReadonlyMap<string, number | null>;
}

/** The graph of a file, in typed arrays beside its bytes. It cannot change, and makes each index when that is first needed. */
export class PackedGraph implements ReadonlyGraph {
  readonly nodes: Nodes;
  readonly ids: ReadonlyGraph['ids'];
  readonly labels: ReadonlyGraph['labels'];
  readonly edges: ReadonlyGraph['edges'];
  readonly properties: ReadonlyGraph['properties'];
  readonly names: ReadonlyGraph['names'];
  readonly parameters = new Map<string, StoredValue>();

  constructor(
    private readonly columns: GraphColumns,
    private readonly pace: (work: number) => void,
  ) {
    const { nodeCount, idOf, labels, types, nodeProperties, names } = columns;
    const { keys } = nodeProperties;
    this.nodes = setOf(numbersBelow(nodeCount));
    this.ids = { get: (node) => (this.nodes.has(node) ? idOf(node) : undefined) };
    this.labels = labels.lookup((label) => setOf(labels.ownersOf(label)));
    this.edges = types.lookup(this.indexed(types.byWord.items));
    this.properties = keys.lookup((key) => ({ keys: () => keys.ownersOf(key) }));
    this.names = names;
  }

  nodeWithId(id: string): number | undefined {
    return this.columns.nodeWithId(id);
  }

  valueOf(node: number, key: string): StoredValue | undefined {
    return this.columns.nodeProperties.valueOf(node, key);
  }

  propertiesAt(node: number): Pick<Properties, 'get'> {
    return { get: (key) => this.valueOf(node, key) };
  }

  forEachPair(type: string, backward: boolean, visit: (near: number, far: number) => void): void {
    const { types } = this.columns;
    const [near, far] = this.ends(backward);
    const edges = types.ownersOf(types.numberOf(type));
    for (let at = 0; at < edges.length; at++) visit(near[edges[at]], far[edges[at]]);
  }

  singleEdges(type: string): SingleEdges {
    const { from, types, to, edgeProperties } = this.columns;
    const word = types.numberOf(type);
    return {
      places: types.ownersOf(word),
      at: (place) => {
        this.pace(1);
        return {
          edge: { from: from[place], type, to: to[place] },
          properties: { get: (key) => edgeProperties.valueOf(place, key) },
        };
      },
      neighboursBy: (places) => (word === undefined ? undefined : this.indexed(arrayOf(places))(word)),
    };
  }

  edgeKeys(): string[] {
    return this.columns.edgeProperties.keys.namesInUse();
  }

  /** The edges must be in the order of their types. */
  private indexed(edges: Int32Array): (type: number) => Neighbours {
    const { nodeCount, types } = this.columns;
    const [outgoing, incoming] = [false, true].map((backward) => {
      const [near, far] = this.ends(backward);
      return new Links(nodeCount, (visit) => {
        this.pace(nodeCount + edges.length);
        for (let at = 0; at < edges.length; at++)
          visit(near[edges[at]], types.words.items[edges[at]], far[edges[at]]);
      });
    });
    return (type) => ({
      forward: new LinksOfType(outgoing, type),
      backward: new LinksOfType(incoming, type),
    });
  }

  private ends(backward: boolean): [near: Int32Array, far: Int32Array] {
    const { from, to } = this.columns;
    return backward ? [to, from] : [from, to];
  }
}
