/** A condition that is known only within bounds. Where it is known exactly, both bounds are the same object. */
import * as f from '../../logic/facts/formula.js';
import type { Formula } from '../../logic/facts/formula.js';

export interface Bounds {
  /** It holds at least where this does. */
  readonly must: Formula;
  /** It holds at most where this does. */
  readonly may: Formula;
}

export const exactly = (formula: Formula): Bounds => ({ must: formula, may: formula });
export const isExact = ({ must, may }: Bounds): boolean => must === may;

export const ALWAYS = exactly(f.TRUE);
export const NEVER = exactly(f.FALSE);
export const UNKNOWN: Bounds = { must: f.FALSE, may: f.TRUE };

/** `combine` must be monotone. */
export function lifted(parts: readonly Bounds[], combine: (formulas: Formula[]) => Formula): Bounds {
  const must = combine(parts.map((part) => part.must));
  return { must, may: parts.every(isExact) ? must : combine(parts.map((part) => part.may)) };
}

export const all = (parts: readonly Bounds[]): Bounds => lifted(parts, f.and);
export const any = (parts: readonly Bounds[]): Bounds => lifted(parts, f.or);
export const opposite = (bounds: Bounds): Bounds =>
  isExact(bounds) ? exactly(f.not(bounds.must)) : { must: f.not(bounds.may), may: f.not(bounds.must) };
export const some = (variables: readonly f.Variable[], bounds: Bounds): Bounds =>
  lifted([bounds], ([body]) => f.exists(variables, body));

/** Nothing is known of it where the doubt holds. */
export const doubted = (bounds: Bounds, doubt: Formula): Bounds =>
  doubt === f.FALSE ? bounds : { must: f.and([bounds.must, f.not(doubt)]), may: f.or([bounds.may, doubt]) };
