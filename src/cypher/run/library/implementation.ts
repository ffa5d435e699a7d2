/** The form in which functions are written. */
import type { Datum } from '../data.js';
import { unsupported } from '../outcome.js';

/** It gets only arguments of the types that its signature takes, and so declares them itself. */
export type Implementation = (...operands: never[]) => Datum;

export interface Library {
  /** These get null only for an argument that takes any value. */
  readonly strict: Readonly<Record<string, Implementation>>;
  /** These get null wherever the signature does not make the result null. */
  readonly lenient?: Readonly<Record<string, Implementation>>;
}

export type List = readonly Datum[];

/** A script can double a string or list in each step. */
export const LONGEST_VALUE = 1_000_000;

export const boundedLength = (length: number | bigint): number =>
  length > LONGEST_VALUE ? unsupported('a very long string or list') : Number(length);

/** Java cuts a position down to 32 bits. */
export const smallInteger = (integer: bigint): number =>
  integer > -(2n ** 30n) && integer < 2n ** 30n
    ? Number(integer)
    : unsupported('so large a position or count');
