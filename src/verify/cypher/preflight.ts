/** What can be asked of a database about a Cypher file without running it. */
import { Lowering } from '../../cypher/translate/steps/lowering.js';
import { withValues } from '../../logic/constructs.js';
import { blamedNodes } from '../../logic/expand.js';
import { Breaches } from '../../logic/facts/breach.js';
import { ConstraintFormulas, nodeVariable } from '../../logic/facts/constraints.js';
import { and } from '../../logic/facts/formula.js';
import { Regression } from '../../logic/regress.js';
import type { Constraint } from '../../logic/script.js';
import { conjunction, exists, holdsWhenEmpty, negation } from '../../logic/simplify.js';
import { normalize } from '../../logic/symbolic-state.js';
import { ANY, type Concept, NONE, type Statement, type Term, TRUE } from '../../logic/terms.js';
import { vocabularyOf } from '../../logic/vocabulary.js';
import type { Budget } from '../../solver/budget.js';
import { Premises } from '../premises.js';
import { runInTurns } from '../schedule.js';
import type { Verifier } from '../verifier.js';
import { FactQuestions } from './by-facts.js';
import type { TranslatedFile } from './translated-file.js';
import type { CypherProgram } from './program.js';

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

/** It may have the translation's unknowns. */
export function regressed(
  translated: TranslatedFile,
  statement: Statement,
): Pick<Regressed, 'completes' | 'blamed'> & { holdsAfter?: Statement } {
  const hasSteps = translated.hasStepsFor(statement);
  const { after, blamed, requirements } = new Regression({
    steps: translated.stepsFor(hasSteps ? statement : TRUE).all,
  });
  const completes = conjunction(requirements.map(({ passed }) => passed).filter(isKnown));
  if (hasSteps) return { completes, holdsAfter: after(statement), blamed: blamed(statement) };
  if (!translated.footprint.touches(statement))
    return { completes, holdsAfter: statement, blamed: blamedNodes(statement) };

  // The steps know no single edges, so what the facts make of the statement is itself put as node sets.
  const { history, viewAt } = translated.translation;
  const [lowering, node, end] = [
    new Lowering(history, true),
    nodeVariable('x'),
    viewAt(history.writes.length),
  ];
  if (lowering.hasSpareNodes) return { completes, blamed: NONE };
  const fails = lowering.concept(new Breaches(viewAt(0), end, []).surelyFailsAfter(statement), node);
  const isBlamed = and([end.isAlive(node), new ConstraintFormulas(end).isIn(node, blamedNodes(statement))]);
  const onEmptyGraph = holdsWhenEmpty(normalize(statement)) ? TRUE : exists(ANY);
  return {
    completes,
    holdsAfter: conjunction([onEmptyGraph, negation(exists(fails))]),
    blamed: lowering.concept(isBlamed, node),
  };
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
    return this.budget.building(() => {
      const { completes, holdsAfter, blamed } = regressed(translated, statement);
      const mayAbort = hazards.some(({ aborts }) => aborts);
      if (holdsAfter === undefined || !isKnown(holdsAfter)) return undefined;
      return { completes, holdsAfter, blamed: isKnown(blamed) ? blamed : NONE, mayAbort };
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
