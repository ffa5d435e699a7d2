/** Terms as first-order formulas. A large term becomes a `define-fun`, and a star a predicate that `stars.ts` describes. */
import { range } from '../../logic/collections.js';
import { expand } from '../../logic/expand.js';
import { endsOf, type Link, ruleOf } from '../../logic/links.js';
import { memoize, memoizeWeakly } from '../../logic/recursion.js';
import * as t from '../../logic/terms.js';
import type { Concept, Role, Statement, Term, TermOf } from '../../logic/terms.js';
import { and, binding, call, equal, exists, forall, nodeSymbol, not, or, symbolFor } from './syntax.js';
import { ValueTests } from './values.js';

const MAX_INLINE_SIZE = 12;

/** R* as a relation, or `some(R*, C)` as a set, which spares solvers a variable. */
export type Star = TermOf<'star'> | (TermOf<'some'> & { role: TermOf<'star'> });

const isStar = (term: Term): term is Star => (term.kind === 'some' ? term.role : term).kind === 'star';

/** A star that is a part of the path, and not only of its tests. */
const hasStar: (role: Term) => boolean = memoizeWeakly(
  (role) => role.kind === 'star' || role.children.some((child) => t.isRole(child) && hasStar(child)),
);

export function variablesOf(term: Term): string[] {
  if (t.isRole(term)) return ['x', 'y'];
  return t.isConcept(term) ? ['x'] : [];
}

const conjunctsOf = (concept: Concept): readonly Concept[] =>
  concept.kind === 'and' ? concept.operands : [concept];

interface Definition {
  readonly name: string;
  readonly star?: Star;
  readonly uses: readonly Definition[];
}

/** Variables are named by the number of quantifiers around them, so equal terms get equal texts. */
interface Scope {
  readonly depth: number;
  readonly uses: Definition[];
}

const bind = (scope: Scope, count: number): [string[], Scope] => [
  range(count).map((index) => `z${scope.depth + index}`),
  { ...scope, depth: scope.depth + count },
];

export class Formulas {
  /** Each comes after those that it needs. */
  readonly declarations = new Set<string>();
  hasValues = false;
  private readonly values = new ValueTests();
  private definitions = 0;
  private readonly used: Definition[] = [];

  /** That the term holds of those nodes, which must not be called z0, z1, … */
  holds(term: Term, nodes: readonly string[] = []): string {
    return this.of(term, nodes, { depth: 0, uses: this.used });
  }

  /** Formulas that together say the statement, with universal quantifiers in front, where solvers do best. */
  clauses(statement: Statement): string[] {
    if (statement.kind === 'conjunction') return statement.operands.flatMap((part) => this.clauses(part));
    if (statement.kind !== 'negation' || statement.operand.kind !== 'exists') return [this.holds(statement)];
    const { concept } = statement.operand;
    return (concept.kind === 'or' ? concept.operands : [concept]).map((offenders) => {
      if (conjunctsOf(offenders).some(({ kind }) => kind === 'nominal'))
        return not(this.holds(t.exists(offenders)));
      const variables = ['x'];
      const parts = conjunctsOf(offenders).flatMap((part) => {
        if (part.kind !== 'some' || hasStar(part.role)) return this.holds(part, ['x']);
        const next = `y${variables.length}`;
        variables.push(next);
        return [this.holds(part.role, ['x', next]), this.holds(part.target, [next])];
      });
      return forall(variables, not(and(parts)));
    });
  }

  /** The stars that formulas have mentioned since the last call. */
  takeStars(): Star[] {
    const reached = new Set(this.used.splice(0));
    for (const { uses } of reached) for (const definition of uses) reached.add(definition);
    return [...reached].flatMap(({ star }) => star ?? []);
  }

  private readonly define = memoize((term: Term): Definition => {
    const variables = variablesOf(term);
    if (isStar(term)) {
      const name = this.declare(`star${this.definitions++}`, variables.length, 'Bool');
      return { name, star: term, uses: [] };
    }
    const uses: Definition[] = [];
    const body = this.body(term, variables, { depth: 0, uses });
    const name = `term${this.definitions++}`;
    this.declarations.add(`(define-fun ${name} ${binding(variables)} Bool ${body})`);
    return { name, uses };
  });

  private declare(name: string, arity: number, sort: string): string {
    this.declarations.add(`(declare-fun ${name} (${Array(arity).fill('Node').join(' ')}) ${sort})`);
    return name;
  }

  private node(name: string): string {
    return this.declare(nodeSymbol(name), 0, 'Node');
  }

  private value(key: string, node: string): string {
    this.hasValues = true;
    return call(this.declare(symbolFor('key', key), 1, 'Value'), [node]);
  }

  private of(term: Term, nodes: readonly string[], scope: Scope): string {
    if (term.size <= MAX_INLINE_SIZE && !isStar(term)) return this.body(term, nodes, scope);
    const definition = this.define(term);
    scope.uses.push(definition);
    return call(definition.name, nodes);
  }

  private body(term: Term, nodes: readonly string[], scope: Scope): string {
    const [x, y] = nodes;
    const here = (part: Term): string => this.of(part, nodes, scope);
    switch (term.kind) {
      case 'label':
      case 'edge':
        return call(this.declare(symbolFor(term.kind, term.name), nodes.length, 'Bool'), nodes);
      case 'nominal':
        return equal(x, this.node(term.name));
      case 'property':
        return this.values.passes(term.test, this.value(term.key, x));
      case 'same':
        return call('same', [this.value(term.startKey, x), this.value(term.endKey, y)]);
      case 'not':
      case 'negation':
        return not(here(term.operand));
      case 'and':
      case 'intersection':
      case 'conjunction':
        return and(term.children.map(here));
      case 'or':
      case 'union':
      case 'disjunction':
        return or(term.children.map(here));
      case 'difference':
        return and([here(term.left), not(here(term.right))]);
      case 'anywhere':
        return 'true';
      case 'test':
        return and([equal(x, y), this.of(term.concept, [x], scope)]);
      case 'inverse':
        return this.of(term.operand, [y, x], scope);
      case 'loop':
        return this.of(term.role, [x, x], scope);
      case 'star':
        return here(term);
      case 'sequence':
        return this.sequence(term.operands, x, y, scope);
      case 'exists':
        return this.reaches(t.ANYWHERE, term.concept, x, scope);
      case 'some': {
        const split = splitAtStars(term);
        return split === undefined ? this.reaches(term.role, term.target, x, scope) : here(split);
      }
      case 'atleast': {
        const [ends, inner] = bind(scope, term.count);
        const each = ends.flatMap((end) => [
          this.of(term.role, [x, end], inner),
          this.of(term.target, [end], inner),
        ]);
        return exists(ends, and([ends.length > 1 ? call('distinct', ends) : 'true', ...each]));
      }
      case 'wildcard':
        throw new Error('`_` was not spelled out');
      case 'tested':
      case 'compared':
      case 'keep':
        throw new Error(`\`${term.kind}\` was neither refused nor regressed`);
      case 'provided':
        return this.of(term.statement, [], scope);
      case 'match': {
        const { premise, conclusions } = ruleOf(term);
        const fails = (given: ReadonlyMap<string, string>, inner: Scope): string =>
          not(or(conclusions.map((links) => this.extended(links, given, inner, () => 'true'))));
        return not(this.extended(premise, new Map(), scope, fails));
      }
      default:
        return here(expand(term));
    }
  }

  /** Some nodes for the other variables satisfy the links and `last`. */
  private extended(
    links: readonly Link[],
    given: ReadonlyMap<string, string>,
    scope: Scope,
    last: (all: ReadonlyMap<string, string>, inner: Scope) => string,
  ): string {
    const open = endsOf(links).filter((end) => !given.has(end));
    const [variables, inner] = bind(scope, open.length);
    const all = new Map([...given, ...open.map((end, index) => [end, variables[index]] as const)]);
    const parts = links.map(({ from, role, to }) =>
      this.of(
        role,
        [from, to].flatMap((end) => all.get(end) ?? []),
        inner,
      ),
    );
    return exists(variables, and([...parts, last(all, inner)]));
  }

  /** A target with a name in it needs no quantifier. */
  private reaches(role: Role, target: Concept, start: string, scope: Scope): string {
    const named = conjunctsOf(target).find((part) => part.kind === 'nominal');
    const [variables, inner] = bind(scope, named === undefined ? 1 : 0);
    const end = named === undefined ? variables[0] : this.node(named.name);
    const rest = t.and(conjunctsOf(target).filter((part) => part !== named));
    return exists(variables, and([this.of(role, [start, end], inner), this.of(rest, [end], inner)]));
  }

  /** Nor does a test. */
  private sequence(parts: readonly Role[], start: string, end: string, scope: Scope): string {
    const moves = parts.filter(({ kind }) => kind !== 'test').length;
    const [between, inner] = bind(scope, Math.max(moves - 1, 0));
    const stops = [start, ...between, end];
    let at = 0;
    const formulas = parts.map((part) =>
      part.kind === 'test'
        ? this.of(part.concept, [stops[at]], inner)
        : this.of(part, [stops[at], stops[++at]], inner),
    );
    return exists(between, and([moves === 0 ? equal(start, end) : 'true', ...formulas]));
  }
}

/** The same set, one step nearer to having each star directly under a `some`. */
function splitAtStars({ role, target }: TermOf<'some'>): Concept | undefined {
  if (role.kind === 'test') return t.and([role.concept, target]);
  if (!hasStar(role)) return undefined;
  if (role.kind === 'union') return t.or(role.operands.map((part) => t.some(part, target)));
  return role.kind === 'sequence'
    ? role.operands.reduceRight((rest, part) => t.some(part, rest), target)
    : undefined;
}
