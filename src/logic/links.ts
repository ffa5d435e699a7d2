/** A pattern in one form: variables alone, joined by paths. What holds of one node is a test from it to itself. */
import { type Atom, type AtomPattern, variable, variablesOf } from './pattern.js';
import * as t from './terms.js';
import type { Concept, Role, TermOf } from './terms.js';

export interface Link {
  readonly from: string;
  readonly role: Role;
  readonly to: string;
}

export interface Rule {
  /** Never empty. */
  readonly premise: readonly Link[];
  readonly conclusions: readonly (readonly Link[])[];
}

export const at = (node: string, concept: Concept): Link => ({ from: node, role: t.test(concept), to: node });

export const endsOf = (links: readonly Link[]): string[] => [
  ...new Set(links.flatMap(({ from, to }) => [from, to])),
];

/** It is equivalent, also where a name denotes nothing. */
export function ruleOf({ premise, conclusions }: TermOf<'match'>): Rule {
  const taken = new Set(variablesOf([premise, ...conclusions].flat()));
  const unused = (): string => {
    let name = `n${taken.size}`;
    while (taken.has(name)) name += '_';
    taken.add(name);
    return name;
  };
  const linkOf = (atom: Atom): Link => {
    if (atom.kind === 'is') {
      const { node, concept } = atom;
      return node.kind === 'name'
        ? at(unused(), t.and([t.nominal(node.name), concept]))
        : at(node.name, concept);
    }
    const [from, role, to] =
      atom.kind === 'path' ? [atom.from, atom.role, atom.to] : [atom.left, t.IDENTITY, atom.right];
    if (to.kind === 'name')
      return linkOf({ kind: 'is', node: from, concept: t.some(role, t.nominal(to.name)) });
    if (from.kind === 'name') return at(to.name, t.some(t.inverse(role), t.nominal(from.name)));
    return { from: from.name, role, to: to.name };
  };
  return { premise: premise.map(linkOf), conclusions: conclusions.map((atoms) => atoms.map(linkOf)) };
}

export const patternOf = (links: readonly Link[]): AtomPattern =>
  links.map(({ from, role, to }) =>
    from === to && role.kind === 'test'
      ? { kind: 'is', node: variable(from), concept: role.concept }
      : { kind: 'path', from: variable(from), role, to: variable(to) },
  );
