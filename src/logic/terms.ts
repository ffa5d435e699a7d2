/**
 * Concepts (node sets), roles (paths) and statements. Terms are immutable and hash-consed: equal terms are
 * the same object. These constructors keep what the user wrote; `simplify.ts` has the ones that rewrite.
 */
import { type PropertyTest, testText } from './values.js';

interface Interned {
  /** For building keys only. It depends on what was parsed before, so nothing may be ordered by it. */
  readonly id: number;
  /** The size as a tree, which may be exponential in the number of distinct subterms. */
  readonly size: number;
}

type Shape<Kind extends string, Fields = unknown> = Interned & Readonly<{ kind: Kind } & Fields>;

export type Concept =
  | Shape<'label', { name: string }>
  | Shape<'nominal', { name: string }>
  | Shape<'property', { key: string; test: PropertyTest }>
  | Shape<'not', { operand: Concept }>
  | Shape<'and', { operands: readonly Concept[] }>
  | Shape<'or', { operands: readonly Concept[] }>
  | Shape<'some', { role: Role; target: Concept }>
  | Shape<'atleast', { count: number; role: Role; target: Concept }>
  | Shape<'loop', { role: Role }>;

export type Role =
  | Shape<'edge', { name: string }>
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
  | Shape<'unique', { concept: Concept; keys: readonly string[] }>;

export type Term = Concept | Role | Statement;
export type TermOf<Kind extends Term['kind']> = Extract<Term, { kind: Kind }>;

// Held weakly, so that a process that verifies many files does not keep all their terms.
const table = new Map<string, WeakRef<Term>>();
let sweepAt = 1 << 18;
let nextId = 0;
let pace: ((id: number) => void) | undefined;

/** Runs the work, and tells `onBuild` of each term that it builds and how many of them were new. It may throw. */
export function watchingTerms<Result>(onBuild: (newTerms: number) => void, work: () => Result): Result {
  const [outer, firstId] = [pace, nextId];
  pace = (id) => onBuild(id - firstId);
  try {
    return work();
  } finally {
    pace = outer;
  }
}

function intern<Kind extends Term['kind']>(
  kind: Kind,
  fields: Omit<TermOf<Kind>, 'kind' | keyof Interned>,
  children: readonly Term[],
  detail = '',
): TermOf<Kind> {
  pace?.(nextId);
  let key: string = kind;
  let size = 1;
  for (const child of children) {
    key += ` ${child.id}`;
    size += child.size;
  }
  key += `:${detail}`;
  const known = table.get(key)?.deref();
  if (known !== undefined) return known as TermOf<Kind>;
  const term = { kind, id: nextId++, size, ...fields } as unknown as TermOf<Kind>;
  table.set(key, new WeakRef(term));
  if (table.size > sweepAt) sweep();
  return term;
}

function sweep(): void {
  for (const [key, term] of table) if (term.deref() === undefined) table.delete(key);
  sweepAt = Math.max(sweepAt, 2 * table.size);
}

export const label = (name: string): Concept => intern('label', { name }, [], name);
export const nominal = (name: string): Concept => intern('nominal', { name }, [], name);
export const property = (key: string, test: PropertyTest): Concept =>
  intern('property', { key, test }, [], JSON.stringify(key) + testText(test));
export const not = (operand: Concept): Concept => intern('not', { operand }, [operand]);
export const and = (operands: readonly Concept[]): Concept =>
  operands.length === 1 ? operands[0] : intern('and', { operands }, operands);
export const or = (operands: readonly Concept[]): Concept =>
  operands.length === 1 ? operands[0] : intern('or', { operands }, operands);
export const some = (role: Role, target: Concept): Concept =>
  intern('some', { role, target }, [role, target]);
export const atleast = (count: number, role: Role, target: Concept): Concept =>
  intern('atleast', { count, role, target }, [role, target], String(count));
export const loop = (role: Role): Concept => intern('loop', { role }, [role]);

export const ANY = and([]);
export const NONE = or([]);

export const edge = (name: string): Role => intern('edge', { name }, [], name);
/** The pairs whose start has under `startKey` a value equal to the end's under `endKey`. */
export const same = (startKey: string, endKey: string): Role =>
  intern('same', { startKey, endKey }, [], JSON.stringify([startKey, endKey]));
export const test = (concept: Concept): Role => intern('test', { concept }, [concept]);
export const inverse = (operand: Role): Role => intern('inverse', { operand }, [operand]);
export const star = (operand: Role): Role => intern('star', { operand }, [operand]);
export const intersection = (left: Role, right: Role): Role =>
  intern('intersection', { left, right }, [left, right]);
export const difference = (left: Role, right: Role): Role =>
  intern('difference', { left, right }, [left, right]);

export const ANYWHERE: Role = intern('anywhere', {}, []);
export const IDENTITY = test(ANY);
export const NOWHERE = test(NONE);

export const sequence = (operands: readonly Role[]): Role =>
  operands.length > 1 ? intern('sequence', { operands }, operands) : (operands.at(0) ?? IDENTITY);
export const union = (operands: readonly Role[]): Role =>
  operands.length > 1 ? intern('union', { operands }, operands) : (operands.at(0) ?? NOWHERE);
export const plus = (role: Role): Role => sequence([role, star(role)]);

/** R, if the role is R+. */
export function repeatedRole(role: Role): Role | undefined {
  if (role.kind !== 'sequence' || role.operands.length !== 2) return undefined;
  const [first, second] = role.operands;
  return second.kind === 'star' && second.operand === first ? first : undefined;
}

export const exists = (concept: Concept): Statement => intern('exists', { concept }, [concept]);
export const negation = (operand: Statement): Statement => intern('negation', { operand }, [operand]);
export const conjunction = (operands: readonly Statement[]): Statement =>
  operands.length === 1 ? operands[0] : intern('conjunction', { operands }, operands);
export const disjunction = (operands: readonly Statement[]): Statement =>
  operands.length === 1 ? operands[0] : intern('disjunction', { operands }, operands);
export const every = (subject: Concept, predicate: Concept): Statement =>
  intern('every', { subject, predicate }, [subject, predicate]);
export const disjoint = (concepts: readonly Concept[]): Statement =>
  intern('disjoint', { concepts }, concepts);
export const endpoints = (role: Role, start: Concept, end: Concept): Statement =>
  intern('endpoints', { role, start, end }, [role, start, end]);
export const within = (left: Role, right: Role, from: Concept): Statement =>
  intern('within', { left, right, from }, [left, right, from]);
export const acyclic = (role: Role): Statement => intern('acyclic', { role }, [role]);
export const unique = (concept: Concept, keys: readonly string[]): Statement =>
  intern('unique', { concept, keys }, [concept], JSON.stringify(keys));

export const TRUE = conjunction([]);
export const FALSE = disjunction([]);

const CONCEPT_KINDS = new Set([
  'label',
  'nominal',
  'property',
  'not',
  'and',
  'or',
  'some',
  'atleast',
  'loop',
]);
const ROLE_KINDS = new Set(
  'edge anywhere same test inverse star sequence union intersection difference'.split(' '),
);

export const isConcept = (term: Term): term is Concept => CONCEPT_KINDS.has(term.kind);
export const isRole = (term: Term): term is Role => ROLE_KINDS.has(term.kind);
