/** Constraints as dependencies, which say the same. Negations change sides, so that the chase sees through them. */
import { range } from '../../logic/collections.js';
import type { Constraint } from '../../logic/script.js';
import * as t from '../../logic/terms.js';
import type { Statement } from '../../logic/terms.js';
import { subterms } from '../../logic/traverse.js';
import {
  type Conjuncts,
  type Dependency,
  equal,
  type Fact,
  fact,
  MAX_TERM_SIZE,
  present,
  variablesOf,
} from './facts.js';
import { partsOf } from './instance.js';
import { dependencyOf } from './patterns.js';

export interface Dependencies {
  readonly dependencies: readonly Dependency[];
  /** The constraints that say more than their dependencies do. */
  readonly beyond: readonly Constraint[];
}

const MAX_PER_STATEMENT = 1000;
const MAX_COUNT = 4;

export function theoryOf(constraints: readonly Constraint[]): Dependencies {
  const dependencies: Dependency[] = [];
  const beyond = new Set<Constraint>();
  for (const constraint of constraints) {
    const statements = new Set([constraint.statement]);
    for (const statement of statements) {
      if (statement.kind === 'conjunction') {
        for (const operand of statement.operands) statements.add(operand);
        continue;
      }
      const open = statement.size > MAX_TERM_SIZE ? undefined : asWritten(statement);
      for (let count = 0; open !== undefined && open.length > 0 && count < MAX_PER_STATEMENT; count++) {
        const dependency = open.pop() as Dependency;
        const simpler = fromPremise(dependency) ?? fromConclusion(dependency);
        if (simpler === undefined) dependencies.push(dependency);
        else open.push(...simpler);
      }
      if (open?.length !== 0) beyond.add(constraint);
    }
  }
  return { dependencies, beyond: [...beyond] };
}

const rule = (premise: Conjuncts, ...conclusions: Fact[]): Dependency => ({
  premise,
  conclusions: conclusions.map((conclusion) => [conclusion]),
});

function asWritten(statement: Statement): Dependency[] | undefined {
  switch (statement.kind) {
    case 'match':
      return [dependencyOf(statement)];
    case 'every':
      return [rule([fact(statement.subject, 0)], fact(statement.predicate, 0))];
    case 'endpoints':
      return [fact(statement.start, 0), fact(statement.end, 1)].map((end) =>
        rule([fact(statement.role, 0, 1)], end),
      );
    case 'within':
      return [rule([fact(statement.from, 0), fact(statement.left, 0, 1)], fact(statement.right, 0, 1))];
    case 'disjoint':
      return statement.concepts
        .slice(1)
        .map((concept, index) =>
          rule([fact(concept, 0), fact(t.or(statement.concepts.slice(0, index + 1)), 0)]),
        );
    case 'acyclic':
      return [rule([fact(t.plus(statement.role), 0, 0)])];
    case 'negation':
      return statement.operand.kind === 'exists' ? [rule([fact(statement.operand.concept, 0)])] : undefined;
    case 'exists': {
      const { concept } = statement;
      const subject = concept.kind === 'and' ? concept.operands.at(0) : undefined;
      return [rule(subject?.kind === 'nominal' ? [fact(subject, 0)] : [], fact(concept, 0))];
    }
    default:
      return undefined;
  }
}

const hidesNegation = ({ term }: Fact): boolean =>
  [...subterms([term])].some(
    (part) =>
      part.kind === 'not' || part.kind === 'difference' || (part.kind === 'atleast' && part.count > 1),
  );

function fromPremise({ premise, conclusions }: Dependency): Dependency[] | undefined {
  const unused = Math.max(1, ...variablesOf([...premise, ...conclusions.flat()])) + 1;
  for (const [index, each] of premise.entries()) {
    if (!hidesNegation(each)) continue;
    const { term, nodes } = each;
    // The variables stay in the premise, or they would come to mean "some node".
    const replaced = (facts: Conjuncts, ...others: Fact[]): Dependency => ({
      premise: premise.toSpliced(index, 1, ...facts, ...nodes.map(present)),
      conclusions: [...conclusions, ...others.map((other) => [other])],
    });
    if (term.kind === 'not') return [replaced([], fact(term.operand, ...nodes))];
    if (term.kind === 'difference')
      return [replaced([fact(term.left, ...nodes)], fact(term.right, ...nodes))];
    if (term.kind === 'or' || term.kind === 'union')
      return term.operands.map((operand) => replaced([fact(operand, ...nodes)]));
    if (term.kind === 'atleast' && term.count > 1 && term.count <= MAX_COUNT) {
      const ends = range(term.count).map((offset) => unused + offset);
      const neighbours = ends.flatMap((end) => [fact(term.role, nodes[0], end), fact(term.target, end)]);
      const coincide = ends.flatMap((end, at) => ends.slice(0, at).map((other) => equal(other, end)));
      return [replaced(neighbours, ...coincide)];
    }
    const parts = partsOf(term)?.map((part) =>
      fact(part.term, ...part.nodes.map((variable) => nodes.at(variable) ?? unused + variable)),
    );
    if (parts !== undefined)
      return [replaced(term.kind === 'test' ? [...parts, equal(nodes[0], nodes[1])] : parts)];
  }
  return undefined;
}

function fromConclusion({ premise, conclusions }: Dependency): Dependency[] | undefined {
  const universal = variablesOf(premise);
  for (const [index, body] of conclusions.entries()) {
    const at = body.findIndex(
      (each) => hidesNegation(each) && each.nodes.every((node) => universal.has(node)),
    );
    if (at < 0) continue;
    const { term, nodes } = body[at];
    const replaced = (bodies: readonly Conjuncts[], ...assumed: Fact[]): Dependency => ({
      premise: [...premise, ...assumed],
      conclusions: conclusions.toSpliced(index, 1, ...bodies),
    });
    const alone = (operand: Fact['term']): Conjuncts => [fact(operand, ...nodes)];
    if (body.length > 1) return [replaced([[body[at]]]), replaced([body.toSpliced(at, 1)])];
    if (term.kind === 'not') return [replaced([], fact(term.operand, ...nodes))];
    if (term.kind === 'and') return term.operands.map((operand) => replaced([alone(operand)]));
    if (term.kind === 'or') return [replaced(term.operands.map(alone))];
  }
  return undefined;
}
