/**
 * The structure that an assignment describes. Where that is silent, a predicate holds only where it must. Nothing
 * here affects a proof: it only chooses which instances are added, and is read for counterexamples.
 */
import { append, getOrCreate } from '../../logic/collections.js';
import type {
  Exists,
  Formula,
  Mapping,
  Predicate,
  Sign,
  Value,
  Variable,
} from '../../logic/facts/formula.js';
import { FIRST, POSITION } from '../../logic/facts/values.js';
import type { Budget } from '../budget.js';
import type { Congruence } from './congruence.js';
import { computed, type Ground, type GroundTerm, keyOf } from './ground.js';

/** Undefined is "not known". */
type Truth = boolean | undefined;
type Element = GroundTerm | undefined;

interface Choices {
  readonly each: Variable;
  readonly elements: readonly GroundTerm[];
}

interface Derivation {
  readonly known: Map<string | number, Truth | Element>;
  readonly key: string | number;
  isAsked: boolean;
}

const isKnown = (elements: readonly Element[]): elements is readonly GroundTerm[] =>
  !elements.includes(undefined);

export class Candidate {
  private bindings = new Map<Variable, Element>();
  /** What is known of predicates where some operands are not. */
  private readonly partial = new Map<Sign, Map<string, Truth>>();
  private others: Map<GroundTerm, GroundTerm[]> | undefined;
  private readonly domains = new Map<Predicate, GroundTerm[]>();
  private readonly derived = new Map<Sign, Map<string | number, Truth | Element>>();
  /** The entries of `derived` that are being worked out, and those that have been. */
  private readonly open: Derivation[] = [];
  private readonly settled: Derivation[] = [];
  private readonly tuples = new Map<Predicate, GroundTerm[][]>();

  constructor(
    private readonly ground: Ground,
    private readonly classes: Congruence,
    private readonly budget: Budget,
    private readonly onSymbol: (symbol: Sign) => void,
  ) {}

  /** The lists of elements of which the assignment says that the predicate holds. */
  tuplesOf(symbol: Predicate): GroundTerm[][] {
    const atoms = [...(this.classes.tables.get(symbol)?.values() ?? [])];
    return atoms.flatMap((atom) =>
      this.classes.isTrue(atom) ? [atom.operands.map(this.classes.elementOf)] : [],
    );
  }

  /** Those of which the assignment says anything. */
  predicates(): Predicate[] {
    return [...this.classes.tables.keys()].filter((symbol) => symbol.kind === 'predicate');
  }

  /** The values that the assignment gives the function, each with its operands. */
  entriesOf(symbol: Mapping): { operands: GroundTerm[]; value: GroundTerm }[] {
    const { tables, elementOf } = this.classes;
    const terms = [...(tables.get(symbol)?.values() ?? [])];
    return terms.map((term) => ({ operands: term.operands.map(elementOf), value: elementOf(term) }));
  }

  /** What the assignment itself says. */
  stated(symbol: Mapping, operands: readonly GroundTerm[]): Element {
    const term = this.classes.tables.get(symbol)?.get(keyOf(operands));
    return term && this.classes.elementOf(term);
  }

  isFalse(symbol: Predicate, operands: readonly GroundTerm[]): boolean {
    const atom = this.classes.tables.get(symbol)?.get(keyOf(operands));
    return atom !== undefined && !this.classes.isTrue(atom);
  }

  /** The elements that the assignment says it is not. */
  differing(element: GroundTerm): GroundTerm[] {
    if (this.others === undefined) {
      this.others = new Map();
      for (const [left, right] of this.classes.differences.map((pair) => pair.map(this.classes.elementOf))) {
        append(this.others, left, right);
        append(this.others, right, left);
      }
    }
    return this.others.get(element) ?? [];
  }

  /** Of a formula without free variables. */
  satisfies(formula: Formula): Truth {
    this.bindings = new Map();
    return this.truthOf(formula);
  }

  /** Calls `found` with tuples that may satisfy the body, and with whether they surely do, until it returns true. */
  findWitnesses(
    formula: Exists,
    given: readonly GroundTerm[],
    found: (elements: readonly GroundTerm[], isSure: boolean) => boolean,
  ): void {
    this.bindings = new Map(formula.free.map((each, index) => [each, this.classes.elementOf(given[index])]));
    this.search(formula, found);
  }

  /** It takes next the variable with the fewest elements left, so a pattern is followed from its rarest part. */
  private search(
    { variables, body }: Exists,
    found: (elements: readonly GroundTerm[], isSure: boolean) => boolean,
  ): void {
    const { bindings } = this;
    const outer = variables.map((each) => bindings.get(each));
    for (const each of variables) bindings.set(each, undefined);
    const fits = (each: Variable, element: GroundTerm): Truth => {
      bindings.set(each, element);
      return this.truthOf(body);
    };
    const chosen = (): GroundTerm[] => variables.map((each) => bindings.get(each) as GroundTerm);
    const finish = ({ each, elements }: Choices): boolean => {
      this.budget.spend(1 + elements.length);
      const isDone = elements.some((element) => {
        const truth = fits(each, element);
        return truth !== false && found(chosen(), truth === true);
      });
      bindings.set(each, undefined);
      return isDone;
    };
    const extend = (open: readonly Choices[]): boolean => {
      if (open.length === 1) return finish(open[0]);
      const narrowed: Choices[] = [];
      for (const { each, elements } of open) {
        this.budget.spend(1 + elements.length);
        const left = elements.filter((element) => fits(each, element) !== false);
        bindings.set(each, undefined);
        if (left.length === 0) return false;
        narrowed.push({ each, elements: left });
        if (left.length === 1) break;
      }
      const next = narrowed.reduce((best, own) => (own.elements.length < best.elements.length ? own : best));
      const others = [...narrowed.filter((own) => own !== next), ...open.slice(narrowed.length)];
      const isDone = next.elements.some((element) => bindings.set(next.each, element) && extend(others));
      bindings.set(next.each, undefined);
      return isDone;
    };
    extend(variables.map((each) => ({ each, elements: this.elementsFor(each) })));
    variables.forEach((each, index) => bindings.set(each, outer[index]));
  }

  private elementsFor({ range, mayBeNull }: Variable): readonly GroundTerm[] {
    const domain = this.domainOf(range as Predicate);
    return mayBeNull ? [...domain, this.ground.primitive(null)] : domain;
  }

  private domainOf(range: Predicate): readonly GroundTerm[] {
    return getOrCreate(this.domains, range, () => {
      const elements = new Set(this.tuplesOf(range).map(([element]) => element));
      if (range === POSITION) elements.add(this.ground.constant(FIRST));
      return [...elements].sort((left, right) => left.generation - right.generation);
    });
  }

  private truthOf(formula: Formula): Truth {
    this.budget.spent++;
    switch (formula.kind) {
      case 'holds':
        return this.holds(formula.symbol, formula.operands.map(this.elementOf));
      case 'same': {
        const left = this.elementOf(formula.left);
        const right = left && this.elementOf(formula.right);
        return right && left === right;
      }
      case 'not': {
        const truth = this.truthOf(formula.operand);
        return truth === undefined ? undefined : !truth;
      }
      case 'and':
      case 'or': {
        const decisive = formula.kind === 'or';
        let result: Truth = !decisive;
        for (const operand of formula.operands) {
          const truth = this.truthOf(operand);
          if (truth === decisive) return decisive;
          if (truth === undefined) result = undefined;
        }
        return result;
      }
      case 'exists': {
        if (formula.free.some((each) => this.bindings.get(each) === undefined)) return undefined;
        let [sure, possible] = [0, 0];
        this.search(formula, (_, isSure) => {
          possible++;
          return isSure && ++sure >= formula.count;
        });
        return sure >= formula.count || (possible < formula.count ? false : undefined);
      }
    }
  }

  private readonly elementOf = (value: Value): Element => {
    switch (value.kind) {
      case 'variable':
        return this.bindings.get(value);
      case 'constant':
        return this.ground.constant(value);
      case 'choice': {
        const truth = this.truthOf(value.condition);
        return truth === undefined ? undefined : this.elementOf(truth ? value.then : value.otherwise);
      }
      case 'apply': {
        const { symbol } = value;
        const operands = value.operands.map(this.elementOf);
        const { definition, usually = definition } = symbol.theory;
        if (!isKnown(operands))
          return definition && this.within(symbol, operands, () => this.elementOf(definition));
        const known = computed(symbol, operands);
        if (known !== undefined) return this.ground.primitive(known);
        return (
          this.stated(symbol, operands) ??
          this.derive(symbol, operands, undefined, () => usually && this.elementOf(usually))
        );
      }
    }
  };

  private holds(symbol: Predicate, operands: readonly Element[]): Truth {
    const { definition, atLeast, usually = definition ?? atLeast } = symbol.theory;
    const isOpen = usually?.kind === 'holds' && usually.symbol === symbol;
    if (!isKnown(operands))
      return isOpen || operands.length === 1 || symbol.compute !== undefined
        ? undefined
        : this.mayHold(symbol, operands, usually);
    const atom = this.classes.tables.get(symbol)?.get(keyOf(operands));
    if (atom !== undefined) return this.classes.isTrue(atom);
    const known = computed(symbol, operands);
    if (known !== undefined) return known === true;
    if (isOpen) return undefined;
    return this.derive(symbol, operands, false, () => usually !== undefined && this.truthOf(usually));
  }

  /** For operands that are not all known. It is false unless a tuple that fits them is stated, or could be derived. */
  private mayHold(symbol: Predicate, operands: readonly Element[], usually: Formula | undefined): Truth {
    const known = getOrCreate(this.partial, symbol, () => new Map<string, Truth>());
    let key = '';
    for (const operand of operands) key += `${operand?.id} `;
    if (known.has(key)) return known.get(key);
    const stated = getOrCreate(this.tuples, symbol, () => this.tuplesOf(symbol));
    const fits = (tuple: readonly GroundTerm[]): boolean =>
      operands.every((operand, index) => operand === undefined || operand === tuple[index]);
    // It stays in doubt while a question leads back to it.
    known.set(key, undefined);
    if (stated.some(fits)) return undefined;
    const truth = usually !== undefined && this.within(symbol, operands, () => this.truthOf(usually));
    return known.set(key, truth && symbol.theory.definition === undefined ? undefined : truth).get(key);
  }

  /** `meanwhile` answers a question that leads back to itself. */
  private derive<Result extends Truth | Element>(
    symbol: Sign,
    operands: readonly GroundTerm[],
    meanwhile: Result,
    work: () => Result,
  ): Result {
    let known = this.derived.get(symbol);
    if (known === undefined) {
      this.derived.set(symbol, (known = new Map<string | number, Truth | Element>()));
      this.onSymbol(symbol);
    }
    const key = keyOf(operands);
    if (known.has(key)) {
      for (const entry of this.open) entry.isAsked ||= entry.known === known && entry.key === key;
      return known.get(key) as Result;
    }
    const [entry, since] = [{ known, key, isAsked: false }, this.settled.length];
    known.set(key, meanwhile);
    this.open.push(entry);
    const result = this.within(symbol, operands, work);
    this.open.pop();
    // What was derived from an answer that has turned out wrong must be derived again.
    if (entry.isAsked && result !== meanwhile)
      for (const stale of this.settled.splice(since)) stale.known.delete(stale.key);
    known.set(key, result);
    this.settled.push(entry);
    return result;
  }

  private within<Result>({ parameters }: Sign, operands: readonly Element[], work: () => Result): Result {
    const outer = this.bindings;
    const inner = (this.bindings = new Map<Variable, Element>());
    for (let index = 0; index < parameters.length; index++) inner.set(parameters[index], operands[index]);
    const result = work();
    this.bindings = outer;
    return result;
  }
}
