/** Walking over terms of any kind. */
import { patternOf, ruleOf } from './links.js';
import { type AtomPattern, mapArguments, mapTerms, named } from './pattern.js';
import { memoize } from './recursion.js';
import * as t from './terms.js';
import type { Concept, Term, TermOf } from './terms.js';

/** Each distinct subterm once, parents before their children, left to right. */
export function subterms(roots: readonly Term[]): Set<Term> {
  const seen = new Set(roots);
  for (const term of seen) for (const child of term.children) seen.add(child);
  return seen;
}

/** Each distinct subterm once, children before their parents. */
export function subtermsBottomUp(roots: readonly Term[]): Term[] {
  const order: Term[] = [];
  const visit = memoize((term: Term): number => {
    for (const child of term.children) visit(child);
    return order.push(term);
  });
  for (const root of roots) visit(root);
  return order;
}

export const conjunctsOf = (concept: Concept): readonly Concept[] =>
  concept.kind === 'and' ? concept.operands.flatMap(conjunctsOf) : [concept];

export type ValueTest = TermOf<'property' | 'compared'>;

export const isValueTest = (term: Term): term is ValueTest =>
  term.kind === 'property' || term.kind === 'compared';

export const keysOf = (test: ValueTest): string[] =>
  test.kind === 'compared' && test.other.kind === 'key' ? [test.key, test.other.name] : [test.key];

/** What the path asks of the properties of its edge and of that edge's twin. */
export const edgeTestsOf = ({ test, twin }: TermOf<'tested'>): ValueTest[] =>
  [...subterms([test, twin?.test ?? test])].filter(isValueTest);

export const edgeKeysOf = (role: TermOf<'tested'>): string[] => [
  ...edgeTestsOf(role).flatMap(keysOf),
  ...(role.twin?.keys.flat() ?? []),
];

export const edgeKeysIn = (roots: readonly Term[]): string[] => [
  ...new Set([...subterms(roots)].flatMap((term) => (term.kind === 'tested' ? edgeKeysOf(term) : []))),
];

/** Those of nodes and those of edges. */
export const valueTestsIn = (roots: readonly Term[]): ValueTest[] =>
  [...subterms(roots)].flatMap((term) =>
    term.kind === 'tested' ? edgeTestsOf(term) : isValueTest(term) ? term : [],
  );

export type Rewrite = <Sort extends Term>(term: Sort) => Sort;

/** Replaces subterms by others of the same sort, without looking into the replacements. */
export function substitution(replacement: (term: Term) => Term | undefined): Rewrite {
  const rewrite = memoize((term: Term): Term => replacement(term) ?? mapChildren(term, rewrite)) as Rewrite;
  return rewrite;
}

function mapChildren(term: Term, map: Rewrite): Term {
  switch (term.kind) {
    case 'label':
    case 'nominal':
    case 'property':
    case 'compared':
    case 'edge':
    case 'wildcard':
    case 'anywhere':
    case 'same':
      return term;
    case 'tested': {
      const { name, test, twin } = term;
      return twin?.apart
        ? t.tested(name, test, { ...twin, apart: [map(twin.apart[0]), map(twin.apart[1])] })
        : term;
    }
    case 'keep':
      return t.keep(map(term.kept), term.key);
    case 'not':
      return t.not(map(term.operand));
    case 'and':
    case 'or':
      return t[term.kind](term.operands.map(map));
    case 'some':
      return t.some(map(term.role), map(term.target));
    case 'atleast':
      return t.atleast(term.count, map(term.role), map(term.target));
    case 'loop':
    case 'acyclic':
      return t[term.kind](map(term.role));
    case 'test':
    case 'exists':
      return t[term.kind](map(term.concept));
    case 'inverse':
    case 'star':
      return t[term.kind](map(term.operand));
    case 'sequence':
    case 'union':
      return t[term.kind](term.operands.map(map));
    case 'intersection':
    case 'difference':
      return t[term.kind](map(term.left), map(term.right));
    case 'negation':
      return t.negation(map(term.operand));
    case 'conjunction':
    case 'disjunction':
      return t[term.kind](term.operands.map(map));
    case 'every':
      return t.every(map(term.subject), map(term.predicate));
    case 'disjoint':
      return t.disjoint(term.concepts.map(map));
    case 'endpoints':
      return t.endpoints(map(term.role), map(term.start), map(term.end));
    case 'within':
      return t.within(map(term.left), map(term.right), map(term.from));
    case 'unique':
      return t.unique(map(term.concept), term.keys);
    case 'match':
      return mapMatch(term, map);
    case 'provided':
      return t.provided(map(term.statement));
  }
}

function mapMatch(statement: TermOf<'match'>, map: Rewrite): Term {
  const mapPattern = (atoms: AtomPattern): AtomPattern =>
    atoms.map((atom) =>
      mapArguments(mapTerms(atom, map), (argument) => {
        const node = argument.kind === 'name' ? map(t.nominal(argument.name)) : undefined;
        return node?.kind === 'nominal' ? named(node.name) : argument;
      }),
    );
  let { premise, conclusions } = statement;
  // Only a name can be an argument, so one that becomes something else is first moved into a node set.
  if (statement.children.some((child) => child.kind === 'nominal' && map(child).kind !== 'nominal')) {
    const rule = ruleOf(statement);
    [premise, conclusions] = [patternOf(rule.premise), rule.conclusions.map(patternOf)];
  }
  return t.match(mapPattern(premise), conclusions.map(mapPattern));
}

/** A subterm is positive where making it larger can only make the whole larger. */
export interface Occurrence {
  readonly term: Term;
  readonly positive: boolean;
}

/** The children of a concept or role, with their polarity. */
export function childOccurrences({ term, positive }: Occurrence): Occurrence[] {
  return term.children.map((child, index) => {
    const flips = term.kind === 'not' || (term.kind === 'difference' && index === 1);
    return { term: child, positive: positive !== flips };
  });
}
