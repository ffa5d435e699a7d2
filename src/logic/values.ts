/** Property values and the tests on them, with Cypher's meaning. */
import { matcherOf } from './regex/matcher.js';

/** A `bigint` is a 64-bit integer and a `number` is a float, whole or not. */
export type Literal = string | boolean | bigint | number;

export const TEMPORAL_TYPES = ['date', 'time', 'localtime', 'datetime', 'localdatetime', 'duration'] as const;

export type TemporalType = (typeof TEMPORAL_TYPES)[number];

/** A value that no constraint can write out. */
export interface Opaque {
  readonly type: TemporalType | 'point' | 'bytes';
  /** As the user wrote it. */
  readonly text: string;
  /** The same for all spellings of one value. */
  readonly canonical: string;
}

export type Scalar = Literal | Opaque;
export type StoredValue = Scalar | Scalar[];

/** For each type that a test can name, those of Cypher that it stands for, as `valueType()` spells them. */
export const CYPHER_TYPES = {
  string: ['STRING'],
  integer: ['INTEGER'],
  float: ['FLOAT'],
  number: ['INTEGER', 'FLOAT'],
  boolean: ['BOOLEAN'],
  date: ['DATE'],
  datetime: ['ZONED DATETIME'],
  localdatetime: ['LOCAL DATETIME'],
  time: ['ZONED TIME'],
  localtime: ['LOCAL TIME'],
  duration: ['DURATION'],
  point: ['POINT'],
  list: ['LIST'],
} as const;
export type ValueType = keyof typeof CYPHER_TYPES;
export const VALUE_TYPES = Object.keys(CYPHER_TYPES) as readonly ValueType[];
/** The type that is exactly this one of Cypher's. */
export const typeNamed = (cypherType: unknown): ValueType | undefined =>
  VALUE_TYPES.find((type) => CYPHER_TYPES[type].join() === cypherType);

export type Comparison = '<' | '<=' | '>' | '>=';

export type PropertyTest =
  | { readonly kind: 'present' }
  | { readonly kind: 'oneOf'; readonly values: readonly Literal[] }
  | { readonly kind: 'compare'; readonly operator: Comparison; readonly bound: bigint | number }
  | { readonly kind: 'type'; readonly type: ValueType }
  // A list whose items all have the type.
  | { readonly kind: 'items'; readonly type: ValueType }
  | { readonly kind: 'matches'; readonly pattern: string };

export const MIN_INTEGER = -(2n ** 63n);
export const MAX_INTEGER = 2n ** 63n - 1n;

export function isNumber(value: StoredValue | undefined): value is bigint | number {
  return typeof value === 'bigint' || typeof value === 'number';
}

/** Reads a JSON number, which is a float if it has a fraction or an exponent. Undefined if out of range. */
export function parseNumber(text: string): bigint | number | undefined {
  if (/[.eE]/.test(text)) return Number.isFinite(Number(text)) ? Number(text) : undefined;
  if (text.length > 20) return undefined;
  const integer = BigInt(text);
  return MIN_INTEGER <= integer && integer <= MAX_INTEGER ? integer : undefined;
}

/** Distinct literals get distinct texts: 1 and 1.0 differ. */
export function literalText(value: Literal): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (Object.is(value, -0)) return '-0.0';
  const text = String(value);
  return typeof value === 'number' && /^-?\d+$/.test(text) ? `${text}.0` : text;
}

/** Two values are equal exactly if they have the same key. NaN and a missing value have none. */
export function equalityKey(value: StoredValue | undefined): string | undefined {
  if (value === undefined || Number.isNaN(value)) return undefined;
  if (Array.isArray(value)) {
    const keys = value.map(equalityKey);
    return keys.includes(undefined) ? undefined : `[${keys.join(',')}]`;
  }
  if (typeof value === 'object') return `${value.type}(${value.canonical})`;
  return literalText(typeof value === 'number' && Number.isInteger(value) ? BigInt(value) : value);
}

/** To Cypher, a byte array is a list of integers. */
export function typeOfValue(value: StoredValue): ValueType {
  if (Array.isArray(value)) return 'list';
  if (typeof value === 'object') return value.type === 'bytes' ? 'list' : value.type;
  if (isNumber(value)) return typeof value === 'bigint' ? 'integer' : 'float';
  return typeof value === 'string' ? 'string' : 'boolean';
}

export const isOfType = (value: StoredValue, type: ValueType): boolean =>
  type === 'number' ? isNumber(value) : typeOfValue(value) === type;

const keysOfList = new WeakMap<readonly Literal[], Set<string | undefined>>();

export function passes(test: PropertyTest, value: StoredValue | undefined): boolean {
  switch (test.kind) {
    case 'present':
      return value !== undefined;
    case 'type':
      return value !== undefined && isOfType(value, test.type);
    case 'items':
      if (Array.isArray(value)) return value.every((item) => isOfType(item, test.type));
      return (
        typeof value === 'object' && value.type === 'bytes' && (value.text === '' || isOfType(0n, test.type))
      );
    case 'matches':
      return typeof value === 'string' && matcherOf(test.pattern).matches(value);
    case 'compare':
      return isNumber(value) && compare(value, test.operator, test.bound);
    case 'oneOf': {
      let keys = keysOfList.get(test.values);
      if (keys === undefined) keysOfList.set(test.values, (keys = new Set(test.values.map(equalityKey))));
      const key = equalityKey(value);
      return key !== undefined && keys.has(key);
    }
  }
}

/** The nearest test that equal values pass or fail together. */
export const ofEqualValues = (test: PropertyTest): PropertyTest =>
  'type' in test && (test.type === 'integer' || test.type === 'float') ? { ...test, type: 'number' } : test;

// JavaScript compares a bigint with a number exactly, without rounding either.
function compare(left: bigint | number, operator: Comparison, right: bigint | number): boolean {
  switch (operator) {
    case '<':
      return left < right;
    case '<=':
      return left <= right;
    case '>':
      return left > right;
    case '>=':
      return left >= right;
  }
}

/** The test as it is written after a property key; `present` has no such form. */
export function testText(test: PropertyTest): string {
  switch (test.kind) {
    case 'present':
      return '';
    case 'type':
      return `:: ${test.type}`;
    case 'items':
      return `:: list<${test.type}>`;
    case 'matches':
      return `=~ ${literalText(test.pattern)}`;
    case 'compare':
      return `${test.operator} ${literalText(test.bound)}`;
    case 'oneOf':
      return test.values.length === 1
        ? `= ${literalText(test.values[0])}`
        : `in [${test.values.map(literalText).join(', ')}]`;
  }
}
