/** The questions that the tableau asks its SAT solver, and the lemmas that it gives back. */
import { type Literal, negate, signed } from '../sat/literal.js';
import type { Demand, Encoding, Modal, Transition } from './encoding.js';
import type { Variables } from './variables.js';

/** A conjunction of literals about x and about the whole graph. */
export type Cube = readonly Literal[];

export interface Valuation {
  /** A literal about x for every atom, by index. */
  readonly literals: Cube;
  /** Equal for equal valuations. */
  readonly key: string;
  /** Which of the formulas that the tableau watches are true, by their literal about y. */
  readonly facts: ReadonlySet<Literal>;
}

/** The edges between two distinct nodes: twice the index of an edge type, plus one if it points backward. */
export type PairEdges = readonly number[];

export interface Successor {
  readonly valuation: Valuation;
  readonly transition: Transition;
  /** Undefined if the successor is the node itself. */
  readonly edges: PairEdges | undefined;
}

export type Demanding = Modal & { readonly demand: Demand };
export const isDemanding = (modal: Modal | undefined): modal is Demanding => modal?.demand !== undefined;

const WORK_TO_DROP_A_LITERAL = 100_000;

export class Oracle {
  /** What every question assumes: the global atoms, and the types of the named nodes so far. */
  commitments: Cube = [];
  /** By atom: the literal about x that asks least of a graph. */
  defaults: Cube = [];
  private watched: Literal[] = [];

  constructor(
    readonly variables: Variables,
    readonly encoding: Encoding,
  ) {}

  /** Call after atoms were added. Keeping demands, names and labels false by default keeps the types few. */
  prepare(): void {
    const { variables, encoding } = this;
    const demands = encoding.modals.filter(isDemanding);
    const harmless = new Set(
      encoding.modals.filter((modal) => !isDemanding(modal)).map((modal) => modal.atom),
    );
    const costly = new Set([
      ...variables.names.values(),
      ...demands.map((modal) => modal.atom),
      ...variables.atoms,
    ]);
    variables.relateTests();
    variables.solver.preferences = [
      ...variables.globals.map((global) => signed(global, encoding.harmlessGlobals.has(global))),
      ...[...costly].filter((atom) => !harmless.has(atom)).map((atom) => negate(atom.y)),
      ...[...variables.edges.values()].flatMap(({ forward, backward }) => [
        negate(forward),
        negate(backward),
      ]),
      ...[...harmless].map((atom) => atom.y),
      negate(variables.same),
    ];
    this.defaults = variables.atoms.map((atom) => signed(atom.x, harmless.has(atom)));
    this.watched = [
      ...demands.map((modal) => modal.demand.final.y),
      ...encoding.looseRestrictions.flatMap(({ source, target }) => [source, target]),
    ];
  }

  ask(...assumptions: Cube[]): boolean {
    return this.variables.solver.solve(this.commitments.concat(...assumptions));
  }

  atY(cube: Cube): Cube {
    return cube.map((literal) => this.variables.at('y', literal));
  }

  successor(from: Valuation, { demand }: Demanding, also: Cube = []): Successor | undefined {
    if (!this.ask(from.literals, [demand.advance], also)) return undefined;
    const { solver, same } = this.variables;
    const [transition] = demand.transitions.filter(({ taken }) => solver.isTrue(taken));
    return { transition, valuation: this.readY(), edges: solver.isTrue(same) ? undefined : this.readEdges() };
  }

  readY(): Valuation {
    const { solver, atoms } = this.variables;
    const literals = atoms.map((atom) => signed(atom.x, solver.isTrue(atom.y)));
    const key = literals.filter((literal, index) => literal !== this.defaults[index]).join();
    return { literals, key, facts: new Set(this.watched.filter((literal) => solver.isTrue(literal))) };
  }

  readEdges(): PairEdges {
    const { solver, edges } = this.variables;
    const literals = [...edges.values()].flatMap(({ forward, backward }) => [forward, backward]);
    return literals.flatMap((literal, code) => (solver.isTrue(literal) ? [code] : []));
  }

  /** After a question failed: few of its assumptions that contradict `fixed`. */
  explain(fixed: Cube): Cube {
    const { solver } = this.variables;
    const lastCore = (): Cube => solver.core.filter((literal) => !fixed.includes(literal));
    let cube = lastCore();
    const tryOnly = (rest: Cube): void => {
      if (rest.length === cube.length) return;
      if (solver.budget.slice(WORK_TO_DROP_A_LITERAL, () => solver.solve([...fixed, ...rest])) === false)
        cube = lastCore();
    };
    // A lemma without commitments survives their change, so they are dropped first, and all at once if possible.
    const isAboutNode = (literal: Literal): boolean => this.variables.atomOf(literal) !== undefined;
    const global = cube.filter((literal) => !isAboutNode(literal));
    if (global.length > 1) tryOnly(cube.filter(isAboutNode));
    for (const dropped of [...global, ...cube.filter(isAboutNode)])
      tryOnly(cube.filter((literal) => literal !== dropped));
    return cube;
  }

  /** Learns that no node is in the cube, or none but those where `unless` holds. */
  exclude(cube: Cube, unless?: Demand['final']): void {
    const { solver } = this.variables;
    solver.addClause([...cube.map(negate), ...(unless === undefined ? [] : [unless.x])]);
    solver.addClause([...this.atY(cube).map(negate), ...(unless === undefined ? [] : [unless.y])]);
  }
}
