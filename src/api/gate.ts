/** The main command: finds the migrations, verifies them, and holds the findings against a baseline. */
import type { FileFault } from '../deployment/faults.js';
import { find, resultOf, withoutRepeats } from '../deployment/findings.js';
import { Job } from '../deployment/job.js';
import { isHistory } from '../deployment/listing.js';
import type { GateOptions, GateOutcome } from '../deployment/options.js';
import { plan, unplanned } from '../deployment/plan.js';
import { readProject } from '../deployment/project.js';
import { relaxedRules } from '../deployment/relaxed.js';
import { scopeOf } from '../deployment/scope.js';
import { cypherAmong } from '../deployment/scripts.js';
import { withInputs } from '../inputs/inputs.js';
import { ImportRecorder } from '../inputs/stored-constraints.js';
import { cached } from '../logic/collections.js';
import { ifInTime, OutOfTime } from '../logic/cut-off.js';
import { InputProblem, type Problem } from '../logic/errors.js';
import type { Constraint } from '../logic/script.js';
import { diagnosticOf } from '../report/diagnostic.js';
import { reportOf, verifyResult } from '../report/results.js';
import { failureOf } from '../report/standing.js';
import type { VerifyReport, VerifyResult } from '../report/types.js';

export function gate(given: GateOptions): Promise<GateOutcome> {
  const imports = new ImportRecorder();
  const { readImport, base } = given;
  const options = {
    ...given,
    readImport: readImport && imports.recording(readImport),
    base: base && { ...base, readImport: imports.recording(base.readImport) },
  };
  return withInputs(options, async (inputs): Promise<GateOutcome> => {
    const { baseline } = options;
    const { budget } = inputs;
    const project = await readProject(options, inputs);
    const lenient =
      baseline && new (await import('../deployment/baseline.js')).Judge(baseline, options, project);
    const read = ifInTime(() => plan(project, options));
    if (read === undefined && baseline?.update === true) throw new OutOfTime();
    // No baseline or option excuses that nothing was verified, and every shard says so.
    const failOnUnknown = options.failOnUnknown !== false || read === undefined;
    const [planned, judge] = read === undefined ? [unplanned(project)] : [read, lenient];
    const errorsAmong = (some: readonly FileFault[]): Problem[] =>
      some.flatMap(({ kind, verdict }) => (kind === 'unreadable' ? verdict.problem : []));
    const [error, ...more] = errorsAmong(planned.faults);
    // With nothing else to report, this is plain bad input.
    if (error && more.length === 0 && planned.jobs.length === 0 && judge === undefined)
      throw new InputProblem(error);
    const faults = (options.shard?.index ?? 1) === 1 || read === undefined ? planned.faults : [];
    const withQuestions = cached((goals: readonly Constraint[]) => [...goals, ...project.questions]);
    const jobs = planned.jobs.map(
      (terms) =>
        new Job(
          project,
          terms.scripts.length === 0 || terms.isRepeat
            ? terms
            : { ...terms, goals: withQuestions(terms.goals) },
        ),
    );
    const recall = options.memory?.forRun(project, [options.procedures, options.perStatement]);
    const { findings: asked, warnings } = find(jobs, project, { ...options, recall });
    const findings = withoutRepeats(asked);
    const inCypher = cypherAmong([...new Set(planned.jobs.flatMap(({ scripts }) => scripts))]);
    if (inCypher.length > 0 && (options.shard?.index ?? 1) === 1)
      warnings.push(
        ...(ifInTime(() =>
          project.reader.cypher.raceWarnings(inCypher, (script) =>
            cypherAmong(project.surroundings.before([script])),
          ),
        ) ?? []),
      );

    const judgement = await judge?.judge([...faults, ...findings]);
    const violations = findings.filter(
      (each) =>
        each.verdict.kind === 'refuted' && each.goal.question === undefined && !judgement?.accepted.has(each),
    );
    const adviser =
      options.repair === true && violations.length > 0 ? await import('../repair/advise.js') : undefined;
    const advice = adviser && ifInTime(() => adviser.adviceOn(violations, budget));
    const results = [...faults, ...findings].map((finding): VerifyResult => {
      const result =
        'job' in finding
          ? Object.assign(resultOf(finding, budget.seconds), advice?.get(finding))
          : {
              ...verifyResult(finding.script, finding.goal, finding.verdict, 0),
              ...(finding.kind && { fault: finding.kind }),
            };
      const entry = judgement?.accepted.get(finding);
      if (entry !== undefined) result.accepted = entry.reason ? { reason: entry.reason } : {};
      return result;
    });
    const report: VerifyReport = reportOf(
      results,
      ['preserved', 'violated'],
      inputs.warnings([...warnings, ...(judgement?.warnings ?? [])]),
    );
    Object.assign(report, relaxedRules(project.earlier, project.after, budget));
    if (isHistory(options) || project.runner !== undefined) report.scope = scopeOf(project, planned);
    if (results.some(({ counterexample }) => counterexample))
      report.constraints = {
        kb: imports.stored(options.kb),
        ...(options.post && { post: imports.stored(options.post) }),
        ...(base && { base: base.kb ? imports.stored(base.kb) : [] }),
      };
    if (judgement !== undefined || !failOnUnknown || faults.length > 0) {
      report.gate = { passed: false, failOnUnknown, stale: [...(judgement?.stale ?? [])] };
      report.gate.passed = failureOf(report) === undefined;
    }
    const errors = errorsAmong(faults.filter((fault) => !judgement?.accepted.has(fault))).map(diagnosticOf);
    return { report, errors, baseline: judgement?.text };
  });
}
