// The trace of a run as a structure for the symbols of a translation. It uses no solver.
import { contextOf } from '../../../src/cypher/run/context.js';
import {
  Entity,
  Hidden,
  isOpaque,
  Node,
  Path,
  Relationship,
  storable,
  typeName,
} from '../../../src/cypher/run/data.js';
import { evaluate } from '../../../src/cypher/run/evaluate.js';
import { callFunction } from '../../../src/cypher/run/functions.js';
import { operate } from '../../../src/cypher/run/operators.js';
import { Stop } from '../../../src/cypher/run/outcome.js';
import { Store } from '../../../src/cypher/run/store.js';
import { behaviourOf } from '../../../src/cypher/server/procedures/catalog.js';
import {
  CSV_ROW,
  HAS_ITEM,
  IS_GROUPED,
  ITEM,
  KEYS,
  NEXT,
  PREVIOUS,
  STORED,
} from '../../../src/cypher/translate/collections.js';
import { EDGE_TYPE, END, OLD_EDGE, OLD_NODE, ON_PATH, START } from '../../../src/cypher/translate/graph.js';
import { choosers, meanings } from '../../../src/cypher/translate/meaning.js';
import { Graph } from '../../../src/graph/graph.js';
import { append, getOrCreate } from '../../../src/logic/collections.js';
import {
  BELOW,
  CANONICAL,
  EDGE,
  EQUALS_ITSELF,
  NODE,
  POSITION,
  testOf,
  TYPE,
} from '../../../src/logic/facts/values.js';
import { relates } from '../../../src/logic/order.js';
import { literalText, passes } from '../../../src/logic/values.js';

/** The run says nothing of this value, as of a call that was never made. Any that satisfies the facts will do. */
export const FREE = Symbol('free');

const hiddenNumbers = new WeakMap();
let hidden = 0;

/** The same for two values only if they are one element. */
export function keyOf(datum) {
  if (datum === null || typeof datum !== 'object') return datum === null ? 'null' : literalText(datum);
  if (datum instanceof Entity) return `#${datum.serial}`;
  if (Array.isArray(datum)) return `[${datum.map(keyOf)}]`;
  if (datum instanceof Map)
    return `{${[...datum].map(([key, value]) => `${JSON.stringify(key)}:${keyOf(value)}`).sort()}}`;
  if (datum instanceof Path) return `path${keyOf([datum.nodes, datum.relationships])}`;
  if (datum instanceof Hidden) return `hidden${getOrCreate(hiddenNumbers, datum, () => hidden++)}`;
  return `${datum.type}(${datum.canonical})`;
}

const typeOf = (datum) => (datum instanceof Hidden ? 'STRING' : typeName(datum));
const inner = (datum) => (Array.isArray(datum) ? datum : datum instanceof Map ? [...datum.values()] : []);
const holdsAnywhere = (datum, test) => test(datum) || inner(datum).some((each) => holdsAnywhere(each, test));
const itemsOf = (datum) => (datum === null ? [] : Array.isArray(datum) ? datum : [datum]);
const isNumber = (datum) => typeof datum === 'bigint' || (typeof datum === 'number' && !Number.isNaN(datum));

function canonical(datum) {
  if (typeof datum === 'number') return Number.isInteger(datum) ? BigInt(datum) : datum;
  if (Array.isArray(datum)) return datum.map(canonical);
  return datum instanceof Map ? new Map([...datum].map(([key, value]) => [key, canonical(value)])) : datum;
}

function isBelow(left, right) {
  const isTime = (datum) => isOpaque(datum) && /date|time/.test(datum.type);
  const rank = (datum) =>
    isNumber(datum) ? '0' : typeof datum === 'string' ? '1' : isTime(datum) ? datum.type : '2';
  if (rank(left) !== rank(right)) return rank(left) < rank(right);
  if (rank(left) === '0' && left != right) return left < right;
  return rank(left) === '1' || isTime(left) ? relates(left, '<', right) : keyOf(left) < keyOf(right);
}

function orFree(work) {
  try {
    return work();
  } catch (error) {
    if (error instanceof Stop) return FREE;
    throw error;
  }
}

export class Structure {
  constructor(trace, parameters, names = new Map()) {
    Object.assign(this, { trace, parameters, names });
    this.context = contextOf(new Store(new Graph()), { parameters });
    this.initial = new Map(trace[0].entities.map((each) => [each.entity, each]));
    this.old = new Set(this.initial.keys());
    this.events = new Map();
    this.positions = 3;
    this.csvRows = new Set();
    for (const [time, event] of trace.entries()) {
      if (event.kind === 'created') this.initial.set(event.entity, event);
      if (event.syntax?.kind === 'loadCsv') this.csvRows.add(keyOf(event.row.get(event.syntax.variable)));
      if (Array.isArray(event.value)) this.widen(event.value.length);
      append(this.events, event.syntax ?? event.expression ?? event.writer, { ...event, time });
      for (const choice of event.kind === 'row' ? event.origin : [])
        if (typeof choice[1] === 'bigint' && !('expression' in choice[0])) this.widen(Number(choice[1]) + 1);
    }
    this.entities = [...this.initial.keys()];
    this.tables = new Map();
    this.fixed = new Map([
      [TYPE, typeOf],
      [NODE, (x) => x instanceof Node],
      [EDGE, (x) => x instanceof Relationship],
      [POSITION, (x) => typeof x === 'bigint' && x >= 0n],
      [CANONICAL, canonical],
      [EQUALS_ITSELF, (x) => !holdsAnywhere(x, (each) => each === null || Number.isNaN(each))],
      [IS_GROUPED, (x) => !holdsAnywhere(x, Number.isNaN)],
      [BELOW, isBelow],
      [OLD_NODE, (x) => x instanceof Node && this.old.has(x)],
      [OLD_EDGE, (x) => x instanceof Relationship && this.old.has(x)],
      [START, (x) => (x instanceof Relationship ? x.from : null)],
      [END, (x) => (x instanceof Relationship ? x.to : null)],
      [EDGE_TYPE, (x) => (x instanceof Relationship ? x.type : null)],
      [ON_PATH, (path, x) => path instanceof Path && [...path.nodes, ...path.relationships].includes(x)],
      [CSV_ROW, (x) => this.csvRows.has(keyOf(x))],
      [
        HAS_ITEM,
        (list, at) =>
          this.widen(itemsOf(list).length) && typeof at === 'bigint' && at >= 0n && at < itemsOf(list).length,
      ],
      [ITEM, (list, at) => (typeof at === 'bigint' && at >= 0n ? (itemsOf(list)[Number(at)] ?? null) : null)],
      [NEXT, (at) => (typeof at === 'bigint' ? at + 1n : null)],
      [PREVIOUS, (at) => (typeof at === 'bigint' ? at - 1n : null)],
      [KEYS, (x) => (x instanceof Map ? JSON.stringify([...x.keys()].sort()) : null)],
      [STORED, (x) => (Array.isArray(x) && orFree(() => storable(x)) !== FREE ? storable(x) : x)],
    ]);
  }

  widen(positions) {
    this.positions = Math.max(this.positions, positions);
    return true;
  }

  /** A list of positions grows while it is read, whenever a longer list is met. */
  *rangeOf({ range, mayBeNull }) {
    if (mayBeNull) yield null;
    if (range === POSITION) for (let at = 0; at < this.positions; at++) yield BigInt(at);
    else yield* this.entities.filter(this.fixed.get(range));
  }

  has(symbol) {
    return this.fixed.has(symbol) || meanings.has(symbol) || testOf(symbol)?.kind === 'matches';
  }

  /** The rows of a table, each as its keys. Undefined for any other symbol. */
  rowsOf(symbol) {
    return meanings.get(symbol)?.kind === 'rows' ? this.tableOf(symbol).tuples : undefined;
  }

  valueOf(symbol, operands) {
    const fixed = this.fixed.get(symbol);
    if (fixed !== undefined) return fixed(...operands);
    const meaning = meanings.get(symbol);
    const [x] = operands;
    if (meaning === undefined) return passes(testOf(symbol), x);
    const event = () => this.tableOf(symbol).events.get(keyOf(operands));
    const eventsBy = (writers, kind) =>
      writers.flatMap((writer) => this.events.get(writer) ?? []).filter((each) => each.kind === kind);
    const last = (events) =>
      events.reduce((latest, each) => (latest?.time > each.time ? latest : each), undefined);
    switch (meaning.kind) {
      case 'rows':
        return event() !== undefined;
      case 'before': {
        const timeOf = (tuple) => {
          const isIt = ({ stage, origin }) =>
            stage === meaning.stage &&
            meaning.keys.every((key, index) => (origin.get(choosers.get(key)) ?? null) === tuple[index]);
          return this.events.get(meaning.syntax)?.find(isIt)?.time ?? Infinity;
        };
        const [one, other] = [operands.slice(0, meaning.keys.length), operands.slice(meaning.keys.length)];
        return timeOf(one) === timeOf(other) ? keyOf(one) < keyOf(other) : timeOf(one) < timeOf(other);
      }
      case 'column':
        return event()?.row.get(meaning.name) ?? null;
      case 'value': {
        if (event() === undefined) return FREE;
        const { value, time } = event();
        if (meaning.isTruth) return value === true || (Array.isArray(value) && FREE);
        return meaning.key === undefined ? value : this.propertyAt(value, meaning.key, time);
      }
      case 'created':
        return event()?.entity ?? null;
      case 'made':
        return eventsBy([meaning.writer], 'created').some(({ entity }) => entity === x);
      case 'deleted':
        return (
          x instanceof Relationship &&
          eventsBy([meaning.writer], 'deleted').some(({ entity }) => entity === x)
        );
      case 'inverse': {
        const { events, tuples } = this.tableOf(meaning.of);
        const isIt = (tuple) => {
          const found = events.get(keyOf(tuple));
          return (found.entity ?? found.value) === x;
        };
        return tuples.find(isIt)?.[meaning.index] ?? null;
      }
      case 'written': {
        // One call writes both nodes and edges, which the translation has as two writes.
        const isOtherKind = meaning.entity === (x instanceof Node ? 'edge' : 'node');
        const writers = meaning.writers().filter(({ kind }) => !isOtherKind || kind !== 'call');
        const events = ['property', 'cleared'].flatMap((kind) => eventsBy(writers, kind));
        const found = last(
          events.filter(({ entity, key = meaning.key }) => entity === x && key === meaning.key),
        );
        return found === undefined ? this.propertyAt(x, meaning.key, 0) : (found.value ?? null);
      }
      case 'labelled': {
        const found = last(
          eventsBy(meaning.writers(), 'label').filter(
            ({ node, label }) => node === x && label === meaning.label,
          ),
        );
        return found?.isPresent ?? this.initial.get(x)?.labels.includes(meaning.label) ?? false;
      }
      case 'survivor':
        return eventsBy([meaning.writer], 'merged').reduce(
          (node, each) => (each.node === node ? each.into : node),
          x,
        );
      case 'label':
        return x instanceof Node && this.initial.get(x).labels.includes(meaning.name);
      case 'property':
        return this.propertyAt(x, meaning.name, 0);
      case 'hasKey':
        return x instanceof Map && x.has(meaning.name);
      case 'parameter':
        return this.parameters.get(meaning.name) ?? null;
      case 'name':
        return this.entities[this.names.get(meaning.name)];
      case 'birth': {
        const isBorn = ({ kind, entity, value }) =>
          kind === 'created' ? entity === x : kind === 'value' && value === x;
        const found = [...meaning.numbers].find(([syntax]) => this.events.get(syntax)?.some(isBorn));
        return found === undefined ? null : BigInt(found[1]);
      }
      case 'function':
        return orFree(() => callFunction(meaning.name, operands, this.context));
      case 'owner': {
        const isOwner = (entity) =>
          entity instanceof Node === (meaning.entity === 'node') && this.valueOf(meaning.of, [entity]) === x;
        return this.entities.find(isOwner) ?? null;
      }
      case 'operator':
        return this.operated(meaning.operator, operands);
      case 'shift':
        return meaning.step < 0n
          ? this.operated('-', [x, -meaning.step])
          : this.operated('+', [x, meaning.step]);
      case 'tag':
        return null;
      case 'asFound':
        return x;
      case 'list':
        return operands;
      case 'map':
        return new Map(meaning.keys.map((key, index) => [key, operands[index]]));
      case 'unfailing':
        if (meaning.syntax.kind === 'call' && behaviourOf(meaning.syntax).compiles === 'no') return false;
        return symbol.theory.definition !== undefined || !this.trace.some(({ kind }) => kind === 'failed');
    }
    throw new Error(`no value for the meaning ${meaning.kind}`);
  }

  operated(operator, operands) {
    if (operator !== 'negate' && operator !== 'index') return orFree(() => operate(operator, ...operands));
    // The key of an entity is a read, which the translation never takes for this operator.
    if (operands[0] instanceof Entity) return FREE;
    const [first, second] = ['a', 'b'].map((name) => ({ kind: 'variable', name }));
    const expression =
      operator === 'index'
        ? { kind: 'index', target: first, index: second }
        : { kind: 'unary', operator: '-', operand: first };
    return this.evaluated(expression, operands);
  }

  evaluated(expression, [a, b]) {
    return orFree(() =>
      evaluate(expression, { row: new Map(Object.entries({ a, b })), origin: new Map() }, this.context),
    );
  }

  propertyAt(datum, key, time) {
    if (datum instanceof Map) return datum.get(key) ?? null;
    if (isOpaque(datum))
      return this.evaluated({ kind: 'property', target: { kind: 'variable', name: 'a' }, key }, [datum]);
    const isWrite = (event) => event.kind === 'property' && event.entity === datum && event.key === key;
    const written = this.trace.slice(0, time).findLast(isWrite);
    return written === undefined ? (this.initial.get(datum)?.properties.get(key) ?? null) : written.value;
  }

  /** The events that give a symbol its values, by the keys of their rows. */
  tableOf(symbol) {
    return getOrCreate(this.tables, symbol, () => {
      const { kind, syntax, stage, expression, writer } = meanings.get(symbol);
      const all = this.events.get(syntax ?? expression ?? writer) ?? [];
      const at = (wanted) => all.filter((event) => event.stage === wanted);
      // Those that pass the WHERE of an OPTIONAL CALL go on as they were yielded.
      const isYielded = ({ row }) => at('yielded').some((event) => event.row === row);
      const found =
        syntax === undefined
          ? all.filter((event) => event.kind === kind)
          : syntax.kind === 'call' && stage === 'matched'
            ? at('out').filter(isYielded)
            : at(stage);
      const [events, tuples] = [new Map(), []];
      for (const event of found) {
        const tuple = symbol.parameters.map((key) => event.origin.get(choosers.get(key)) ?? null);
        if (!events.has(keyOf(tuple))) tuples.push(tuple);
        else if (kind === 'rows' || kind === 'created')
          throw new Error(`two rows of \`${symbol.name}\` have the keys ${keyOf(tuple)}`);
        events.set(keyOf(tuple), event);
      }
      return { events, tuples };
    });
  }
}
