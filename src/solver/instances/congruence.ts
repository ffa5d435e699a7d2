/**
 * Joins the relevant terms that an assignment makes equal, and finds where it breaks the laws of equality, of computed
 * symbols, or of the order. Each clause that it gives is valid, and together they exclude the assignment.
 */
import { append, getOrCreate } from '../../logic/collections.js';
import type { Sign } from '../../logic/facts/formula.js';
import { BELOW, isOrdered } from '../../logic/facts/values.js';
import { negate, type SatLiteral, signed, TRUE } from '../sat/literal.js';
import type { SatSolver } from '../sat/solver.js';
import { computed, type Ground, type GroundTerm, keyOf } from './ground.js';
import type { Relevance } from './relevance.js';

/** Two terms are equal by a literal, or because these other pairs are. */
type Reason = SatLiteral | readonly [GroundTerm, GroundTerm][];

interface Link {
  readonly to: GroundTerm;
  readonly reason: Reason;
}

export type SignatureTable = Map<string | number, GroundTerm>;

const MAX_REFUTATIONS = 60;

export class Congruence {
  /** One application for each list of elements. */
  readonly tables = new Map<Sign, SignatureTable>();
  readonly lemmas: SatLiteral[][] = [];
  /** The sides of the equations that are false. */
  readonly differences: [GroundTerm, GroundTerm][] = [];
  private readonly parents: (GroundTerm | undefined)[];
  /** A forest that spans each class, from which an explanation is read (Nieuwenhuis and Oliveras). */
  private readonly links: (Link | undefined)[];
  private readonly derived = new Set<SatLiteral>();
  private readonly explained = new Set<Reason>();
  private refutations = 0;
  private readonly truths: Uint8Array;

  constructor(
    private readonly ground: Ground,
    sat: SatSolver,
    { terms, equations }: Relevance,
  ) {
    this.parents = new Array<undefined>(ground.terms.length).fill(undefined);
    this.links = new Array<undefined>(ground.terms.length).fill(undefined);
    this.truths = new Uint8Array(ground.terms.length);
    const applications = terms.filter(
      ({ symbol }) => symbol !== undefined && symbol.theory.definition === undefined,
    );
    for (const term of applications)
      if (term.literal !== undefined) this.truths[term.id] = Number(sat.isTrue(term.literal));
    for (const literal of equations) if ((literal & 1) === 0) this.join(...this.sidesOf(literal), literal);
    while (this.joinApplications(applications)) sat.budget.charge(3 * applications.length);
    for (const literal of equations) {
      if ((literal & 1) === 0) continue;
      const [left, right] = this.sidesOf(literal);
      this.differences.push([left, right]);
      if (this.elementOf(left) === this.elementOf(right)) this.refute([[left, right]], [literal]);
    }
    for (const term of applications) if (term.literal !== undefined) this.checkAtom(term);
    this.checkOrder();
    sat.budget.charge(4 * applications.length + 2 * equations.length);
  }

  /** The term that stands for its class: a constant, or else one of the earliest generation. */
  readonly elementOf = (term: GroundTerm): GroundTerm => {
    let root = term;
    for (let parent; (parent = this.parents[root.id]) !== undefined;) root = parent;
    if (root !== term) this.parents[term.id] = root;
    return root;
  };

  isTrue(atom: GroundTerm): boolean {
    return this.truths[atom.id] === 1;
  }

  private sidesOf(literal: SatLiteral): [GroundTerm, GroundTerm] {
    const meaning = this.ground.meanings[literal >> 1];
    if (meaning?.kind !== 'same') throw new Error('the literal is not an equation');
    return [meaning.left, meaning.right];
  }

  private join(left: GroundTerm, right: GroundTerm, reason: Reason): boolean {
    const [one, other] = [this.elementOf(left), this.elementOf(right)];
    if (one === other) return false;
    if (one.value !== undefined && other.value !== undefined) {
      const why = typeof reason === 'number' ? [] : reason;
      this.refute([[left, one], [right, other], ...why], typeof reason === 'number' ? [reason] : []);
      return false;
    }
    const isFirst =
      one.value !== undefined ||
      (other.value === undefined && (one.generation - other.generation || one.id - other.id) < 0);
    this.parents[(isFirst ? other : one).id] = isFirst ? one : other;
    for (let [at, link]: [GroundTerm, Link] = [left, { to: right, reason }]; ;) {
      const old = this.links[at.id];
      this.links[at.id] = link;
      if (old === undefined) return true;
      [at, link] = [old.to, { to: at, reason: old.reason }];
    }
  }

  private joinApplications(applications: readonly GroundTerm[]): boolean {
    this.tables.clear();
    let hasJoined = false;
    for (const term of applications) {
      const table = getOrCreate(this.tables, term.symbol as Sign, (): SignatureTable => new Map());
      const elements = term.operands.map(this.elementOf);
      const twin = getOrCreate(table, keyOf(elements), () => term);
      if (term.literal !== undefined) continue;
      const known = twin === term ? computed(term.symbol as Sign, elements) : undefined;
      const other = known === undefined ? twin : this.ground.primitive(known);
      if (this.elementOf(other) === this.elementOf(term)) continue;
      hasJoined =
        this.join(term, other, paired(term.operands, known === undefined ? twin.operands : elements)) ||
        hasJoined;
    }
    return hasJoined;
  }

  private checkAtom(term: GroundTerm): void {
    const symbol = term.symbol as Sign;
    const elements = term.operands.map(this.elementOf);
    const known = computed(symbol, elements);
    const twin = this.tables.get(symbol)?.get(keyOf(elements)) as GroundTerm;
    const asAssigned = (atom: GroundTerm): SatLiteral =>
      signed(atom.literal as SatLiteral, this.isTrue(atom));
    if (known !== undefined && known !== this.isTrue(term))
      this.refute(paired(term.operands, elements), [asAssigned(term)]);
    else if (this.isTrue(twin) !== this.isTrue(term))
      this.refute(paired(term.operands, twin.operands), [asAssigned(term), asAssigned(twin)]);
  }

  private checkOrder(): void {
    interface Step {
      readonly from: GroundTerm;
      readonly to: GroundTerm;
      readonly literal: SatLiteral | undefined;
    }
    const steps = new Map<GroundTerm, Step[]>();
    const numbers = new Set<GroundTerm>();
    for (const atom of this.tables.get(BELOW)?.values() ?? []) {
      if (!this.isTrue(atom)) continue;
      const [from, to] = atom.operands;
      append(steps, this.elementOf(from), { from, to, literal: atom.literal });
      for (const end of atom.operands.map(this.elementOf))
        if (end.value !== undefined && isOrdered(end.value)) numbers.add(end);
    }
    [...numbers]
      .sort((left, right) => ((left.value as number) < (right.value as number) ? -1 : 1))
      .forEach((to, index, sorted) => {
        if (index > 0) append(steps, sorted[index - 1], { from: sorted[index - 1], to, literal: undefined });
      });

    const [path, depths, done] = [[] as Step[], new Map<GroundTerm, number>(), new Set<GroundTerm>()];
    const search = (element: GroundTerm): void => {
      const start = depths.get(element);
      if (done.has(element)) return;
      if (start !== undefined) {
        const cycle = path.slice(start);
        const joints = cycle.map(({ to }, index): [GroundTerm, GroundTerm] => [
          to,
          cycle[(index + 1) % cycle.length].from,
        ]);
        return this.refute(
          joints,
          cycle.flatMap(({ literal }) => literal ?? []),
        );
      }
      depths.set(element, path.length);
      for (const step of steps.get(element) ?? []) {
        path.push(step);
        search(this.elementOf(step.to));
        path.pop();
      }
      done.add(element);
    };
    for (const element of steps.keys()) search(element);
  }

  /** The pairs cannot all be equal while the literals hold. */
  private refute(pairs: readonly [GroundTerm, GroundTerm][], literals: readonly SatLiteral[]): void {
    if (this.refutations++ < MAX_REFUTATIONS)
      this.lemmas.push([...pairs.map(this.derive), ...literals].map(negate));
  }

  /**
   * The equation of two terms of one class, with the lemmas that lead to it. Each step has an equation of its own, so
   * that the SAT solver need not try every combination of the ways to take the steps.
   */
  private readonly derive = (pair: readonly [GroundTerm, GroundTerm]): SatLiteral => {
    const equation = this.ground.same(...pair);
    if (equation === TRUE || this.derived.has(equation)) return equation;
    this.derived.add(equation);
    const [left, right] = pair.map((term) => {
      const line = [term];
      for (let link; (link = this.links[line[line.length - 1].id]) !== undefined;) line.push(link.to);
      return line;
    });
    while (left.length > 0 && left.at(-1) === right.at(-1)) [left, right].forEach((line) => line.pop());
    const steps = [...left, ...right].map((term) => {
      const link = this.links[term.id] as Link;
      if (typeof link.reason === 'number') return link.reason;
      const step = this.ground.same(term, link.to);
      if (!this.explained.has(link.reason)) {
        this.explained.add(link.reason);
        this.lemmas.push([...link.reason.map(this.derive).map(negate), step]);
      }
      return step;
    });
    if (!steps.includes(equation)) this.lemmas.push([...steps.map(negate), equation]);
    return equation;
  };
}

const paired = (left: readonly GroundTerm[], right: readonly GroundTerm[]): [GroundTerm, GroundTerm][] =>
  left.map((term, index) => [term, right[index]]);
