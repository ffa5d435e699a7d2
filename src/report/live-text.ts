/** The reports of the commands that use a database, as text. */
import { joinLines } from './terminal.js';
import { checkFinding, checkText, reasonLines, summarized } from './text.js';
import type { PreflightReport, ReplayReport, VerifyReport } from './types.js';

export function preflightText({ results }: PreflightReport, seconds: number): string {
  const findings = results.map((result) => {
    const { action, constraint, verdict, alreadyViolated } = result;
    if (constraint === '(completes)')
      return checkFinding(
        result,
        verdict === 'unknown'
          ? `cannot tell whether ${action} would complete`
          : `${action} would abort on this database: ${result.reason ?? 'a `require` does not hold'}`,
      );
    const claim =
      verdict === 'unknown'
        ? `cannot tell whether ${constraint} would hold after ${action}`
        : alreadyViolated === true
          ? `${constraint} fails on this database already, and would after ${action}`
          : `${action} would break ${constraint} on this database`;
    return checkFinding(result, claim);
  });
  return summarized(findings, results, ['holds', 'violated'], seconds);
}

export function crossCheckText(
  { check, preflight }: NonNullable<VerifyReport['crossCheck']>,
  seconds: number,
): string {
  const standing = {
    holds: 'the database satisfies the constraints',
    violated: 'the database does not satisfy the constraints, so the proofs above do not apply to it',
    unknown: 'cannot tell whether the database satisfies the constraints, as the proofs above assume',
  }[check.verdict];
  const checked = joinLines(['', `check: ${standing}`]) + checkText(check, seconds);
  return preflight.results.length === 0
    ? checked
    : checked + joinLines(['', 'preflight:']) + preflightText(preflight, seconds);
}

export function replayText({ results, kept }: ReplayReport, seconds: number): string {
  const findings = results.map((result) => {
    const head = `${result.verdict}: ${result.action} breaking ${result.constraint}`;
    return result.verdict === 'reproduced' ? [head] : [head, ...reasonLines(result)];
  });
  if (kept !== undefined) {
    const [{ action, constraint }] = results;
    const nodes = Object.entries(kept).map(([name, id]) => `  ${name} has the element id ${id}`);
    findings.push([`the database now holds the graph from before ${action} breaks ${constraint}`, ...nodes]);
  }
  return summarized(findings, results, ['reproduced', 'not-reproduced'], seconds);
}
