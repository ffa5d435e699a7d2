/** What findings mean for the gate, which every format and the exit code agree on. */
import type { VerifyReport, VerifyResult } from './types.js';

/** `tolerated` is an `unknown` that does not fail the gate, by the user's setting. */
export type Standing = 'passed' | 'failing' | 'accepted' | 'tolerated';

export function standingOf(result: VerifyResult, { gate }: Pick<VerifyReport, 'gate'>): Standing {
  if (result.verdict === 'preserved') return 'passed';
  if (result.accepted !== undefined) return 'accepted';
  return result.verdict === 'unknown' && result.fault === undefined && gate?.failOnUnknown === false
    ? 'tolerated'
    : 'failing';
}

/** The worst verdict that fails the gate, if one does. A migration that does not run counts as a violation. */
export function failureOf(report: VerifyReport): 'violated' | 'unknown' | undefined {
  const failing = report.results.filter((result) => standingOf(result, report) === 'failing');
  return (['violated', 'unknown'] as const).find((bad) =>
    failing.some(({ verdict, fault }) => (fault ? 'violated' : verdict) === bad),
  );
}
