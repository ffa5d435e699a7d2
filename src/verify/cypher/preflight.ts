/** What can be asked of a database about a Cypher file without running it. */
import { withValues } from '../../logic/constructs.js';
import { blamedNodes } from '../../logic/expand.js';
import { Regression } from '../../logic/regress.js';
import type { Constraint } from '../../logic/script.js';
import { conjunction } from '../../logic/simplify.js';
import { type Concept, NONE, type Statement, type Term, TRUE } from '../../logic/terms.js';
import { vocabularyOf } from '../../logic/vocabulary.js';
import type { Budget } from '../../solver/budget.js';
import { Premises } from '../premises.js';
import { runInTurns } from '../schedule.js';
import type { Verifier } from '../verifier.js';
import { FactQuestions } from './by-facts.js';
import type { CypherProgram } from './verifier.js';

export interface Regressed {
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
  private verifier: Verifier | undefined;

  constructor(
    private readonly program: CypherProgram,
    private readonly before: readonly Constraint[],
    private readonly budget: Budget,
  ) {}

  /** Undefined if the outcome depends on something that is not modelled exactly. */
  exactly(goal: Constraint): Regressed | undefined {
    const { translated } = this.program;
    const statement = withValues(translated.vocabulary.values ?? new Map())(goal.statement);
    const { opaque, hazards, safeguards } = translated.translation;
    if (opaque.length > 0 || (safeguards.some(({ needed }) => needed) && !this.isSafeguarded()))
      return undefined;
    if (!translated.hasStepsFor(statement)) {
      const mayAbort = hazards.some(({ aborts }) => aborts);
      const unchanged = { completes: TRUE, holdsAfter: statement, blamed: blamedNodes(statement), mayAbort };
      return translated.footprint.touches(statement) ? undefined : unchanged;
    }
    return this.budget.building(() => {
      const {
        after,
        blamed: blamedFor,
        requirements,
      } = new Regression({
        steps: translated.stepsFor(statement).all,
      });
      const [holdsAfter, blamed] = [after(statement), blamedFor(statement)];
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
    const { translation } = this.program.translated;
    const [safe] = runInTurns([new FactQuestions(translation, new Premises([]), this.budget).safeguarded()]);
    return translation.safeguards.every((each) => each.needed === undefined || safe.has(each));
  }

  /** Constraints from which it is proved for every database, if it is. */
  provedFrom(goal: Constraint): readonly Constraint[] | undefined {
    const { budget } = this;
    this.verifier ??= this.program.verifier(new Premises(this.before), {
      budget,
      explain: true,
      illustrate: false,
    });
    const [verdict] = runInTurns([this.verifier.verdictOn(goal)]);
    return verdict.kind === 'proved' ? verdict.uses : undefined;
  }
}
