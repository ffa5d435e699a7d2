/** Twice the number of a variable, plus one if it is negated. */
export type SatLiteral = number;

/** Variable 0 is always true. */
export const TRUE: SatLiteral = 0;
export const FALSE: SatLiteral = 1;

export const negate = (literal: SatLiteral): SatLiteral => literal ^ 1;
export const variableOf = (literal: SatLiteral): number => literal >> 1;
/** The literal if `positive`, and otherwise its negation. */
export const signed = (literal: SatLiteral, positive: boolean): SatLiteral =>
  positive ? literal : literal ^ 1;

/** Room for most questions, as typed arrays are slow to make. */
export const FIRST_VARIABLES = 256;

type Growable = Int8Array | Uint8Array | Int32Array | Float64Array;

/** The array itself if it has room for `length` entries, or else a longer copy. */
export function withRoom<Array extends Growable>(array: Array, length: number): Array {
  if (length <= array.length) return array;
  const grown = new (array.constructor as new (length: number) => Array)(Math.max(length, 2 * array.length));
  grown.set(array);
  return grown;
}
