/** The property values of a graph with a fixed number of nodes, as propositional variables. */
import type { Graph } from '../../graph/graph.js';
import { append, range } from '../../logic/collections.js';
import type { Term, TermOf } from '../../logic/terms.js';
import {
  equalityKey,
  isNumber,
  MAX_INTEGER,
  MIN_INTEGER,
  passes,
  type StoredValue,
} from '../../logic/values.js';
import { groupKeys, type KeyGroup } from '../key-groups.js';
import type { Circuit } from '../sat/circuit.js';
import { FALSE, type SatLiteral } from '../sat/literal.js';
import { valueClasses } from '../value-classes.js';

/** One property of one node: exactly one of the literals is true, and it has the value at that index. */
interface Cell {
  readonly values: readonly (StoredValue | undefined)[];
  readonly chosen: readonly SatLiteral[];
}

export class GroundValues {
  /** By key and node. */
  private readonly cells = new Map<string, Cell[]>();
  private readonly byEquality = new Map<Cell, Map<string, SatLiteral>>();

  constructor(
    private readonly circuit: Circuit,
    terms: Iterable<Term>,
    size: number,
  ) {
    for (const group of new Set(groupKeys(terms).values())) this.addCells(group, size);
  }

  /** Leave a property out, or else give it the most readable value. */
  get preferences(): SatLiteral[] {
    return [...this.cells.values()].flat().flatMap((cell) => cell.chosen);
  }

  passing({ key, test }: TermOf<'property'>): SatLiteral[] {
    return this.cellsOf(key).map(({ values, chosen }) =>
      this.circuit.or(chosen.filter((_, index) => passes(test, values[index]))),
    );
  }

  agreeing({ startKey, endKey }: TermOf<'same'>): SatLiteral[][] {
    const { and, or } = this.circuit;
    return this.cellsOf(startKey).map((start) =>
      this.cellsOf(endKey).map((end) =>
        or(
          [...this.equalTo(start)].map(([value, literal]) =>
            and([literal, this.equalTo(end).get(value) ?? FALSE]),
          ),
        ),
      ),
    );
  }

  writeTo(graph: Graph): void {
    for (const [key, cells] of this.cells) {
      cells.forEach(({ values, chosen }, node) => {
        graph.setProperty(
          node,
          key,
          values[chosen.findIndex((literal) => this.circuit.solver.isTrue(literal))],
        );
      });
    }
  }

  private cellsOf(key: string): Cell[] {
    return this.cells.get(key) ?? [];
  }

  private addCells({ keys, tests, compared }: KeyGroup, size: number): void {
    const classes = valueClasses(tests, compared ? size * keys.size : 1, this.circuit.solver.budget);
    let earlierCells = 0;
    for (const key of keys) {
      const cells = range(size).map((): Cell => {
        // The values of a class are interchangeable, so each cell needs only one more than those before it.
        const usable = compared ? ++earlierCells : 1;
        const own = classes.flatMap((members) =>
          members.slice(0, usable + (compared && members[0] === undefined ? 1 : 0)),
        );
        // NaN is like no other value of its class, as it does not equal itself.
        const values = compared ? [...new Set([...own, ...own.flatMap(equalOfOtherType), NaN])] : own;
        return { values, chosen: this.circuit.oneOf(values.length) };
      });
      this.cells.set(key, cells);
    }
  }

  private equalTo(cell: Cell): Map<string, SatLiteral> {
    let literals = this.byEquality.get(cell);
    if (literals === undefined) {
      const grouped = new Map<string, SatLiteral[]>();
      cell.values.forEach((value, index) => {
        const key = equalityKey(value);
        if (key !== undefined) append(grouped, key, cell.chosen[index]);
      });
      literals = new Map([...grouped].map(([key, chosen]) => [key, this.circuit.or(chosen)]));
      this.byEquality.set(cell, literals);
    }
    return literals;
  }
}

/** 1.0 for 1, and 1 for 1.0. */
function equalOfOtherType(value: StoredValue | undefined): StoredValue[] {
  if (!isNumber(value)) return [];
  if (typeof value === 'bigint') return BigInt(Number(value)) === value ? [Number(value)] : [];
  return Number.isInteger(value) && MIN_INTEGER <= value && value <= MAX_INTEGER ? [BigInt(value)] : [];
}
