/**
 * Formulas without variables, as clauses. An atom is a literal of the SAT solver, and so is a quantifier until it gets
 * witnesses or instances. Every clause holds in each model of the formulas, once the witnesses are chosen there.
 */
import { getOrCreate, range } from '../../logic/collections.js';
import {
  type Constant,
  constant,
  type Exists,
  factsOf,
  type Formula,
  type Primitive,
  type Sign,
  TRUE as ALWAYS,
  type Value,
  type Variable,
} from '../../logic/facts/formula.js';
import { Interrupted } from '../budget.js';
import { FALSE, negate, type SatLiteral, TRUE } from '../sat/literal.js';
import type { SatSolver } from '../sat/solver.js';

/** A constant, a witness, a choice, or a symbol with operands. An atom is one too, whose value is true or false. */
export interface GroundTerm {
  readonly id: number;
  readonly symbol: Sign | undefined;
  readonly operands: readonly GroundTerm[];
  /** Of a constant. */
  readonly value: Primitive | undefined;
  /** How many witnesses were needed, each for the one before, to come to it. */
  readonly generation: number;
  /** Of an atom. */
  literal: SatLiteral | undefined;
  /** What its theory says of it. Undefined until that has been added. */
  facts: SatLiteral | undefined;
}

export interface Instance {
  /** One for each variable, or with a count, one for each that is counted. */
  readonly terms: readonly GroundTerm[];
  /** These terms are no witnesses. */
  readonly literal: SatLiteral;
}

export interface Quantifier {
  readonly kind: 'exists';
  readonly formula: Exists;
  readonly literal: SatLiteral;
  /** The values of its free variables. */
  readonly given: readonly GroundTerm[];
  /** Its witnesses satisfy the body. Undefined until it has any. */
  witnessed: SatLiteral | undefined;
  readonly instances: Instance[];
}

/** What a variable of the SAT solver stands for. */
export type SatMeaning =
  | Quantifier
  | { readonly kind: 'and'; readonly inputs: readonly SatLiteral[] }
  | { readonly kind: 'same'; readonly left: GroundTerm; readonly right: GroundTerm }
  | { readonly kind: 'atom'; readonly term: GroundTerm }
  | { readonly kind: 'defined'; readonly term: GroundTerm; readonly definition: SatLiteral };

/** A larger count gets only this many witnesses, which says less. */
export const MAX_WITNESSES = 24;
/** Facts bring new terms. Those further away than this wait until a candidate depends on them. */
const EAGER_LEVELS = 1;
const MAX_EXCLUDED_CONSTANTS = 16;
const NO_TERMS: readonly GroundTerm[] = [];

type Bindings = ReadonlyMap<Variable, GroundTerm>;

const bind = (variables: readonly Variable[], terms: readonly GroundTerm[]): Bindings =>
  new Map(variables.map((each, index) => [each, terms[index]]));

/** The prover gives up long before there are this many. */
const MAX_TERMS = 2 ** 17;

/** It tells lists of one length apart. */
export function keyOf(terms: readonly GroundTerm[]): string | number {
  if (terms.length > 3) return terms.map(({ id }) => id).join();
  let key = 0;
  for (const { id } of terms) key = key * MAX_TERMS + id;
  return key;
}

const facts = new WeakMap<Sign, readonly Formula[]>();

export class Ground {
  readonly terms: GroundTerm[] = [];
  /** By the variable of the SAT solver. */
  readonly meanings: (SatMeaning | undefined)[] = [];
  private readonly constants = new Map<string, GroundTerm>();
  private readonly applications = new Map<Sign, Map<string | number, GroundTerm>>();
  private readonly definitions = new Map<Sign, Map<string | number, SatLiteral>>();
  private readonly choices = new Map<string, GroundTerm>();
  private readonly equations = new Map<number, SatLiteral>();
  private readonly equatedConstants = new Map<GroundTerm, SatLiteral[]>();
  private readonly gates = new Map<string, SatLiteral>();
  private readonly quantifiers = new Map<Exists, Map<string | number, SatLiteral>>();
  private readonly recent: GroundTerm[] = [];
  /** What is tried first, so that a candidate is odd only where it must be. */
  private readonly preferred: SatLiteral[] = [];

  /** `onSymbol` hears of each symbol when it is first used. */
  constructor(
    private readonly sat: SatSolver,
    private readonly onSymbol: (symbol: Sign) => void,
  ) {
    sat.preferences = this.preferred;
  }

  /** The literal for a formula without free variables, which the caller is going to make true. */
  prepare(formula: Formula): SatLiteral {
    const literal = this.literalOf(formula, new Map());
    this.witnessAll(literal);
    return literal;
  }

  constant({ key, value }: Constant): GroundTerm {
    return getOrCreate(this.constants, key, () => this.newTerm(undefined, NO_TERMS, 0, value));
  }

  primitive(value: Primitive): GroundTerm {
    return this.constant(constant(value));
  }

  same(one: GroundTerm, other: GroundTerm): SatLiteral {
    if (one === other) return TRUE;
    if (one.value !== undefined && other.value !== undefined) return FALSE;
    const [left, right] = one.id < other.id ? [one, other] : [other, one];
    return getOrCreate(this.equations, (right.id * (right.id + 1)) / 2 + left.id, () => {
      const literal = this.newLiteral({ kind: 'same', left, right });
      const open = left.value === undefined ? (right.value === undefined ? undefined : left) : right;
      // The theory would find that one term is not two constants, but only a pair at a time.
      const rivals = open && getOrCreate(this.equatedConstants, open, (): SatLiteral[] => []);
      if (rivals !== undefined && rivals.length < MAX_EXCLUDED_CONSTANTS) {
        for (const rival of rivals) this.sat.addClause([negate(rival), negate(literal)]);
        rivals.push(literal);
      }
      return literal;
    });
  }

  addFacts(term: GroundTerm): void {
    const { symbol } = term;
    if (term.facts !== undefined || symbol === undefined) return;
    const bindings = bind(symbol.parameters, term.operands);
    const stated = getOrCreate(facts, symbol, () => factsOf(symbol));
    term.facts = this.and(stated.map((fact) => this.literalOf(fact, bindings)));
    this.sat.addClause([term.facts]);
    const { usually } = symbol.theory;
    if (usually === ALWAYS && term.literal !== undefined) this.preferred.push(term.literal);
    if (usually?.kind === 'variable') this.preferred.push(this.same(term, this.termOf(usually, bindings)));
  }

  /** Adds the facts of the terms that are new since the last call, and of some that those bring. */
  addRecentFacts(): void {
    for (let level = 0; this.recent.length > 0; level++)
      for (const term of this.recent.splice(0))
        if (level < (term.symbol?.compute === undefined ? EAGER_LEVELS : 2 * EAGER_LEVELS))
          this.addFacts(term);
  }

  addWitnesses(quantifier: Quantifier): void {
    if (quantifier.witnessed !== undefined) return;
    const { formula, given, literal } = quantifier;
    const generation = 1 + Math.max(0, ...given.map((term) => term.generation));
    const many = formula.variables.length * Math.min(formula.count, MAX_WITNESSES);
    const witnesses = range(many).map(() => this.newTerm(undefined, NO_TERMS, generation));
    quantifier.witnessed = this.areWitnesses(quantifier, witnesses);
    this.sat.addClause([negate(literal), quantifier.witnessed]);
    this.witnessAll(quantifier.witnessed);
  }

  addInstance(quantifier: Quantifier, terms: readonly GroundTerm[]): void {
    const literal = negate(this.areWitnesses(quantifier, terms));
    quantifier.instances.push({ terms, literal });
    this.sat.addClause([quantifier.literal, literal]);
  }

  private areWitnesses({ formula, given }: Quantifier, terms: readonly GroundTerm[]): SatLiteral {
    const { free, variables, body, count } = formula;
    const satisfy = (some: readonly GroundTerm[]): SatLiteral =>
      this.literalOf(body, bind([...free, ...variables], [...given, ...some]));
    if (count === 1) return satisfy(terms);
    return this.and([
      ...terms.map((term) => satisfy([term])),
      ...terms.flatMap((term, index) => terms.slice(0, index).map((other) => negate(this.same(term, other)))),
    ]);
  }

  /** Gives witnesses to the quantifiers that the literal plainly implies, which saves a round for each. */
  private witnessAll(literal: SatLiteral): void {
    const meaning = literal & 1 ? undefined : this.meanings[literal >> 1];
    if (meaning?.kind === 'exists') this.addWitnesses(meaning);
    else if (meaning?.kind === 'and') for (const input of meaning.inputs) this.witnessAll(input);
  }

  private literalOf(formula: Formula, bindings: Bindings): SatLiteral {
    switch (formula.kind) {
      case 'holds':
        return this.atom(
          formula.symbol,
          formula.operands.map((operand) => this.termOf(operand, bindings)),
        );
      case 'same':
        return this.same(this.termOf(formula.left, bindings), this.termOf(formula.right, bindings));
      case 'not':
        return negate(this.literalOf(formula.operand, bindings));
      case 'and':
      case 'or': {
        const sign = formula.kind === 'or' ? 1 : 0;
        const inputs: SatLiteral[] = [];
        for (const operand of formula.operands) {
          inputs.push(this.literalOf(operand, bindings) ^ sign);
          if (inputs.at(-1) === FALSE) break;
        }
        return this.and(inputs) ^ sign;
      }
      case 'exists': {
        const given = formula.free.map((each) => this.termOf(each, bindings));
        const known = getOrCreate(this.quantifiers, formula, () => new Map<string | number, SatLiteral>());
        return getOrCreate(known, keyOf(given), () => {
          const literal = this.sat.newLiteral();
          this.preferred.push(negate(literal));
          this.meanings[literal >> 1] = {
            kind: 'exists',
            formula,
            literal,
            given,
            witnessed: undefined,
            instances: [],
          };
          return literal;
        });
      }
    }
  }

  private termOf(value: Value, bindings: Bindings): GroundTerm {
    switch (value.kind) {
      case 'variable': {
        const term = bindings.get(value);
        if (term === undefined) throw new Error(`the variable \`${value.name}\` is not bound`);
        return term;
      }
      case 'constant':
        return this.constant(value);
      case 'apply': {
        const { symbol } = value;
        const operands = value.operands.map((operand) => this.termOf(operand, bindings));
        return getOrCreate(this.tableOf(symbol), keyOf(operands), () => {
          const { definition } = symbol.theory;
          if (definition !== undefined) return this.termOf(definition, bind(symbol.parameters, operands));
          const known = computed(symbol, operands);
          return known === undefined ? this.newApplication(symbol, operands) : this.primitive(known);
        });
      }
      case 'choice': {
        const condition = this.literalOf(value.condition, bindings);
        if (condition <= FALSE)
          return this.termOf(condition === TRUE ? value.then : value.otherwise, bindings);
        return this.choice(
          condition,
          this.termOf(value.then, bindings),
          this.termOf(value.otherwise, bindings),
        );
      }
    }
  }

  private choice(condition: SatLiteral, then: GroundTerm, otherwise: GroundTerm): GroundTerm {
    if (then === otherwise) return then;
    return getOrCreate(this.choices, `${condition} ${then.id} ${otherwise.id}`, () => {
      const term = this.newTerm(undefined, NO_TERMS, Math.max(then.generation, otherwise.generation));
      const ways = [
        this.and([condition, this.same(term, then)]),
        this.and([negate(condition), this.same(term, otherwise)]),
      ];
      term.facts = negate(this.and(ways.map(negate)));
      this.sat.addClause([term.facts]);
      return term;
    });
  }

  private atom(symbol: Sign & { kind: 'predicate' }, operands: readonly GroundTerm[]): SatLiteral {
    const key = keyOf(operands);
    const table = this.tableOf(symbol);
    const { definition, facts: more } = symbol.theory;
    if (definition === undefined) {
      const known = computed(symbol, operands);
      if (known !== undefined) return known === true ? TRUE : FALSE;
      const term = getOrCreate(table, key, () => this.newApplication(symbol, operands));
      return (term.literal ??= this.newLiteral({ kind: 'atom', term }));
    }
    const defined = getOrCreate(this.definitions, symbol, () => new Map<string | number, SatLiteral>());
    return getOrCreate(defined, key, () => {
      const inner = this.literalOf(definition, bind(symbol.parameters, operands));
      if (more === undefined || inner <= FALSE) return inner;
      // It keeps a literal of its own, so that its facts are looked at whenever it is.
      const term = this.newApplication(symbol, operands);
      const literal = this.newLiteral({ kind: 'defined', term, definition: inner });
      this.sat.addClause([negate(literal), inner]);
      this.sat.addClause([literal, negate(inner)]);
      return literal;
    });
  }

  private tableOf(symbol: Sign): Map<string | number, GroundTerm> {
    let table = this.applications.get(symbol);
    if (table === undefined) {
      this.applications.set(symbol, (table = new Map<string | number, GroundTerm>()));
      this.onSymbol(symbol);
    }
    return table;
  }

  private and(operands: readonly SatLiteral[]): SatLiteral {
    if (operands.includes(FALSE)) return FALSE;
    const inputs = operands.filter((each) => each !== TRUE);
    if (inputs.length < 2) return inputs.at(0) ?? TRUE;
    return getOrCreate(this.gates, inputs.join(), () => {
      const gate = this.newLiteral({ kind: 'and', inputs });
      for (const input of inputs) this.sat.addClause([negate(gate), input]);
      this.sat.addClause([gate, ...inputs.map(negate)]);
      return gate;
    });
  }

  private newLiteral(meaning: SatMeaning): SatLiteral {
    const literal = this.sat.newLiteral();
    this.meanings[literal >> 1] = meaning;
    return literal;
  }

  private newApplication(symbol: Sign, operands: readonly GroundTerm[]): GroundTerm {
    const term = this.newTerm(symbol, operands, Math.max(0, ...operands.map((each) => each.generation)));
    this.recent.push(term);
    return term;
  }

  private newTerm(
    symbol: Sign | undefined,
    operands: readonly GroundTerm[],
    generation: number,
    value?: Primitive,
  ): GroundTerm {
    if (this.terms.length >= MAX_TERMS) throw new Interrupted('memory');
    const facts = symbol === undefined ? TRUE : undefined;
    const term = { id: this.terms.length, symbol, operands, value, generation, literal: undefined, facts };
    this.terms.push(term);
    return term;
  }
}

/** Its value, if the operands are constants and the symbol knows it. */
export function computed(symbol: Sign, operands: readonly GroundTerm[]): Primitive | undefined {
  if (symbol.compute === undefined || operands.some(({ value }) => value === undefined)) return undefined;
  return symbol.compute(operands.map(({ value }) => value as Primitive));
}
