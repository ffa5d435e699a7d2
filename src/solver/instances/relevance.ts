/**
 * The part of an assignment that makes the assertions true: of a true disjunction, only one operand. The rest may be
 * anything, so it is neither checked nor expanded (de Moura and Bjørner's relevancy).
 */
import { negate, type SatLiteral } from '../sat/literal.js';
import type { SatSolver } from '../sat/solver.js';
import type { Ground, GroundTerm, Instance, Quantifier } from './ground.js';

export class Relevance {
  readonly terms: GroundTerm[] = [];
  /** The true ones among the equations and their negations. */
  readonly equations: SatLiteral[] = [];
  /** The quantifiers that are false, which no tuple may satisfy. */
  readonly universals: Quantifier[] = [];
  readonly witnessed: Quantifier[] = [];
  readonly lackingWitnesses: Quantifier[] = [];
  readonly lackingFacts: GroundTerm[] = [];
  private readonly hasTerm: Uint8Array;
  private readonly hasVariable: Uint8Array;
  private readonly pending: SatLiteral[];
  private waiting: Instance[] = [];

  constructor(
    private readonly ground: Ground,
    private readonly sat: SatSolver,
    assertions: readonly SatLiteral[],
  ) {
    this.hasTerm = new Uint8Array(ground.terms.length);
    this.hasVariable = new Uint8Array(ground.meanings.length);
    this.pending = assertions.toReversed();
    let work = 0;
    while (this.pending.length > 0) {
      for (let next; (next = this.pending.pop()) !== undefined; work++) this.visit(next);
      // An instance counts only if its terms do.
      work += this.waiting.length;
      this.waiting = this.waiting.filter(({ terms, literal }) => {
        const isReady = terms.every((term) => this.has(term));
        if (isReady) this.pending.push(literal);
        return !isReady;
      });
    }
    sat.budget.charge(2 * work);
  }

  has(term: GroundTerm): boolean {
    return term.value !== undefined || this.hasTerm[term.id] === 1;
  }

  /** The literal is true. */
  private visit(literal: SatLiteral): void {
    const meaning = this.ground.meanings[literal >> 1];
    if (meaning === undefined || this.hasVariable[literal >> 1] === 1) return;
    this.hasVariable[literal >> 1] = 1;
    const sign = literal & 1;
    switch (meaning.kind) {
      case 'and':
        if (sign === 0) for (const input of meaning.inputs) this.pending.push(input);
        else this.pending.push(negate(this.falseOneOf(meaning.inputs)));
        return;
      case 'same':
        this.equations.push(literal);
        this.visitTerm(meaning.left);
        return this.visitTerm(meaning.right);
      case 'atom':
        return this.visitTerm(meaning.term);
      case 'defined':
        this.pending.push(meaning.definition ^ sign);
        return this.visitTerm(meaning.term);
      case 'exists':
        for (const term of meaning.given) this.visitTerm(term);
        if (sign === 1) {
          this.universals.push(meaning);
          for (const instance of meaning.instances) this.waiting.push(instance);
        } else if (meaning.witnessed === undefined) this.lackingWitnesses.push(meaning);
        else {
          this.witnessed.push(meaning);
          this.pending.push(meaning.witnessed);
        }
    }
  }

  /** One that is relevant already adds nothing. Otherwise it is the first, as guards come first. */
  private falseOneOf(inputs: readonly SatLiteral[]): SatLiteral {
    let first: SatLiteral | undefined;
    for (const input of inputs) {
      if (this.sat.isTrue(input)) continue;
      if (this.hasVariable[input >> 1] === 1) return input;
      first ??= input;
    }
    return first as SatLiteral;
  }

  private visitTerm(term: GroundTerm): void {
    if (this.hasTerm[term.id] === 1) return;
    this.hasTerm[term.id] = 1;
    for (const operand of term.operands) this.visitTerm(operand);
    this.terms.push(term);
    if (term.facts === undefined) this.lackingFacts.push(term);
    else this.pending.push(term.facts);
  }
}
