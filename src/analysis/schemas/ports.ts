/** A port is an edge type and a direction, as seen from one end of an edge: twice the type's number, plus 1 if incoming. */
import type { Edge } from '../../graph/graph.js';
import { append } from '../../logic/collections.js';
import {
  conditionOf,
  type Count,
  type CountCondition,
  countsIn,
  countsOf,
  includes,
  type Schema,
} from './schema.js';

export type Port = number;

/** How many edges a node has at each port. */
export type Degrees = ReadonlyMap<Port, number>;

export const portOf = (type: number, isIncoming: boolean): Port => 2 * type + Number(isIncoming);
export const opposite = (port: Port): Port => port ^ 1;
export const isIncoming = (port: Port): boolean => (port & 1) === 1;

export class Alphabet {
  readonly numbers: ReadonlyMap<string, number>;

  constructor(readonly types: readonly string[]) {
    this.numbers = new Map(types.map((type, number) => [type, number]));
  }

  /** The types that the schemas mention, and one that stands for all others, which they cannot tell apart. */
  static of(schemas: readonly Schema[]): Alphabet {
    const uses = schemas.flatMap((schema) => [...schema.edges, ...countsOf(schema)]);
    const names = new Set(uses.flatMap(({ types }) => [...types.names]));
    let other = 'OTHER';
    while (names.has(other)) other += '_';
    return new Alphabet([...names, other]);
  }

  isCounted(count: Count, port: Port): boolean {
    return count.isIncoming === isIncoming(port) && includes(count.types, this.types[port >> 1]);
  }

  total(count: Count, degrees: Degrees): number {
    let total = 0;
    for (const [port, degree] of degrees) if (this.isCounted(count, port)) total += degree;
    return total;
  }

  edge(node: number, port: Port, neighbour: number): Edge {
    const type = this.types[port >> 1];
    return isIncoming(port) ? { from: neighbour, type, to: node } : { from: node, type, to: neighbour };
  }
}

type Moves = ReadonlyMap<Port, readonly number[]>;

/** A schema, by the steps that a simulation can take in it. */
export class SchemaIndex {
  /** Of the nodes, by name. */
  readonly numbers: ReadonlyMap<string, number>;
  readonly conditions: readonly CountCondition[];
  readonly counts: readonly (readonly Count[])[];
  private readonly edgesAt = new Map<number, { edge: Schema['edges'][number]; isIncoming: boolean }[]>();
  private readonly moves: (Moves | undefined)[];

  constructor(
    readonly schema: Schema,
    readonly alphabet: Alphabet,
    bidirectional: boolean,
  ) {
    this.numbers = new Map(schema.nodes.map(({ name }, number) => [name, number]));
    this.moves = schema.nodes.map(() => undefined);
    this.conditions = schema.nodes.map(conditionOf);
    this.counts = this.conditions.map(countsIn);
    for (const edge of schema.edges) {
      append(this.edgesAt, edge.from, { edge, isIncoming: false });
      if (bidirectional) append(this.edgesAt, edge.to, { edge, isIncoming: true });
    }
  }

  /** The schema nodes that each allowed port leads to. */
  movesFrom(node: number): Moves {
    return (this.moves[node] ??= this.findMoves(node));
  }

  private findMoves(node: number): Moves {
    const { types: all, numbers } = this.alphabet;
    const moves = new Map<Port, number[]>();
    for (const { edge, isIncoming } of this.edgesAt.get(node) ?? []) {
      for (const name of edge.types.isComplement ? all : edge.types.names) {
        const type = numbers.get(name);
        if (type !== undefined && includes(edge.types, name))
          append(moves, portOf(type, isIncoming), isIncoming ? edge.from : edge.to);
      }
    }
    for (const [port, ends] of moves) if (ends.length > 1) moves.set(port, [...new Set(ends)]);
    return moves;
  }

  targets(node: number, port: Port): readonly number[] {
    return this.movesFrom(node).get(port) ?? [];
  }

  isCountedAt(node: number, port: Port): boolean {
    return this.counts[node].some((count) => this.alphabet.isCounted(count, port));
  }
}
