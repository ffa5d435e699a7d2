/** The constraints that a graph is assumed to satisfy, indexed so that a question touches few of them. */
import { Evaluator } from '../graph/evaluate.js';
import type { Graph } from '../graph/graph.js';
import { append, isSubset } from '../logic/collections.js';
import { parametersIn } from '../logic/constructs.js';
import { hasDetails, isInFragment } from '../logic/fragment.js';
import type { Constraint } from '../logic/script.js';
import type { Statement } from '../logic/terms.js';
import { subterms } from '../logic/traverse.js';
import { vocabularyOf } from '../logic/vocabulary.js';
import { triggersOf } from './triggers.js';

export class Premises {
  /** Every name that a constraint mentions. */
  readonly names = new Set<string>();
  readonly withNames: Constraint[] = [];
  private readonly byStatement = new Map<Statement, Constraint>();
  /** The places of the constraints that a graph can break only if it has the word; under '', those of all the others. */
  private byTrigger: Map<string, number[]> | undefined;
  private plain: Premises | undefined;
  private counting: Constraint[] | undefined;

  readonly constraints: readonly Constraint[];

  /** A `keep` says nothing of one graph, and is passed over. */
  constructor(given: readonly Constraint[]) {
    const isKeep = ({ statement }: Constraint): boolean => statement.kind === 'keep';
    this.constraints = given.some(isKeep) ? given.filter((each) => !isKeep(each)) : given;
    for (const constraint of this.constraints) {
      const { names } = vocabularyOf(constraint.statement);
      if (names.size > 0) {
        for (const name of names) this.names.add(name);
        this.withNames.push(constraint);
      }
      if (!this.byStatement.has(constraint.statement)) this.byStatement.set(constraint.statement, constraint);
    }
  }

  /** The same index, for asking what the others say. Only an `Inquiry` may be given it. */
  without(excluded: ReadonlySet<Constraint>): Premises {
    const isKept = (constraint: Constraint): boolean => !excluded.has(constraint);
    return Object.assign(Object.create(this) as Premises, {
      withNames: this.withNames.filter(isKept),
      triggeredBy: (words: Iterable<string>) => this.triggeredBy(words).filter(isKept),
      countingIn: (graph: Graph) => this.countingIn(graph).filter(isKept),
    });
  }

  /** Only the facts about a Cypher file can speak of its parameters, so the other solvers do without such premises. */
  get withoutParameters(): Premises {
    const isPlain = ({ statement }: Constraint): boolean =>
      !hasDetails(statement) || parametersIn(statement).length === 0;
    return (this.plain ??= this.constraints.every(isPlain)
      ? this
      : new Premises(this.constraints.filter(isPlain)));
  }

  stating(statement: Statement): Constraint | undefined {
    return this.byStatement.get(statement);
  }

  /** Whether it holds before the run: it is a premise, or a `keep`, which only a run can break. */
  holdsAtStart(statement: Statement): boolean {
    return statement.kind === 'keep' || this.byStatement.has(statement);
  }

  /**
   * The constraints that speak only of labels, edge types and keys that the statement speaks of, and that do not
   * take a question about it out of ZOI.
   */
  near(statement: Statement): Constraint[] {
    const { symbols } = vocabularyOf(statement);
    return this.triggeredBy(symbols).filter((constraint) => {
      const own = vocabularyOf(constraint.statement).symbols;
      return (
        own.size > 0 &&
        isSubset(own, symbols) &&
        (isInFragment(constraint.statement) || !isInFragment(statement))
      );
    });
  }

  /** All that can fail on the graph. */
  suspectsIn(graph: Graph): Constraint[] {
    return this.triggeredBy(graph.symbols());
  }

  /** The graph must bind every name. */
  allHoldOn(graph: Graph, now = new Evaluator(graph)): boolean {
    return this.suspectsIn(graph).every(({ statement }) => now.holds(statement));
  }

  /** The constraints with large counts of something in the graph. A small graph never breaks their upper bounds. */
  countingIn(graph: Graph): Constraint[] {
    this.counting ??= this.constraints.filter(({ statement }) =>
      [...subterms([statement])].some((term) => term.kind === 'atleast' && term.count > 3),
    );
    const words = graph.symbols();
    return this.counting.filter(({ statement }) =>
      words.some((word) => vocabularyOf(statement).symbols.has(word)),
    );
  }

  /** All that can fail on a graph with only these words, in their own order. */
  triggeredBy(words: Iterable<string>): Constraint[] {
    const byTrigger = (this.byTrigger ??= this.index());
    const places = new Set(byTrigger.get(''));
    for (const word of words) byTrigger.get(word)?.forEach((place) => places.add(place));
    return [...places].sort((left, right) => left - right).map((place) => this.constraints[place]);
  }

  private index(): Map<string, number[]> {
    const byTrigger = new Map<string, number[]>();
    const load = (word: string): number => byTrigger.get(word)?.length ?? 0;
    this.constraints.forEach(({ statement }, place) => {
      for (const word of triggersOf(statement, load) ?? ['']) append(byTrigger, word, place);
    });
    return byTrigger;
  }
}
