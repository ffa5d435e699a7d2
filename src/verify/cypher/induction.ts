/**
 * A proof for a long file, a statement at a time: a constraint is kept if each statement keeps it and all the
 * constraints that those proofs use. It says nothing where a later statement repairs what an earlier one breaks.
 */
import { getOrCreate } from '../../logic/collections.js';
import type { Constraint } from '../../logic/script.js';
import type { Budget } from '../../solver/budget.js';
import type { Premises } from '../premises.js';
import type { Task } from '../schedule.js';
import { Proofs, type Result } from './proof.js';
import type { TranslatedFile } from './subject.js';

const TURNS_FOR_A_STATEMENT = 3;

/** The constraints from which something is proved, or undefined if it was not. */
type Proof = readonly Constraint[] | undefined;

/** One statement, with what has been proved of it. The runs that have the statement share this. */
export class Part {
  private translated: TranslatedFile | undefined;
  private readonly asked = new WeakMap<Premises, { proofs: Proofs; known: Map<Constraint, Proof> }>();

  constructor(private readonly translate: () => TranslatedFile) {}

  *keeps(goal: Constraint, premises: Premises, budget: Budget): Task<Proof> {
    const translated = (this.translated ??= this.translate());
    if (translated.translation.opaque.length > 0) return undefined;
    if (translated.footprint.keeps(goal.statement)) return [goal];
    const { proofs, known } = getOrCreate(this.asked, premises, () => ({
      proofs: new Proofs(translated, premises, budget),
      known: new Map<Constraint, Proof>(),
    }));
    if (!known.has(goal)) known.set(goal, yield* prove(proofs, goal));
    return known.get(goal);
  }
}

function* prove(proofs: Proofs, goal: Constraint): Task<Proof> {
  const recalled = proofs.recall(goal);
  if (recalled !== undefined) return recalled;
  const proof = yield* proofs.start(goal);
  let result: Result = proof.byFacts();
  for (let turn = 1; result.kind === 'unproved' && !result.isFinal && turn < TURNS_FOR_A_STATEMENT; turn++) {
    yield;
    result = proof.byFacts();
  }
  if (result.kind === 'unproved' && !result.isFinal && proof.suitsSteps)
    result = yield* proof.bySteps(TURNS_FOR_A_STATEMENT);
  if (result.kind !== 'proved') return undefined;
  proofs.remember(goal, result.used);
  return result.used;
}

/** The constraints that the statements keep together, the goal among them. */
export function* invariantFor(
  goal: Constraint,
  parts: readonly Part[],
  premises: Premises,
  budget: Budget,
): Task<Proof> {
  const invariant = new Set([goal]);
  for (const constraint of invariant) {
    for (const part of parts) {
      const used = yield* part.keeps(constraint, premises, budget);
      if (used === undefined) return undefined;
      for (const other of used) invariant.add(other);
    }
  }
  return [...invariant];
}
