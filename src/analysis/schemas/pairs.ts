import { IntList, NOT_FOUND } from '../../graph/int-list.js';

/** A schema node that is paired with more than one in so many nodes gets an array, which is smaller than a map then. */
const SPARSEST = 16;

/** Numbers the pairs of a node and a schema node, in the order in which they are met. */
export class Pairs {
  // By pair.
  readonly nodes = new IntList();
  readonly schemaNodes = new IntList();
  /** By schema node, and then by node. */
  private readonly numbers: (Map<number, number> | Int32Array)[];

  constructor(
    private readonly nodeCount: number,
    schemaNodeCount: number,
  ) {
    this.numbers = Array.from({ length: schemaNodeCount }, () => new Map<number, number>());
  }

  get count(): number {
    return this.nodes.length;
  }

  numberOf(node: number, schemaNode: number): number {
    const numbers = this.numbers[schemaNode];
    const known = numbers instanceof Map ? (numbers.get(node) ?? NOT_FOUND) : numbers[node];
    if (known !== NOT_FOUND) return known;
    const pair = this.nodes.push(node);
    this.schemaNodes.push(schemaNode);
    if (!(numbers instanceof Map)) numbers[node] = pair;
    else if (numbers.set(node, pair).size * SPARSEST > this.nodeCount)
      this.numbers[schemaNode] = this.asArray(numbers);
    return pair;
  }

  private asArray(numbers: ReadonlyMap<number, number>): Int32Array {
    const array = new Int32Array(this.nodeCount).fill(NOT_FOUND);
    for (const [node, pair] of numbers) array[node] = pair;
    return array;
  }
}
