/**
 * Chase and backchase (Deutsch and Tannen, section 7). The chase splits the query into cases, each with all that
 * follows in it. A rewriting is a union of subsets of cases: each is proved to lie within the query, and each case
 * to lie within one of them. A limit can only lose rewritings.
 */
import { range } from '../../logic/collections.js';
import type { PatternQuery } from '../../logic/pattern.js';
import type { Constraint } from '../../logic/script.js';
import { NONE, star, type Term, WILDCARD } from '../../logic/terms.js';
import { type Budget, Interrupted } from '../../solver/budget.js';
import { Certain } from './certain.js';
import {
  type Assignment,
  bodiesOf,
  type Conjuncts,
  type Fact,
  fact,
  keyOf,
  MAX_TERM_SIZE,
  present,
  termsIn,
  type Union,
} from './facts.js';
import { ChaseGraph } from './instance.js';
import { minimalSets } from './minimal-sets.js';
import { memberOf, unionOf } from './patterns.js';
import { areAlike, isUse, type Plan, type PlanPart, unfolded, type View } from './plans.js';
import { depthFor, QuerySetting } from './setting.js';

export const REWRITE_LIMITS = { cases: 256, tests: 20_000, rewritings: 100 } as const;
const CASES_PER_TEST = 2000;

/** Why there may be more rewritings. */
export type Incompleteness =
  | { readonly kind: keyof typeof REWRITE_LIMITS | 'time' | 'nodes' | 'proof' }
  | { readonly kind: 'term'; readonly term: Term }
  | { readonly kind: 'constraint'; readonly constraint: Constraint };

export interface Rewritings {
  /** Each is a union. The smallest come first. */
  readonly found: readonly (readonly Plan[])[];
  readonly gap: Incompleteness | undefined;
}

interface Case {
  readonly universal: Plan;
  readonly certain: Certain;
}

class LimitReached extends Error {
  constructor(readonly kind: keyof typeof REWRITE_LIMITS) {
    super(kind);
  }
}

export function rewrite(
  queries: readonly PatternQuery[],
  views: readonly View[],
  constraints: readonly Constraint[],
  budget: Budget,
): Rewritings {
  return new Rewriter(queries, views, constraints, budget).run();
}

class Rewriter {
  private readonly goal: Union;
  private readonly setting: QuerySetting;
  /** The terms that are worth stating wherever they hold, as the query or a premise asks for them. */
  private readonly derived: readonly Fact['term'][];
  private readonly cases: Case[] = [];
  /** The minimal plans within the query, each with the cases that lie within it. */
  private readonly members = new Map<Plan, ReadonlySet<Case>>();
  private gap: Incompleteness | undefined;
  private tests = 0;

  constructor(
    private readonly queries: readonly PatternQuery[],
    private readonly views: readonly View[],
    constraints: readonly Constraint[],
    private readonly budget: Budget,
  ) {
    this.goal = unionOf(queries);
    const bodies = [...this.goal.members, ...views.flatMap(({ members }) => members)];
    this.setting = new QuerySetting(constraints, bodies, budget);
    const { dependencies, beyond } = this.setting.theory;
    this.derived = openPathsIn([...this.goal.members, ...dependencies.map(({ premise }) => premise)]);
    const term = beyondTheorems([...bodies, ...bodiesOf(dependencies)]);
    this.gap =
      beyond.length > 0 ? { kind: 'constraint', constraint: beyond[0] } : term && { kind: 'term', term };
  }

  run(): Rewritings {
    if (!this.withinLimits(() => this.queries.forEach((query) => this.chase(query))))
      return { found: [], gap: this.gap };
    if (this.cases.length === 0) {
      const head = this.queries[0].head.map(() => 0);
      return { found: [[{ head, parts: [fact(NONE, 0)], variables: new Map([[0, 'x']]) }]], gap: undefined };
    }
    this.withinLimits(() => this.backchase());
    const found: (readonly Plan[])[] = [];
    this.tests = 0;
    this.withinLimits(() => {
      const members = [...this.members.keys()].sort((a, b) => a.parts.length - b.parts.length);
      for (const union of minimalSets(members, (chosen) => this.covers(chosen))) {
        if (found.length === REWRITE_LIMITS.rewritings) throw new LimitReached('rewritings');
        found.push(union);
      }
    });
    const sizeOf = (union: readonly Plan[]): number =>
      union.reduce((sum, { parts }) => sum + parts.length, 0);
    return { found: found.sort((a, b) => sizeOf(a) - sizeOf(b)), gap: this.gap };
  }

  private withinLimits(work: () => void): boolean {
    try {
      work();
      return true;
    } catch (error) {
      if (!(error instanceof LimitReached || error instanceof Interrupted)) throw error;
      if (this.gap?.kind !== 'time') this.gap = { kind: error instanceof LimitReached ? error.kind : 'time' };
      return false;
    }
  }

  private chase(query: PatternQuery): void {
    const { body, variables } = memberOf(query);
    const start = new ChaseGraph(variables.length, this.setting.names);
    start.assume(body, range(variables.length));
    const search = { isClosed: () => false, maxDepth: 0, maxCases: Infinity };
    for (const leaf of this.setting.chase.leaves(start, search)) {
      if (leaf === undefined) continue;
      if (this.cases.length === REWRITE_LIMITS.cases) throw new LimitReached('cases');
      if (leaf.limit === 'nodes') this.gap ??= { kind: 'nodes' };
      const { instance } = leaf;
      const certain = new Certain(instance, this.budget);
      const names = variables.flatMap((name, at) =>
        name === undefined ? [] : [[instance.find(at), name] as const],
      );
      const universal = {
        head: range(this.goal.arity).map(instance.find),
        parts: [...this.usesIn(certain), ...this.factsIn(instance, certain)],
        variables: new Map(names.toReversed()),
      };
      this.cases.push({ universal, certain });
    }
  }

  private *usesIn(certain: Certain): Generator<PlanPart> {
    for (const view of this.views) {
      const answers = new Map<string, number[]>();
      for (const member of view.members)
        for (const match of certain.matches(member, [])) {
          const nodes = match.slice(0, view.arity) as number[];
          answers.set(nodes.join(), nodes);
        }
      for (const nodes of answers.values()) yield { view, nodes };
    }
  }

  private factsIn(instance: ChaseGraph, certain: Certain): Fact[] {
    const derived = this.derived.flatMap((term) =>
      [...certain.matches([fact(term, 0, 1)], [])].map((ends) => fact(term, ...(ends as number[]))),
    );
    // A choice has been made by now, and a star always leads from a node to itself.
    const facts = [...instance.facts, ...derived].filter(
      ({ term, nodes }) =>
        term.kind !== 'or' && term.kind !== 'union' && !(term.kind === 'star' && nodes[0] === nodes[1]),
    );
    return [...new Map(facts.map((each) => [keyOf(each), each])).values()];
  }

  /** The cases take turns, so that each has a plan before a limit is reached. */
  private backchase(): void {
    const searches = new Map(
      this.cases.map(({ universal }) => [
        universal,
        minimalSets(universal.parts, (parts) => this.liesWithinQuery({ ...universal, parts })),
      ]),
    );
    for (let round = 0; searches.size > 0; round++) {
      for (const [universal, search] of searches) {
        const next = search.next();
        if (next.done === true) searches.delete(universal);
        else this.note({ ...universal, parts: next.value });
      }
      if (round > 0 && this.members.size > REWRITE_LIMITS.rewritings * this.cases.length)
        throw new LimitReached('rewritings');
    }
  }

  private note(plan: Plan): void {
    for (const known of this.members.keys()) if (areAlike(known, plan)) return;
    const covered = this.cases.filter(({ certain, universal }) => {
      for (const body of unfolded(plan)) if (certain.matchesAny([body], universal.head)) return true;
      return false;
    });
    this.members.set(plan, new Set(covered));
  }

  private covers(plans: readonly Plan[]): boolean {
    this.count();
    return this.cases.every((each) => plans.some((plan) => this.members.get(plan)?.has(each)));
  }

  private liesWithinQuery({ head, parts }: Plan): boolean {
    this.count();
    const start = new ChaseGraph(0, this.setting.names);
    // Any pattern has a node.
    const nodes = [...head, ...parts.flatMap((part) => part.nodes)];
    const binding = start.assume((nodes.length > 0 ? nodes : [0]).map(present), []);
    const images = (variables: readonly number[]): Assignment =>
      variables.map((variable) => binding[variable]);
    for (const part of parts)
      if (isUse(part)) start.choose(part.view.members, images(part.nodes));
      else start.assume([part], binding);
    const leaves = this.setting.chase.leaves(start, {
      isClosed: (certain, instance) => certain.matchesAny(this.goal.members, instance.current(images(head))),
      maxDepth: this.derived.every((term) => term === star(WILDCARD)) ? 0 : depthFor(this.goal.members),
      maxCases: CASES_PER_TEST,
    });
    for (const leaf of leaves) {
      if (leaf?.isFinal !== true) continue;
      if (leaf.limit === 'cases') this.gap ??= { kind: 'proof' };
      if (leaf.limit === 'nodes') this.gap ??= { kind: 'nodes' };
      return false;
    }
    return true;
  }

  private count(): void {
    if (++this.tests > REWRITE_LIMITS.tests) throw new LimitReached('tests');
  }
}

/** The stars and wildcards, without an `_` that is only ever the step of `_*`. */
function openPathsIn(bodies: readonly Conjuncts[]): Fact['term'][] {
  const terms = [...termsIn(bodies)];
  const inUse = new Set([
    ...bodies.flat().map(({ term }) => term),
    ...terms.flatMap((term) => (term === star(WILDCARD) ? [] : term.children)),
  ]);
  return [...inUse].filter((term) => term.kind === 'star' || term.kind === 'wildcard');
}

/** A term with which a leaf of the chase need not be a graph of the same answers. */
function beyondTheorems(bodies: readonly Conjuncts[]): Term | undefined {
  const paths = openPathsIn(bodies);
  const allowed = paths.includes(star(WILDCARD)) ? star(WILDCARD) : WILDCARD;
  const isOpaque = (term: Term): boolean =>
    term.size > MAX_TERM_SIZE ||
    (term.kind === 'atleast'
      ? term.count > 1
      : ['not', 'property', 'same', 'difference'].includes(term.kind));
  return paths.find((path) => path !== allowed) ?? [...termsIn(bodies)].find(isOpaque);
}
