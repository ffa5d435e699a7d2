/** Lays out a finished type graph as a finite graph. */
import { Graph } from '../../graph/graph.js';
import { append } from '../../logic/collections.js';
import type { Concept, Role } from '../../logic/terms.js';
import { isDemanding, type PairEdges } from './oracle.js';
import { isNamed, PairTable, sameEdges } from './pairs.js';
import type { NodeType, TypeGraph, TypeLink } from './type-graph.js';
import type { TypeAtom, Variables } from './variables.js';

/** Why a node is there: some node has to be in the concept, or the parent has to reach one by the role. */
export type NodeReason<Parent = number> = {
  readonly concept: Concept;
  readonly via?: { readonly parent: Parent; readonly role: Role };
};

export interface Model {
  readonly graph: Graph;
  /** For every node without a name. Following parents ends at a named node or at an origin without one. */
  readonly origins: ReadonlyMap<number, NodeReason>;
}

/** A node whose own demands are still open takes only this many links, so that its type needs boundedly many copies. */
const MAX_EARLY_LINKS = 8;

export function layOut(variables: Variables, types: TypeGraph, settled: PairTable<NodeType>): Model {
  const layout = new Layout();
  for (const type of types.needed()) layout.addNode(type);
  layout.meetDemands();
  layout.addSettledEdges(settled);

  const graph = Graph.withNodes(layout.typeOf.length);
  const edgeTypes = [...variables.edges.keys()];
  layout.typeOf.forEach((type, node) => {
    describe(graph, node, type, variables);
    for (const [to, codes] of layout.edges.from(node)) {
      for (const code of codes)
        if (code % 2 === 0) graph.addEdge({ from: node, type: edgeTypes[code / 2], to });
    }
  });

  const origins = new Map<number, NodeReason>();
  for (const [type, { concept, via }] of originsOf(types)) {
    const origin = { concept, via: via && { role: via.role, parent: layout.nodesOf(via.parent)[0] } };
    for (const node of layout.nodesOf(type)) origins.set(node, origin);
  }
  return { graph, origins };
}

/** Two nodes share one set of edges, so a type is copied where links between two nodes would disagree. */
class Layout {
  readonly typeOf: NodeType[] = [];
  readonly edges = new PairTable<number>();
  private readonly copies = new Map<NodeType, number[]>();

  nodesOf(type: NodeType): readonly number[] {
    return this.copies.get(type) ?? [];
  }

  addNode(type: NodeType): number {
    const node = this.typeOf.push(type) - 1;
    append(this.copies, type, node);
    return node;
  }

  meetDemands(): void {
    for (let node = 0; node < this.typeOf.length; node++) {
      if (isNamed(this.typeOf[node])) continue;
      for (const { to, edges } of this.typeOf[node].links.values()) {
        if (edges === undefined || isNamed(to)) continue;
        const successor =
          this.nodesOf(to).find((other) => this.canJoin(node, other, edges)) ?? this.addNode(to);
        this.edges.set(node, successor, edges);
      }
    }
  }

  addSettledEdges(settled: PairTable<NodeType>): void {
    this.typeOf.forEach((type, node) => {
      for (const [otherType, edges] of settled.from(type)) {
        for (const other of edges.length === 0 ? [] : this.nodesOf(otherType)) {
          if (other !== node && !this.edges.from(node).has(other)) this.edges.set(node, other, edges);
        }
      }
    });
  }

  private canJoin(node: number, other: number, edges: PairEdges): boolean {
    const present = this.edges.from(node).get(other);
    if (present !== undefined) return sameEdges(present, edges);
    return other < node || (other > node && this.edges.from(other).size < MAX_EARLY_LINKS);
  }
}

function describe(graph: Graph, node: number, type: NodeType, variables: Variables): void {
  const has = (atom: TypeAtom): boolean => type.literals[atom.index] === atom.x;
  for (const name of type.names) graph.names.set(name, node);
  for (const [label, atom] of variables.labels) if (has(atom)) graph.addLabel(node, label);
  for (const { name, self } of variables.edges.values())
    if (has(self)) graph.addEdge({ from: node, type: name, to: node });
  for (const [key, { atoms, values }] of variables.properties) {
    graph.setProperty(node, key, values.get(atoms.map((atom) => (has(atom) ? '1' : '0')).join('')));
  }
}

function originsOf(types: TypeGraph): Map<NodeType, NodeReason<NodeType>> {
  const origins = new Map<NodeType, NodeReason<NodeType>>();
  const visited = new Set([...types.needed()].filter(isNamed));
  const visit = (type: NodeType, origin: NodeReason<NodeType>): void => {
    if (!visited.has(type)) origins.set(type, origin);
    visited.add(type);
  };
  for (const [{ concept }, type] of types.witnesses) visit(type, { concept });
  for (const parent of visited) {
    for (const link of parent.links.values()) {
      const { role, target } = link.demand.concept;
      const { next } = link.transition;
      // Only the paths from roots are followed to their end, as following all would be quadratic.
      if (next === undefined || origins.get(parent)?.via === undefined)
        visit(endOf(link), { concept: target, via: { parent, role } });
      if (next !== undefined)
        visit(link.to, { concept: next.concept, via: { parent, role: link.transition.role } });
    }
  }
  return origins;
}

function endOf(first: TypeLink): NodeType {
  for (let link = first; ;) {
    const { next } = link.transition;
    const onward = isDemanding(next) ? link.to.links.get(next) : undefined;
    if (onward === undefined) return link.to;
    link = onward;
  }
}
