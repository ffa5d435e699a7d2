/**
 * Refutes first-order formulas by instantiation. The SAT solver proposes an assignment. If that breaks the laws of
 * equality, a lemma excludes it. Otherwise it describes a small structure, and a universal formula gets an instance at
 * the elements where it fails there (Ge and de Moura). Every clause follows from the formulas, so a contradiction is
 * a proof. There may never be one, nor a candidate that needs no more instances.
 */
import { getOrCreate } from '../../logic/collections.js';
import { conjunctsOf, type Formula, type Sign } from '../../logic/facts/formula.js';
import { type Budget, Interrupted } from '../budget.js';
import type { SatLiteral } from '../sat/literal.js';
import { SatSolver } from '../sat/solver.js';
import { Candidate } from './candidate.js';
import { Congruence } from './congruence.js';
import { Ground, type GroundTerm, keyOf, type Quantifier } from './ground.js';
import { Relevance } from './relevance.js';

/** Gives more formulas that hold. They are added only if the candidate does not satisfy them. */
export type Supply = (candidate: Candidate) => Iterable<Formula>;

const MAX_INSTANCES_IN_A_ROUND = 12;
const ROUNDS_BETWEEN_CHECKS = 6;
const ROUNDS_BETWEEN_DOUBTS = 20;
const MAX_TERMS_BEFORE_A_ROUND = 16_384;
const FIRST_HORIZON = 5;

const generationOf = (terms: readonly GroundTerm[]): number =>
  Math.max(0, ...terms.map((term) => term.generation));

export class InstanceProver {
  /** The last one that kept the laws of equality. */
  candidate: Candidate | undefined;
  private readonly sat: SatSolver;
  private readonly ground: Ground;
  private readonly assertions: SatLiteral[] = [];
  private readonly known = new Set<Sign>();
  private readonly axioms: Formula[] = [];
  private readonly added = new Set<Formula>();
  /** Each with the supplied formula that it is part of, if it is. */
  private readonly unasserted: [Formula, Formula?][] = [];
  /** The SAT solver only assumes what was supplied, so that it can tell which of that a contradiction needs. */
  private readonly supplied = new Map<SatLiteral, Formula>();
  private partialRounds = 0;
  private choosyRounds = 0;
  /** Witnesses may call for witnesses without end, so those of a later generation wait until nothing else is left. */
  private horizon = FIRST_HORIZON;

  constructor(
    private readonly budget: Budget,
    private readonly supply: Supply,
    /** Asked only when nothing else is left to do within the horizon. */
    private readonly reserve: Supply = () => [],
  ) {
    this.sat = new SatSolver(budget);
    this.ground = new Ground(this.sat, this.onSymbol);
  }

  assert(formula: Formula): void {
    this.unasserted.push([formula]);
  }

  /** The formulas from `supply` that some candidate did not satisfy. */
  get consulted(): Formula[] {
    return [...this.supplied.values()];
  }

  /** After a proof, the formulas from `supply` that it needs. */
  get used(): Formula[] {
    return this.sat.core.flatMap((literal) => this.supplied.get(literal) ?? []);
  }

  /** A candidate that needs no more instances, or undefined if the formulas have no model. It can be resumed. */
  solve(): Candidate | undefined {
    try {
      for (;;) {
        const outcome = this.round();
        if (outcome !== 'again') return outcome;
      }
    } catch (error) {
      // Definitions that nest thousands deep exhaust the stack.
      throw error instanceof RangeError ? new Interrupted('memory') : error;
    }
  }

  private readonly onSymbol = (symbol: Sign): void => {
    if (this.known.has(symbol)) return;
    this.known.add(symbol);
    this.axioms.push(...(symbol.theory.axioms ?? []));
  };

  private round(): Candidate | undefined | 'again' {
    const { ground, sat } = this;
    for (const [formula, whole] of this.unasserted.splice(0)) {
      const literal = ground.prepare(formula);
      this.assertions.push(literal);
      if (whole === undefined) sat.addClause([literal]);
      else this.supplied.set(literal, whole);
    }
    ground.addRecentFacts();
    if (ground.terms.length > MAX_TERMS_BEFORE_A_ROUND) throw new Interrupted('memory');
    if (!sat.solve([...this.supplied.keys()])) return undefined;

    const relevance = new Relevance(ground, sat, this.assertions);
    const classes = new Congruence(ground, sat, relevance);
    for (const lemma of classes.lemmas) sat.addClause(lemma);
    if (classes.lemmas.length > 0) return 'again';

    const [lackingFacts, lackingWitnesses] = unexpanded(relevance, classes);
    const due = lackingWitnesses.filter(({ given }) => generationOf(given) < this.horizon);
    for (const term of lackingFacts) ground.addFacts(term);
    for (const quantifier of due) ground.addWitnesses(quantifier);
    if (lackingFacts.length + due.length > 0 && ++this.partialRounds % ROUNDS_BETWEEN_CHECKS !== 0)
      return 'again';

    const candidate = new Candidate(ground, classes, this.budget, this.onSymbol);
    const wanted = relevance.universals.flatMap((quantifier) =>
      missingInstances(quantifier, candidate, classes, relevance).map(({ terms, isSure }) => ({
        quantifier,
        terms,
        isSure,
        generation: generationOf([...terms, ...quantifier.given]),
      })),
    );
    const near = wanted.filter(({ generation }) => generation <= this.horizon);
    // What is only in doubt waits while something surely fails, but not for ever.
    const isChoosy = near.some(({ isSure }) => isSure) && ++this.choosyRounds % ROUNDS_BETWEEN_DOUBTS !== 0;
    for (const { quantifier, terms, isSure } of near)
      if (isSure || !isChoosy) ground.addInstance(quantifier, terms);
    this.addFailing(this.supply(candidate), candidate, true);
    const hasAdded = this.addFailing(this.axioms, candidate);
    if (lackingFacts.length + due.length > 0) return 'again';
    this.candidate = candidate;
    if (near.length > 0 || hasAdded || this.addFailing(this.reserve(candidate), candidate)) return 'again';
    if (wanted.length + lackingWitnesses.length === 0) return candidate;
    this.horizon++;
    return 'again';
  }

  private addFailing(formulas: Iterable<Formula>, candidate: Candidate, isSupplied = false): boolean {
    for (const formula of [...formulas])
      for (const part of conjunctsOf(formula)) {
        if (this.added.has(part) || candidate.satisfies(part) === true) continue;
        this.added.add(part);
        this.unasserted.push(isSupplied ? [part, formula] : [part]);
      }
    return this.unasserted.length > 0;
  }
}

/** What lacks its facts or witnesses, but for those that are equal to one that has them or is about to. */
function unexpanded(relevance: Relevance, { elementOf }: Congruence): [GroundTerm[], Quantifier[]] {
  const seen = new Map<object | undefined, Set<string | number>>();
  const isFirst = (head: object | undefined, terms: readonly GroundTerm[]): boolean => {
    const keys = getOrCreate(seen, head, () => new Set<string | number>());
    return keys.size < keys.add(keyOf(terms.map(elementOf))).size;
  };
  const { terms, lackingFacts, witnessed, lackingWitnesses } = relevance;
  const symbols = new Set(lackingFacts.map(({ symbol }) => symbol));
  for (const { symbol, operands, facts } of terms)
    if (facts !== undefined && symbols.has(symbol)) isFirst(symbol, operands);
  for (const { formula, given } of witnessed) isFirst(formula, given);
  return [
    lackingFacts.filter(({ symbol, operands }) => isFirst(symbol, operands)),
    lackingWitnesses.filter(({ formula, given }) => isFirst(formula, given)),
  ];
}

function missingInstances(
  { formula, given, instances }: Quantifier,
  candidate: Candidate,
  classes: Congruence,
  relevance: Relevance,
): { terms: GroundTerm[]; isSure: boolean }[] {
  const keyFor = (terms: readonly GroundTerm[]): string | number => {
    const elements = terms.map(classes.elementOf);
    return keyOf(formula.count === 1 ? elements : elements.sort((left, right) => left.id - right.id));
  };
  const taken = new Set(
    instances.flatMap(({ terms }) => (terms.every((term) => relevance.has(term)) ? keyFor(terms) : [])),
  );
  const [missing, doubtful]: GroundTerm[][][] = [[], []];
  const [sure, unsure]: GroundTerm[][] = [[], []];
  candidate.findWitnesses(formula, given, (elements, isSure) => {
    if (formula.count > 1) return (isSure ? sure : unsure).push(elements[0]) < 0;
    if (!taken.has(keyFor(elements))) (isSure ? missing : doubtful).push([...elements]);
    return missing.length >= MAX_INSTANCES_IN_A_ROUND;
  });
  // An instance of a count is at as many elements. Each that is in doubt gets one in turn, which settles it.
  const all = [...sure, ...unsure];
  for (let last = formula.count - 1; formula.count > 1 && last < all.length && missing.length === 0; last++) {
    const terms = [...all.slice(0, formula.count - 1), all[last]];
    if (!taken.has(keyFor(terms))) missing.push(terms);
  }
  const isSure = missing.length > 0;
  return (isSure ? missing : doubtful.slice(0, MAX_INSTANCES_IN_A_ROUND)).map((terms) => ({ terms, isSure }));
}
