/** A way to decide implication for one class of path constraints, more cheaply than the tableau. */
import type { Graph } from '../../graph/graph.js';
import type { Constraint } from '../../logic/script.js';
import type { Statement } from '../../logic/terms.js';
import type { Budget } from '../../solver/budget.js';

/** One line of a proof. `from` counts earlier lines from 1. */
export interface Inference {
  readonly claim: string;
  readonly rule: string;
  readonly from: readonly number[];
}

export type Decision = { readonly method: string } & Readonly<
  // A proof may leave out premises that are outside its class.
  | { kind: 'implied'; uses: readonly Constraint[]; derivation?: readonly Inference[] }
  // The graph is only a candidate: the caller confirms it against all the premises.
  | { kind: 'refuted'; graph: Graph }
>;

/** Undefined if the goal is outside the class. It may throw `Interrupted`. */
export type Decider = (goal: Constraint) => Decision | undefined;

/** Does the work that all goals share. `uses` need be small, and `derivation` given, only with `explain`. */
export type DecisionProcedure = (
  premises: readonly Constraint[],
  settings: { budget: Budget; explain: boolean },
) => Decider;

// The special procedures of `implies`, the cheapest first. Each `method` has its words in `report/reason.ts`.

const LOADERS: readonly (() => Promise<DecisionProcedure>)[] = [
  async () => (await import('./typed/records.js')).recordTypes,
  async () => (await import('./local/inclusions.js')).localInclusions,
  async () => (await import('./words/decide.js')).rootedWords,
];

export const loadProcedures = (): Promise<DecisionProcedure[]> => Promise.all(LOADERS.map((load) => load()));

/** The statements that are joined by `and`, however they are grouped. */
export function conjunctsOf(statement: Statement): Statement[] {
  if (statement.kind !== 'conjunction') return [statement];
  const parts = new Set<Statement>([statement]);
  for (const part of parts) if (part.kind === 'conjunction') part.operands.forEach((each) => parts.add(each));
  return [...parts].filter((part) => part.kind !== 'conjunction');
}
