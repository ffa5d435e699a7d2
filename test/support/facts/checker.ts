// Evaluates formulas in a structure by their definition, and checks the theory of every symbol that it meets.
import { choosers, meanings } from '../../../src/cypher/translate/meaning.js';
import { getOrCreate } from '../../../src/logic/collections.js';
import * as f from '../../../src/logic/facts/formula.js';
import { printFormula } from '../../../src/logic/facts/print.js';
import { closureValues } from './closures.js';
import { FREE, keyOf } from './structure.js';

const SAMPLES = [null, 0n, 1n, -1n, 1.5, -1.5, 'a', true, false, [], new Map()];

function remembered(compute) {
  const results = new WeakMap();
  return (symbol) => (results.has(symbol) ? results : results.set(symbol, compute(symbol))).get(symbol);
}

const isTable = remembered(
  (symbol) =>
    symbol.kind === 'predicate' &&
    symbol.parameters.length > 0 &&
    symbol.parameters.every((key) => choosers.has(key)),
);
const isAboutRows = (symbol) =>
  meanings.get(symbol)?.kind !== 'before' && symbol.parameters.every(({ range }) => range !== undefined);
const fits = (row, operands) =>
  row.every((key, index) => operands[index] === undefined || key === operands[index]);

/** A constant of the file or the constraints is a plain value, and is taken to be none of the UUIDs that a run makes. */
const mayBeWritten = (value) =>
  value === null || (typeof value !== 'object' && !/^0{8}-0{4}-4000-/.test(value));

const emptyMap = () => new Map();

function* singly(elements) {
  for (const element of elements) yield [element];
}

export class FalseFact extends Error {}
/** Facts about pairs and triples of rows take too long on a run with many rows. */
export class TooLarge extends Error {}

const MAX_WORK = 100_000;

/** An operand that is `undefined` has no value yet, and a result that is `undefined` depends on it. */
export class Checker {
  constructor(structure) {
    this.structure = structure;
    this.known = new Map();
    this.rows = new Map();
    this.numbers = new Map();
    this.numbersByKey = new Map();
    this.unchecked = [];
    this.symbols = new Set();
    this.depth = 0;
    this.work = 0;
    /** How many facts were evaluated. */
    this.checked = 0;
  }

  truth(formula, given = new Map()) {
    switch (formula.kind) {
      case 'holds':
        return this.applied(formula, given);
      case 'same': {
        const [left, right] = [this.value(formula.left, given), this.value(formula.right, given)];
        if (left === undefined || right === undefined) return undefined;
        return (
          Object.is(left, right) ||
          (typeof left === 'object' &&
            typeof right === 'object' &&
            this.numberOf(left) === this.numberOf(right))
        );
      }
      case 'not': {
        const truth = this.truth(formula.operand, given);
        return truth === undefined ? undefined : !truth;
      }
      case 'exists': {
        if (formula.free.some((each) => given.get(each) === undefined)) return undefined;
        let count = 0;
        return this.search(formula.variables, formula.body, given, () => ++count >= formula.count);
      }
      default: {
        const decisive = formula.kind === 'or';
        let result = !decisive;
        for (const operand of formula.operands) {
          const truth = this.truth(operand, given);
          if (truth === decisive) return decisive;
          if (truth === undefined) result = undefined;
        }
        return result;
      }
    }
  }

  value(value, given = new Map()) {
    if (value.kind === 'variable') return given.get(value);
    if (value.kind === 'constant') return value.value;
    if (value.kind === 'apply') return this.applied(value, given);
    const truth = this.truth(value.condition, given);
    return truth === undefined ? undefined : this.value(truth ? value.then : value.otherwise, given);
  }

  /** Calls `found` once for each tuple that satisfies the body, until it returns true. */
  search(variables, body, outer, found) {
    const [given, seen] = [new Map(outer), new Set()];
    for (const each of variables) given.delete(each);
    const extend = (parts) => {
      const open = variables.filter((each) => !given.has(each));
      const pending = [];
      for (const part of parts) {
        const truth = this.truth(part, given);
        if (truth === false) return false;
        if (truth === undefined) pending.push(part);
      }
      if (open.length === 0)
        return seen.size < seen.add(keyOf(variables.map((each) => given.get(each)))).size && found(given);
      // The rows of a table are far fewer than all tuples, and so are those of each side of a disjunction.
      const isOpenTable = (part) =>
        part.kind === 'holds' && isTable(part.symbol) && part.operands.some((each) => open.includes(each));
      const table = pending.find(isOpenTable);
      const split =
        table ??
        pending.find(
          (part) => part.kind === 'or' && part.operands.some((way) => f.conjunctsOf(way).some(isOpenTable)),
        );
      if (table === undefined && split !== undefined)
        return split.operands.some((way) =>
          extend([...f.conjunctsOf(way), ...pending.filter((part) => part !== split)]),
        );
      const taken =
        table === undefined ? open.slice(0, 1) : open.filter((each) => table.operands.includes(each));
      for (const tuple of table === undefined
        ? singly(this.structure.rangeOf(open[0]))
        : this.fitting(table, taken, given)) {
        taken.forEach((each, index) => given.set(each, tuple[index]));
        if (extend(pending)) return true;
        for (const each of taken) given.delete(each);
      }
      return false;
    };
    return extend(f.conjunctsOf(body));
  }

  /** The values of the variables in the rows that fit the operands of the atom. */
  fitting({ symbol, operands: written }, variables, given) {
    const operands = written.map((operand) => this.value(operand, given));
    const rows = this.rowsOf(symbol).filter((row) => fits(row, operands));
    const tuples = rows.map((row) => variables.map((each) => row[written.indexOf(each)]));
    return new Map(tuples.map((tuple) => [keyOf(tuple), tuple])).values();
  }

  rowsOf(symbol) {
    return (
      this.structure.rowsOf(symbol) ??
      getOrCreate(this.rows, symbol, () => {
        const { parameters, theory } = symbol;
        const rows = [];
        this.search(
          parameters,
          theory.definition,
          new Map(),
          (given) => void rows.push(parameters.map((key) => given.get(key))),
        );
        return rows;
      })
    );
  }

  applied({ symbol, operands: written }, given) {
    if (++this.work > (this.structure.old.size === 0 ? 10 : 1) * MAX_WORK)
      throw new TooLarge('the run has too many rows');
    const operands = written.map((operand) => this.value(operand, given));
    if (operands.includes(undefined)) {
      this.symbols.add(symbol);
      return isTable(symbol) && !this.rowsOf(symbol).some((row) => fits(row, operands)) ? false : undefined;
    }
    const known = getOrCreate(this.known, symbol, emptyMap);
    let key = '';
    for (const operand of operands) key += this.numberOf(operand);
    const result = known.get(key);
    return result === undefined ? this.worked(symbol, operands, known, key) : result;
  }

  /** A short name for a value, since the key of a list or a map takes long to build. */
  numberOf(datum) {
    let number = this.numbers.get(datum);
    if (number === undefined || datum === 0) {
      number = getOrCreate(this.numbersByKey, keyOf(datum), () => `${this.numbersByKey.size},`);
      this.numbers.set(datum, number);
    }
    return number;
  }

  /** Works out the value of a symbol for these operands, and notes that its facts are to be checked for them. */
  worked(symbol, operands, known, key) {
    const bound = () => new Map(symbol.parameters.map((each, index) => [each, operands[index]]));
    const { structure } = this;
    const defined = () =>
      this[symbol.kind === 'predicate' ? 'truth' : 'value'](symbol.theory.definition, bound());
    this.symbols.add(symbol);
    let result;
    if (['sole', 'collected'].includes(meanings.get(symbol)?.kind))
      result = this.picked(meanings.get(symbol), bound(), operands);
    else if (structure.has(symbol)) result = structure.valueOf(symbol, operands);
    else if (symbol.theory.atMost !== undefined && symbol.theory.atMost === symbol.theory.atLeast)
      result = this.truth(symbol.theory.atMost, bound());
    else result = symbol.theory.definition === undefined ? closureValues(this, symbol, operands) : defined();
    const collecting = result === FREE ? collectingFor(symbol) : undefined;
    if (collecting !== undefined) result = this.membersOf(collecting, bound()).map(({ item }) => item);
    else if (result === FREE) {
      known.set(key, null);
      const isFine = (sample) =>
        known.set(key, sample) && statementsOf(symbol).every((fact) => this.truth(fact, bound()));
      result = null;
      for (const sample of this.samplesFor(symbol, bound())) {
        if (isFine(sample)) {
          result = sample;
          break;
        }
        known.set(key, null);
      }
    } else if (symbol.compute && operands.every(mayBeWritten)) {
      const computed = symbol.compute(operands);
      if (computed !== undefined && !Object.is(computed, result))
        throw new FalseFact(
          `\`${symbol.name}\` of ${keyOf(operands)} is computed as ${keyOf(computed)}, but is ${keyOf(result)}`,
        );
    }
    known.set(key, result);
    // Facts bring new values, whose facts bring more without end.
    if (this.depth < 3 && !isAboutRows(symbol))
      this.unchecked.push({ symbol, given: bound(), depth: this.depth });
    return result;
  }

  membersOf({ variables, formula, members = formula, item }, given) {
    const rows = [];
    this.search(
      variables,
      members,
      given,
      (row) =>
        void rows.push({ keys: variables.map((key) => row.get(key)), item: item && this.value(item, row) }),
    );
    return rows;
  }

  /** The value of a symbol that picks a row, or the position of one in a list. */
  picked(meaning, given, operands) {
    const { variables, list, index } = meaning;
    const rows = this.membersOf(meaning, given);
    if (list === undefined) return rows[0]?.keys[index] ?? null;
    const items = this.value(list, given);
    const ordered = (Array.isArray(items) ? items : []).map((each) => {
      const at = rows.findIndex((row) => keyOf(row.item) === keyOf(each));
      return at < 0 ? [] : rows.splice(at, 1)[0].keys;
    });
    if (index !== undefined) return ordered[Number(operands.at(-1))]?.[index] ?? null;
    return BigInt(
      ordered.findIndex((keys) => keyOf(keys) === keyOf(operands.slice(operands.length - variables.length))),
    );
  }

  /** The values that the facts of a symbol mention, and one of each type. */
  *samplesFor(symbol, given) {
    yield* SAMPLES;
    yield* given.values();
    for (const part of valuesNear(symbol)) {
      const sample = this.value(part, given);
      if (sample !== undefined)
        yield* [sample, ...(typeof sample === 'bigint' ? [sample + 1n, sample - 1n] : [])];
    }
    for (const type of ['date', 'time', 'localtime', 'datetime', 'localdatetime', 'duration', 'point'])
      yield { type, text: '', canonical: '' };
    yield* this.structure.entities;
    yield [...given.values()].flat();
    yield [...given.values()].flat().slice(1);
  }

  require(formula, given, about) {
    this.checked++;
    if (this.truth(formula, given) === true) return;
    const values = [...given].map(([{ name }, value]) => `${name} = ${keyOf(value)}`).join(', ');
    throw new FalseFact(`${about} is false${values && ` for ${values}`}:\n  ${printFormula(formula)}`);
  }

  /** Checks each symbol that the roots lead to: for all rows if it is about rows, and for every entity and each value met. */
  checkAll(roots) {
    const { structure } = this;
    for (const symbol of f.signsIn(roots, () => true)) {
      const { parameters, name } = symbol;
      for (const axiom of symbol.theory.axioms ?? [])
        this.require(axiom, new Map(), `an axiom of \`${name}\``);
      if (isAboutRows(symbol))
        for (const fact of statementsOf(symbol, structure.has(symbol))) {
          this.checked++;
          const fails = fact.kind === 'or' ? f.and(fact.operands.map(f.not)) : f.not(fact);
          this.search(parameters, fails, new Map(), (given) =>
            this.require(fact, given, `a fact of \`${name}\``),
          );
        }
      else if (parameters.length === 1 && symbol.compute === undefined)
        for (const entity of structure.entities)
          this.applied({ symbol, operands: parameters }, new Map([[parameters[0], entity]]));
    }
    for (const { symbol, given, depth } of this.unchecked) {
      this.depth = depth + 1;
      for (const fact of statementsOf(symbol, structure.has(symbol)))
        this.require(fact, given, `a fact of \`${symbol.name}\``);
    }
    [this.unchecked, this.depth] = [[], 0];
  }
}

/** If the symbol is the result of `collect`, the rows that it is of. */
const collectingFor = remembered((symbol) =>
  [...f.signsIn(statementsOf(symbol))]
    .map((each) => meanings.get(each))
    .find((each) => each?.list?.symbol === symbol),
);

/** The values in the facts of a symbol that do not depend on it. */
const valuesNear = remembered((symbol) => {
  const parts = new Set(statementsOf(symbol));
  for (const part of parts) for (const inner of f.partsOf(part)) parts.add(inner);
  return [...parts].filter(
    (part) => ['apply', 'choice', 'constant'].includes(part.kind) && !f.signsIn([part]).has(symbol),
  );
});

const statements = [new WeakMap(), new WeakMap()];

/** A definition is a claim only for a symbol that has a meaning of its own. */
function statementsOf(symbol, hasMeaning = true) {
  return getOrCreate(statements[Number(hasMeaning)], symbol, () => {
    const { definition } = symbol.theory;
    if (definition === undefined || !hasMeaning) return f.factsOf(symbol);
    const own = symbol.of();
    const claims =
      symbol.kind === 'predicate'
        ? [f.implies(own, definition), f.implies(definition, own)]
        : [f.same(own, definition)];
    return [...claims, ...f.factsOf(symbol)];
  });
}
