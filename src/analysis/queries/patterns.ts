/** Between patterns, which have names for their variables, and facts. */
import { getOrCreate } from '../../logic/collections.js';
import {
  argumentsOf,
  type Atom,
  type AtomArgument,
  type AtomPattern,
  type PatternQuery,
} from '../../logic/pattern.js';
import { type Concept, IDENTITY, nominal, type Role, type TermOf } from '../../logic/terms.js';
import { type Conjuncts, type Dependency, equal, type Fact, fact, type Union } from './facts.js';

/** `variables` has the name of each number in use, and gets the new ones. */
function bodyOf(atoms: AtomPattern, variables: (string | undefined)[]): Fact[] {
  const facts: Fact[] = [];
  const named = new Map<string, number>();
  const numberOf = ({ kind, name }: AtomArgument): number => {
    if (kind === 'variable')
      return variables.includes(name) ? variables.indexOf(name) : variables.push(name) - 1;
    return getOrCreate(named, name, () => {
      facts.push(fact(nominal(name), variables.length));
      return variables.push(undefined) - 1;
    });
  };
  for (const atom of atoms) {
    const term = atom.kind === 'is' ? atom.concept : atom.kind === 'path' ? atom.role : IDENTITY;
    const nodes = argumentsOf(atom).map(numberOf);
    facts.push({ term, nodes });
  }
  return facts;
}

export function memberOf({ head, atoms }: PatternQuery): {
  body: Conjuncts;
  variables: readonly (string | undefined)[];
} {
  const variables = [...head];
  const repeats = head.flatMap((name, at) =>
    head.indexOf(name) < at ? [equal(head.indexOf(name), at)] : [],
  );
  return { body: [...bodyOf(atoms, variables), ...repeats], variables };
}

export const unionOf = (queries: readonly PatternQuery[]): Union => ({
  arity: queries[0].head.length,
  members: queries.map((query) => memberOf(query).body),
});

export function dependencyOf({ premise, conclusions }: TermOf<'match'>): Dependency {
  const variables: string[] = [];
  return {
    premise: bodyOf(premise, variables),
    conclusions: conclusions.map((atoms) => bodyOf(atoms, [...variables])),
  };
}

export function atomOf({ term, nodes }: Fact, argumentOf: (variable: number) => AtomArgument): Atom {
  const [from, to] = nodes.map(argumentOf);
  if (nodes.length === 1) return { kind: 'is', node: from, concept: term as Concept };
  return term === IDENTITY
    ? { kind: 'equal', left: from, right: to }
    : { kind: 'path', from, role: term as Role, to };
}
