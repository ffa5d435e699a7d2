/**
 * The variables of the tableau's SAT solver. They describe two nodes x and y, the edges between them, and
 * facts about the whole graph.
 *
 * Invariant: every clause holds of any two nodes of any model, with each variable given its true value
 * there. So whatever the solver derives holds in all models, and a contradiction is a proof.
 */
import { append, getOrCreate } from '../../logic/collections.js';
import type { TermOf } from '../../logic/terms.js';
import { passes, type PropertyTest, type StoredValue } from '../../logic/values.js';
import type { Budget } from '../budget.js';
import { Circuit } from '../sat/circuit.js';
import { negate, type SatLiteral, variableOf } from '../sat/literal.js';
import { SatSolver } from '../sat/solver.js';
import { signatureOf, valueClasses } from '../values/classes.js';

/** A fact about a node, for each of the two. */
export interface Both {
  readonly x: SatLiteral;
  readonly y: SatLiteral;
}

/** A node's type is a value for every atom. */
export interface TypeAtom extends Both {
  readonly index: number;
}

/** A simple role: from x to y, from y to x, and from each node to itself. */
export interface StepLiterals {
  readonly forward: SatLiteral;
  readonly backward: SatLiteral;
  readonly self: Both;
}

export interface EdgeType extends StepLiterals {
  readonly name: string;
  readonly self: TypeAtom;
}

export interface PropertyAtoms {
  readonly atoms: readonly TypeAtom[];
  /** By which of the atoms are true, as `signatureOf` writes it. */
  readonly values: ReadonlyMap<string, StoredValue | undefined>;
}

export const SIDES = ['x', 'y'] as const;

export class Variables {
  readonly solver: SatSolver;
  readonly circuit: Circuit;
  /** x and y are one node. */
  readonly same: SatLiteral;
  readonly atoms: TypeAtom[] = [];
  readonly globals: SatLiteral[] = [];
  readonly labels = new Map<string, TypeAtom>();
  readonly names = new Map<string, TypeAtom>();
  readonly edges = new Map<string, EdgeType>();
  readonly properties = new Map<string, PropertyAtoms>();

  private readonly atomsByVariable = new Map<number, TypeAtom>();
  private readonly auxiliary = new Set<number>();
  private readonly namedTypes = new Map<string, SatLiteral[]>();
  private readonly trackedEdges = new Map<string, number>();
  private readonly tests = new Map<string, { test: PropertyTest; atom: TypeAtom }[]>();

  constructor(budget: Budget) {
    this.solver = new SatSolver(budget);
    this.circuit = new Circuit(this.solver);
    this.same = this.solver.newLiteral();
  }

  newAtom(): TypeAtom {
    const atom = { x: this.solver.newLiteral(), y: this.solver.newLiteral(), index: this.atoms.length };
    this.atoms.push(atom);
    for (const side of SIDES) this.atomsByVariable.set(variableOf(atom[side]), atom);
    this.circuit.requireEqualIf(this.same, atom.x, atom.y);
    return atom;
  }

  newGlobal(): Both {
    const literal = this.solver.newLiteral();
    this.globals.push(literal);
    return { x: literal, y: literal };
  }

  markAuxiliary(literal: SatLiteral): void {
    this.auxiliary.add(variableOf(literal));
  }

  /** Whether the literal, about x or global, stands for a part of the problem and not for the tableau's bookkeeping. */
  isOfProblem(literal: SatLiteral): boolean {
    return !this.auxiliary.has(variableOf(literal));
  }

  atomOf(literal: SatLiteral): TypeAtom | undefined {
    return this.atomsByVariable.get(variableOf(literal));
  }

  /** The literal for that node, if it is about an atom; any other is returned as it is. */
  at(side: 'x' | 'y', literal: SatLiteral): SatLiteral {
    const atom = this.atomOf(literal);
    return atom === undefined ? literal : atom[side] | (literal & 1);
  }

  label(name: string): TypeAtom {
    return getOrCreate(this.labels, name, () => this.newAtom());
  }

  name(name: string): TypeAtom {
    return getOrCreate(this.names, name, () => {
      const atom = this.newAtom();
      this.solver.addClause([negate(atom.x), negate(atom.y), this.same]);
      return atom;
    });
  }

  edge(name: string): EdgeType {
    return getOrCreate(this.edges, name, () => {
      const edge = {
        name,
        forward: this.solver.newLiteral(),
        backward: this.solver.newLiteral(),
        self: this.newAtom(),
      };
      this.circuit.requireEqualIf(this.same, edge.forward, edge.self.x);
      this.circuit.requireEqualIf(this.same, edge.backward, edge.self.x);
      return edge;
    });
  }

  /** Call once for a test, and then `relateTests`. */
  propertyTest({ key, test }: TermOf<'property'>): TypeAtom {
    const atom = this.newAtom();
    append(this.tests, key, { test, atom });
    return atom;
  }

  /** Allows only those outcomes of the tests on a key that some value has. */
  relateTests(): void {
    for (const [key, entries] of this.tests) {
      if (this.properties.get(key)?.atoms.length === entries.length) continue;
      const tests = entries.map((entry) => entry.test);
      const values = valueClasses(tests, 1, this.solver.budget).map((members) => members[0]);
      // Tests whose outcomes are all possible together, as those of a single test mostly are, need no clause.
      const isFree = values.length === 2 ** tests.length;
      for (const side of isFree ? [] : SIDES) {
        const chosen = this.circuit.oneOf(values.length);
        for (const { test, atom } of entries) {
          const passing = this.circuit.or(chosen.filter((_, index) => passes(test, values[index])));
          this.circuit.requireEqualIf(this.circuit.top, atom[side], passing);
        }
      }
      this.properties.set(key, {
        atoms: entries.map((entry) => entry.atom),
        values: new Map(values.map((value) => [signatureOf(tests, value), value])),
      });
    }
  }

  /** The literal that says of the named node what this literal says of x or y. */
  atName(name: string, literal: SatLiteral): SatLiteral {
    const atom = this.atomOf(literal);
    if (atom === undefined) return literal;
    const type = getOrCreate(this.namedTypes, name, (): SatLiteral[] => []);
    while (type.length <= atom.index) {
      const global = this.solver.newLiteral();
      for (const side of SIDES)
        this.circuit.requireEqualIf(this.name(name)[side], this.atoms[type.length][side], global);
      this.markAuxiliary(global);
      type.push(global);
    }
    return type[atom.index] | (literal & 1);
  }

  /** Makes the edges to and from the named node part of every type, so that all uses of such a pair agree. */
  trackEdgesOf(name: string): void {
    const named = this.name(name);
    for (const { forward, backward } of [...this.edges.values()].slice(this.trackedEdges.get(name) ?? 0)) {
      for (const [fromX, fromY] of [
        [forward, backward],
        [backward, forward],
      ]) {
        const atom = this.newAtom();
        this.markAuxiliary(atom.x);
        this.circuit.requireEqualIf(named.y, atom.x, fromX);
        this.circuit.requireEqualIf(named.x, atom.y, fromY);
      }
    }
    this.trackedEdges.set(name, this.edges.size);
  }
}
