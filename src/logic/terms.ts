/**
 * Concepts (node sets), roles (paths) and statements. Terms are immutable and hash-consed: equal terms are
 * the same object. These constructors keep what the user wrote; `simplify.ts` has the ones that rewrite.
 */
import { intern, type Interned } from './intern.js';
import type { Comparator } from './order.js';
import { argumentsOf, type AtomPattern } from './pattern.js';
import { equalityKey, type PropertyTest, type StoredValue, testText } from './values.js';

interface Node extends Interned {
  readonly children: readonly Term[];
}

type Shape<Kind extends string, Fields = unknown> = Node & Readonly<{ kind: Kind } & Fields>;

/** What a property is compared with: another of the same node or edge, a parameter of a Cypher file, or a value. */
export type Comparand = Readonly<
  { kind: 'key' | 'parameter'; name: string } | { kind: 'value'; value: StoredValue }
>;

/** A second edge of the same type, which an edge must have. */
export interface Twin {
  readonly test: Concept;
  /** The first edge's value under one key of each pair equals the twin's under the other. */
  readonly keys: readonly (readonly [string, string])[];
  /** The pairs that the edge and its twin may join. Without these, the two are parallel. */
  readonly apart?: readonly [Role, Role];
}

export type Concept =
  | Shape<'label', { name: string }>
  | Shape<'nominal', { name: string }>
  | Shape<'property', { key: string; test: PropertyTest }>
  | Shape<'compared', { key: string; relation: Comparator; other: Comparand }>
  | Shape<'not', { operand: Concept }>
  | Shape<'and', { operands: readonly Concept[] }>
  | Shape<'or', { operands: readonly Concept[] }>
  | Shape<'some', { role: Role; target: Concept }>
  | Shape<'atleast', { count: number; role: Role; target: Concept }>
  | Shape<'loop', { role: Role }>
  // All nodes if the statement holds, and none if not. Only regression makes one, and it has no syntax.
  | Shape<'provided', { statement: Match }>;

export type Role =
  | Shape<'edge', { name: string }>
  // An edge that passes the test, which is a Boolean combination of tests on its properties. That is no child, as it is about no node.
  | Shape<'tested', { name: string; test: Concept; twin: Twin | undefined }>
  | Shape<'wildcard', { except: readonly string[] }>
  | Shape<'anywhere'>
  | Shape<'same', { startKey: string; endKey: string }>
  | Shape<'test', { concept: Concept }>
  | Shape<'inverse', { operand: Role }>
  | Shape<'star', { operand: Role }>
  | Shape<'sequence', { operands: readonly Role[] }>
  | Shape<'union', { operands: readonly Role[] }>
  | Shape<'intersection', { left: Role; right: Role }>
  | Shape<'difference', { left: Role; right: Role }>;

export type Statement =
  | Shape<'exists', { concept: Concept }>
  | Shape<'negation', { operand: Statement }>
  | Shape<'conjunction', { operands: readonly Statement[] }>
  | Shape<'disjunction', { operands: readonly Statement[] }>
  | Shape<'every', { subject: Concept; predicate: Concept }>
  | Shape<'disjoint', { concepts: readonly Concept[] }>
  | Shape<'endpoints', { role: Role; start: Concept; end: Concept }>
  | Shape<'within', { left: Role; right: Role; from: Concept }>
  | Shape<'acyclic', { role: Role }>
  | Shape<'unique', { concept: Concept; keys: readonly string[] }>
  // About a run: these nodes or pairs from before it are still there, or with a key, the nodes have their values still.
  | Shape<'keep', { kept: Concept | Role; key: string | undefined }>
  | Match;

// An interface, as a concept refers to it.
export interface Match extends Node {
  readonly kind: 'match';
  readonly premise: AtomPattern;
  readonly conclusions: readonly AtomPattern[];
}

export type Term = Concept | Role | Statement;
export type TermOf<Kind extends Term['kind']> = Extract<Term, { kind: Kind }>;

const make = <Kind extends Term['kind']>(
  kind: Kind,
  children: readonly Term[],
  detail: string,
  fields: Omit<TermOf<Kind>, 'kind' | keyof Node>,
): TermOf<Kind> => intern(kind, children, detail, fields) as TermOf<Kind>;

const NO_CHILDREN: readonly Term[] = [];

export const label = (name: string): Concept => make('label', NO_CHILDREN, name, { name });
export const nominal = (name: string): Concept => make('nominal', NO_CHILDREN, name, { name });
export const property = (key: string, test: PropertyTest): Concept =>
  make('property', NO_CHILDREN, JSON.stringify(key) + testText(test), { key, test });
export const has = (key: string): Concept => property(key, { kind: 'present' });
export function compared(key: string, relation: Comparator, other: Comparand): Concept {
  const written = other.kind === 'value' ? equalityKey(other.value) : other.name;
  return make('compared', NO_CHILDREN, JSON.stringify([key, relation, other.kind, written]), {
    key,
    relation,
    other,
  });
}
export const not = (operand: Concept): Concept => make('not', [operand], '', { operand });
export const and = (operands: readonly Concept[]): Concept =>
  operands.length === 1 ? operands[0] : make('and', operands, '', { operands });
export const or = (operands: readonly Concept[]): Concept =>
  operands.length === 1 ? operands[0] : make('or', operands, '', { operands });
export const some = (role: Role, target: Concept): Concept =>
  make('some', [role, target], '', { role, target });
export const atleast = (count: number, role: Role, target: Concept): Concept =>
  make('atleast', [role, target], String(count), { count, role, target });
export const loop = (role: Role): Concept => make('loop', [role], '', { role });
export const provided = (statement: Match): Concept => make('provided', [statement], '', { statement });

export const ANY = and([]);
export const NONE = or([]);

export const edge = (name: string): Role => make('edge', NO_CHILDREN, name, { name });
export function tested(name: string, test: Concept, twin?: Twin): Role {
  const detail = JSON.stringify([test.id, twin?.test.id, twin?.keys]);
  return make('tested', [edge(name), ...(twin?.apart ?? [])], detail, { name, test, twin });
}
/** One edge of any type but these, be it a type that no file mentions. */
export function wildcard(types: Iterable<string>): Role {
  const except = [...new Set(types)].sort();
  return make('wildcard', NO_CHILDREN, JSON.stringify(except), { except });
}
/** The pairs whose start has under `startKey` a value equal to the end's under `endKey`. */
export const same = (startKey: string, endKey: string): Role =>
  make('same', NO_CHILDREN, JSON.stringify([startKey, endKey]), { startKey, endKey });
export const test = (concept: Concept): Role => make('test', [concept], '', { concept });
export const inverse = (operand: Role): Role => make('inverse', [operand], '', { operand });
export const star = (operand: Role): Role => make('star', [operand], '', { operand });
export const intersection = (left: Role, right: Role): Role =>
  make('intersection', [left, right], '', { left, right });
export const difference = (left: Role, right: Role): Role =>
  make('difference', [left, right], '', { left, right });

export const ANYWHERE: Role = make('anywhere', NO_CHILDREN, '', {});
export const WILDCARD = wildcard([]);
export const IDENTITY = test(ANY);
export const NOWHERE = test(NONE);

export const sequence = (operands: readonly Role[]): Role =>
  operands.length > 1 ? make('sequence', operands, '', { operands }) : (operands.at(0) ?? IDENTITY);
export const union = (operands: readonly Role[]): Role =>
  operands.length > 1 ? make('union', operands, '', { operands }) : (operands.at(0) ?? NOWHERE);
export const plus = (role: Role): Role => sequence([role, star(role)]);

/** R, if the role is R+. */
export function repeatedRole(role: Role): Role | undefined {
  if (role.kind !== 'sequence' || role.operands.length !== 2) return undefined;
  const [first, second] = role.operands;
  return second.kind === 'star' && second.operand === first ? first : undefined;
}

export const exists = (concept: Concept): Statement => make('exists', [concept], '', { concept });
export const negation = (operand: Statement): Statement => make('negation', [operand], '', { operand });
export const conjunction = (operands: readonly Statement[]): Statement =>
  operands.length === 1 ? operands[0] : make('conjunction', operands, '', { operands });
export const disjunction = (operands: readonly Statement[]): Statement =>
  operands.length === 1 ? operands[0] : make('disjunction', operands, '', { operands });
export const every = (subject: Concept, predicate: Concept): Statement =>
  make('every', [subject, predicate], '', { subject, predicate });
export const disjoint = (concepts: readonly Concept[]): Statement =>
  make('disjoint', concepts, '', { concepts });
export const endpoints = (role: Role, start: Concept, end: Concept): Statement =>
  make('endpoints', [role, start, end], '', { role, start, end });
export const within = (left: Role, right: Role, from: Concept): Statement =>
  make('within', [left, right, from], '', { left, right, from });
export const acyclic = (role: Role): Statement => make('acyclic', [role], '', { role });
export const unique = (concept: Concept, keys: readonly string[]): Statement =>
  make('unique', [concept], JSON.stringify(keys), { concept, keys });

export const keep = (kept: Concept | Role, key?: string): Statement =>
  make('keep', [kept], JSON.stringify([key]), { kept, key });

/** Every match of the premise extends to a match of a conclusion. No pattern may be empty. */
export function match(premise: AtomPattern, conclusions: readonly AtomPattern[]): Match {
  const children: Term[] = [];
  const outline = [premise, ...conclusions].map((atoms) =>
    atoms.map((atom) => {
      if (atom.kind !== 'equal') children.push(atom.kind === 'is' ? atom.concept : atom.role);
      const ends = argumentsOf(atom);
      for (const { kind, name } of ends) if (kind === 'name') children.push(nominal(name));
      return [atom.kind, ...ends.map(({ kind, name }) => (kind === 'name' ? null : name))];
    }),
  );
  return make('match', children, JSON.stringify(outline), { premise, conclusions });
}

export const TRUE = conjunction([]);
export const FALSE = disjunction([]);

const CONCEPT_KINDS = new Set([
  'label',
  'nominal',
  'property',
  'compared',
  'not',
  'and',
  'or',
  'some',
  'atleast',
  'loop',
  'provided',
]);
const ROLE_KINDS = new Set(
  'edge tested wildcard anywhere same test inverse star sequence union intersection difference'.split(' '),
);

export const isConcept = (term: Term): term is Concept => CONCEPT_KINDS.has(term.kind);
export const isRole = (term: Term): term is Role => ROLE_KINDS.has(term.kind);
