/**
 * What is left once every demand has a link. A named node cannot be copied, so all links between it and one
 * type must agree on their edges; and some restrictions bind two nodes that no link joins.
 */
import { append, getOrCreate } from '../../logic/collections.js';
import { negate } from '../sat/literal.js';
import type { Cube, Oracle, PairEdges } from './oracle.js';
import type { NodeType, TypeLink } from './type-graph.js';

export const flipped = (edges: PairEdges): PairEdges => edges.map((code) => code ^ 1).sort((a, b) => a - b);
export const sameEdges = (a: PairEdges, b: PairEdges): boolean =>
  a.length === b.length && a.every((code, index) => code === b[index]);
export const isNamed = (type: NodeType): boolean => type.names.length > 0;

/** Edges by pair of ends, readable from either end. */
export class PairTable<End> {
  private readonly rows = new Map<End, Map<End, PairEdges>>();

  from(end: End): ReadonlyMap<End, PairEdges> {
    return this.rows.get(end) ?? new Map();
  }

  set(from: End, to: End, edges: PairEdges): void {
    getOrCreate(this.rows, to, () => new Map<End, PairEdges>()).set(from, flipped(edges));
    getOrCreate(this.rows, from, () => new Map<End, PairEdges>()).set(to, edges);
  }
}

export type PairOutcome =
  /** The edges between any two nodes of these types that no link between unnamed nodes joins. */
  | { readonly kind: 'settled'; readonly edges: PairTable<NodeType> }
  /** The links to this named node want edges that exclude each other. */
  | { readonly kind: 'contested'; readonly name: string }
  | Conflict;

/** The cube has literals about x that hold of the first type, and literals about y that hold of the second. */
export interface Conflict {
  /** No graph has such an x and y; or with `unique`, only as one node. */
  readonly kind: 'incompatible' | 'unique';
  readonly first: NodeType;
  readonly second: NodeType;
  readonly cube: Cube;
}

export function settlePairs(oracle: Oracle, types: ReadonlySet<NodeType>): PairOutcome {
  const edges = new PairTable<NodeType>();
  return (
    mergeNamedLinks(oracle, types, edges) ??
    checkLoosePairs(oracle, [...types], edges) ?? { kind: 'settled', edges }
  );
}

function mergeNamedLinks(
  oracle: Oracle,
  types: ReadonlySet<NodeType>,
  table: PairTable<NodeType>,
): PairOutcome | undefined {
  for (const named of [...types].filter(isNamed)) {
    const linksByOther = new Map<NodeType, TypeLink[]>();
    for (const link of named.links.values()) append(linksByOther, link.to, link);
    for (const link of named.incoming) if (types.has(link.from)) append(linksByOther, link.from, link);
    for (const [other, links] of linksByOther) {
      if (other === named || table.from(named).has(other)) continue;
      const wanted = links.map(({ from, edges = [] }) => (from === named ? edges : flipped(edges)));
      if (wanted.every((edges) => sameEdges(edges, wanted[0]))) {
        table.set(named, other, wanted[0]);
        continue;
      }
      const steps = links.map(
        ({ from, transition }) => transition.step[from === named ? 'forward' : 'backward'],
      );
      if (!oracle.ask(named.literals, oracle.atY(other.literals), steps))
        return { kind: 'contested', name: named.names[0] };
      table.set(named, other, oracle.readEdges());
    }
  }
  return undefined;
}

function checkLoosePairs(
  oracle: Oracle,
  types: readonly NodeType[],
  table: PairTable<NodeType>,
): PairOutcome | undefined {
  for (const { source, target } of oracle.encoding.looseRestrictions) {
    const seconds = types.filter((type) => type.facts.has(target));
    for (const first of types.filter((type) => type.facts.has(source))) {
      for (const second of seconds) {
        if (table.from(first).has(second) || (first === second && isNamed(first))) continue;
        const conflict = join(oracle, first, second);
        if (conflict !== undefined) return conflict;
        table.set(first, second, oracle.readEdges());
      }
    }
  }
  return undefined;
}

/** Unless they conflict, the solver is left with edges that two distinct nodes of these types can have. */
function join(oracle: Oracle, first: NodeType, second: NodeType): Conflict | undefined {
  if (isNamed(first) || isNamed(second)) {
    if (oracle.ask(first.literals, oracle.atY(second.literals))) return undefined;
    return { kind: 'incompatible', first, second, cube: oracle.explain([]) };
  }
  // The remedy for a conflict adds a variable. If its cube could mention those added before, that might never end.
  const { variables } = oracle;
  const [globals, ofFirst, ofSecond] = [oracle.commitments, first.literals, second.literals].map((cube) =>
    cube.filter((literal) => variables.isOfProblem(literal)),
  );
  const alike = ofFirst.every((literal, index) => literal === ofSecond[index]);
  const distinct = alike ? [negate(variables.same)] : [];
  if (variables.solver.solve([...distinct, ...globals, ...ofFirst, ...oracle.atY(ofSecond)]))
    return undefined;
  return { kind: alike ? 'unique' : 'incompatible', first, second, cube: oracle.explain(distinct) };
}
