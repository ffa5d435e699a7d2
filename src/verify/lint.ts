/** What is idle in a set of constraints: one that the others imply, and a word that no graph can have. */
import type { Problem } from '../logic/errors.js';
import type { Constraint } from '../logic/script.js';
import { negation } from '../logic/simplify.js';
import { normalize } from '../logic/symbolic-state.js';
import { ANY, exists, some, type Statement, type TermOf } from '../logic/terms.js';
import { subterms } from '../logic/traverse.js';
import { symbolOf, vocabularyOf } from '../logic/vocabulary.js';
import type { Budget } from '../solver/budget.js';
import { findCore } from './explain.js';
import { type Unknown, unknown } from './goal.js';
import { Inquiry } from './inquiry.js';
import { Premises } from './premises.js';
import { runInTurns, type Task } from './schedule.js';
import { checkConsistent } from './vacuity.js';

export type LintedWord = TermOf<'label' | 'edge'>;

/** `idle`: these constraints imply the one, or rule the word out. */
export type LintOutcome =
  Readonly<{ kind: 'needed' } | { kind: 'idle'; uses: readonly Constraint[] }> | Unknown;

export interface Lints {
  /** The idle ones can be removed all together. */
  readonly constraints: ReadonlyMap<Constraint, LintOutcome>;
  readonly words: ReadonlyMap<LintedWord, LintOutcome>;
  readonly warnings: readonly Problem[];
}

const NEEDED: LintOutcome = { kind: 'needed' };

export function lint(constraints: readonly Constraint[], budget: Budget): Lints {
  const premises = new Premises(constraints);
  const seen = new Set<string>();

  function* judge(goal: Statement, from: Premises, about?: Constraint): Task<LintOutcome> {
    const question = { premises: from, goal, names: about ? [...vocabularyOf(about.statement).names] : [] };
    const answer = yield* new Inquiry(question, budget).decide();
    if (answer.kind === 'undecided') return unknown(answer, about);
    if (answer.kind === 'impossible')
      return { kind: 'idle', uses: (yield* findCore(question, answer.used, budget)).constraints };
    if (from === premises) for (const word of answer.graph.symbols()) seen.add(word);
    return NEEDED;
  }
  const ofConstraint = (constraint: Constraint, removed: readonly Constraint[] = []): Task<LintOutcome> =>
    judge(
      negation(normalize(constraint.statement)),
      premises.without(new Set([constraint, ...removed])),
      constraint,
    );
  function* ofWord(word: LintedWord): Task<LintOutcome> {
    if (seen.has(symbolOf(word))) return NEEDED;
    return yield* judge(exists(word.kind === 'label' ? word : some(word, ANY)), premises);
  }

  const words = [...subterms(constraints.map(({ statement }) => statement))].filter(
    (term) => term.kind === 'label' || term.kind === 'edge',
  );
  const [warnings, ...judgements] = runInTurns<Problem[] | LintOutcome>([
    checkConsistent(premises, budget),
    ...words.map(ofWord),
    ...constraints.map((constraint) => ofConstraint(constraint)),
  ]) as [Problem[], ...LintOutcome[]];

  // Of constraints that imply each other, the first stays.
  const judged = new Map(
    constraints.map((constraint, index) => [constraint, judgements[words.length + index]]),
  );
  const removed: Constraint[] = [];
  for (const [constraint, first] of [...judged].reverse()) {
    if (first.kind !== 'idle') continue;
    const [final] = first.uses.some((used) => removed.includes(used))
      ? runInTurns([ofConstraint(constraint, removed)])
      : [first];
    judged.set(constraint, final);
    if (final.kind === 'idle') removed.push(constraint);
  }
  // Each reason is given in constraints that stay.
  const reasons = (constraint: Constraint): readonly Constraint[] => {
    const judgement = judged.get(constraint);
    return judgement?.kind === 'idle' ? judgement.uses : [constraint];
  };
  for (const constraint of removed.reverse())
    judged.set(constraint, { kind: 'idle', uses: [...new Set(reasons(constraint).flatMap(reasons))] });
  return {
    constraints: judged,
    words: new Map(words.map((word, index) => [word, judgements[index]])),
    warnings,
  };
}
