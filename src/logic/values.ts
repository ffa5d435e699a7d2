/** Property values and the tests on them, with Cypher's meaning. */

/** A `bigint` is a 64-bit integer and a `number` is a float, whole or not. */
export type Literal = string | boolean | bigint | number;

export const TEMPORAL_TYPES = ['date', 'time', 'localtime', 'datetime', 'localdatetime', 'duration'] as const;

export type TemporalType = (typeof TEMPORAL_TYPES)[number];

/** A value that constraints can only compare for equality. */
export interface Opaque {
  readonly type: TemporalType | 'point' | 'bytes';
  /** As the user wrote it. */
  readonly text: string;
  /** The same for all spellings of one value. */
  readonly canonical: string;
}

export type Scalar = Literal | Opaque;
export type StoredValue = Scalar | Scalar[];

export const VALUE_TYPES = ['integer', 'float', 'string', 'boolean'] as const;
export type ValueType = (typeof VALUE_TYPES)[number];
export type Comparison = '<' | '<=' | '>' | '>=';

export type PropertyTest =
  | { readonly kind: 'present' }
  | { readonly kind: 'oneOf'; readonly values: readonly Literal[] }
  | { readonly kind: 'compare'; readonly operator: Comparison; readonly bound: bigint | number }
  | { readonly kind: 'type'; readonly type: ValueType };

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

const JAVASCRIPT_TYPES = {
  integer: 'bigint',
  float: 'number',
  string: 'string',
  boolean: 'boolean',
} as const;
const keysOfList = new WeakMap<readonly Literal[], Set<string | undefined>>();

export function passes(test: PropertyTest, value: StoredValue | undefined): boolean {
  switch (test.kind) {
    case 'present':
      return value !== undefined;
    case 'type':
      return typeof value === JAVASCRIPT_TYPES[test.type];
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
    case 'compare':
      return `${test.operator} ${literalText(test.bound)}`;
    case 'oneOf':
      return test.values.length === 1
        ? `= ${literalText(test.values[0])}`
        : `in [${test.values.map(literalText).join(', ')}]`;
  }
}
