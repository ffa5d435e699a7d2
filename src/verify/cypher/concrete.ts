/**
 * Real values for the elements of a candidate. It knows which are equal, their types and their order, but not what a
 * function such as `toLower` does. So values are drawn, the functions are run on them, and the best draw is kept.
 */
import { groupKey } from '../../cypher/run/compare.js';
import { contextOf } from '../../cypher/run/context.js';
import { type Datum, Entity, isList, isMap, Node, typeName } from '../../cypher/run/data.js';
import { callFunction } from '../../cypher/run/functions.js';
import { operate } from '../../cypher/run/operators.js';
import { Stop } from '../../cypher/run/outcome.js';
import { Store } from '../../cypher/run/store.js';
import { signatureOf } from '../../cypher/server/functions/catalog.js';
import { HAS_ITEM, ITEM } from '../../cypher/translate/collections.js';
import { EDGE_TYPE } from '../../cypher/translate/graph.js';
import { meanings } from '../../cypher/translate/meaning.js';
import type { Translation } from '../../cypher/translate/translate.js';
import { Graph } from '../../graph/graph.js';
import { append, getOrCreate, range } from '../../logic/collections.js';
import type { Mapping, Predicate } from '../../logic/facts/formula.js';
import { BELOW, CANONICAL, EQUALS_ITSELF, testOf, TYPE } from '../../logic/facts/values.js';
import { isNumber, type Literal, passes, type PropertyTest, typeNamed } from '../../logic/values.js';
import type { Candidate } from '../../solver/instances/candidate.js';
import type { GroundTerm } from '../../solver/instances/ground.js';
import { SAMPLES } from '../../solver/values/classes.js';
import { samplesFor } from './mending.js';
import type { Random } from './random.js';

interface Call {
  readonly symbol: Mapping;
  readonly operands: readonly GroundTerm[];
  readonly value: GroundTerm;
}

const TYPES = ['STRING', 'INTEGER', 'FLOAT', 'BOOLEAN', 'DATE', 'LIST', 'MAP'];
const MAX_DEPTH = 5;

/** For a time or a point, the samples of its type. */
function samplesOf(cypherType: string): ((index: number) => Datum) | undefined {
  const type = typeNamed(cypherType);
  return type === undefined || type === 'list' || type === 'number' || type === 'string'
    ? undefined
    : SAMPLES[type];
}

/** What a candidate says of its values, read once for all draws. */
export class Sketch {
  readonly calls: Call[];
  readonly fields = new Map<GroundTerm, [string, GroundTerm][]>();
  readonly positions = new Map<GroundTerm, GroundTerm[]>();
  readonly order: GroundTerm[][];
  readonly patterns: readonly (readonly [PropertyTest, Predicate])[];
  private readonly types = new Map<GroundTerm, string[]>();

  constructor(
    readonly candidate: Candidate,
    { functions, history }: Translation,
    /** The literals of the file, and values near them. */
    readonly literals: readonly Literal[],
  ) {
    const computed = [...functions.values()].filter((symbol) =>
      ['function', 'operator'].includes(meanings.get(symbol)?.kind ?? ''),
    );
    this.calls = computed.flatMap((symbol) =>
      candidate.entriesOf(symbol).map((entry) => ({ symbol, ...entry })),
    );
    for (const [key, symbol] of history.properties)
      for (const { operands, value } of candidate.entriesOf(symbol))
        append(this.fields, operands[0], [key, value]);
    for (const [list, position] of candidate.tuplesOf(HAS_ITEM)) append(this.positions, list, position);
    this.order = candidate.tuplesOf(BELOW);
    this.patterns = candidate.predicates().flatMap((symbol) => {
      const test = testOf(symbol);
      return test?.kind === 'matches' ? [[test, symbol] as const] : [];
    });
  }

  /** The likeliest first. */
  typesOf(element: GroundTerm): string[] {
    return getOrCreate(this.types, element, () => {
      const { candidate } = this;
      const type = candidate.stated(TYPE, [element]);
      if (typeof type?.value === 'string') return [type.value];
      const excluded = type === undefined ? [] : candidate.differing(type).map(({ value }) => value);
      const own = candidate.stated(CANONICAL, [element]) ?? element;
      const wanted = this.calls.flatMap(({ symbol, operands }) => {
        const [meaning, index] = [meanings.get(symbol), operands.indexOf(element)];
        if (index < 0) return [];
        if (meaning?.kind === 'function')
          return signatureOf(meaning.name, operands.length)?.takes[index] ?? [];
        const isText =
          operands.some(({ value }) => typeof value === 'string') || /With|contains|~|\|/.test(symbol.name);
        return symbol.name === 'index' ? (index === 0 ? 'LIST' : 'INTEGER') : isText ? 'STRING' : 'INTEGER';
      });
      const hinted = [
        ...(this.fields.get(element)?.some(([, { value }]) => value !== null) === true ? ['MAP'] : []),
        ...(this.order.some((pair) => pair.includes(own)) || isNumber(own.value ?? undefined)
          ? ['INTEGER', 'FLOAT']
          : []),
        ...wanted,
      ].filter((each) => !excluded.includes(each) && (TYPES.includes(each) || samplesOf(each) !== undefined));
      const others = TYPES.filter((each) => !excluded.includes(each));
      return hinted.length > 0 ? [...new Set(hinted)] : others.length > 0 ? others : ['DURATION'];
    });
  }
}

const context = contextOf(new Store(new Graph()), { parameters: new Map() });

export class Draw {
  private readonly values = new Map<GroundTerm, Datum>();
  private readonly open = new Set<GroundTerm>();
  private readonly taken = new Set<string>();
  private isLate: boolean | undefined;

  /** `entities` are those of the graph before the run. With `isPlain`, it takes the first value that fits. */
  constructor(
    private readonly sketch: Sketch,
    entities: ReadonlyMap<GroundTerm, Datum>,
    private readonly random: Random,
    private readonly isPlain: boolean,
  ) {
    for (const [element, entity] of entities) this.values.set(element, entity);
  }

  /** How many calls give another result than the candidate has, or make two of its elements one. */
  faults(): number {
    const { calls, candidate } = this.sketch;
    const wrong = calls.filter((call) => {
      const result = this.resultOf(call);
      return result === undefined || groupKey(result) !== groupKey(this.valueOf(call.value));
    });
    const merged = [...this.values].filter(([element, value]) =>
      candidate
        .differing(element)
        .some((other) => this.values.has(other) && this.values.get(other) === value),
    );
    return wrong.length + merged.length;
  }

  valueOf(element: GroundTerm): Datum {
    if (element.value !== undefined) return element.value;
    if (this.values.has(element)) return this.values.get(element) as Datum;
    if (this.open.has(element) || this.open.size > MAX_DEPTH) return 'a';
    this.open.add(element);
    const value = this.make(element);
    this.open.delete(element);
    this.values.set(element, value);
    if (!(value instanceof Entity)) this.taken.add(groupKey(value));
    return value;
  }

  private resultOf({ symbol, operands }: Call): Datum | undefined {
    const [meaning, given] = [meanings.get(symbol), operands.map((operand) => this.valueOf(operand))];
    try {
      if (meaning?.kind === 'function') return callFunction(meaning.name, given, context);
      if (meaning?.kind !== 'operator' || meaning.operator === 'and' || meaning.operator === 'or')
        return undefined;
      if (meaning.operator === 'negate') return operate('-', 0n, given[0]);
      const [list, index] = given;
      if (meaning.operator !== 'index') return operate(meaning.operator, list, index);
      return isList(list) && typeof index === 'bigint' ? (list.at(Number(index)) ?? null) : undefined;
    } catch (error) {
      if (error instanceof Stop) return undefined;
      throw error;
    }
  }

  private make(element: GroundTerm): Datum {
    const { sketch, random } = this;
    const { candidate, calls } = sketch;
    const types = sketch.typesOf(element);
    const type = this.isPlain || random.chance(0.7) ? types[0] : random.pick(types);
    const own = candidate.stated(CANONICAL, [element]) ?? element;
    const isMadeBy = ({ value, operands, symbol }: Call): boolean =>
      (value === element || candidate.stated(CANONICAL, [value]) === own) &&
      !['index', 'head', 'last'].includes(symbol.name) &&
      !operands.some((operand) => this.open.has(operand));
    const call = own.value === undefined ? calls.find(isMadeBy) : undefined;
    const result = call && this.resultOf(call);
    if (result !== undefined && result !== null) return result;
    if (own !== element && !this.open.has(own)) {
      const twin =
        own.value !== undefined || this.values.has(own) || type !== 'FLOAT' ? this.valueOf(own) : undefined;
      if (twin !== undefined) return typeof twin === 'bigint' && type === 'FLOAT' ? Number(twin) : twin;
      const whole = this.number(own, true);
      this.values.set(own, whole);
      return Number(whole);
    }
    switch (type) {
      case 'LIST': {
        const rank = ({ value }: GroundTerm): number => (typeof value === 'bigint' ? Number(value) : 1000);
        const positions = (sketch.positions.get(element) ?? []).toSorted(
          (left, right) => rank(left) - rank(right),
        );
        const items = positions.map((position) => candidate.stated(ITEM, [element, position]));
        const known = items.map((item) => item && this.valueOf(item));
        const filler = known.find((each) => each !== undefined && each !== null) ?? 'a';
        const isOpen =
          items.length === 0 && candidate.entriesOf(ITEM).length + candidate.tuplesOf(HAS_ITEM).length === 0;
        return isOpen && !this.isPlain && random.chance(0.5)
          ? [this.text(element)]
          : known.map((item) => (item === undefined ? filler : item));
      }
      case 'MAP':
        return new Map(sketch.fields.get(element)?.map(([key, value]) => [key, this.valueOf(value)]));
      case 'INTEGER':
        return this.number(element, true);
      case 'FLOAT':
        return candidate.isFalse(EQUALS_ITSELF, [own]) ? NaN : this.number(element, false);
      case 'BOOLEAN':
        return !candidate.differing(element).some(({ value }) => value === true);
      case 'NODE':
        return new Node(1000 + element.id);
      default: {
        const sample = samplesOf(type);
        return sample === undefined
          ? (this.matching(element) ?? this.text(element))
          : sample(this.rankOf(element) + this.shiftFor(type));
      }
    }
  }

  /** The samples of times are before the clock of a run, so some draws move them all past it. */
  private shiftFor(type: string): number {
    this.isLate ??= !this.isPlain && this.sketch.order.length > 0 && this.random.chance(0.5);
    return this.isLate ? (type.includes('DATE') ? 4000 : 50_000) : 0;
  }

  /** A number that no other element gets, and that is larger for one that is later in the order. */
  private rankOf(element: GroundTerm): number {
    const earlier = new Set([element]);
    for (const each of earlier)
      for (const [low, high] of this.sketch.order) if (high === each) earlier.add(low);
    return 18 * (earlier.size - 1) + 9 + (this.values.size % 18);
  }

  /** Text for an element that is said to match a regular expression of the constraints. */
  private matching(element: GroundTerm): string | undefined {
    const { candidate, patterns } = this.sketch;
    const own = patterns.filter(([, symbol]) =>
      candidate.tuplesOf(symbol).some(([each]) => each === element),
    );
    return own
      .flatMap(([test]) => samplesFor(test))
      .filter((each) => typeof each === 'string')
      .find((each) => this.isFree(element, each) && own.every(([test]) => passes(test, each)));
  }

  private isFree(element: GroundTerm, value: Literal): boolean {
    const excluded = this.sketch.candidate.differing(element).map((other) => other.value);
    return (
      !this.taken.has(groupKey(value)) &&
      !excluded.some((other) => other !== undefined && groupKey(other) === groupKey(value))
    );
  }

  private text(element: GroundTerm): string {
    const { literals, calls } = this.sketch;
    const fresh = range(60).map(
      (index) => `${String.fromCharCode(97 + (index % 26))}${index < 26 ? '' : index}`,
    );
    const written = literals.filter((each) => typeof each === 'string');
    const isOperand = calls.some(({ operands }) => operands.includes(element));
    const isType = this.sketch.candidate.entriesOf(EDGE_TYPE).some(({ value }) => value === element);
    if (isType && !isOperand)
      return (
        ['OTHER', ...fresh].find((each) => !written.includes(each) && this.isFree(element, each)) ?? 'OTHER'
      );
    if (this.isPlain || !(isOperand || this.random.chance(0.15)))
      return fresh.find((each) => this.isFree(element, each)) ?? 'z';
    const near = [
      ...written,
      ...calls.flatMap(({ value }) => (typeof value.value === 'string' ? value.value : [])),
    ].flatMap((each) => [
      ...[each, each, each.toLowerCase(), each.toUpperCase()],
      ...[`a${each}`, `${each}a`],
    ]);
    const pool =
      this.random.chance(0.5) && near.length > 0
        ? near
        : ['a', 'a', 'A', 'A', 'b', 'a ', '1', '01', '', '2024-01-01'];
    return this.random.shuffled(pool).find((each) => this.isFree(element, each)) ?? 'z';
  }

  /** Between its neighbours in the order, as far as those have values, with room for the ones that have none yet. */
  private number(element: GroundTerm, isWhole: boolean): bigint | number {
    const { order, literals } = this.sketch;
    const limitsOf = (side: 0 | 1): number[] => {
      const steps = new Map([[element, 0]]);
      const limits: number[] = [];
      for (const [at, distance] of steps)
        for (const pair of order.filter((each) => each[1 - side] === at)) {
          const value = pair[side].value ?? this.values.get(pair[side]);
          if (typeof value === 'bigint' || typeof value === 'number')
            limits.push(Number(value) + (side === 0 ? distance : -distance) * (isWhole ? 1 : 0.01));
          else if (!steps.has(pair[side])) steps.set(pair[side], distance + 1);
        }
      return limits;
    };
    const [low, high] = [Math.max(...limitsOf(0)), Math.min(...limitsOf(1))];
    const centre = [low, high, 0].find(Number.isFinite) ?? 0;
    const offsets = range(40).flatMap((step) =>
      isWhole ? [step, -step] : [step + 0.5, -step - 0.5, 1 / (step + 3), -1 / (step + 3)],
    );
    const near = offsets.map((offset) => (isWhole ? Math.floor(centre) : centre) + offset);
    const written = literals
      .filter(isNumber)
      .map(Number)
      .filter((each) => Number.isInteger(each) === isWhole);
    const pool =
      this.isPlain || this.random.chance(0.4)
        ? near
        : [...this.random.shuffled([...written, ...near.slice(0, 6)]), ...near];
    const values = pool
      .filter((each) => low < each && each < high && Math.abs(each) < 2 ** 62)
      .map((each) => (isWhole ? BigInt(each) : each));
    return values.find((each) => this.isFree(element, each)) ?? values.at(0) ?? (isWhole ? 0n : 0.5);
  }
}

/** Whether a property can hold it, or a parameter. */
export function isPlain(datum: Datum): boolean {
  if (isList(datum) || isMap(datum)) return [...datum.values()].every(isPlain);
  return !['NODE', 'RELATIONSHIP', 'PATH'].includes(typeName(datum));
}
