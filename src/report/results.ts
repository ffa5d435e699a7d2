/** Verdicts as the results of a report. */
import { createStatement } from '../cypher/emit/create-statement.js';
import { writeArguments } from '../cypher/run/arguments.js';
import { nodeIds, writeGraph } from '../graph/write.js';
import { parameterName } from '../logic/names.js';
import type { Action, Constraint } from '../logic/script.js';
import type { Counterexample as Confirmed } from '../verify/confirm.js';
import type { Verdict } from '../verify/goal.js';
import { locationOf } from './diagnostic.js';
import { reasonOf } from './reason.js';
import type { Diagnostic, ImpliesResult, Refutation, ReportedCounterexample, VerifyResult } from './types.js';

/** About what it takes to make one and print it. */
export const MILLISECONDS_FOR_A_RESULT = 0.01;

export function verifyResult(
  action: Pick<Action, 'name' | 'span'> & { readonly parameters?: readonly string[] },
  constraint: Constraint,
  verdict: Verdict,
  seconds: number,
): VerifyResult {
  if (verdict.kind === 'proved' && verdict.uses === undefined && verdict.assumes === undefined)
    return {
      file: action.span.source.name,
      action: action.name,
      constraint: constraint.name,
      verdict: 'preserved',
    };
  const evidence = (confirmed: Confirmed, minimal: boolean): ReportedCounterexample =>
    counterexampleOf(confirmed, minimal, action.parameters ?? []);
  return {
    file: action.span.source.name,
    action: action.name,
    constraint: constraint.name,
    verdict: (
      { proved: 'preserved', refuted: 'violated', unknown: 'unknown', unmodelled: 'unknown' } as const
    )[verdict.kind],
    ...detailsOf(constraint, verdict, seconds, evidence),
    ...(verdict.kind === 'proved' && verdict.assumes && { assumes: verdict.assumes.map(({ text }) => text) }),
    ...(verdict.kind === 'refuted' &&
      verdict.unless && {
        needs: verdict.unless.map(({ oddity, text, name }) => ({
          what: oddity,
          statement: text,
          assumption: name,
        })),
      }),
  };
}

export function impliesResult(constraint: Constraint, verdict: Verdict, seconds: number): ImpliesResult {
  const evidence = (confirmed: Confirmed, isMinimal: boolean): Refutation => {
    const { before, failingNodes, minimal } = counterexampleOf(confirmed, isMinimal, []);
    return { before, failingNodes, minimal };
  };
  return {
    constraint: constraint.name,
    verdict: ({ proved: 'implied', refuted: 'refuted', unknown: 'unknown', unmodelled: 'unknown' } as const)[
      verdict.kind
    ],
    ...detailsOf(constraint, verdict, seconds, evidence),
  };
}

type Details<Evidence> = Omit<ImpliesResult, 'constraint' | 'verdict' | 'counterexample' | 'illustration'> & {
  counterexample?: Evidence;
  illustration?: Evidence;
};

function detailsOf<Evidence>(
  constraint: Constraint,
  verdict: Verdict,
  seconds: number,
  evidence: (confirmed: Confirmed, minimal: boolean) => Evidence,
): Details<Evidence> {
  if (verdict.kind === 'proved')
    return verdict.uses === undefined ? {} : { uses: verdict.uses.map(({ name }) => name) };
  const location = constraint.question ? undefined : locationOf(constraint.span);
  if (verdict.kind === 'unknown') return { location, ...reasonOf(verdict, seconds, 'counterexample') };
  if (verdict.kind === 'unmodelled') {
    const { message, span, help } = verdict.problem;
    return { location, reason: message, help, ...(span && { obstacle: locationOf(span) }) };
  }
  const { counterexample, isMinimal, illustration } = verdict;
  return {
    location,
    counterexample: evidence(counterexample, isMinimal),
    ...(illustration && { illustration: evidence(illustration, false) }),
  };
}

function counterexampleOf(
  confirmed: Confirmed,
  minimal: boolean,
  parameters: readonly string[],
): ReportedCounterexample {
  const {
    before,
    after,
    failingNodes,
    culprit,
    arguments: given,
    files,
    lostBatch,
    stoppedAfter,
    skipped = [],
  } = confirmed;
  const idOf = nodeIds(before);
  const params = parameters.map(
    (parameter) => [parameter, idOf(before.names.get(parameterName(parameter)) as number)] as const,
  );
  return {
    params: given === undefined ? Object.fromEntries(params) : writeArguments(given),
    before: writeGraph(before, idOf),
    after: writeGraph(after, idOf),
    failingNodes: [...failingNodes].sort((a, b) => a - b).map(idOf),
    ...(confirmed.between && { between: writeGraph(confirmed.between, idOf) }),
    ...(confirmed.error !== undefined && { error: confirmed.error }),
    ...(culprit && { step: locationOf(culprit) }),
    ...(files !== undefined && files.size > 0 && { files: Object.fromEntries(files) }),
    ...(lostBatch && { lostBatch: locationOf(lostBatch) }),
    ...(stoppedAfter && { stoppedAfter: locationOf(stoppedAfter) }),
    ...(confirmed.betweenBatches && { betweenBatches: true }),
    ...(skipped.length > 0 && { skipped: [...skipped] }),
    ...(given && { create: createStatement(before, idOf) }),
    minimal,
  };
}

/** In the overall verdict, failure wins over `unknown`, and `unknown` over success. */
export function reportOf<Word extends string, Result extends { verdict: Word | 'unknown'; reason?: string }>(
  results: Result[],
  [passed, failed]: readonly [Word, Word],
  warnings: Diagnostic[],
): { version: 1; verdict: Word | 'unknown'; reason?: string; results: Result[]; warnings: Diagnostic[] } {
  const hasFailed = results.some(({ verdict }) => verdict === failed);
  const unknown = hasFailed ? undefined : results.find(({ verdict }) => verdict === 'unknown');
  const overall = unknown
    ? { verdict: 'unknown' as const, reason: unknown.reason }
    : { verdict: hasFailed ? failed : passed };
  return { version: 1, ...overall, results, warnings };
}
