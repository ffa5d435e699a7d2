import { find, resultOf } from '../deployment/findings.js';
import { alone, Job } from '../deployment/job.js';
import type { Migration } from '../deployment/listing.js';
import { rejectNoScript } from '../deployment/project.js';
import { relaxedRules } from '../deployment/relaxed.js';
import { type Script, ScriptReader } from '../deployment/scripts.js';
import { readAssumptions } from '../inputs/assumptions.js';
import { type Inputs, isCypher, withInputs } from '../inputs/inputs.js';
import type { VerifyOptions } from '../inputs/options.js';
import type { Constraint } from '../logic/script.js';
import type { Literal } from '../logic/values.js';
import { reportOf } from '../report/results.js';
import type { VerifyReport } from '../report/types.js';
import type { AssumptionName } from '../verify/assumption.js';
import { Premises } from '../verify/premises.js';
import type { Program } from '../verify/verifier.js';

export interface ScriptOptions extends VerifyOptions {
  /** More scripts, as their runner lists them. */
  readonly migrations?: readonly Migration[];
  /** What holds before the run, where that is not `kb`. */
  readonly earlier?: () => readonly Constraint[];
}

export interface GivenScripts {
  readonly reader: ScriptReader;
  readonly scripts: readonly Script[];
  /** Each script as it is written, whatever its preconditions. */
  readonly actions: readonly Program[];
  readonly before: readonly Constraint[];
  readonly after: readonly Constraint[];
  readonly assume: readonly AssumptionName[];
}

/** Does every run of each action, from a graph that satisfies `kb`, end in one that satisfies `post`? */
export function verify(options: VerifyOptions): Promise<VerifyReport> {
  return withInputs(options, async (inputs) => verifyScripts(await readScripts(options, inputs)));
}

/** `values` are for the parameters of Cypher files. */
export async function readScripts(
  options: ScriptOptions,
  inputs: Inputs,
  values?: ReadonlyMap<string, Literal>,
): Promise<GivenScripts> {
  const { scripts: files, migrations = [], kb, post, earlier, procedures } = options;
  if (files.length + migrations.length === 0) rejectNoScript();
  const first = inputs.knowledgeBase(kb);
  const [before, after] = [
    earlier?.() ?? first.constraints,
    (post === undefined ? first : inputs.knowledgeBase(post)).goals,
  ];
  const reader = await ScriptReader.of(inputs, [...before, ...after], {
    cypher: files.some(isCypher) || migrations.some(({ isAction }) => !isAction),
    procedures,
    values,
  });
  const scripts = [
    ...files.flatMap((file) => reader.read(file)),
    ...migrations.flatMap((each) => each.scripts(reader)),
  ];
  return {
    before,
    after,
    reader,
    scripts,
    assume: readAssumptions(options.assume),
    actions: scripts.map((script) => reader.programOf([script], script)),
  };
}

export function verifyScripts({ reader, scripts, before, after, assume }: GivenScripts): VerifyReport {
  const { inputs } = reader;
  const surroundings = { assume, scripts: () => scripts, before: () => [], mentionedEarlier: () => false };
  const project = { reader, surroundings, settings: inputs.settings, before: new Premises(before), after };
  const jobs = scripts.map((script) => new Job(project, alone(script, project.before, after)));
  const { findings, warnings } = find(jobs, project);
  const results = findings.map((finding) => resultOf(finding, inputs.budget.seconds));
  return {
    ...reportOf(results, ['preserved', 'violated'], inputs.warnings(warnings)),
    ...relaxedRules(before, after, inputs.budget),
  };
}
