/** What can be asked of a database about a Cypher file without running it. */
import type { Inputs } from '../api/inputs.js';
import { blamedNodes } from '../logic/expand.js';
import { Regression } from '../logic/regress.js';
import type { Constraint } from '../logic/script.js';
import { conjunction } from '../logic/simplify.js';
import { type Concept, NONE, type Statement, type Term } from '../logic/terms.js';
import { vocabularyOf } from '../logic/vocabulary.js';
import { FactQuestions } from '../verify/cypher/by-facts.js';
import type { Migration } from '../verify/cypher/migration.js';
import { Premises } from '../verify/premises.js';
import { runInTurns } from '../verify/schedule.js';
import type { Prepared } from '../verify/verify.js';

export interface Precondition {
  /** Where this fails the run aborts. */
  readonly completes: Statement;
  readonly holdsAfter: Statement;
  readonly blamed: Concept;
  /** A run on a graph that fails `holdsAfter` may still abort in a way that `completes` does not say. */
  readonly mayAbort: boolean;
}

/** The translation's own words have a NUL in them. */
function isKnown(term: Term): boolean {
  const { symbols, names } = vocabularyOf(term);
  return ![...symbols, ...names].some((word) => word.includes('\0'));
}

export class CypherPreflight {
  private prepared: Prepared | undefined;

  constructor(
    private readonly migration: Migration,
    private readonly before: readonly Constraint[],
    private readonly after: readonly Constraint[],
    private readonly inputs: Inputs,
  ) {}

  /** Undefined if the outcome depends on something that is not modelled exactly. */
  exactly({ statement }: Constraint): Precondition | undefined {
    const { translated } = this.migration;
    const { opaque, hazards, safeguards } = translated.translation;
    if (opaque.length > 0 || (safeguards.some(({ needed }) => needed) && !this.isSafeguarded()))
      return undefined;
    return this.inputs.budget.building(() => {
      const { after, nodesAfter, requirements } = new Regression({
        steps: translated.stepsFor(statement).all,
      });
      const [holdsAfter, blamed] = [after(statement), nodesAfter(blamedNodes(statement))];
      const completes = conjunction(requirements.map(({ passed }) => passed).filter(isKnown));
      return isKnown(holdsAfter)
        ? {
            completes,
            holdsAfter,
            blamed: isKnown(blamed) ? blamed : NONE,
            mayAbort: hazards.some(({ aborts }) => aborts),
          }
        : undefined;
    });
  }

  /** Whether it is proved, for every graph, that no procedure goes on after an error. */
  private isSafeguarded(): boolean {
    const { translation } = this.migration.translated;
    const [safe] = runInTurns([
      new FactQuestions(translation, new Premises([]), this.inputs.budget).safeguarded(),
    ]);
    return translation.safeguards.every((each) => each.needed === undefined || safe.has(each));
  }

  /** Constraints from which it is proved for every database, if it is. */
  provedFrom(goal: Constraint): readonly Constraint[] | undefined {
    const { budget } = this.inputs;
    this.prepared ??= this.migration.prepare(new Premises(this.before), this.after, {
      budget,
      explain: true,
      illustrate: false,
    });
    const [verdict] = runInTurns([this.prepared.verdictOn(goal)]);
    return verdict.kind === 'proved' ? verdict.uses : undefined;
  }
}
