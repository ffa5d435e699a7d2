/** What holds in every graph that an instance describes. It may miss something, and never claims too much. */
import { NO_NODES, type Nodes } from '../../graph/graph.js';
import { filter, intersect, uniteOver } from '../../graph/sets.js';
import { append, getOrCreate } from '../../logic/collections.js';
import { type Concept, type Role, WILDCARD } from '../../logic/terms.js';
import type { Budget } from '../../solver/budget.js';
import { type Assignment, type Conjuncts, type Fact, MAX_TERM_SIZE } from './facts.js';
import type { ChaseGraph } from './instance.js';

/** In a longer body, dead ends are remembered, as there can be exponentially many ways into one. */
const FEW_FACTS = 4;
const MAX_REMEMBERED = 100_000;

/** Later changes to the instance are not seen. */
export class Certain {
  private readonly all: Nodes;
  private readonly stated = new Map<Fact['term'], (readonly number[])[]>();
  private readonly sets = new Map<Concept, Nodes>();
  private readonly reached = new Map<Role, Nodes[]>();
  private readonly shortcuts = new Map<Role, (readonly [Role, boolean])[]>();

  constructor(
    instance: ChaseGraph,
    private readonly budget: Budget,
  ) {
    const { facts } = instance;
    budget.charge(10 * facts.length + 10);
    this.all = new Set(instance.nodes);
    for (const { term, nodes } of facts) append(this.stated, term, nodes);
  }

  /** Some node is both in a set and outside it. */
  get isAbsurd(): boolean {
    return [...this.stated].some(
      ([term, places]) => term.kind === 'not' && places.some(([node]) => this.nodes(term.operand).has(node)),
    );
  }

  matchesAny(bodies: readonly Conjuncts[], binding: Assignment): boolean {
    return bodies.some((body) => this.matches(body, binding, true).next().done !== true);
  }

  /** With a stack of its own, as a pattern may be long. If `anyWillDo`, it may leave out all but the first. */
  *matches(body: Conjuncts, binding: Assignment, anyWillDo = false): Generator<Assignment> {
    const tried = anyWillDo && body.length > FEW_FACTS ? new Set<string>() : undefined;
    const open: [Conjuncts, Assignment][] = [[body, binding]];
    for (let top = open.pop(); top !== undefined; top = open.pop()) {
      const [left, bound] = top;
      this.budget.charge(left.length + 1);
      if (left.length === 0) {
        yield bound;
        continue;
      }
      if (tried !== undefined) {
        // The order of the facts does not depend on the nodes, so their number tells which are left.
        const key = left.map(({ nodes }) => nodes.map((variable) => bound[variable]).join()).join(' ');
        if (tried.has(key)) continue;
        if (tried.size < MAX_REMEMBERED) tried.add(key);
      }
      const next = cheapest(left, bound);
      const [{ term, nodes }, rest] = [left[next], left.toSpliced(next, 1)];
      for (const values of this.tuples(
        term,
        nodes.map((variable) => bound[variable]),
      )) {
        if (nodes[0] === nodes[1] && values[0] !== values[1]) continue;
        const extended = [...bound];
        nodes.forEach((variable, index) => (extended[variable] = values[index]));
        open.push([rest, extended]);
      }
    }
  }

  private tuples(term: Fact['term'], given: Assignment): number[][] {
    const [from, to] = given;
    const among = (nodes: Nodes, only: number | undefined): number[] =>
      only === undefined ? [...nodes] : nodes.has(only) ? [only] : [];
    if (given.length === 1) return among(this.nodes(term as Concept), from).map((node) => [node]);
    if (from === undefined && to !== undefined)
      return [...this.reach(term as Role, to, true)].map((start) => [start, to]);
    return among(this.all, from).flatMap((start) =>
      among(this.reach(term as Role, start, false), to).map((end) => [start, end]),
    );
  }

  private nodes(concept: Concept): Nodes {
    return getOrCreate(this.sets, concept, () => {
      const derived = concept.size > MAX_TERM_SIZE ? NO_NODES : this.derive(concept);
      return new Set([...(this.stated.get(concept) ?? []).flat(), ...derived]);
    });
  }

  private derive(concept: Concept): Nodes {
    switch (concept.kind) {
      case 'and':
        return concept.operands.reduce((nodes, operand) => intersect(nodes, this.nodes(operand)), this.all);
      case 'or':
        return uniteOver(concept.operands, (operand) => this.nodes(operand));
      case 'atleast':
      case 'some':
        if (concept.kind === 'atleast' && concept.count !== 1) return concept.count > 1 ? NO_NODES : this.all;
        return uniteOver(this.nodes(concept.target), (node) => this.reach(concept.role, node, true));
      case 'loop':
        return filter(this.all, (node) => this.reach(concept.role, node, false).has(node));
      default:
        return NO_NODES;
    }
  }

  private reach(role: Role, node: number, backward: boolean): Nodes {
    const known = getOrCreate(this.reached, role, (): Nodes[] => []);
    return (known[2 * node + Number(backward)] ??= new Set([
      ...this.statedFrom(role, node, backward),
      ...(role.size > MAX_TERM_SIZE ? NO_NODES : this.follow(role, node, backward)),
    ]));
  }

  private statedFrom(role: Fact['term'], node: number, backward: boolean): Nodes {
    const pairs = this.stated.get(role) ?? [];
    this.budget.charge(pairs.length + 1);
    const [here, there] = backward ? [1, 0] : [0, 1];
    return new Set(pairs.filter((pair) => pair[here] === node).map((pair) => pair[there]));
  }

  private follow(role: Role, node: number, backward: boolean): Nodes {
    const along = (part: Role): Nodes => this.reach(part, node, backward);
    switch (role.kind) {
      case 'wildcard':
        return uniteOver(this.stated.keys(), (term) =>
          isAmong(term, role) ? this.statedFrom(term, node, backward) : NO_NODES,
        );
      case 'anywhere':
        return this.all;
      case 'test':
        return this.nodes(role.concept).has(node) ? new Set([node]) : NO_NODES;
      case 'inverse':
        return this.reach(role.operand, node, !backward);
      case 'union':
        return uniteOver(role.operands, along);
      case 'intersection':
        return intersect(along(role.left), along(role.right));
      case 'sequence':
        return (backward ? role.operands.toReversed() : role.operands).reduce(
          (nodes: Nodes, part) => uniteOver(nodes, (each) => this.reach(part, each, backward)),
          new Set([node]),
        );
      case 'star': {
        const reached = new Set([node]);
        for (const at of reached) {
          for (const next of this.reach(role.operand, at, backward)) reached.add(next);
          for (const [other, reversed] of this.shortcutsOf(role))
            for (const next of this.statedFrom(other, at, backward !== reversed)) reached.add(next);
        }
        return reached;
      }
      default:
        return NO_NODES;
    }
  }

  /** The stated stars that lie within this one, each with whether it does so in reverse. */
  private shortcutsOf(star: Role): (readonly [Role, boolean])[] {
    return getOrCreate(this.shortcuts, star, () => {
      const steps = new Set(stepsOf(star, false, false).map(([step, reversed]) => `${step.id} ${reversed}`));
      const isAllowed = ([step, reversed]: Step): boolean =>
        step.kind === 'test' ||
        steps.has(`${step.id} ${reversed}`) ||
        (isAmong(step, WILDCARD) && steps.has(`${WILDCARD.id} ${reversed}`));
      return [...this.stated.keys()].flatMap((other) =>
        other.kind === 'star' && other.size <= MAX_TERM_SIZE
          ? [false, true]
              .filter((reversed) =>
                [false, true].some((cut) => stepsOf(other, reversed, cut).every(isAllowed)),
              )
              .map((reversed) => [other, reversed] as const)
          : [],
      );
    });
  }
}

function isAmong(term: Fact['term'], wildcard: Role): boolean {
  if (wildcard.kind !== 'wildcard') return false;
  if (term.kind === 'edge') return !wildcard.except.includes(term.name);
  return term.kind === 'wildcard' && wildcard.except.every((type) => term.except.includes(type));
}

type Step = readonly [role: Role, reversed: boolean];

/** The role lies within the star of these steps. Unless sequences are `cut`, each step also lies within its star. */
function stepsOf(role: Role, reversed: boolean, cut: boolean): Step[] {
  if (role.kind === 'star') return stepsOf(role.operand, reversed, cut);
  if (role.kind === 'inverse') return stepsOf(role.operand, !reversed, cut);
  if (role.kind === 'union' || (cut && role.kind === 'sequence'))
    return role.operands.flatMap((operand) => stepsOf(operand, reversed, cut));
  return [[role, reversed]];
}

/** The fact that probably leaves the fewest ways to go on. */
function cheapest(body: Conjuncts, binding: Assignment): number {
  const costs = body.map(({ term, nodes }) => {
    const free = nodes.filter((variable) => binding[variable] === undefined).length;
    if (free === 0) return 0;
    const isWide = term.kind === 'star' || term.kind === 'and' || term.kind === 'test';
    return (free < nodes.length ? 1 : 3) + (term.kind === 'nominal' ? -2 : Number(isWide));
  });
  return costs.reduce((best, cost, index) => (cost < costs[best] ? index : best), 0);
}
