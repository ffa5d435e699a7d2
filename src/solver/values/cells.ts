/** Property values as propositional variables. */
import { append, getOrCreate } from '../../logic/collections.js';
import { type Comparator, MIRRORED, relates } from '../../logic/order.js';
import type { ValueTest } from '../../logic/traverse.js';
import { equalityKey, passes, type StoredValue } from '../../logic/values.js';
import type { Circuit } from '../sat/circuit.js';
import { FALSE, negate, type SatLiteral, TRUE } from '../sat/literal.js';
import type { Domain } from './domain.js';

/** One property of one node or edge: exactly one of the literals is true, and it has the value at that index. */
export interface Cell {
  readonly values: Domain;
  readonly chosen: readonly SatLiteral[];
  /** Two such values may be in either order or in none, whatever they really are. That only adds solutions. */
  readonly isLoose?: (value: StoredValue | undefined) => boolean;
}

export class Cells {
  private readonly all: Cell[] = [];
  private readonly byEquality = new Map<Cell, Map<string, SatLiteral>>();
  private readonly orders = new Map<Cell, Map<Cell, SatLiteral>>();
  private readonly constants = new Map<StoredValue, Cell>();

  constructor(private readonly circuit: Circuit) {}

  /** Leave a property out, or else give it the most readable value. */
  get preferences(): SatLiteral[] {
    return this.all.flatMap((cell) => cell.chosen);
  }

  add(values: Domain, isLoose?: Cell['isLoose']): Cell {
    return this.all[this.all.push({ values, isLoose, chosen: this.circuit.oneOf(values.length) }) - 1];
  }

  valueOf({ values, chosen }: Cell): StoredValue | undefined {
    return values[chosen.findIndex((literal) => this.circuit.solver.isTrue(literal))];
  }

  passing(test: ValueTest, cellOf: (key: string) => Cell): SatLiteral {
    const cell = cellOf(test.key);
    if (test.kind === 'property') return this.having(cell, (value) => passes(test.test, value));
    const { relation, other } = test;
    if (other.kind === 'parameter') throw new Error('a solver cannot take a comparison with a parameter');
    const right =
      other.kind === 'value'
        ? getOrCreate(this.constants, other.value, () => ({
            values: [other.value],
            chosen: [TRUE],
            isLoose: cell.isLoose,
          }))
        : cellOf(other.name);
    return this.related(cell, relation, right);
  }

  related(left: Cell, relation: Comparator, right: Cell): SatLiteral {
    if (relation.startsWith('>')) return this.related(right, MIRRORED[relation], left);
    return this.circuit.or([
      relation === '<' ? FALSE : this.equal(left, right),
      relation === '=' ? FALSE : this.less(left, right),
    ]);
  }

  private having({ values, chosen }: Cell, test: (value: StoredValue | undefined) => boolean): SatLiteral {
    return this.circuit.or(chosen.filter((_, index) => test(values[index])));
  }

  private equal(left: Cell, right: Cell): SatLiteral {
    const others = this.equalTo(right);
    return this.circuit.or(
      [...this.equalTo(left)].map(([value, literal]) =>
        this.circuit.both(literal, others.get(value) ?? FALSE),
      ),
    );
  }

  private less(left: Cell, right: Cell): SatLiteral {
    const { circuit } = this;
    const known = getOrCreate(this.orders, left, () => new Map<Cell, SatLiteral>());
    return getOrCreate(known, right, () => {
      if (left === right) return FALSE;
      circuit.solver.budget.charge(left.values.length * right.values.length);
      const free = left.isLoose && circuit.solver.newLiteral();
      const ways = left.values.map((value, index) => {
        const isFree = (other: StoredValue | undefined): boolean =>
          left.isLoose?.(value) === true && left.isLoose(other);
        const surely = this.having(right, (other) => !isFree(other) && relates(value, '<', other));
        return circuit.both(
          left.chosen[index],
          circuit.or([surely, circuit.both(free ?? FALSE, this.having(right, isFree))]),
        );
      });
      const isLess = circuit.or(ways);
      for (const other of [this.equal(left, right), this.orders.get(right)?.get(left) ?? FALSE])
        circuit.solver.addClause([negate(isLess), negate(other)]);
      return isLess;
    });
  }

  private equalTo(cell: Cell): Map<string, SatLiteral> {
    return getOrCreate(this.byEquality, cell, () => {
      const grouped = new Map<string, SatLiteral[]>();
      cell.values.forEach((value, index) => {
        const key = equalityKey(value);
        if (key !== undefined) append(grouped, key, cell.chosen[index]);
      });
      return new Map([...grouped].map(([key, chosen]) => [key, this.circuit.or(chosen)]));
    });
  }
}
