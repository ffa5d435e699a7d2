/** The premises that a solver has been told of. It gets another only once one of its graphs breaks it. */
import { Evaluator } from '../graph/evaluate.js';
import type { Graph } from '../graph/graph.js';
import { isInFragment } from '../logic/fragment.js';
import { isHidden } from '../logic/names.js';
import type { Constraint } from '../logic/script.js';
import { normalize } from '../logic/symbolic-state.js';
import { type Concept, disjoint, type Statement } from '../logic/terms.js';
import { symbolOf, vocabularyOf } from '../logic/vocabulary.js';
import type { Budget } from '../solver/budget.js';
import type { Premises } from './premises.js';

const MAX_WHOLE_DISJOINT = 8;
/** A question that needs so many is about a tightly connected schema. */
export const MANY_PREMISES = 24;

export class PremiseSelection {
  readonly active = new Set<Constraint>();
  /** As they were written, in the order in which they were taken. */
  readonly told: Statement[] = [];
  /** Of a wide `disjoint`: the node sets that have been taken. */
  private readonly inPart = new Map<Constraint, readonly Concept[]>();
  /** Those of all that the solver has. */
  readonly words = new Set<string>();

  /** `tell` gets normalized statements. Only premises that are `usable` are taken. */
  constructor(
    private readonly premises: Premises,
    private readonly budget: Budget,
    private readonly tell: (statement: Statement) => void,
    private readonly usable: (constraint: Constraint) => boolean = () => true,
  ) {}

  noteWords(statement: Statement): void {
    for (const word of vocabularyOf(statement).symbols) this.words.add(word);
  }

  /** Like the two below, it says whether anything is new. */
  take(constraints: Iterable<Constraint>): boolean {
    const { size } = this.active;
    for (const constraint of constraints)
      if (!this.active.has(constraint) && this.usable(constraint))
        this.assume(constraint, constraint.statement);
    return this.active.size > size;
  }

  /**
   * A few of the premises that the graph breaks; more have been needed. Those that tie two words of the
   * question together go first: a proof is likely to need them, and the others mostly say what else a node must have.
   */
  takeBrokenBy(graph: Graph): boolean {
    const now = new Evaluator(graph, this.budget.charge);
    const open = this.premises
      .suspectsIn(graph)
      .filter((each) => !this.active.has(each) || this.inPart.has(each));
    const ties = ({ statement }: Constraint): boolean => {
      let shared = 0;
      for (const word of vocabularyOf(statement).symbols)
        if (this.words.has(word) && ++shared === 2) return true;
      return false;
    };
    const most = Math.max(4, this.active.size);
    for (const group of [open.filter(ties), open]) {
      let added = 0;
      for (const constraint of group) {
        const { statement } = constraint;
        if (!this.usable(constraint) || now.holds(statement)) continue;
        const isWide = statement.kind === 'disjoint' && statement.concepts.length > MAX_WHOLE_DISJOINT;
        const isNew = isWide ? this.takePart(constraint, statement.concepts, now) : this.take([constraint]);
        if (isNew && ++added === most) break;
      }
      if (added === 0) continue;
      if (this.active.size >= MANY_PREMISES) this.takeNeighbours();
      return true;
    }
    return false;
  }

  /** A large model may break just one premise more each time, so the selection is doubled without waiting for that. */
  private takeNeighbours(): void {
    const neighbours = this.premises
      .triggeredBy(this.words)
      .filter((each) => !this.active.has(each) && isInFragment(each.statement));
    if (neighbours.length <= this.active.size) this.take(neighbours);
  }

  /** A schema often has one `disjoint` of all its labels, of which a question needs only a few. */
  private takePart(constraint: Constraint, concepts: readonly Concept[], now: Evaluator): boolean {
    const isKnown = (concept: Concept): boolean =>
      concept.kind === 'label' && this.words.has(symbolOf(concept));
    const earlier = this.inPart.get(constraint) ?? [];
    const chosen = concepts.filter(
      (concept) => earlier.includes(concept) || isKnown(concept) || now.nodes(concept).size > 0,
    );
    if (chosen.length === earlier.length) return false;
    // Each part is added beside the earlier ones, so parts that keep growing would cost more than the whole.
    const part = earlier.length > MAX_WHOLE_DISJOINT ? concepts : chosen;
    this.inPart.set(constraint, part);
    this.assume(constraint, disjoint(part));
    return true;
  }

  private assume(constraint: Constraint, statement: Statement): void {
    const normalized = this.budget.building(() => normalize(statement));
    this.active.add(constraint);
    this.told.push(statement);
    this.noteWords(normalized);
    this.tell(normalized);
  }
}

/** A solver's graph without its hidden words, and with a node for each of the names that it never saw. */
export function completed(model: Graph, ...names: Iterable<string>[]): Graph {
  const graph = model.clone();
  for (const entries of [graph.labels, graph.edges, graph.names])
    for (const name of entries.keys()) if (isHidden(name)) entries.delete(name);
  for (const some of names) for (const name of some) if (!graph.names.has(name)) graph.names.set(name, 0);
  return graph;
}
