/**
 * Reads a graph file in one pass over its bytes, without an object for each node or edge. It accepts only what
 * the plain reader accepts, and words no errors: what it declines is left to that reader.
 */
import { IntList, NOT_FOUND } from '../int-list.js';
import { nfc } from '../scalars.js';
import { PackedGraph } from './graph.js';
import { checkedName, Occurrences } from './occurrences.js';
import { PropertyTable } from './property-table.js';
import { decline, Declined, FieldNames, OPEN_LIST, OPEN_OBJECT, Scanner } from './scanner.js';
import { NULL, readValue } from './values.js';
import { WordTable } from './word-table.js';

const GRAPH_FIELDS = new FieldNames(['nodes'], ['edges', 'names', 'version', '$schema']);
const NODE_FIELDS = new FieldNames(['id'], ['labels', 'properties']);
const EDGE_FIELDS = new FieldNames(['from', 'type', 'to'], ['properties']);
const DIGIT_ONE = 0x31;

/** Reads the value of a field of the list's item with that number. */
type FieldReader<Name> = (field: Name, item: number) => void;

/** The bytes must be valid UTF-8, and the graph keeps them. `pace` is told of the work, then and later, and may throw. */
export function readPackedGraph(bytes: Uint8Array, pace: (work: number) => void): PackedGraph | undefined {
  try {
    return new PackedReader(new Scanner(bytes, pace), pace).read();
  } catch (error) {
    if (error instanceof Declined) return undefined;
    throw error;
  }
}

class PackedReader {
  private readonly ids: WordTable;
  /** By node, the number of its id. An edge may come before the nodes that it joins. */
  private readonly nodeIds = new IntList();
  /** By node, where its id is written. */
  private readonly idStarts = new IntList();
  private readonly labels: Occurrences;
  private readonly nodeProperties: PropertyTable;
  private readonly fromIds = new IntList();
  private readonly types: Occurrences;
  private readonly toIds = new IntList();
  private readonly edgeProperties: PropertyTable;
  /** An object, as the plain reader takes the names in the order of its keys. */
  private readonly idsOfNames = Object.create(null) as Record<string, number | null>;

  constructor(
    private readonly scanner: Scanner,
    private readonly pace: (work: number) => void,
  ) {
    this.ids = new WordTable(scanner);
    this.labels = new Occurrences(scanner);
    this.types = new Occurrences(scanner);
    this.nodeProperties = new PropertyTable(scanner, pace);
    this.edgeProperties = new PropertyTable(scanner, pace);
  }

  read(): PackedGraph {
    const { scanner } = this;
    this.readObject(GRAPH_FIELDS, (field) => {
      if (field === 'nodes') this.readList(NODE_FIELDS, this.readNodeField);
      else if (field === 'edges') this.readList(EDGE_FIELDS, this.readEdgeField);
      else if (field === 'names') this.readNames();
      else if (field === '$schema') scanner.string();
      else if (scanner.peek() !== DIGIT_ONE || Number(readValue(scanner)) !== 1) decline();
    });
    scanner.expectEnd();
    return this.finish();
  }

  private readList<Name extends string>(fields: FieldNames<Name>, readField: FieldReader<Name>): void {
    const { scanner } = this;
    for (let more = scanner.enter(OPEN_LIST), item = 0; more; more = scanner.goesOn(OPEN_LIST))
      this.readObject(fields, readField, item++);
  }

  private readObject<Name extends string>(
    fields: FieldNames<Name>,
    readField: FieldReader<Name>,
    item = 0,
  ): void {
    const { scanner } = this;
    let seen = 0;
    for (let more = scanner.enter(OPEN_OBJECT); more; more = scanner.goesOn(OPEN_OBJECT)) {
      const place = scanner.field(fields);
      if ((seen & (1 << place)) !== 0) decline();
      seen |= 1 << place;
      readField(fields.names[place], item);
    }
    if ((seen & fields.requiredBits) !== fields.requiredBits) decline();
  }

  private readonly readNodeField = (field: 'id' | 'labels' | 'properties', node: number): void => {
    const { scanner, labels } = this;
    if (field === 'id') {
      this.ids.readInto(this.nodeIds);
      this.idStarts.push(scanner.start);
    } else if (field === 'properties') this.nodeProperties.read(node);
    else
      for (let more = scanner.enter(OPEN_LIST); more; more = scanner.goesOn(OPEN_LIST))
        labels.add(node, labels.readWord());
  };

  private readonly readEdgeField = (field: 'from' | 'type' | 'to' | 'properties', edge: number): void => {
    if (field === 'from') this.ids.readInto(this.fromIds);
    else if (field === 'to') this.ids.readInto(this.toIds);
    else if (field === 'type') this.types.add(edge, this.types.readWord());
    else this.edgeProperties.read(edge);
  };

  private readNames(): void {
    const { scanner, idsOfNames } = this;
    for (let more = scanner.enter(OPEN_OBJECT); more; more = scanner.goesOn(OPEN_OBJECT)) {
      const name = nfc(checkedName(scanner.text()));
      if (name in idsOfNames) decline();
      scanner.colon();
      idsOfNames[name] = scanner.accept(NULL) ? null : this.ids.read();
    }
  }

  /** Each id must have exactly one node. */
  private nodesOfIds(): Int32Array {
    const { ids, nodeIds } = this;
    const nodes = new Int32Array(ids.count).fill(NOT_FOUND);
    for (let node = 0; node < nodeIds.length; node++) nodes[nodeIds.items[node]] = node;
    return ids.count !== nodeIds.length || nodes.includes(NOT_FOUND) ? decline() : nodes;
  }

  private finish(): PackedGraph {
    const { scanner, ids, idStarts, labels, nodeProperties, types, edgeProperties } = this;
    ids.flush();
    const nodesOfIds = this.nodesOfIds();
    const [from, to] = [this.fromIds.filled, this.toIds.filled];
    for (let edge = 0; edge < from.length; edge++) {
      from[edge] = nodesOfIds[from[edge]];
      to[edge] = nodesOfIds[to[edge]];
    }
    const names = new Map(
      Object.entries(this.idsOfNames).map(([name, id]) => [name, id === null ? null : nodesOfIds[id]]),
    );
    const idOf = (node: number): string => scanner.textAt(idStarts.items[node]);
    const nodeWithId = (text: string): number | undefined => {
      const id = ids.numberOf(text);
      return id === NOT_FOUND ? undefined : nodesOfIds[id];
    };
    const ofNodes = { nodeCount: idStarts.length, idOf, nodeWithId, labels, nodeProperties, names };
    return new PackedGraph({ ...ofNodes, from, types, to, edgeProperties }, this.pace);
  }
}
