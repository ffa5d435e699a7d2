/** The questions that the tableau asks its SAT solver, and the lemmas that it gives back. */
import { negate, type SatLiteral, signed } from '../sat/literal.js';
import type { Demand, Encoding, Modal, Transition } from './encoding.js';
import type { Variables } from './variables.js';

/** A conjunction of literals about x and about the whole graph. */
export type Cube = readonly SatLiteral[];

export interface Valuation {
  /** A literal about x for every atom, by index. */
  readonly literals: Cube;
  /** The indexes of the atoms that do not have their default. */
  readonly marked: readonly number[];
  /** Equal for equal valuations. */
  readonly key: string;
  /** Which of the formulas that the tableau watches are true, by their literal about y. */
  readonly facts: ReadonlySet<SatLiteral>;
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
const FIRST_ATTEMPTS = 100;
const ATTEMPTS_FOR_A_SUCCESS = 10;

export class Oracle {
  /** What every question assumes: the global atoms, and the types of the named nodes so far. */
  commitments: Cube = [];
  /** By atom: the literal about x that asks least of a graph. */
  defaults: Cube = [];
  private watched: SatLiteral[] = [];
  /** Where cores are minimal as they come, trying to shrink them would be most of the work. */
  private attemptsLeft = FIRST_ATTEMPTS;

  constructor(
    readonly variables: Variables,
    readonly encoding: Encoding,
  ) {}

  /** Call after atoms were added. Keeping demands, names and labels false by default keeps the types few. */
  prepare(): void {
    const { variables, encoding } = this;
    variables.relateTests();
    const { atoms, globals, names, edges, same } = variables;
    const defaults = (this.defaults = atoms.map(({ x }) => negate(x)));
    const watched: SatLiteral[] = (this.watched = []);
    // A literal that comes again is passed over by the solver.
    const preferences = globals.map((global) => signed(global, encoding.harmlessGlobals.has(global)));
    const harmless: SatLiteral[] = [];
    for (const { y } of names.values()) preferences.push(negate(y));
    for (const { atom, demand } of encoding.modals) {
      if (demand === undefined) {
        defaults[atom.index] = atom.x;
        harmless.push(atom.y);
      } else {
        preferences.push(negate(atom.y));
        watched.push(demand.final.y);
      }
    }
    for (const { x, y, index } of atoms) if (defaults[index] !== x) preferences.push(negate(y));
    for (const { forward, backward } of edges.values()) preferences.push(negate(forward), negate(backward));
    for (const { source, target } of encoding.looseRestrictions) watched.push(source, target);
    variables.solver.preferences = preferences.concat(harmless, negate(same));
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
    const { defaults, watched } = this;
    const literals: SatLiteral[] = [];
    const marked: number[] = [];
    for (let index = 0; index < atoms.length; index++) {
      literals.push(signed(atoms[index].x, solver.isTrue(atoms[index].y)));
      if (literals[index] !== defaults[index]) marked.push(index);
    }
    const facts = new Set<SatLiteral>();
    for (let index = 0; index < watched.length; index++)
      if (solver.isTrue(watched[index])) facts.add(watched[index]);
    return { literals, marked, key: marked.join(), facts };
  }

  readEdges(): PairEdges {
    const { solver, edges } = this.variables;
    const codes: number[] = [];
    let code = 0;
    for (const { forward, backward } of edges.values()) {
      if (solver.isTrue(forward)) codes.push(code);
      if (solver.isTrue(backward)) codes.push(code + 1);
      code += 2;
    }
    return codes;
  }

  /** After a question failed: few of its assumptions that contradict `fixed`. */
  explain(fixed: Cube): Cube {
    const { solver } = this.variables;
    const lastCore = (): Cube => solver.core.filter((literal) => !fixed.includes(literal));
    let cube = lastCore();
    const tryOnly = (rest: Cube): void => {
      if (rest.length === cube.length || this.attemptsLeft <= 0) return;
      const isSmaller =
        solver.budget.slice(WORK_TO_DROP_A_LITERAL, () => solver.solve([...fixed, ...rest])) === false;
      if (isSmaller) cube = lastCore();
      this.attemptsLeft += isSmaller ? ATTEMPTS_FOR_A_SUCCESS : -1;
    };
    this.attemptsLeft++;
    // A lemma without commitments survives their change, so they are dropped first, and all at once if possible.
    const isAboutNode = (literal: SatLiteral): boolean => this.variables.atomOf(literal) !== undefined;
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
