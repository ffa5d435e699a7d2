/** A whole run in a headline and a few counts. */
import { failureOf, standingOf } from '../standing.js';
import { counted } from '../terminal.js';
import type { VerifyReport, VerifyResult } from '../types.js';
import { caveatsOf, scopeText } from '../wording.js';
import { listed, type Phrase, phrase, words } from './phrase.js';

const MAX_LISTED = 20;

export interface Summary {
  passed: boolean;
  headline: string;
  /** As "5 preserved, 1 violated, 0 unknown", and what does not count against the gate. */
  counts: string;
  /** What was assumed, and which rules are no longer asked for. */
  caveats: Phrase[];
}

export const countOf = (results: readonly VerifyResult[], wanted: VerifyResult['verdict']): number =>
  results.filter(({ verdict }) => verdict === wanted).length;

function headlineOf(report: VerifyReport): string {
  const { results } = report;
  const failure = failureOf(report);
  if (failure === undefined) {
    if (results.length === 0) return 'Nothing to verify';
    const isProved = countOf(results, 'preserved') === results.length;
    return isProved ? 'Every constraint is preserved' : 'No finding fails the gate';
  }
  const faults = results.filter((result) => result.fault && standingOf(result, report) === 'failing');
  if (faults.length > 0) return `${counted(faults.length, 'migration')} would not run`;
  const failing = results.filter(
    (result) => result.verdict === failure && standingOf(result, report) === 'failing',
  );
  const constraints = counted(new Set(failing.map(({ constraint }) => constraint)).size, 'constraint');
  return `${constraints} ${failure === 'violated' ? 'can be broken' : 'could not be verified'}`;
}

export function summaryOf(report: VerifyReport): Summary {
  const { results, warnings, gate } = report;
  const verdicts = (['preserved', 'violated', 'unknown'] as const).map(
    (verdict) => `${countOf(results, verdict)} ${verdict}`,
  );
  const accepted = results.filter((result) => standingOf(result, report) === 'accepted').length;
  const stale = gate?.stale.length ?? 0;
  const counts = [
    verdicts.join(', '),
    ...(report.scope ? [scopeText({ ...report.scope, detectedIn: undefined })] : []),
    ...(accepted > 0 ? [`${accepted} accepted by the baseline`] : []),
    ...(stale > 0 ? [`${stale} stale in the baseline`] : []),
    ...(warnings.length > 0 ? [counted(warnings.length, 'warning')] : []),
  ];
  const caveats = caveatsOf(report).map(
    ([lead, items]) => phrase`${words(lead[0].toUpperCase() + lead.slice(1))}: ${listed(items, MAX_LISTED)}`,
  );
  return {
    passed: failureOf(report) === undefined,
    headline: headlineOf(report),
    counts: counts.join('; '),
    caveats,
  };
}
