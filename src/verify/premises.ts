/** The constraints that a graph is assumed to satisfy, indexed so that a question touches few of them. */
import { Evaluator } from '../graph/evaluate.js';
import { Graph } from '../graph/graph.js';
import { append, getOrCreate } from '../logic/collections.js';
import type { Constraint } from '../logic/script.js';
import type { Statement } from '../logic/terms.js';
import { subterms } from '../logic/traverse.js';
import { vocabularyOf } from '../logic/vocabulary.js';

export class Premises {
  /** Every name that a constraint mentions. */
  readonly names = new Set<string>();
  readonly withNames: Constraint[] = [];
  private readonly bySymbol = new Map<string, Constraint[]>();
  private readonly byStatement = new Map<Statement, Constraint>();
  private readonly brokenWhenBare = new Map<number, Constraint[]>();

  constructor(readonly constraints: readonly Constraint[]) {
    for (const constraint of constraints) {
      const { symbols, names } = vocabularyOf(constraint.statement);
      for (const symbol of symbols) append(this.bySymbol, symbol, constraint);
      for (const name of names) this.names.add(name);
      if (names.size > 0) this.withNames.push(constraint);
      getOrCreate(this.byStatement, constraint.statement, () => constraint);
    }
  }

  stating(statement: Statement): Constraint | undefined {
    return this.byStatement.get(statement);
  }

  /** The constraints that speak only of labels, edge types and keys that the statement speaks of. */
  near(statement: Statement): Constraint[] {
    const { symbols } = vocabularyOf(statement);
    return [...this.mentioning(symbols)].filter((constraint) =>
      [...vocabularyOf(constraint.statement).symbols].every((symbol) => symbols.has(symbol)),
    );
  }

  /** All that fail on the graph, which must bind every name. Lazy, so that a caller can stop early. */
  *brokenBy(graph: Graph, now: Evaluator): Generator<Constraint> {
    // A constraint without names that mentions nothing in the graph sees only how many nodes there are.
    const suspects = new Set([
      ...this.mentioning(graph.symbols()),
      ...this.withNames,
      ...this.brokenOnBareNodes(graph.nodes.size),
    ]);
    for (const constraint of suspects) if (!now.holds(constraint.statement)) yield constraint;
  }

  allHoldOn(graph: Graph, now = new Evaluator(graph)): boolean {
    return this.brokenBy(graph, now).next().done === true;
  }

  /** The constraints with large counts of something in the graph. A small graph never breaks their upper bounds. */
  countingIn(graph: Graph): Constraint[] {
    return [...this.mentioning(graph.symbols())].filter(({ statement }) =>
      [...subterms([statement])].some((term) => term.kind === 'atleast' && term.count > 3),
    );
  }

  private mentioning(symbols: Iterable<string>): Set<Constraint> {
    return new Set([...symbols].flatMap((symbol) => this.bySymbol.get(symbol) ?? []));
  }

  private brokenOnBareNodes(size: number): Constraint[] {
    return getOrCreate(this.brokenWhenBare, size, () => {
      const now = new Evaluator(Graph.withNodes(size));
      return this.constraints.filter(
        ({ statement }) => vocabularyOf(statement).names.size === 0 && !now.holds(statement),
      );
    });
  }
}
