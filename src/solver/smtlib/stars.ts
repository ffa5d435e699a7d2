/**
 * What is said of a star: it is closed under its step, and some instances of induction hold. That is true of the real
 * one, but allows larger ones too. An axiom that unfolds it would breed terms without end, and solvers then prove less.
 */
import { append } from '../../logic/collections.js';
import type { Role } from '../../logic/terms.js';
import { vocabularyOf } from '../../logic/vocabulary.js';
import { type Formulas, type Star, variablesOf } from './formulas.js';
import { and, equal, forall, implies, or } from './syntax.js';

/** Instances of induction are quadratic in the stars that they relate. */
const MAX_RELATIVES = 6;

/** That a node is in a set; for a relation, that its pair with `y` is. */
type Membership = (node: string) => string;

const stepOf = (star: Star): Role => (star.kind === 'star' ? star.operand : star.role.operand);

/** Stars can be compared if they have the same arity and an edge type in common. */
const familiesOf = (star: Star): string[] =>
  [...vocabularyOf(stepOf(star)).symbols]
    .filter((symbol) => symbol.startsWith('edge'))
    .map((symbol) => `${star.kind} ${symbol}`);

export class Stars {
  private readonly inPremises = new Set<Star>();
  private readonly premisesByFamily = new Map<string, Star[]>();

  constructor(private readonly formulas: Formulas) {}

  /** For the formulas written so far. They stay in force. */
  axiomsOfPremises(): string[] {
    const { stars, axioms } = this.describeNew();
    for (const star of stars) {
      this.inPremises.add(star);
      for (const family of familiesOf(star)) append(this.premisesByFamily, family, star);
    }
    return axioms;
  }

  /** For the formulas written since the last call. Induction compares their stars with the others over the same edges. */
  axiomsOfGoal(): string[] {
    const { stars, axioms } = this.describeNew();
    const byFamily = new Map<string, Star[]>();
    for (const star of stars) for (const family of familiesOf(star)) append(byFamily, family, star);
    const inductions = new Set<string>();
    for (const [family, own] of byFamily) {
      const group = [
        ...(this.premisesByFamily.get(family) ?? []).slice(0, MAX_RELATIVES),
        ...own.slice(0, MAX_RELATIVES),
      ];
      for (const star of group) {
        const others = group.filter((other) => other !== star);
        for (const other of others) inductions.add(this.induction(star, (node) => this.inAny([other], node)));
        inductions.add(this.induction(star, (node) => or([this.base(star, node), this.inAny(others, node)])));
      }
    }
    // These mention no star that has not been described.
    this.formulas.takeStars();
    return [...axioms, ...inductions];
  }

  private describeNew(): { stars: Set<Star>; axioms: string[] } {
    const stars = new Set<Star>();
    const axioms: string[] = [];
    const take = (): void => {
      for (const star of this.formulas.takeStars()) if (!this.inPremises.has(star)) stars.add(star);
    };
    take();
    for (const star of stars) {
      axioms.push(...this.closure(star));
      take();
    }
    return { stars, axioms };
  }

  private closure(star: Star): string[] {
    const closed = this.closed(star, (node) => this.inAny([star], node));
    if (star.kind !== 'star') return closed;
    const at = (...nodes: string[]): string => this.formulas.holds(star, nodes);
    return [...closed, forall(['x', 'w', 'y'], implies(and([at('x', 'w'), at('w', 'y')]), at('x', 'y')))];
  }

  /** The star is the least closed set. */
  private induction(star: Star, has: Membership): string {
    return implies(
      and(this.closed(star, has)),
      forall(variablesOf(star), implies(this.inAny([star], 'x'), has('x'))),
    );
  }

  /** The set has the base of the star, and whatever is one step before one of its members. */
  private closed(star: Star, has: Membership): string[] {
    const variables = variablesOf(star);
    return [
      forall(variables, implies(this.base(star, 'x'), has('x'))),
      forall([...variables, 'w'], implies(and([this.step(star), has('w')]), has('x'))),
    ];
  }

  private base(star: Star, node: string): string {
    return star.kind === 'star' ? equal(node, 'y') : this.formulas.holds(star.target, [node]);
  }

  private step(star: Star): string {
    return this.formulas.holds(stepOf(star), ['x', 'w']);
  }

  private inAny(sets: readonly Star[], node: string): string {
    return or(sets.map((set) => this.formulas.holds(set, variablesOf(set).with(0, node))));
  }
}
