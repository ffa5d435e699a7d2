/** The statements about single edges. Each is short for "no node starts such an edge". */
import * as t from './terms.js';
import type { Concept, Role, Statement, Twin } from './terms.js';

export const noEdge = (edges: Role): Statement => t.negation(t.exists(t.some(edges, t.ANY)));

/** Each edge of the type that passes `among` passes `test`. */
export const everyEdge = (name: string, among: Concept, test: Concept): Statement =>
  noEdge(t.tested(name, among === t.ANY ? t.not(test) : t.and([among, t.not(test)])));

const twinBy = (test: Concept, keys: readonly string[]): Twin => ({
  test,
  keys: keys.map((key) => [key, key]),
});

/** The pairs with two edges that pass the test and agree on the keys. */
export const parallel = (name: string, test: Concept, keys: readonly string[]): Role =>
  t.tested(name, test, twinBy(test, keys));

export const uniqueEdge = (name: string, test: Concept, keys: readonly string[]): Statement =>
  noEdge(t.tested(name, test, { ...twinBy(test, keys), apart: [t.ANYWHERE, t.ANYWHERE] }));
