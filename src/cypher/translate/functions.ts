/** Calls of functions. Of most, a proof knows their signature, and that the same arguments give the same result. */
import { getOrCreate, range } from '../../logic/collections.js';
import * as f from '../../logic/facts/formula.js';
import { type Formula, Mapping, type Value } from '../../logic/facts/formula.js';
import {
  canonical,
  compares,
  EDGE,
  FIRST,
  hasType,
  isOrderedNumber,
  NODE,
} from '../../logic/facts/values.js';
import { MIN_INTEGER } from '../../logic/values.js';
import type { FunctionCall } from '../parse/children.js';
import { signatureOf } from '../server/functions/catalog.js';
import type { Signature } from '../server/functions/signature.js';
import type { Builder } from './builder.js';
import {
  areGrouped,
  contains,
  everyItem,
  HAS_ITEM,
  isList,
  ITEM,
  positionAt,
  someItem,
  tailFacts,
} from './collections.js';
import { EDGE_TYPE, END, OLD, ON_PATH, START } from './graph.js';
import { meaning } from './meaning.js';
import {
  doubtOf,
  entityTraits,
  fits,
  isMissing,
  isOnly,
  itemTraits,
  kindOf,
  literal,
  ofTypes,
  type Operand,
  operand,
  orNull,
  stringIn,
  type Traits,
} from './operand.js';
import type { Reader } from './reader.js';
import { asFound } from './seeks.js';
import type { Entry } from './writes.js';

export function call(reader: Reader, expression: FunctionCall): Operand {
  const { name } = expression;
  const signature = signatureOf(name, expression.arguments.length);
  if (signature === undefined) return reader.unknown(expression, `the value of \`${name}\``);
  const given = expression.arguments.map((argument) => reader.value(argument));
  const isWrong = given.map((each, index) =>
    f.not(signature.takes[index] ? fits(each, ...signature.takes[index]) : f.TRUE),
  );
  const special = given.length === 1 ? ofEntity(reader, expression, given[0]) : undefined;
  reader.risk(signature.isTotal || special !== undefined ? f.or(isWrong) : f.TRUE, ...given);
  if (special !== undefined) return special;

  const traits = traitsOf(name, signature, given);
  const values = given.map(({ value }) => value);
  if (name === 'randomuuid' || name === 'apoc.create.uuid') return uuid(reader, expression, traits);
  if (name === 'head' && given[0].items !== undefined) return given[0].items.at(0) ?? literal(null);
  if (name === 'size' && given[0].items !== undefined) return literal(BigInt(given[0].items.length));
  if (!signature.isPure) {
    reader.risk(f.or(given.map((each) => reader.mayBeDeleted(each))));
    if (given.length > 0) reader.builder.approximate(`the value of \`${name}\``, expression.span);
    return {
      ...reader.recorded(expression, traits, (own) => factsOf(name, signature, values, own)),
      ...edited(name, given),
    };
  }
  return {
    ...operand(symbolFor(reader.builder, name, signature).of(values), traits, doubtOf(given)),
    ...edited(name, given),
  };
}

/** The entries of a copy of `properties(x)` from which keys were taken, or in which some were set. */
function edited(
  name: string,
  [map, second, third]: readonly (Operand | undefined)[],
): Pick<Operand, 'entryOf' | 'hasStorableEntries'> {
  const entryOf = map?.isNeverNull === true ? map.entryOf : undefined;
  if (entryOf === undefined || second === undefined) return {};
  const keys = (second.items ?? [second]).map(stringIn);
  const isRemoval =
    third === undefined && name === (second.items ? 'apoc.map.removekeys' : 'apoc.map.removekey');
  if (isRemoval && !keys.includes(undefined))
    return {
      entryOf: (key) => (keys.includes(key) ? { when: f.FALSE, value: f.NULL } : entryOf(key)),
      hasStorableEntries: map?.hasStorableEntries,
    };
  const key = name === 'apoc.map.setkey' ? stringIn(second) : undefined;
  const added =
    name === 'apoc.map.merge'
      ? second.fields
      : key !== undefined && third !== undefined
        ? new Map([[key, third]])
        : undefined;
  if (added === undefined) return {};
  return {
    entryOf: (wanted) =>
      added.has(wanted) ? { when: f.TRUE, value: (added.get(wanted) as Operand).value } : entryOf(wanted),
    hasStorableEntries:
      map?.hasStorableEntries === true && [...added.values()].every(({ isStorable }) => isStorable),
  };
}

function traitsOf(name: string, signature: Signature, given: readonly Operand[]): Traits {
  const { gives, items, isNull, keepsItems } = signature;
  const first = given.at(0);
  if ((name === 'head' || name === 'last') && first !== undefined && isOnly(first, 'LIST'))
    return orNull(itemTraits(first));
  const isNeverNull =
    isNull === 'never' || (isNull === 'given' && given.every((each) => each.isNeverNull === true));
  const itemTypes = items?.filter((type) => type !== 'NULL');
  const item = keepsItems && first && isOnly(first, 'LIST') ? itemTraits(first) : items && ofTypes(itemTypes);
  const own = ofTypes(gives);
  const isPlain = own.isPlain === true || (given.every((each) => each.isPlain === true) && signature.isPure);
  const isStorable = own.isStorable === true || (gives?.join() === 'LIST' && items?.join() === 'STRING');
  return { ...own, isNeverNull, isPlain, isStorable, item };
}

function symbolFor(builder: Builder, name: string, signature: Signature): Mapping {
  const symbol: Mapping = getOrCreate(builder.functions, `${name}/${signature.takes.length}`, () => {
    const parameters = range(signature.takes.length).map((index) => f.variable(`x${index + 1}`));
    const describe = (): f.Theory<Value> => ({ facts: factsOf(name, signature, parameters, symbol.of()) });
    const made = new Mapping(name, parameters, describe, (given) => computed(name, signature, given));
    return meaning(made, { kind: 'function', name });
  });
  return symbol;
}

/** Only on plain ASCII, where no locale or version of Unicode matters. */
function computed(
  name: string,
  { nullFor }: Signature,
  given: readonly f.Primitive[],
): f.Primitive | undefined {
  if (nullFor.some((index) => given[index] === null)) return null;
  const [text] = given;
  if (given.length !== 1) return undefined;
  if (name === 'tostring' && typeof text !== 'number') return String(text);
  if (typeof text !== 'string' || !/^[ -~]*$/.test(text)) return undefined;
  if (name === 'tolower' || name === 'lower') return text.toLowerCase();
  if (name === 'toupper' || name === 'upper') return text.toUpperCase();
  return name === 'trim' ? text.trim() : undefined;
}

const CONVERSIONS: Partial<Record<string, readonly string[]>> = {
  tostring: ['STRING'],
  tostringornull: ['STRING'],
  tointeger: ['INTEGER'],
  tointegerornull: ['INTEGER'],
  tofloat: ['FLOAT'],
  tofloatornull: ['FLOAT'],
  toboolean: ['BOOLEAN'],
  tobooleanornull: ['BOOLEAN'],
};

function factsOf(name: string, signature: Signature, given: readonly Value[], own: Value): Formula[] {
  const { gives, items, nullFor, isNull, isNotNegative, keepsItems } = signature;
  const [first] = given;
  const isKept = f.and([given.length === 0 ? f.FALSE : isList(first), isList(own)]);
  return [
    gives === undefined ? f.TRUE : hasType(own, 'NULL', ...gives),
    f.implies(f.or(nullFor.map((index) => f.isNull(given[index]))), f.isNull(own)),
    isNull === 'any' ? f.TRUE : f.or([f.isPresent(own), ...(isNull === 'given' ? given.map(f.isNull) : [])]),
    isNotNegative === true ? f.implies(hasType(own, 'INTEGER'), compares(own, '>=', 0n)) : f.TRUE,
    items === undefined
      ? f.TRUE
      : f.implies(
          isList(own),
          everyItem(own, (item) => hasType(item, ...items)),
        ),
    keepsItems === undefined || name === 'tail'
      ? f.TRUE
      : f.implies(
          isKept,
          everyItem(own, (item) => contains(first, item)),
        ),
    keepsItems === 'all'
      ? f.implies(
          isKept,
          everyItem(first, (item) => someItem(own, (kept) => areGrouped(kept, item).may)),
        )
      : f.TRUE,
    ...(given.length === 1 ? moreOf(name, first, own) : []),
  ];
}

function moreOf(name: string, given: Value, own: Value): Formula[] {
  const ofList = (...facts: Formula[]): Formula[] => [f.implies(isList(given), f.and(facts))];
  const has = (index: number): Formula => HAS_ITEM.of([given, positionAt(index)]);
  const kept = CONVERSIONS[name];
  if (kept !== undefined) {
    const converts = /^to(integer|float)/.test(name) ? hasType(given, 'INTEGER') : f.FALSE;
    const isWhole = name === 'tointeger' ? hasType(canonical(given), 'INTEGER') : f.FALSE;
    return [
      f.implies(hasType(given, ...kept), f.same(own, given)),
      f.implies(f.or([converts, isWhole]), f.isPresent(own)),
    ];
  }
  switch (name) {
    case 'head':
      return ofList(f.same(own, ITEM.of([given, FIRST])));
    case 'last':
      return ofList(f.either(has(0), contains(given, own), f.isNull(own)));
    case 'tail':
      return ofList(isList(own), ...tailFacts(given, own));
    case 'size':
      return ofList(
        f.iff(has(0), compares(own, '>', 0n)),
        f.iff(has(1), compares(own, '>', 1n)),
        f.or([has(1), everyItem(given, (_, index) => f.same(index, FIRST))]),
      );
    case 'isempty':
      return ofList(f.same(own, f.choice(has(0), f.constant(false), f.constant(true))));
    case 'abs':
      return [
        ...['INTEGER', 'FLOAT'].map((type) => f.implies(hasType(given, type), hasType(own, type))),
        f.implies(
          f.and([isOrderedNumber(given), f.not(f.same(given, f.constant(MIN_INTEGER)))]),
          compares(own, '>=', 0n),
        ),
      ];
    case 'nodes':
    case 'relationships': {
      const part = f.variable('x', name === 'nodes' ? NODE : EDGE);
      const isOn = (item: Value): Formula => ON_PATH.of([given, item]);
      return [
        f.implies(
          f.isPresent(given),
          f.and([everyItem(own, isOn), f.forAll([part], f.implies(isOn(part), contains(own, part)))]),
        ),
      ];
    }
    default:
      return [];
  }
}

/** The functions of one node or edge that say something of the graph. */
function ofEntity(reader: Reader, expression: FunctionCall, given: Operand): Operand | undefined {
  const { name } = expression;
  const entity = kindOf(given);
  const unlessNull = (value: Value): Value => f.choice(isMissing(given), f.NULL, value);
  const { isNeverNull } = given;
  const read = (value: Value, traits: Traits): Operand => {
    const deleted = (name === 'type' ? reader : reader.unseen).mayBeDeleted(given);
    reader.risk(deleted);
    return reader.unless(
      deleted,
      expression,
      operand(unlessNull(value), { ...traits, isNeverNull }, given.doubt),
    );
  };
  switch (name) {
    case 'id':
    case 'elementid': {
      const traits = { ...ofTypes([name === 'id' ? 'INTEGER' : 'STRING']), isNeverNull };
      return operand(identity(reader.builder, name).of([given.value]), traits, given.doubt);
    }
    case 'type': {
      const type =
        given.edgeTypes?.length === 1 && entity === 'edge' ? f.constant(given.edgeTypes[0]) : undefined;
      return read(type ?? EDGE_TYPE.of([given.value]), ofTypes(['STRING']));
    }
    case 'startnode':
    case 'endnode':
      return read((name === 'startnode' ? START : END).of([given.value]), entityTraits('node'));
    case 'labels':
    case 'properties':
      if (name === 'properties' && isOnly(given, 'MAP')) return given;
      return entity === undefined || reader.situation.isCondition
        ? undefined
        : contentsOf(reader, expression, given);
    default:
      return undefined;
  }
}

/** The list or map is asked for one label or key at a time. */
function contentsOf(reader: Reader, expression: FunctionCall, given: Operand): Operand {
  const isLabels = expression.name === 'labels';
  const deleted = reader.mayBeDeleted(given);
  reader.risk(deleted);
  const isNeverNull = given.isNeverNull === true && deleted === f.FALSE;
  const traits: Traits = {
    types: [isLabels ? 'LIST' : 'MAP'],
    isPlain: true,
    isStorable: isLabels,
    isNeverNull,
  };
  const own = reader.recorded(expression, traits, (value) => [
    f.or([deleted, f.iff(isMissing(given), f.isNull(value))]),
  ]);
  if (isLabels) {
    const hasLabel = (label: string): Formula => {
      const { must, may } = reader.hasLabel(given, label);
      return must === may ? must : f.or([must, f.and([may, contains(own.value, f.constant(label))])]);
    };
    return { ...own, hasLabel, item: { ...ofTypes(['STRING']), isNeverNull: true } };
  }
  const entries = new Map<string, Required<Entry>>();
  const entryOf = (key: string): Required<Entry> =>
    getOrCreate(entries, key, () => {
      const there = reader.property(given, key, expression.arguments[0]);
      return { when: f.isPresent(there.value), value: asFound(reader, expression, given, key, there).value };
    });
  return { ...own, entryOf, hasStorableEntries: true, seeks: given.seeks };
}

/** The server gives the id of a deleted entity to a later one, and a node and an edge may have the same `id`. */
function identity(builder: Builder, name: string): Mapping {
  const symbol: Mapping = getOrCreate(builder.functions, name, () => {
    const x = f.variable('x');
    const describe = (): f.Theory<Value> => {
      const own = symbol.of();
      const reuses = builder.history.writes.some(({ kind }) => kind === 'delete');
      const inverses = (['node', 'edge'] as const).map((kind) => {
        const owner = meaning(new Mapping(`${kind}Of`, [f.variable('id')]), {
          kind: 'owner',
          of: symbol,
          entity: kind,
        });
        const isOwner = (reuses ? OLD[kind] : kind === 'node' ? NODE : EDGE).of([x]);
        return f.implies(isOwner, f.same(owner.of([own]), x));
      });
      return {
        facts: [
          f.either(f.isNull(x), f.isNull(own), hasType(own, name === 'id' ? 'INTEGER' : 'STRING')),
          ...inverses,
        ],
      };
    };
    return meaning(new Mapping(name, [x], describe), { kind: 'function', name });
  });
  return symbol;
}

/** It differs from every other UUID, and from every value that was there before the run. */
function uuid(reader: Reader, expression: FunctionCall, traits: Traits): Operand {
  const { history } = reader.builder;
  const { table, isCondition } = reader.situation;
  if (isCondition) return reader.recorded(expression, traits);
  const birth = history.birthOf(expression);
  history.uuids.add(history.births.get(expression) as number);
  return reader.recorded(expression, traits, (own) => [
    f.same(history.birth.of([own]), birth),
    ...inversesOf((own as Value & { kind: 'apply' }).symbol).map((inverse, index) =>
      f.same(inverse.of([own]), table.keys[index]),
    ),
  ]);
}

export const inversesOf = (of: Mapping): Mapping[] =>
  of.parameters.map(({ name }, index) =>
    meaning(new Mapping(`${of.name}.${name}`, [f.variable('x')]), { kind: 'inverse', of, index }),
  );
