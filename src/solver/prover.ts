/** The tableau on an abstraction that grows. Inside ZOI nothing is abstracted, and every candidate is a model. */
import { Evaluator } from '../graph/evaluate.js';
import type { Graph } from '../graph/graph.js';
import { everywhere } from '../logic/simplify.js';
import { type Concept, nominal, not, or, type Statement, type Term } from '../logic/terms.js';
import { vocabularyOf } from '../logic/vocabulary.js';
import type { Budget } from './budget.js';
import { HiddenComparisons } from './details/comparisons.js';
import type { Model } from './tableau/model.js';
import { Tableau } from './tableau/tableau.js';
import { Abstraction } from './weakening/abstraction.js';
import { hiddenUses } from './weakening/gaps.js';
import { basicLemma } from './weakening/lemmas.js';
import { chooseValues, inflate } from './weakening/realize.js';
import { Refinement } from './weakening/refinement.js';

export interface CandidateGraph {
  /** It may have hidden labels, edges and names. */
  readonly graph: Graph;
  readonly isModel: boolean;
  /** Rules out candidates like this one. False if it knows no way to. */
  readonly refine: () => boolean;
}

export class Prover {
  private readonly tableau: Tableau;
  private readonly comparisons: HiddenComparisons;
  private readonly abstraction = new Abstraction();
  private readonly statements: Statement[] = [];
  private readonly abstracted: Concept[] = [];
  private readonly refinement = new Refinement(this.abstraction, this.abstracted);
  private readonly introduced = new Set<Term>();

  constructor(private readonly budget: Budget) {
    this.tableau = new Tableau(budget);
    this.comparisons = new HiddenComparisons(budget);
  }

  /** Whether anything outside ZOI was added. */
  get isApproximate(): boolean {
    return this.abstraction.hidden.size + this.abstraction.flags.size > 0;
  }

  /** How many nodes were named to strengthen the abstraction. */
  get namedNodes(): number {
    return this.refinement.generations.size;
  }

  /** The statement must be normalized. */
  add(statement: Statement): void {
    const concept = this.abstraction.concept(everywhere(this.comparisons.hide(statement)));
    // Simplification may have dropped a name that the evaluator will ask for.
    for (const name of vocabularyOf(statement).names) this.giveNode(this.abstraction.concept(nominal(name)));
    this.statements.push(statement);
    this.abstracted.push(concept);
    this.assert(concept);
  }

  /** Undefined only if no finite, non-empty graph satisfies the statements. */
  next(): CandidateGraph | undefined {
    const model = this.modelWithValues();
    if (model === undefined) return undefined;
    const { graph } = model;
    const now = new Evaluator(graph, this.budget.charge);
    const real = this.statements.every(now.holds) ? graph : this.inflated(graph);
    return {
      graph: real ?? graph,
      isModel: real !== undefined,
      refine: () => this.refine(model, now),
    };
  }

  private modelWithValues(): Model | undefined {
    for (;;) {
      const model = this.tableau.solve();
      if (model !== undefined && this.isApproximate) chooseValues(model.graph, this.abstraction, this.budget);
      const lemma = model && this.comparisons.realizeIn(model.graph);
      if (lemma === undefined) return model;
      this.assert(this.abstraction.concept(lemma));
    }
  }

  private inflated(model: Graph): Graph | undefined {
    if (!this.isApproximate) return undefined;
    const graph = inflate(model, hiddenUses(this.abstraction, this.abstracted), this.budget);
    if (graph === undefined) return undefined;
    chooseValues(graph, this.abstraction, this.budget);
    return this.statements.every(new Evaluator(graph, this.budget.charge).holds) ? graph : undefined;
  }

  private refine(model: Model, now: Evaluator): boolean {
    const lemmas = this.refinement.lemmasAgainst(model, now);
    for (const lemma of lemmas) this.assert(this.abstraction.concept(lemma));
    return lemmas.length > 0;
  }

  private assert(concept: Concept): void {
    const { abstraction, tableau, introduced } = this;
    tableau.assert(concept);
    for (const [symbol, hidden] of abstraction.hidden) {
      if (!introduced.has(symbol)) tableau.assert(abstraction.concept(basicLemma(hidden)));
      introduced.add(symbol);
    }
    if (!this.isApproximate) return;
    for (const leaf of abstraction.leaves) if (leaf.kind === 'nominal') this.giveNode(leaf);
  }

  /** A tautology, which gives the name a node even if only definitions mention it. */
  private giveNode(name: Concept): void {
    if (!this.introduced.has(name)) this.tableau.assert(or([name, not(name)]));
    this.introduced.add(name);
  }
}
