/**
 * In a tightly connected schema every question needs most of the premises, and would learn the same lemmas again.
 * Such questions share one tableau. It only ever adds a proof, so no counterexample depends on what was asked before.
 */
import { hasDetails, isInFragment } from '../logic/fragment.js';
import type { Constraint } from '../logic/script.js';
import { everywhere } from '../logic/simplify.js';
import type { Statement } from '../logic/terms.js';
import { hasWildcard, vocabularyOf } from '../logic/vocabulary.js';
import { type Budget, Interrupted } from '../solver/budget.js';
import { Tableau } from '../solver/tableau/tableau.js';
import type { Premises } from './premises.js';
import { completed, MANY_PREMISES, PremiseSelection } from './selection.js';

/** What `_` stands for depends on the question, and so do the hidden words for details. */
const fitsTableau = (statement: Statement): boolean =>
  isInFragment(statement) && !hasWildcard(statement) && !hasDetails(statement);

const byPremises = new WeakMap<Premises, SharedProof>();

export class SharedProof {
  private readonly tableau: Tableau;
  private readonly selection: PremiseSelection;
  private readonly asked = new Set<Statement>();

  private constructor(
    private readonly premises: Premises,
    private readonly budget: Budget,
  ) {
    const tableau = (this.tableau = new Tableau(budget));
    const tell = (statement: Statement): void => budget.building(() => tableau.assert(everywhere(statement)));
    this.selection = new PremiseSelection(premises, budget, tell, ({ statement }) => fitsTableau(statement));
  }

  /** The one that knows most words of the goal. It is made if the question needs many premises. */
  static for(
    goal: Statement,
    needed: ReadonlySet<Constraint>,
    premises: Premises,
    budget: Budget,
  ): SharedProof | undefined {
    let shared = byPremises.get(premises);
    if (shared?.budget !== budget) shared = undefined;
    if ((shared === undefined && needed.size < MANY_PREMISES) || !fitsTableau(goal)) return undefined;
    const { symbols } = vocabularyOf(goal);
    const known = [...symbols].filter((word) => shared?.selection.words.has(word));
    // Every goal leaves its atoms in every type, so in the end they outweigh the lemmas.
    const isWorn = shared !== undefined && shared.asked.size > 2 * shared.selection.active.size;
    if (2 * known.length > symbols.size && !isWorn) return shared;
    if (needed.size < MANY_PREMISES) return undefined;
    shared = new SharedProof(premises, budget);
    shared.selection.take(needed);
    byPremises.set(premises, shared);
    return shared;
  }

  /** Premises that rule the goal out on every graph that has a node; `none` if it cannot; nothing if it needs more work. */
  refute(goal: Statement, needed: ReadonlySet<Constraint>, work: number): Constraint[] | 'none' | undefined {
    const { budget, selection, tableau, premises } = this;
    try {
      this.asked.add(goal);
      selection.take(needed);
      selection.noteWords(goal);
      budget.building(() => tableau.suppose(everywhere(goal)));
      return budget.slice(work, () => {
        for (;;) {
          const model = tableau.solve();
          if (model === undefined) return [...selection.active];
          if (!selection.takeBrokenBy(completed(model.graph, premises.names, vocabularyOf(goal).names)))
            return 'none';
        }
      });
    } catch (error) {
      if (!(error instanceof Interrupted && error.limit === 'memory')) throw error;
      byPremises.delete(premises);
      return 'none';
    }
  }
}
