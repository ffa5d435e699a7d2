/** Is every answer of one query an answer of another? The chase and the general solver take turns. */
import type { Graph } from '../../graph/graph.js';
import { range } from '../../logic/collections.js';
import type { Problem } from '../../logic/errors.js';
import { parameterName } from '../../logic/names.js';
import { type AtomArgument, named, variable } from '../../logic/pattern.js';
import type { Constraint } from '../../logic/script.js';
import { normalize } from '../../logic/symbolic-state.js';
import * as t from '../../logic/terms.js';
import type { Concept, Role, Statement } from '../../logic/terms.js';
import { type Budget, Interrupted, orInterruption } from '../../solver/budget.js';
import { Inquiry, type Question } from '../../verify/inquiry.js';
import { Premises } from '../../verify/premises.js';
import type { Task } from '../../verify/schedule.js';
import { shrinkWhile } from '../../verify/shrink.js';
import { minimize } from '../../verify/witness.js';
import { type ChaseSearch, type Leaf, MAX_CASES } from './chase.js';
import { type Assignment, type Conjuncts, equal, type Fact, type Union, variablesOf } from './facts.js';
import { ChaseGraph } from './instance.js';
import { atomOf } from './patterns.js';
import { depthFor, QuerySetting } from './setting.js';
import { alignments, type QuerySide, type SideWitness } from './side.js';

export interface Doubt {
  readonly kind: 'unknown';
  readonly limit?: Leaf['limit'] | 'time';
  /** A constraint that the chase could not use. */
  readonly constraint?: Constraint;
  /** Where Cypher differs from patterns. */
  readonly caveat?: Problem;
}

export type Containment =
  | { readonly kind: 'contained'; readonly method: 'chase' | 'solver' }
  | ({ readonly kind: 'refuted'; readonly method: 'chase' | 'search' } & SideWitness)
  | Doubt;

interface Target {
  readonly body: Conjuncts;
  readonly binding: Assignment;
}

const FIRST_TURN = 1_000_000;
/** Once a proof is out of reach, the chase only looks for a counterexample, which seldom comes late. */
const LEAVES_AFTER_FAILURE = 500;
const CASES_PER_MERGE = 50;

export function* contain(
  left: QuerySide,
  right: QuerySide,
  constraints: readonly Constraint[],
  budget: Budget,
): Task<Containment> {
  const comparison = new Comparison(
    left,
    right,
    new QuerySetting(constraints, [...left.members, ...right.members], budget),
  );
  const tasks = new Set([comparison.byChase(), comparison.bySolver()]);
  const caveat = [...right.caveats, ...left.caveats].find((each) => each !== undefined)?.problem;
  let doubt: Doubt = { kind: 'unknown', caveat, constraint: comparison.setting.theory.beyond.at(0) };
  while (tasks.size > 0) {
    for (const task of tasks) {
      const turn = orInterruption(() => task.next());
      if (turn instanceof Interrupted || turn.done === true) tasks.delete(task);
      if (turn instanceof Interrupted || turn.done !== true) continue;
      if (turn.value.kind !== 'unknown') return turn.value;
      doubt = { ...doubt, ...turn.value };
    }
    yield;
  }
  return budget.expired ? { ...doubt, limit: 'time' } : doubt;
}

class Comparison {
  /** The members on the right that answer all that their facts allow. */
  private readonly exact: readonly Conjuncts[];

  constructor(
    private readonly left: QuerySide,
    private readonly right: QuerySide,
    readonly setting: QuerySetting,
  ) {
    this.exact = right.members.filter((_, at) => right.caveats[at] === undefined);
  }

  *byChase(): Task<Containment> {
    let outcome: Containment = { kind: 'contained', method: 'chase' };
    for (const [at, body] of this.left.members.entries()) {
      const own = yield* this.chase(body, MAX_CASES, this.targetsFor(at));
      if (own.kind === 'refuted') return own;
      if (own.kind === 'unknown') outcome = own;
    }
    if (outcome.kind !== 'unknown' || this.exact.length === this.right.members.length) return outcome;
    // Cypher loses an answer where two edges of a match are one, which takes two nodes that are one.
    for (const [member, body] of this.left.members.entries()) {
      const targets = this.targetsFor(member);
      const variables = [...variablesOf(body)];
      for (const [at, first] of variables.entries())
        for (const second of variables.slice(0, at)) {
          const merged = yield* this.chase([...body, equal(first, second)], CASES_PER_MERGE, targets);
          if (merged.kind === 'refuted') return merged;
        }
    }
    return outcome;
  }

  *bySolver(): Task<Containment> {
    for (const body of this.left.members) {
      const found = yield* askSolver(body, { arity: this.left.arity, members: this.exact }, this.setting);
      if (found === 'impossible') continue;
      return (found !== 'undecided' && this.refutation(found, 'search')) || { kind: 'unknown' };
    }
    return { kind: 'contained', method: 'solver' };
  }

  /** What proves an answer of that member of the left side to be one of the right. */
  private targetsFor(member: number): Target[] {
    const head = range(this.left.arity);
    return this.right.members.flatMap((body, at) =>
      // The variables of the answer are the ends of no step.
      alignments(this.right.caveats.at(at)?.matches ?? [], this.left.matches.at(member) ?? []).map(
        (binding) => ({
          body,
          binding: [...head, ...binding.slice(head.length)],
        }),
      ),
    );
  }

  private *chase(member: Conjuncts, maxCases: number, targets: readonly Target[]): Task<Containment> {
    const { setting } = this;
    const { budget } = setting;
    const head = range(this.left.arity);
    const size = variablesOf(member).size;
    const start = new ChaseGraph(size, setting.names);
    start.assume(member, range(size));
    const search: ChaseSearch = {
      isClosed: (certain, instance) =>
        targets.some(({ body, binding }) => certain.matchesAny([body], instance.current(binding))),
      maxDepth: depthFor(this.right.members),
      maxCases,
    };
    let doubt: Doubt | undefined;
    let [turn, turnEnd, failures] = [FIRST_TURN, budget.spent + FIRST_TURN, 0];
    for (const leaf of setting.chase.leaves(start, search)) {
      if (budget.spent > turnEnd) {
        yield;
        turnEnd = budget.spent + (turn *= 2);
      }
      if (leaf === undefined) continue;
      if (leaf.limit === 'cases') return doubt ?? { kind: 'unknown', limit: 'cases' };
      const { graph, nodeOf } = setting.graphOf(leaf.instance);
      const refuted = this.refutation({ graph, answer: head.map(nodeOf) }, 'chase');
      if (refuted !== undefined) return refuted;
      if (leaf.isFinal) doubt ??= { kind: 'unknown', limit: leaf.limit };
      if (doubt !== undefined && ++failures > LEAVES_AFTER_FAILURE) break;
    }
    return doubt ?? { kind: 'contained', method: 'chase' };
  }

  /** The only way to `refuted`. */
  private refutation({ graph, answer }: SideWitness, method: 'chase' | 'search'): Containment | undefined {
    const { budget } = this.setting;
    const refutes = (candidate: Graph): boolean =>
      answer.every((node) => candidate.nodes.has(node)) &&
      this.setting.allows(candidate) &&
      this.left.gives(candidate, answer, budget) === true &&
      this.right.gives(candidate, answer, budget) === false;
    if (!refutes(graph)) return undefined;
    return { kind: 'refuted', method, answer, graph: shrinkWhile(graph, refutes, budget).graph };
  }
}

// Asks the general solver for a graph in which a body has an answer that a union lacks.

const WORK_FOR_A_SMALLER_GRAPH = 4_000_000;

/** Each variable of the body becomes a name. No file of constraints or queries can have a parameter. */
const nameOf = (number: number): string => parameterName(`v${number}`);

function statementOf({ term, nodes }: Fact): Statement {
  const [from, to] = nodes.map((number) => t.nominal(nameOf(number)));
  return t.exists(t.and([from, nodes.length === 1 ? (term as Concept) : t.some(term as Role, to)]));
}

function* askSolver(
  body: Conjuncts,
  { arity, members }: Union,
  { constraints, names, budget }: QuerySetting,
): Task<SideWitness | 'impossible' | 'undecided'> {
  const argumentOf = (number: number): AtomArgument =>
    number < arity ? named(nameOf(number)) : variable(`v${number}`);
  const unmatched = members.map((member) =>
    t.match(
      member.map((each) => atomOf(each, argumentOf)),
      [],
    ),
  );
  const own = [...variablesOf(body)].map(nameOf);
  const question: Question = {
    premises: new Premises(constraints),
    goal: budget.building(() => normalize(t.conjunction([...body.map(statementOf), ...unmatched]))),
    names: [...own, ...names],
  };
  const inquiry = new Inquiry(question, budget);
  const outcome = yield* inquiry.decide();
  if (outcome.kind !== 'found') return outcome.kind;
  const { graph } = yield* minimize(outcome.graph, inquiry, question, budget, WORK_FOR_A_SMALLER_GRAPH);
  const answer = range(arity).map((number) => graph.names.get(nameOf(number)) as number);
  for (const name of own) graph.names.delete(name);
  return { graph, answer };
}
