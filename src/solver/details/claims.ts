/** Whether properties can be found for one node, or edges for one pair, that pass just the tests that a model says they do. */
import type { Properties } from '../../graph/graph.js';
import { getOrCreate, range } from '../../logic/collections.js';
import { type Concept, same, type Twin } from '../../logic/terms.js';
import { isValueTest, subterms, type ValueTest } from '../../logic/traverse.js';
import type { Budget } from '../budget.js';
import { Circuit } from '../sat/circuit.js';
import { negate, type SatLiteral, signed } from '../sat/literal.js';
import { SatSolver } from '../sat/solver.js';
import { type Cell, Cells } from '../values/cells.js';
import { domainOf, isLoose } from '../values/domain.js';
import { groupKeys } from '../values/key-groups.js';

/** That some edge of the pair passes the test and has the twin, or that none does. For a node, that it does. */
export interface Claim {
  readonly test: Concept;
  readonly twin?: Twin;
  readonly holds: boolean;
}

/** No values were found for the `conflict`. With `isSure` there are none, so a proof may rely on it. */
export type Realization<Given> = Readonly<
  { entities: readonly Properties[] } | { conflict: readonly Given[]; isSure: boolean }
>;

export function realize<Given extends Claim>(
  kind: 'node' | 'pair',
  claims: readonly Given[],
  budget: Budget,
): Realization<Given> {
  const exact = new Attempt(kind, claims, false, budget);
  const conflict = exact.conflict();
  if (conflict === undefined) return { entities: exact.entities() };
  // The values that were tried may be too few for some orders, so a proof needs a conflict that allows for those.
  const sure = exact.isOrdered
    ? (new Attempt(kind, conflict, true, budget).conflict() ??
      new Attempt(kind, claims, true, budget).conflict())
    : conflict;
  return { conflict: sure ?? conflict, isSure: sure !== undefined };
}

interface Slot {
  readonly isUsed: SatLiteral;
  readonly cells: Map<string, Cell>;
  readonly passing: Map<Concept, SatLiteral>;
}

class Attempt<Given extends Claim> {
  readonly isOrdered: boolean;
  private readonly circuit: Circuit;
  private readonly cells: Cells;
  private readonly slots: Slot[];
  private readonly literals: Map<Given, SatLiteral>;

  constructor(kind: 'node' | 'pair', claims: readonly Given[], isLenient: boolean, budget: Budget) {
    const solver = new SatSolver(budget);
    const circuit = (this.circuit = new Circuit(solver));
    this.cells = new Cells(circuit);
    const tests = [...subterms(claims.flatMap(({ test, twin }) => [test, twin?.test ?? test]))].filter(
      isValueTest,
    );
    const agreements = claims.flatMap(
      ({ twin }) => twin?.keys.map(([key, twinKey]) => same(key, twinKey)) ?? [],
    );
    const groups = new Set(groupKeys([...tests, ...agreements]).values());
    this.isOrdered = [...groups].some(({ ordered }) => ordered);
    // An edge that is the witness of no claim can go.
    const size =
      kind === 'node'
        ? 1
        : claims.reduce((sum, { holds, twin }) => sum + (holds ? 1 + Number(twin !== undefined) : 0), 0);
    this.slots = range(size).map(() => ({
      isUsed: kind === 'node' ? circuit.top : solver.newLiteral(),
      cells: new Map(),
      passing: new Map(),
    }));
    for (const group of groups) {
      const count = group.keys.size * (group.shared ? Math.max(size, 1) : 1);
      const values = domainOf(group, count, budget);
      for (const { cells } of this.slots)
        for (const key of group.keys)
          cells.set(
            key,
            this.cells.add(values, isLenient ? (value) => isLoose(group, count, value) : undefined),
          );
    }
    this.literals = new Map(claims.map((claim) => [claim, signed(this.truthOf(claim), claim.holds)]));
    solver.preferences = [...this.slots.map(({ isUsed }) => negate(isUsed)), ...this.cells.preferences];
  }

  /** Claims that cannot hold together, none of which can be left out. Undefined if all can. */
  conflict(): Given[] | undefined {
    const { solver } = this.circuit;
    const fails = (claims: readonly Given[]): boolean =>
      !solver.solve(claims.map((claim) => this.literals.get(claim) as SatLiteral));
    let core = [...this.literals.keys()];
    if (!fails(core)) return undefined;
    for (const dropped of core) {
      const others = core.filter((claim) => claim !== dropped);
      if (fails(others)) core = others;
    }
    return core;
  }

  entities(): Properties[] {
    return this.slots
      .filter(({ isUsed }) => this.circuit.solver.isTrue(isUsed))
      .map(
        ({ cells }) =>
          new Map(
            [...cells].flatMap(([key, cell]) => {
              const value = this.cells.valueOf(cell);
              return value === undefined ? [] : [[key, value] as const];
            }),
          ),
      );
  }

  private truthOf({ test, twin }: Claim): SatLiteral {
    const { and, or, top } = this.circuit;
    const isChosen = (slot: Slot, wanted: Concept): SatLiteral =>
      and([slot.isUsed, this.passing(wanted, slot)]);
    const isTwin = (slot: Slot, other: Slot, { test: wanted, keys }: Twin): SatLiteral =>
      and([
        isChosen(other, wanted),
        ...keys.map(([key, twinKey]) =>
          this.cells.related(slot.cells.get(key) as Cell, '=', other.cells.get(twinKey) as Cell),
        ),
      ]);
    const hasTwin = (slot: Slot): SatLiteral =>
      twin === undefined
        ? top
        : or(this.slots.flatMap((other) => (other === slot ? [] : isTwin(slot, other, twin))));
    return or(this.slots.map((slot) => and([isChosen(slot, test), hasTwin(slot)])));
  }

  private passing(test: Concept, slot: Slot): SatLiteral {
    return getOrCreate(slot.passing, test, () => {
      if (test.kind === 'not') return negate(this.passing(test.operand, slot));
      if (test.kind === 'and' || test.kind === 'or')
        return this.circuit[test.kind](test.operands.map((part) => this.passing(part, slot)));
      return this.cells.passing(test as ValueTest, (key) => slot.cells.get(key) as Cell);
    });
  }
}
