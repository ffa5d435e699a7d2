/** The values of Cypher expressions. */
import { MAX_INTEGER, MIN_INTEGER, type Opaque, type Scalar, type StoredValue } from '../../logic/values.js';
import { abort, unsupported } from './outcome.js';

/** The server holds the list of a property in another form, which not every function takes. */
export const storedLists = new WeakSet<readonly Datum[]>();

class Properties extends Map<string, StoredValue> {
  override set(key: string, value: StoredValue): this {
    if (Array.isArray(value)) storedLists.add(value);
    return super.set(key, value);
  }
}

export abstract class Entity {
  readonly properties: Map<string, StoredValue> = new Properties();
  deleted = false;

  /** Rises with age, and is shared by no other node or relationship. */
  constructor(readonly serial: number) {}
}

export class Node extends Entity {
  readonly labels = new Set<string>();
  /** In either direction, a loop once, and the deleted ones too. */
  readonly relationships: Relationship[] = [];
}

export class Relationship extends Entity {
  constructor(
    serial: number,
    readonly from: Node,
    readonly type: string,
    readonly to: Node,
  ) {
    super(serial);
  }
}

export class Path {
  constructor(
    readonly nodes: readonly Node[],
    readonly relationships: readonly Relationship[],
  ) {}
}

/** A value that only the server knows, such as the text of an error. It can be passed on, but not looked at. */
export class Hidden {
  constructor(readonly what: string) {}
}

export type Datum = null | Scalar | readonly Datum[] | DataMap | Node | Relationship | Path | Hidden;
export type DataMap = ReadonlyMap<string, Datum>;
export type Row = DataMap;

export const EMPTY_ROW: Row = new Map();

export const isList = (datum: Datum): datum is readonly Datum[] => Array.isArray(datum);
export const isMap = (datum: Datum): datum is DataMap => datum instanceof Map;
export const isNumeric = (datum: Datum): datum is bigint | number =>
  typeof datum === 'bigint' || typeof datum === 'number';
export const isOpaque = (datum: Datum): datum is Opaque =>
  typeof datum === 'object' && datum !== null && 'canonical' in datum;

export const extended = (row: Row, name: string, value: Datum): Row => new Map(row).set(name, value);
export const joined = (row: Row, later: Row): Row => (row.size === 0 ? later : new Map([...row, ...later]));

const OPAQUE_TYPES: Record<Opaque['type'], string> = {
  date: 'DATE',
  time: 'ZONED TIME',
  localtime: 'LOCAL TIME',
  datetime: 'ZONED DATETIME',
  localdatetime: 'LOCAL DATETIME',
  duration: 'DURATION',
  point: 'POINT',
  bytes: 'LIST',
};

/** As valueType() spells it, without the type of a list's items. */
export function typeName(datum: Datum): string {
  if (datum === null) return 'NULL';
  if (typeof datum === 'bigint') return 'INTEGER';
  if (typeof datum === 'number') return 'FLOAT';
  if (typeof datum !== 'object') return (typeof datum).toUpperCase();
  if (datum instanceof Hidden) return unsupported(datum.what);
  if (datum instanceof Entity) return datum instanceof Node ? 'NODE' : 'RELATIONSHIP';
  if (datum instanceof Path) return 'PATH';
  return isList(datum) ? 'LIST' : isMap(datum) ? 'MAP' : OPAQUE_TYPES[datum.type];
}

/** The server can do more with dates and points than this runner, so with them it is no error. */
export function mismatch(operation: string, ...operands: Datum[]): never {
  const types = operands.map((operand) => typeName(operand).toLowerCase()).join(' and ');
  return operands.some(isOpaque)
    ? unsupported(`${operation} on ${types}`)
    : abort(`${operation} cannot take ${types}`);
}

/** Whether the use of a deleted entity fails depends on the server's plan. */
export function alive<Kind extends Entity>(entity: Kind): Kind {
  return entity.deleted ? unsupported('the use of a deleted node or relationship') : entity;
}

export function entriesOf(datum: Datum, operation: string): DataMap {
  if (datum instanceof Entity) return alive(datum).properties;
  return isMap(datum) ? datum : mismatch(operation, datum);
}

export const asList = (datum: Datum, operation: string): readonly Datum[] =>
  isList(datum) ? datum : mismatch(operation, datum);
/** Where a list is walked, any other value counts as a list of itself. */
export const itemsOf = (datum: Datum): readonly Datum[] =>
  datum === null ? [] : isList(datum) ? datum : [datum];
export const asString = (datum: Datum, operation: string): string =>
  typeof datum === 'string' ? datum : mismatch(operation, datum);
export const asInteger = (datum: Datum, operation: string): bigint =>
  typeof datum === 'bigint' ? datum : mismatch(operation, datum);
export const asNode = (datum: Datum, operation: string): Node =>
  datum instanceof Node ? datum : mismatch(operation, datum);
export const asRelationship = (datum: Datum, operation: string): Relationship =>
  datum instanceof Relationship ? datum : mismatch(operation, datum);

/** Whether another type raises an error depends on how the planner simplifies and orders the conditions. */
export const asTruth = (datum: Datum): boolean | null =>
  datum === null || typeof datum === 'boolean' ? datum : unsupported('a condition that is no boolean');

export function inRange(integer: bigint): bigint {
  return integer < MIN_INTEGER || integer > MAX_INTEGER ? abort('an integer overflows') : integer;
}

/** What the server stores for a value; null is stored as nothing. */
export function storable(datum: Datum): StoredValue | undefined {
  const scalar = (item: Datum): Scalar =>
    item !== null && (typeof item !== 'object' || isOpaque(item))
      ? item
      : abort(
          `a property cannot hold a ${typeName(item).toLowerCase()}${item === datum ? '' : ' in a list'}`,
        );
  if (!isList(datum)) return datum === null ? undefined : scalar(datum);
  const items = datum.map(scalar);
  if (new Set(items.map(typeName)).size <= 1) return items;
  return items.every(isNumeric) ? items.map(Number) : abort('a property cannot hold a list of mixed types');
}

/** Java's spelling, which the server uses. */
export function floatText(float: number): string {
  if (!Number.isFinite(float)) return String(float);
  if (float === 0) return Object.is(float, -0) ? '-0.0' : '0.0';
  const pointed = (digits: string): string => (digits.includes('.') ? digits : `${digits}.0`);
  if (Math.abs(float) >= 1e-3 && Math.abs(float) < 1e7) return pointed(String(float));
  const [digits, exponent] = float.toExponential().split('e');
  return `${pointed(digits)}E${Number(exponent)}`;
}
