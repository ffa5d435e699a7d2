/** Patterns: lists of atoms over variables and names, as `match` statements and queries have them. */
import type { Span } from './script.js';
import type { Concept, Role } from './terms.js';

/** A variable's name is without its `?`. A parameter is a name; see `parameterName`. */
export interface AtomArgument {
  readonly kind: 'variable' | 'name';
  readonly name: string;
}

/** An atom about a name that denotes nothing is false. */
export type Atom = Readonly<
  | { kind: 'path'; from: AtomArgument; role: Role; to: AtomArgument }
  | { kind: 'is'; node: AtomArgument; concept: Concept }
  | { kind: 'equal'; left: AtomArgument; right: AtomArgument }
>;

/** All of its atoms hold. Two variables may stand for one node. */
export type AtomPattern = readonly Atom[];

/** Several with one name are their union. */
export interface PatternQuery {
  readonly name: string;
  /** Variables, each of which occurs in an atom. */
  readonly head: readonly string[];
  readonly atoms: AtomPattern;
  /** The whole declaration. */
  readonly span: Span;
}

export const variable = (name: string): AtomArgument => ({ kind: 'variable', name });
export const named = (name: string): AtomArgument => ({ kind: 'name', name });

export function argumentsOf(atom: Atom): AtomArgument[] {
  if (atom.kind === 'is') return [atom.node];
  return atom.kind === 'path' ? [atom.from, atom.to] : [atom.left, atom.right];
}

/** In the order of the text. */
export function variablesOf(atoms: AtomPattern): string[] {
  return [...new Set(atoms.flatMap(argumentsOf).flatMap(({ kind, name }) => (kind === 'name' ? [] : name)))];
}

export function mapArguments(atom: Atom, map: (argument: AtomArgument) => AtomArgument): Atom {
  if (atom.kind === 'is') return { ...atom, node: map(atom.node) };
  return atom.kind === 'path'
    ? { ...atom, from: map(atom.from), to: map(atom.to) }
    : { ...atom, left: map(atom.left), right: map(atom.right) };
}

export function mapTerms(atom: Atom, map: <Sort extends Concept | Role>(term: Sort) => Sort): Atom {
  if (atom.kind === 'is') return { ...atom, concept: map(atom.concept) };
  return atom.kind === 'path' ? { ...atom, role: map(atom.role) } : atom;
}
