/** Property values as a datatype. It has more numbers than 64 bits do, which can only add models. */
import { getOrCreate } from '../../logic/collections.js';
import type { Literal, PropertyTest } from '../../logic/values.js';
import { call, equal, not, or } from './syntax.js';

/** A string is a number that stands for it. `unequal` is a list with a NaN in it, and `other` is all the rest. */
export const VALUE_DECLARATIONS = `(declare-datatypes ((Value 0)) (((missing) (integer (integer-of Int)) (float (float-of Real))
  (infinite (is-positive Bool)) (nan) (string (string-of Int)) (boolean (boolean-of Bool)) (other (other-of Int)) (unequal))))
(define-fun finite ((v Value)) Bool (or ((_ is integer) v) ((_ is float) v)))
(define-fun amount ((v Value)) Real (ite ((_ is integer) v) (to_real (integer-of v)) (float-of v)))
(define-fun same ((v Value) (w Value)) Bool
  (ite (and (finite v) (finite w)) (= (amount v) (amount w)) (and (= v w) (distinct v missing nan unequal))))`;

/** Exactly: a float is a whole number over a power of two. */
function real(value: bigint | number): string {
  if (value < 0) return `(- ${real(-value)})`;
  let denominator = 1n;
  for (; typeof value === 'number' && !Number.isInteger(value); value *= 2) denominator *= 2n;
  return denominator === 1n ? `${BigInt(value)}.0` : `(/ ${BigInt(value)}.0 ${denominator}.0)`;
}

const compared = (value: string, operator: string, bound: bigint | number): string =>
  `(and (finite ${value}) (${operator} (amount ${value}) ${real(bound)}))`;

export class ValueTests {
  private readonly strings = new Map<string, number>();

  passes(test: PropertyTest, value: string): string {
    switch (test.kind) {
      case 'present':
        return not(equal(value, 'missing'));
      case 'oneOf':
        return or(test.values.map((literal) => this.equals(literal, value)));
      case 'compare':
        return or([
          compared(value, test.operator, test.bound),
          equal(value, `(infinite ${test.operator.startsWith('>')})`),
        ]);
      case 'items':
      case 'matches':
        throw new Error(`\`${test.kind}\` was not refused`);
      case 'type': {
        const constructors = test.type === 'float' ? ['float', 'infinite', 'nan'] : [test.type];
        return or(constructors.map((name) => call(`(_ is ${name})`, [value])));
      }
    }
  }

  private equals(literal: Literal, value: string): string {
    if (typeof literal === 'boolean') return equal(value, `(boolean ${literal})`);
    if (typeof literal !== 'string') return compared(value, '=', literal);
    return equal(value, `(string ${getOrCreate(this.strings, literal, () => this.strings.size)})`);
  }
}
