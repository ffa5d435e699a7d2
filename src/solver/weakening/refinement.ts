/** Strengthens the abstraction with lemmas where a model of it is not real, naming nodes as it has to. */
import type { Evaluator } from '../../graph/evaluate.js';
import type { Matching } from '../../graph/matches.js';
import { append } from '../../logic/collections.js';
import { hiddenName, isHidden } from '../../logic/names.js';
import { variablesOf } from '../../logic/pattern.js';
import { and, implies, not } from '../../logic/simplify.js';
import { ANY, type Concept, nominal, type TermOf } from '../../logic/terms.js';
import { vocabularyOf } from '../../logic/vocabulary.js';
import { groupKeys } from '../values/key-groups.js';
import type { Model, NodeReason } from '../tableau/model.js';
import { type Abstraction, type HiddenSymbol, isHiddenEdge } from './abstraction.js';
import { findGaps, type Gap, type HiddenUse, hiddenUses } from './gaps.js';
import * as lemmas from './lemmas.js';
import { type HiddenCount, instanceOf, lemmasAgainstCycle, projectionsOf } from './lemmas.js';

const MAX_NEW_NAMES = 40;
const MAX_INSTANCES_AT_ONCE = 4;
/** A larger count is never settled by naming its neighbours. */
const MAX_NAMED_COUNT = 10;
const MAX_MATCHES_SEEN = 2000;
const MAX_MATCHES_USED = 40;

/**
 * A lemma that could be added. The cheapest are added first: those that need no name, then those about the
 * names that are closest to the problem's own. So an endless chain of names cannot starve the others.
 */
interface Remedy {
  readonly key: string;
  readonly cost: number;
  readonly lemma: () => Concept;
}

const ready = (lemma: Concept, cost: number): Remedy => ({
  key: `holds ${lemma.id}`,
  cost,
  lemma: () => lemma,
});

const asCount = (hidden: HiddenSymbol): HiddenCount | undefined =>
  !isHiddenEdge(hidden) && hidden.definition.kind === 'atleast' ? (hidden as HiddenCount) : undefined;

export class Refinement {
  /** For each name made here, how many names lie between it and the problem's own. */
  readonly generations = new Map<Concept, number>();
  /** Abstracted lemmas that may have brought hidden symbols of their own. */
  private readonly comparisons: Concept[] = [];
  /** Holding the remedies keeps alive the terms whose ids are in their keys. */
  private readonly applied = new Map<string, Remedy>();
  private readonly witnesses = new Map<string, Concept>();

  constructor(
    private readonly abstraction: Abstraction,
    /** Abstracted. */
    private readonly problem: readonly Concept[],
  ) {}

  /** New lemmas against a model that is not real; none if it has run out. */
  lemmasAgainst(model: Model, now: Evaluator): Concept[] {
    const uses = hiddenUses(this.abstraction, this.problem);
    const inProblem = new Set(uses.map((use) => use.hidden));
    const derived = hiddenUses(this.abstraction, this.comparisons).filter(
      (use) => !inProblem.has(use.hidden),
    );
    const gaps = findGaps([...uses, ...derived], model.graph, now);
    const names = this.namesByNode(model);
    const distinctUses = new Map(gaps.map((gap) => [`${gap.hidden.symbol.id} ${gap.positive}`, gap]));
    const remedies = [
      ...[...distinctUses.values()].flatMap((gap) => [
        ...this.generalRemedies(gap, uses),
        ...(gap.positive ? [] : lemmasAgainstCycle(gap.hidden, gap.nodes[0], this.problem, now)).map(
          (lemma) => ready(lemma, 1.1),
        ),
      ]),
      ...gaps.flatMap((gap) => [
        ...this.instances(gap, names),
        ...this.namings(gap, model, names, uses, now),
      ]),
      ...[...this.abstraction.flags].flatMap(([statement, flag]) =>
        now.nodes(flag).size > 0
          ? this.matchInstances(statement, flag, model, names, now)
          : this.matchWitnesses(statement, flag, now),
      ),
    ].filter(
      (remedy) => !this.applied.has(remedy.key) && (remedy.cost < 0 || this.generations.size < MAX_NEW_NAMES),
    );

    const cheapest = remedies.reduce((cost, remedy) => Math.min(cost, remedy.cost), Infinity);
    const chosen = new Map(
      remedies.filter((remedy) => remedy.cost === cheapest).map((remedy) => [remedy.key, remedy]),
    );
    return [...chosen.values()].slice(0, cheapest < 0 ? undefined : MAX_INSTANCES_AT_ONCE).map((remedy) => {
      this.applied.set(remedy.key, remedy);
      return remedy.lemma();
    });
  }

  private generationOf(name: Concept): number {
    return this.generations.get(name) ?? 0;
  }

  private newName(generation: number): Concept {
    const name = nominal(hiddenName(String(this.generations.size)));
    this.generations.set(name, generation);
    return name;
  }

  private namesByNode({ graph }: Model): Map<number, Concept[]> {
    const names = new Map<number, Concept[]>();
    for (const [name, node] of graph.names) {
      if (node !== null) append(names, node, nominal(name));
    }
    return names;
  }

  private generalRemedies({ hidden, positive }: HiddenUse, uses: readonly HiddenUse[]): Remedy[] {
    const general = (lemma: Concept): Remedy => ready(lemma, -1);
    if (isHiddenEdge(hidden) && hidden.definition.kind === 'same') {
      const tests = groupKeys(this.abstraction.leaves).get(hidden.definition.startKey)?.tests ?? [];
      return lemmas.equalityLemmas(hidden.symbol, hidden.definition, tests).map(general);
    }
    const count = asCount(hidden);
    if (count === undefined || !uses.some((use) => use.hidden === hidden)) return [];
    const others = uses.flatMap((use) => {
      const other = asCount(use.hidden);
      return other !== undefined && other !== count && use.positive !== positive && overlap(count, other)
        ? [other]
        : [];
    });
    const remedies = others.map((other) =>
      positive ? this.comparison(count, [other]) : this.comparison(other, [count]),
    );
    const sums = others.flatMap((first, index) => others.slice(0, index).map((second) => [second, first]));
    for (const sum of positive ? sums : [])
      if (lemmas.surplusOf(count, sum) > 0) remedies.push(this.comparison(count, sum));
    if (!positive || count.definition.count <= MAX_NAMED_COUNT) return remedies;
    const names = [...this.abstraction.leaves].filter(
      (leaf) => leaf.kind === 'nominal' && !isHidden(leaf.name),
    ) as Concept[];
    return [...remedies, general(lemmas.anonymousLemma(count, names))];
  }

  private comparison(more: HiddenCount, fewer: readonly HiddenCount[]): Remedy {
    const lemma = (): Concept => this.watched(lemmas.comparisonLemma(more, fewer));
    return { key: `compare ${[more, ...fewer].map(({ symbol }) => symbol.id).join()}`, cost: -1, lemma };
  }

  private watched(lemma: Concept): Concept {
    const abstracted = this.abstraction.concept(lemma);
    this.comparisons.push(abstracted);
    return abstracted;
  }

  private oldest(names: readonly Concept[] | undefined): Concept | undefined {
    return names?.reduce((a, b) => (this.generationOf(b) < this.generationOf(a) ? b : a));
  }

  /** Where a `match` is said to fail, new names are a match that does. */
  private matchWitnesses(statement: TermOf<'match'>, flag: Concept, now: Evaluator): Remedy[] {
    if (!now.holds(statement)) return [];
    const lemma = (): Concept => {
      const names = new Map(variablesOf(statement.premise).map((variable) => [variable, this.newName(0)]));
      const instance = instanceOf(statement, names);
      return instance === undefined ? ANY : this.watched(implies(instance, flag));
    };
    return [{ key: `fails ${statement.id}`, cost: 0, lemma }];
  }

  /** Where a `match` is said to hold, it holds at the named nodes of those that fail, and their other nodes get names. */
  private matchInstances(
    statement: TermOf<'match'>,
    flag: Concept,
    model: Model,
    names: ReadonlyMap<number, Concept[]>,
    now: Evaluator,
  ): Remedy[] {
    const failing: Matching[] = [];
    for (const match of now.failingMatches(statement)) if (failing.push(match) === MAX_MATCHES_SEEN) break;
    if (failing.length === 0) return [];
    const assumed = (instance: Concept, cost: number): Remedy => {
      const lemma = implies(flag, instance);
      return { ...ready(lemma, cost), lemma: () => this.watched(lemma) };
    };
    const remedies = projectionsOf(statement).map((projection) => assumed(projection, -1));
    const unnamed = (match: Matching): number =>
      [...match.values()].filter((node) => !names.has(node)).length;
    for (const match of failing.sort((a, b) => unnamed(a) - unnamed(b)).slice(0, MAX_MATCHES_USED)) {
      const known = new Map<string, Concept>();
      for (const [variable, node] of match) {
        const name = this.oldest(names.get(node));
        if (name === undefined) remedies.push(...this.nameOnTheWayTo(node, model, names));
        else known.set(variable, name);
      }
      const instance = instanceOf(statement, known);
      const cost = Math.max(0, ...[...known.values()].map((name) => this.generationOf(name)));
      if (instance !== undefined) remedies.push(assumed(instance, cost));
    }
    return remedies;
  }

  /** Lemmas that make the symbol exact at a named node of the gap. */
  private instances({ hidden, positive, nodes }: Gap, names: ReadonlyMap<number, Concept[]>): Remedy[] {
    return nodes.flatMap((node, end): Remedy[] => {
      const name = this.oldest(names.get(node));
      if (name === undefined) return [];
      const generation = this.generationOf(name);
      const remedy = (extraCost: number, lemma: () => Concept): Remedy[] => [
        {
          key: `exact ${hidden.symbol.id} ${positive} ${end} ${name.id}`,
          cost: generation + extraCost,
          lemma,
        },
      ];
      if (isHiddenEdge(hidden)) {
        if (hidden.definition.kind === 'same') return [];
        return end === 0
          ? remedy(0, () => lemmas.rowLemma(hidden, name, positive))
          : remedy(0.25, () => lemmas.columnLemma(hidden, name, positive));
      }
      const { symbol, definition } = hidden;
      if (definition.kind === 'loop')
        return remedy(0, () => lemmas.loopLemma(symbol, definition.role, name, positive));
      if (definition.count > MAX_NAMED_COUNT) return [];
      const lemma = positive ? lemmas.reachedLemma : lemmas.unreachedLemma;
      return remedy(definition.count / 8 + Math.floor(definition.count / 4), () =>
        lemma({ symbol, definition }, name, () => this.newName(generation + 1)),
      );
    });
  }

  /** Lemmas that name a node like the gap's, or the first unnamed node on the way to it. */
  private namings(
    gap: Gap,
    model: Model,
    names: ReadonlyMap<number, Concept[]>,
    uses: readonly HiddenUse[],
    now: Evaluator,
  ): Remedy[] {
    return gap.nodes
      .filter((node) => !names.has(node))
      .flatMap((node) => {
        const remedies = this.nameOnTheWayTo(node, model, names);
        if (isHiddenEdge(gap.hidden)) return remedies;
        // A node at which the hidden labels are like this one's, wherever it is: if none can be, they imply each other.
        const profile = uses.flatMap(({ hidden, positive }) => {
          if (isHiddenEdge(hidden) || now.nodes(hidden.symbol).has(node) !== positive) return [];
          return [positive ? hidden.symbol : not(hidden.symbol)];
        });
        return [...remedies, this.witness({ concept: and(profile) }, 1.75)];
      });
  }

  private nameOnTheWayTo(node: number, { origins }: Model, names: ReadonlyMap<number, Concept[]>): Remedy[] {
    const chain: NodeReason[] = [];
    let parent: Concept | undefined;
    for (let current: number | undefined = node; current !== undefined && parent === undefined;) {
      const origin = origins.get(current);
      parent = names.get(current)?.[0];
      if (origin !== undefined && parent === undefined) chain.push(origin);
      current = origin?.via?.parent;
    }
    for (const { concept, via } of chain.reverse()) {
      const origin = { concept, via: via && parent && { role: via.role, parent } };
      const remedy = this.witness(origin, parent === undefined ? 0 : this.generationOf(parent) + 0.5);
      parent = this.witnesses.get(remedy.key);
      if (parent === undefined) return [remedy];
    }
    return [];
  }

  private witness(origin: NodeReason<Concept>, cost: number): Remedy {
    const key = `witness ${origin.concept.id} ${origin.via?.parent.id} ${origin.via?.role.id}`;
    const lemma = (): Concept => {
      const name = this.newName(Math.ceil(cost));
      this.witnesses.set(key, name);
      return lemmas.witnessLemma(origin, name);
    };
    return { key, cost, lemma };
  }
}

function overlap(a: HiddenCount, b: HiddenCount): boolean {
  // Large counts have no other remedy, and other constraints may relate their edge types.
  if (Math.max(a.definition.count, b.definition.count) > 3) return true;
  const [left, right] = [a, b].map(({ definition }) => vocabularyOf(definition.role).symbols);
  return left.size === 0 || right.size === 0 || [...left].some((symbol) => right.has(symbol));
}
