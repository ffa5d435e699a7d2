/**
 * First-order formulas with equality, in which the translation of Cypher states its facts. The elements are nodes,
 * edges and values alike, and `null` is one of them. Every constructor returns something equivalent to what it is asked for.
 */
import { type Literal, literalText } from '../values.js';

export type Primitive = Literal | null;

interface Open {
  readonly free: readonly Variable[];
}

export interface Variable extends Open {
  readonly kind: 'variable';
  readonly name: string;
  /** What a quantifier takes it from. One without a range is only ever a parameter. */
  readonly range: Predicate | undefined;
  /** A quantifier takes `null` too. */
  readonly mayBeNull: boolean;
}

type Shape<Kind extends string, Fields> = Open & Readonly<{ kind: Kind } & Fields>;

/** Constants with different keys are different elements, also 1 and 1.0. */
export type Constant = Shape<'constant', { value: Primitive; key: string }>;

export type Value =
  | Variable
  | Constant
  | Shape<'apply', { symbol: Mapping; operands: readonly Value[] }>
  | Shape<'choice', { condition: Formula; then: Value; otherwise: Value }>;

export type Formula =
  | Shape<'holds', { symbol: Predicate; operands: readonly Value[] }>
  | Shape<'same', { left: Value; right: Value }>
  | Shape<'not', { operand: Formula }>
  | Shape<'and', { operands: readonly Formula[] }>
  | Shape<'or', { operands: readonly Formula[] }>
  | Exists;

/** At least `count` tuples satisfy the body, which implies that each variable is in its range. */
export interface Exists extends Open {
  readonly kind: 'exists';
  readonly variables: readonly Variable[];
  readonly body: Formula;
  /** More than 1 only with a single variable. */
  readonly count: number;
}

/** What is known of a symbol. Any part may be left out, and what remains is still true. */
export interface Theory<Result> {
  /** It never leads back to the symbol itself. */
  readonly definition?: Result;
  /** These hold for all values of the parameters. */
  readonly facts?: readonly Formula[];
  /** These have no free variable. */
  readonly axioms?: readonly Formula[];
  /** Of a predicate: it holds where `atLeast` does, and only where `atMost` does. */
  readonly atLeast?: Formula;
  readonly atMost?: Formula;
  /** Of a function: its value is that of one of these, for some values of that one's variables. */
  readonly cases?: readonly Case[];
  /** No fact: what a solver may suppose where nothing has forced it to choose. The symbol itself means "nothing". */
  readonly usually?: Result;
}

export interface Case {
  readonly variables: readonly Variable[];
  readonly when: Formula;
  readonly value: Value;
}

let serials = 0;

abstract class Word<Result> {
  readonly serial = serials++;
  private known: Theory<Result> | undefined;

  /** `describe` is called on first use, so that it can speak of what was made later. */
  constructor(
    readonly name: string,
    readonly parameters: readonly Variable[],
    private readonly describe: () => Theory<Result> = () => ({}),
    /** Its value on constants, or undefined where that is not known. */
    readonly compute?: (operands: readonly Primitive[]) => Primitive | undefined,
  ) {}

  get theory(): Theory<Result> {
    return (this.known ??= this.describe());
  }

  protected computed(operands: readonly Value[]): Primitive | undefined {
    if (this.compute === undefined || !operands.every((each) => each.kind === 'constant')) return undefined;
    return this.compute(operands.map(({ value }) => value));
  }
}

export class Predicate extends Word<Formula> {
  readonly kind = 'predicate';

  /** Without operands, of its own parameters. */
  of(operands: readonly Value[] = this.parameters): Formula {
    const known = this.computed(operands);
    if (known !== undefined) return known === true ? TRUE : FALSE;
    return { kind: 'holds', symbol: this, operands, free: freeIn(operands) };
  }
}

export class Mapping extends Word<Value> {
  readonly kind = 'mapping';

  of(operands: readonly Value[] = this.parameters): Value {
    const known = this.computed(operands);
    return known === undefined
      ? { kind: 'apply', symbol: this, operands, free: freeIn(operands) }
      : constant(known);
  }
}

export type Sign = Predicate | Mapping;

const CLOSED: readonly Variable[] = [];

function freeIn(parts: readonly Open[]): readonly Variable[] {
  let free = CLOSED;
  for (const part of parts) {
    if (free.length === 0) free = part.free;
    else for (const each of part.free) if (!free.includes(each)) free = [...free, each];
  }
  return free;
}

export function variable(name: string, range?: Predicate, mayBeNull = false): Variable {
  const free: Variable[] = [];
  const made: Variable = { kind: 'variable', name, range, mayBeNull, free };
  free.push(made);
  return made;
}

export const copyOf = ({ name, range, mayBeNull }: Variable): Variable =>
  variable(`${name}'`, range, mayBeNull);

export const constant = (value: Primitive): Constant => ({
  kind: 'constant',
  value,
  key: value === null ? 'null' : literalText(value),
  free: CLOSED,
});

export const NULL = constant(null);
export const TRUE: Formula = { kind: 'and', operands: [], free: CLOSED };
export const FALSE: Formula = { kind: 'or', operands: [], free: CLOSED };

/** True only if the two are plainly one element. */
export function areAlike(left: Value, right: Value): boolean {
  if (left === right) return true;
  if (left.kind === 'constant') return right.kind === 'constant' && left.key === right.key;
  if (left.kind !== 'apply' || right.kind !== 'apply' || left.symbol !== right.symbol) return false;
  return left.operands.every((operand, index) => areAlike(operand, right.operands[index]));
}

export function choice(condition: Formula, then: Value, otherwise: Value): Value {
  if (condition === TRUE || areAlike(then, otherwise)) return then;
  if (condition === FALSE) return otherwise;
  return { kind: 'choice', condition, then, otherwise, free: freeIn([condition, then, otherwise]) };
}

export function same(left: Value, right: Value): Formula {
  if (areAlike(left, right)) return TRUE;
  if (left.kind === 'constant' && right.kind === 'constant') return FALSE;
  return { kind: 'same', left, right, free: freeIn([left, right]) };
}

export const isNull = (value: Value): Formula => same(value, NULL);
export const isPresent = (value: Value): Formula => not(isNull(value));
export const allSame = (left: readonly Value[], right: readonly Value[]): Formula =>
  and(left.map((value, index) => same(value, right[index])));

export function not(operand: Formula): Formula {
  if (operand === TRUE) return FALSE;
  if (operand === FALSE) return TRUE;
  return operand.kind === 'not' ? operand.operand : { kind: 'not', operand, free: operand.free };
}

function connect(kind: 'and' | 'or', parts: readonly Formula[]): Formula {
  const [neutral, absorbing] = kind === 'and' ? [TRUE, FALSE] : [FALSE, TRUE];
  if (parts.includes(absorbing)) return absorbing;
  const operands = [...new Set(parts.flatMap((part) => (part.kind === kind ? part.operands : part)))];
  if (operands.length < 2) return operands.at(0) ?? neutral;
  return { kind, operands, free: freeIn(operands) };
}

export const and = (operands: readonly Formula[]): Formula => connect('and', operands);
export const or = (operands: readonly Formula[]): Formula => connect('or', operands);
export const implies = (premise: Formula, conclusion: Formula): Formula => or([not(premise), conclusion]);
export const iff = (left: Formula, right: Formula): Formula =>
  and([implies(left, right), implies(right, left)]);
export const either = (condition: Formula, then: Formula, otherwise: Formula): Formula =>
  then === otherwise ? then : or([and([condition, then]), and([not(condition), otherwise])]);
export const conjunctsOf = (formula: Formula): readonly Formula[] =>
  formula.kind === 'and' ? formula.operands : [formula];

export function inRange(each: Variable): Formula {
  if (each.range === undefined) throw new Error(`\`${each.name}\` has no range to be taken from`);
  return or([each.range.of([each]), each.mayBeNull ? isNull(each) : FALSE]);
}

export const exists = (variables: readonly Variable[], body: Formula): Formula =>
  quantified(variables, and([...variables.map(inRange), body]), 1);
export const forAll = (variables: readonly Variable[], body: Formula): Formula =>
  not(exists(variables, body.kind === 'or' ? and(body.operands.map(not)) : not(body)));
export const atLeast = (count: number, each: Variable, body: Formula): Formula =>
  count <= 0 ? TRUE : quantified([each], and([inRange(each), body]), count);

/** A variable that the body equates with a value is replaced by it. */
function quantified(variables: readonly Variable[], body: Formula, count: number): Formula {
  if (body === FALSE || variables.length === 0) return body;
  for (const part of count === 1 ? conjunctsOf(body) : []) {
    if (part.kind !== 'same') continue;
    for (const [side, value] of [
      [part.left, part.right],
      [part.right, part.left],
    ]) {
      if (side.kind !== 'variable' || !variables.includes(side) || value.free.includes(side)) continue;
      const others = variables.filter((each) => each !== side);
      return quantified(others, substitution([side], [value]).formula(body), 1);
    }
  }
  return {
    kind: 'exists',
    variables,
    body,
    count,
    free: body.free.filter((each) => !variables.includes(each)),
  };
}

export interface Substitution {
  readonly formula: (formula: Formula) => Formula;
  readonly value: (value: Value) => Value;
}

/** Puts the values in the place of the variables, all at once. */
export function substitution(variables: readonly Variable[], values: readonly Value[]): Substitution {
  const replacements = new Map<Value, Value>(variables.map((each, index) => [each, values[index]]));
  for (const each of variables) if (replacements.get(each) === each) replacements.delete(each);
  const changed = [...replacements.keys()] as Variable[];
  const formulas = new Map<Formula, Formula>();
  const isUntouched = ({ free }: Open): boolean => !free.some((each) => changed.includes(each));

  function value(old: Value): Value {
    if (isUntouched(old)) return old;
    let result = replacements.get(old);
    if (result !== undefined) return result;
    if (old.kind === 'apply') result = old.symbol.of(old.operands.map(value));
    else if (old.kind === 'choice')
      result = choice(formula(old.condition), value(old.then), value(old.otherwise));
    replacements.set(old, (result ??= old));
    return result;
  }

  function formula(old: Formula): Formula {
    if (isUntouched(old)) return old;
    let result = formulas.get(old);
    if (result === undefined) formulas.set(old, (result = rebuilt(old)));
    return result;
  }

  function rebuilt(old: Formula): Formula {
    switch (old.kind) {
      case 'holds':
        return old.symbol.of(old.operands.map(value));
      case 'same':
        return same(value(old.left), value(old.right));
      case 'not':
        return not(formula(old.operand));
      case 'and':
      case 'or':
        return connect(old.kind, old.operands.map(formula));
      case 'exists': {
        // The bound variables are renamed, so that none captures a variable of the values.
        const renamed = old.variables.map(({ name, range, mayBeNull }) => variable(name, range, mayBeNull));
        const inner = substitution([...old.free, ...old.variables], [...old.free.map(value), ...renamed]);
        return quantified(renamed, inner.formula(old.body), old.count);
      }
    }
  }
  return { formula, value };
}

/** Fresh variables like these, and the way to say of them what was said of these. */
export function renaming(variables: readonly Variable[]): Substitution & { variables: Variable[] } {
  const copies = variables.map(copyOf);
  return { ...substitution(variables, copies), variables: copies };
}

/** All that the theory says for any values of the parameters, but for a definition. */
export function factsOf(symbol: Sign): Formula[] {
  const { facts = [], atLeast: lower, atMost: upper, cases } = symbol.theory;
  if (symbol.kind === 'predicate') {
    const holds = symbol.of();
    return [implies(lower ?? FALSE, holds), implies(holds, upper ?? TRUE), ...facts].filter(
      (fact) => fact !== TRUE,
    );
  }
  if (cases === undefined) return [...facts];
  const own = symbol.of();
  const ways = cases.map(({ variables, when, value }) => exists(variables, and([when, same(own, value)])));
  return [or(ways), ...facts];
}

/** Every symbol in these, and with `isFollowed`, in the theories of those for which it says so. */
export function signsIn(
  roots: readonly (Formula | Value)[],
  isFollowed: (symbol: Sign) => boolean = () => false,
): Set<Sign> {
  const signs = new Set<Sign>();
  const parts = new Set(roots);
  for (const part of parts) {
    if ('symbol' in part && !signs.has(part.symbol)) {
      signs.add(part.symbol);
      if (isFollowed(part.symbol)) {
        const { definition, axioms = [] } = part.symbol.theory;
        for (const inner of [definition ?? TRUE, ...factsOf(part.symbol), ...axioms]) parts.add(inner);
      }
    }
    for (const inner of partsOf(part)) parts.add(inner);
  }
  return signs;
}

export function partsOf(part: Formula | Value): readonly (Formula | Value)[] {
  switch (part.kind) {
    case 'variable':
    case 'constant':
      return [];
    case 'choice':
      return [part.condition, part.then, part.otherwise];
    case 'same':
      return [part.left, part.right];
    case 'not':
      return [part.operand];
    case 'exists':
      return [part.body];
    default:
      return part.operands;
  }
}
