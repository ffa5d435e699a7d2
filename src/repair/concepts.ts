/** Small operations on node sets, for building conditions. */
import { memoize } from '../logic/recursion.js';
import * as s from '../logic/simplify.js';
import * as t from '../logic/terms.js';
import type { Concept, Role, Term } from '../logic/terms.js';
import { conjunctsOf } from '../logic/traverse.js';
import { type Rewrite, substitution } from '../logic/traverse.js';

export const labelsIn = (concept: Concept): string[] =>
  conjunctsOf(concept).flatMap((part) => (part.kind === 'label' ? [part.name] : []));

/** With the negation pushed inwards, as people write it. */
export function complement(concept: Concept): Concept {
  if (concept.kind !== 'and' && concept.kind !== 'or') return s.not(concept);
  return (concept.kind === 'and' ? s.or : s.and)(concept.operands.map(complement));
}

/** Replaces what the concept says of the node itself, but not what it says of others. */
export function atNode(concept: Concept, replacement: (part: Concept) => Concept | undefined): Concept {
  if (concept.kind === 'not') return s.not(atNode(concept.operand, replacement));
  if (concept.kind === 'and' || concept.kind === 'or')
    return s[concept.kind](concept.operands.map((operand) => atNode(operand, replacement)));
  return replacement(concept) ?? concept;
}

/** A replacement for a subterm, which is `positive` where more of it gives more of the whole. */
export type Replacement = (term: Term, positive: boolean) => Term | undefined;

export function byPolarity(replacement: Replacement): Rewrite {
  const at: (positive: boolean) => Rewrite = memoize((positive: boolean) =>
    substitution((term) => {
      const replaced = replacement(term, positive);
      if (replaced !== undefined) return replaced;
      if (term.kind === 'not') return t.not(at(!positive)(term.operand));
      if (term.kind === 'negation') return t.negation(at(!positive)(term.operand));
      if (term.kind !== 'difference') return undefined;
      return t.difference(at(positive)(term.left), at(!positive)(term.right));
    }),
  );
  return at(true);
}

/** What to put in the place of a node set or path so that the whole can only grow. */
export function extreme(term: Term, positive: boolean): Term {
  if (t.isConcept(term)) return positive ? t.ANY : t.NONE;
  return positive ? t.ANYWHERE : t.NOWHERE;
}

/** The type, if the role is one edge, forwards or backwards. */
export function typeOf(role: Role): string | undefined {
  const edge = role.kind === 'inverse' ? role.operand : role;
  return edge.kind === 'edge' ? edge.name : undefined;
}
