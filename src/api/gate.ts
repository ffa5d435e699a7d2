/** The main command: finds the migrations, verifies them, and holds the findings against a baseline. */
import { find, resultOf } from '../deployment/findings.js';
import { Job } from '../deployment/job.js';
import type { GateOptions, GateOutcome } from '../deployment/options.js';
import { plan } from '../deployment/plan.js';
import { readProject } from '../deployment/project.js';
import { relaxedRules } from '../deployment/relaxed.js';
import { withInputs } from '../inputs/inputs.js';
import { reportOf } from '../report/results.js';
import { failureOf } from '../report/standing.js';
import type { VerifyReport, VerifyResult } from '../report/types.js';

export function gate(options: GateOptions): Promise<GateOutcome> {
  return withInputs(options, async (inputs): Promise<GateOutcome> => {
    const { failOnUnknown = true, baseline } = options;
    const { budget } = inputs;
    const project = await readProject(options, inputs);
    const judge =
      baseline && new (await import('../deployment/baseline.js')).Judge(baseline, options, project);
    const jobs = (await plan(project, options)).map((terms) => new Job(project, terms));
    const { findings, warnings } = find(jobs, project, options);

    const judgement = await judge?.judge(findings);
    const violations = findings.filter(
      (each) => each.verdict.kind === 'refuted' && !judgement?.accepted.has(each),
    );
    const advice =
      options.repair === true && violations.length > 0
        ? (await import('../repair/advise.js')).adviceOn(violations, budget)
        : undefined;
    const results = findings.map((finding): VerifyResult => {
      const result = resultOf(finding, budget.seconds);
      const entry = judgement?.accepted.get(finding);
      if (entry !== undefined) result.accepted = entry.reason ? { reason: entry.reason } : {};
      return Object.assign(result, advice?.get(finding));
    });
    const report: VerifyReport = reportOf(
      results,
      ['preserved', 'violated'],
      inputs.warnings([...warnings, ...(judgement?.warnings ?? [])]),
    );
    Object.assign(report, relaxedRules(project.earlier, project.after, budget));
    if (judgement !== undefined || !failOnUnknown) {
      report.gate = { passed: false, failOnUnknown, stale: [...(judgement?.stale ?? [])] };
      report.gate.passed = failureOf(report) === undefined;
    }
    return { report, baseline: judgement?.text };
  });
}
