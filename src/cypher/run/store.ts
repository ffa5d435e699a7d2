/**
 * The property graph of a run. Every change goes through here, so that it can be rolled back. A change
 * with a writer goes into the trace; the labels and properties that an entity is created with have none.
 */
import type { Graph } from '../../graph/graph.js';
import { getOrCreate } from '../../logic/collections.js';
import type { Span } from '../../logic/script.js';
import { equalityKey, type Literal, type StoredValue } from '../../logic/values.js';
import { Constraints, type WrittenWord } from './constraints.js';
import { alive, type DataMap, type Datum, type Entity, Node, Relationship, storable } from './data.js';
import { abort, Fault, isAbort, unsupported } from './outcome.js';
import type { Origin, TraceEvent, Writer } from './trace.js';

/** With fewer nodes, a scan is as quick as an index. */
const MANY_NODES = 64;

type ValueIndex = Map<string | undefined, Set<Node>>;

const enter = (index: ValueIndex | undefined, node: Node, value: StoredValue): unknown =>
  index && getOrCreate(index, equalityKey(value), () => new Set<Node>()).add(node);

export class Store {
  readonly swallowed: { span?: Span; reason: string }[] = [];
  readonly constraints = new Constraints(() => [...this.nodes(), ...this.relationships()]);
  /** These rise with each change, and with each commit. */
  version = 0;
  commits = 0;
  /** The deleted ones too. */
  private readonly allNodes: Node[] = [];
  private readonly numbers = new Map<Node, number>();
  /** For the keys that were sought, each node under every value that it has had since. */
  private readonly indexes = new Map<string, ValueIndex>();
  private serials = 0;
  private undoSteps: (() => void)[] = [];
  /** The nodes that were deleted without DETACH since the last commit. */
  private readonly deletions = new Map<Node, Span>();
  private readonly newlyDeleted = new Set<Entity>();
  /** The words that the server is sure to know, since something has or had them. */
  private readonly stored = { key: new Set<string>(), label: new Set<string>() };
  /** What has been written in a batch in which constraints count. */
  private batch?: { writes: WrittenWord[]; wasRefused: boolean };
  private committedEvents = 0;
  private committedSerials: number;
  private isChanged = false;

  constructor(
    private graph: Graph,
    private readonly trace?: TraceEvent[],
  ) {
    const byNumber: Node[] = [];
    for (const number of graph.nodes) {
      byNumber[number] = new Node(this.serials++);
      this.allNodes.push(byNumber[number]);
      this.numbers.set(byNumber[number], number);
    }
    for (const [label, members] of graph.labels)
      for (const number of members) {
        byNumber[number].labels.add(label);
        this.stored.label.add(label);
      }
    for (const [key, values] of graph.properties)
      for (const [number, value] of values) this.put(byNumber[number], key, value);
    for (const edge of graph.allEdges()) {
      for (const properties of graph.parallelEdges(edge)) {
        const relationship = this.link(byNumber[edge.from], edge.type, byNumber[edge.to]);
        for (const [key, value] of properties) this.put(relationship, key, value);
      }
    }
    this.committedSerials = this.serials;
    trace?.push({ kind: 'start', entities: [...this.nodes(), ...this.relationships()].map(described) });
  }

  nodes(): Node[] {
    return this.allNodes.filter(({ deleted }) => !deleted);
  }

  get isLarge(): boolean {
    return this.allNodes.length >= MANY_NODES;
  }

  /** Those of `nodes()` that have the value, and perhaps more. */
  nodesThatMayHave(key: string, value: Literal): Node[] {
    const index = getOrCreate(this.indexes, key, () => {
      const made: ValueIndex = new Map();
      for (const node of this.allNodes)
        if (node.properties.has(key)) enter(made, node, node.properties.get(key) as StoredValue);
      return made;
    });
    const found = [...(index.get(equalityKey(value)) ?? [])];
    return found.filter(({ deleted }) => !deleted).sort((left, right) => left.serial - right.serial);
  }

  relationships(): Relationship[] {
    return this.allNodes.flatMap((node) => relationshipsOf(node).filter(({ from }) => from === node));
  }

  get hasNewlyDeleted(): boolean {
    return this.newlyDeleted.size > 0;
  }

  /** Deleted, but not yet for good. */
  isNewlyDeleted(entity: Entity): boolean {
    return entity.deleted && this.newlyDeleted.has(entity);
  }

  isNew({ serial }: Entity): boolean {
    return serial >= this.committedSerials;
  }

  hasStored(kind: 'key' | 'label', word: string): boolean {
    return this.stored[kind].has(word);
  }

  createNode(): Node {
    const node = new Node(this.serials++);
    this.allNodes.push(node);
    this.record(() => (node.deleted = true));
    return node;
  }

  createRelationship(from: Node, type: string, to: Node): Relationship {
    if (from.deleted || to.deleted) abort('a relationship is created at a deleted node');
    const relationship = this.link(from, type, to);
    this.record(() => (relationship.deleted = true), [relationship, type]);
    return relationship;
  }

  /** Tells the trace of an entity that has got all its first labels and properties. */
  noteCreated(entity: Entity, writer: Writer, origin: Origin): void {
    this.trace?.push({ kind: 'created', writer, origin, ...described(entity) });
  }

  setLabel(node: Node, label: string, isPresent: boolean, writer?: Writer): void {
    const { labels } = alive(node);
    if (writer) this.trace?.push({ kind: 'label', writer, node, label, isPresent });
    if (labels.has(label) === isPresent) return;
    const toggle = (): unknown => labels.delete(label) || labels.add(label);
    toggle();
    this.stored.label.add(label);
    this.record(toggle, [node, label]);
  }

  setProperty(entity: Entity, key: string, datum: Datum, writer?: Writer): void {
    const { properties } = alive(entity);
    const [old, value] = [properties.get(key), storable(datum)];
    if (writer) this.trace?.push({ kind: 'property', writer, entity, key, value: value ?? null });
    if (value === undefined) properties.delete(key);
    else this.put(entity, key, value);
    this.record(
      () => (old === undefined ? properties.delete(key) : this.put(entity, key, old)),
      [entity, key],
    );
  }

  setProperties(entity: Entity, entries: DataMap, writer?: Writer): void {
    for (const [key, datum] of [...entries]) this.setProperty(entity, key, datum, writer);
  }

  delete(entity: Entity, writer: Writer): void {
    if (entity.deleted) return;
    this.trace?.push({ kind: 'deleted', writer, entity });
    entity.deleted = true;
    this.newlyDeleted.add(entity);
    this.record(() => (entity.deleted = false));
  }

  /** Without `detach`, the node's relationships must be gone by the next commit. A second DELETE does nothing. */
  deleteNode(node: Node, detach: boolean, writer: Writer): void {
    if (node.deleted) return;
    if (!detach) this.deletions.set(node, writer.span);
    else for (const relationship of node.relationships) this.delete(relationship, writer);
    this.delete(node, writer);
  }

  /** The DELETE of a node that still has relationships. */
  unfinishedDeletion(): Span | undefined {
    return [...this.deletions].find(([node]) => relationshipsOf(node).length > 0)?.[1];
  }

  commit(): void {
    const unfinished = this.unfinishedDeletion();
    if (unfinished !== undefined) abort('a deleted node still has relationships', unfinished);
    const { batch } = this;
    if (batch !== undefined) this.constraints.checkCommit(batch.writes.splice(0), batch.wasRefused);
    this.deletions.clear();
    this.newlyDeleted.clear();
    this.undoSteps = [];
    this.commits++;
    this.committedSerials = this.serials;
    this.committedEvents = this.trace?.length ?? 0;
  }

  /** Runs the work in a transaction of its own. If that fails and `survives`, it is rolled back: undefined. */
  separately<Result>(work: () => Result, survives: boolean): Result | undefined {
    if (this.undoSteps.length > 0) unsupported('an inner transaction after a write that it cannot see');
    const traced = this.trace?.length ?? 0;
    const { batch } = this;
    if (survives && !this.constraints.isEmpty) this.batch = { writes: [], wasRefused: false };
    try {
      const result = work();
      this.commit();
      return result;
    } catch (error) {
      if (!survives || !isAbort(error)) throw error;
      if (error instanceof Fault) unsupported(`a batch in which ${error.message}`, error.span);
      this.swallowed.push({ span: error.span, reason: error.message });
      for (const undo of this.undoSteps.splice(0).reverse()) undo();
      // A procedure in the work may have committed on its own.
      this.trace?.push({ kind: 'failed', events: this.trace.splice(Math.max(traced, this.committedEvents)) });
      this.newlyDeleted.clear();
      this.deletions.clear();
      return undefined;
    } finally {
      this.batch = batch;
    }
  }

  /** The graph, while no deletion is unfinished. A graph that was given out is never changed. */
  snapshot(): Graph {
    if (!this.isChanged) return this.graph;
    const graph = this.graph.clone();
    for (const edge of graph.allEdges()) graph.removeEdge(edge);
    graph.labels.clear();
    graph.properties.clear();
    graph.deleteNodes(
      new Set([...this.numbers].filter(([node]) => node.deleted).map(([, number]) => number)),
    );
    const numberOf = (node: Node): number => {
      const number = this.numbers.get(node) ?? graph.addNode();
      this.numbers.set(node, number);
      return number;
    };
    for (const node of this.nodes()) {
      const number = numberOf(node);
      for (const label of node.labels) graph.addLabel(number, label);
      for (const [key, value] of node.properties) graph.setProperty(number, key, value);
    }
    for (const { from, type, to, properties } of this.relationships())
      graph.addParallelEdge({ from: numberOf(from), type, to: numberOf(to) }, new Map(properties));
    this.isChanged = false;
    return (this.graph = graph);
  }

  private link(from: Node, type: string, to: Node): Relationship {
    const relationship = new Relationship(this.serials++, from, type, to);
    from.relationships.push(relationship);
    if (to !== from) to.relationships.push(relationship);
    return relationship;
  }

  private put(entity: Entity, key: string, value: StoredValue): void {
    entity.properties.set(key, value);
    this.stored.key.add(key);
    if (entity instanceof Node) enter(this.indexes.get(key), entity, value);
  }

  private record(undo: () => void, write?: WrittenWord): void {
    if (this.batch !== undefined && write !== undefined) {
      this.batch.writes.push(write);
      this.batch.wasRefused ||= this.constraints.refuses(write);
    }
    this.version++;
    this.undoSteps.push(undo);
    this.isChanged = true;
  }
}

function described(entity: Entity): { entity: Entity; labels: string[]; properties: DataMap } {
  const labels = entity instanceof Node ? [...entity.labels] : [];
  return { entity, labels, properties: new Map(entity.properties) };
}

export function relationshipsOf(node: Node): Relationship[] {
  return node.relationships.filter(({ deleted }) => !deleted);
}
