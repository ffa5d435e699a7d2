/** GitLab's Code Quality report. */
import type { VerifyReport } from '../types.js';
import { findingsOf, fingerprintsOf, type FormatContext, ruleOf, type ShownFinding } from './findings.js';
import { findingMarkdown } from './markdown-finding.js';
import { visible } from './phrase.js';
import { findingSentences } from './sentences.js';

function severityOf({ kind, standing }: ShownFinding): string {
  if (standing === 'failing') return kind === 'violated' ? 'critical' : 'major';
  return standing === 'accepted' ? 'info' : 'minor';
}

export async function gitlabReport(report: VerifyReport, context: FormatContext): Promise<string> {
  const findings = findingsOf(report, context);
  const fingerprints = await fingerprintsOf(findings, context);
  const issues = findings.map((finding, index) => {
    // GitLab requires a place, so a warning without one goes to the root of the repository.
    const { path, line } = finding.place ?? { path: '.', line: 1 };
    return {
      type: 'issue',
      engine_name: 'verify-action',
      check_name: visible(ruleOf(finding)),
      description: findingSentences(finding, context),
      content: { body: findingMarkdown(finding, context) },
      categories: ['Bug Risk'],
      severity: severityOf(finding),
      fingerprint: fingerprints[index],
      location: { path: path.replace(/\p{Cs}/gu, '\uFFFD'), lines: { begin: line } },
    };
  });
  return `${JSON.stringify(issues, null, 2)}\n`;
}
