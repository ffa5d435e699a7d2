/** Queries and dependencies as lists of facts about numbered variables. */
import { ANY, type Concept, IDENTITY, type Role, type Term } from '../../logic/terms.js';
import { subterms } from '../../logic/traverse.js';

/** A node set with one node, or a path with two. */
export interface Fact {
  readonly term: Concept | Role;
  readonly nodes: readonly number[];
}

export type Conjuncts = readonly Fact[];

/** The node of each variable that has one. */
export type Assignment = readonly (number | undefined)[];

/** In each member, the first variables are those of the answer. */
export interface Union {
  readonly arity: number;
  readonly members: readonly Conjuncts[];
}

/** Each match of the premise extends to a match of a conclusion. */
export interface Dependency {
  readonly premise: Conjuncts;
  readonly conclusions: readonly Conjuncts[];
}

/** The chase does not look into a larger term, which could be too deep for its recursion. */
export const MAX_TERM_SIZE = 1000;

export const fact = (term: Concept | Role, ...nodes: number[]): Fact => ({ term, nodes });
export const present = (node: number): Fact => fact(ANY, node);
export const equal = (left: number, right: number): Fact => fact(IDENTITY, left, right);

export const keyOf = ({ term, nodes }: Fact): string => `${term.id} ${nodes.join(' ')}`;

export const variablesOf = (body: Conjuncts): Set<number> => new Set(body.flatMap(({ nodes }) => nodes));

export const termsIn = (bodies: readonly Conjuncts[]): Set<Term> =>
  subterms(bodies.flatMap((body) => body.map(({ term }) => term)));

export const bodiesOf = (dependencies: readonly Dependency[]): Conjuncts[] =>
  dependencies.flatMap(({ premise, conclusions }) => [premise, ...conclusions]);
