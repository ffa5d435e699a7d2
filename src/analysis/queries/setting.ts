/** What a question about queries is asked under: the constraints, and the words of all that is involved. */
import { Evaluator } from '../../graph/evaluate.js';
import { Graph } from '../../graph/graph.js';
import type { Constraint } from '../../logic/script.js';
import type { Term } from '../../logic/terms.js';
import { subterms } from '../../logic/traverse.js';
import type { Budget } from '../../solver/budget.js';
import { Chase } from './chase.js';
import { type Dependencies, theoryOf } from './dependencies.js';
import { type Conjuncts, termsIn } from './facts.js';
import type { ChaseGraph } from './instance.js';

export class QuerySetting {
  readonly theory: Dependencies;
  readonly chase: Chase;
  readonly names: readonly string[];
  /** An edge type that nothing mentions. */
  private otherType = 'OTHER';

  constructor(
    readonly constraints: readonly Constraint[],
    bodies: readonly Conjuncts[],
    readonly budget: Budget,
  ) {
    this.theory = theoryOf(constraints);
    this.chase = new Chase(this.theory.dependencies, budget);
    const terms = [...termsIn(bodies), ...subterms(constraints.map(({ statement }) => statement))];
    this.names = [...new Set(terms.flatMap((term) => (term.kind === 'nominal' ? term.name : [])))];
    const types = new Set(terms.flatMap(typesOf));
    while (types.has(this.otherType)) this.otherType += '_';
  }

  allows(graph: Graph): boolean {
    const now = new Evaluator(graph, this.budget.charge);
    return this.constraints.every(({ statement }) => now.holds(statement));
  }

  /** A guess at a graph that the instance describes, with one step for each open star. */
  graphOf(instance: ChaseGraph): { graph: Graph; nodeOf: (node: number) => number } {
    const graph = new Graph();
    const numbers = new Map(instance.nodes.map((node) => [node, graph.addNode()]));
    const nodeOf = (node: number): number => numbers.get(instance.find(node)) as number;
    const steps = instance.stars.map(({ star, ends }) => ({ term: star.operand, nodes: ends }));
    for (const { term, nodes } of [...instance.facts, ...steps]) {
      const [from, to] = nodes.map(nodeOf);
      if (term.kind === 'label') graph.addLabel(from, term.name);
      else if (term.kind === 'nominal') graph.names.set(term.name, from);
      else if (term.kind === 'edge') graph.addEdge({ from, type: term.name, to });
      else if (term.kind === 'wildcard') graph.addEdge({ from, type: this.otherType, to });
      else if (term.kind === 'property' && term.test.kind === 'oneOf')
        graph.setProperty(from, term.key, term.test.values.at(0));
      else if (term.kind === 'property' && graph.valueOf(from, term.key) === undefined)
        graph.setProperty(from, term.key, BigInt(from));
    }
    return { graph, nodeOf };
  }
}

const typesOf = (term: Term): readonly string[] =>
  term.kind === 'edge' ? [term.name] : term.kind === 'wildcard' ? term.except : [];

/**
 * How often a star must be split before it is plain whether one of these matches. Of a path longer than a member
 * has steps, some edge is crossed only by its stars, and may as well be the part that is still open.
 */
export function depthFor(members: readonly Conjuncts[]): number {
  const sizes = members.map((body) => body.reduce((sum, { term }) => sum + term.size, 0));
  return 2 * sizes.reduce((most, size) => Math.max(most, size), 0) + 2;
}
