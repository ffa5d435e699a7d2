/** One run of the gate: from the settings to the files that it reads and writes. */
import { dirname } from 'node:path';
import { gate } from '../../api/gate.js';
import type { GateOptions } from '../../deployment/options.js';
import { NO_CONSTRAINTS } from '../../inputs/inputs.js';
import { failureOf } from '../../report/standing.js';
import type { Diagnostic } from '../../report/types.js';
import type { Files } from '../files.js';
import { starterWarnings } from '../init/starter.js';
import { commonOptions } from '../options.js';
import { EXIT, finish, printProblem } from '../output.js';
import { portablePath, repositoryRoot } from '../paths.js';
import { withProgress } from '../progress.js';
import { usageError } from '../usage.js';
import { kindOf } from '../walk.js';
import { writeWhole } from '../write.js';
import { checkTargets, type Output, withoutOutputs } from './outputs.js';
import { publish } from './publish.js';
import { asMerged, expand, listingOptions } from './scripts.js';
import type { GateSettings } from './settings.js';
import { withThreads } from './threads.js';

function baselineOf(
  { baseline, updateBaseline: update = false }: GateSettings,
  files: Files,
): GateOptions['baseline'] {
  if (baseline === undefined) {
    if (update)
      throw usageError(
        'there is no baseline to update',
        'name one with `--baseline FILE`, or in the config file',
      );
    return undefined;
  }
  files.onAccess(baseline);
  const isMissing = kindOf(baseline) === undefined;
  if (isMissing && !update)
    throw usageError(
      `cannot read \`${baseline}\`: there is no such file`,
      'write it with `--update-baseline`',
    );
  return {
    file: isMissing ? undefined : files.source(baseline),
    pathOf: (path) => portablePath(dirname(baseline), path),
    update,
  };
}

/** What is to be verified, and what there is to say of its base commit. */
export async function gateInputs(
  settings: GateSettings,
  outputs: readonly Output[],
  files: Files,
): Promise<{ options: GateOptions; warnings: () => Diagnostic[] }> {
  const { patterns, gitBase, latest, after, perStatement, assume, also } = settings;
  const git = gitBase === undefined ? undefined : await import('../git/base.js');
  const merged =
    gitBase === undefined ? undefined : git?.mergedWith(gitBase, folderOf(settings), settings, files);
  const expanded = await Promise.all(
    patterns.map(async (pattern) => asMerged(await expand(pattern), pattern, files)),
  );
  const scripts = withoutOutputs(expanded, outputs);
  const kb = files.optionalSource(settings.kb) ?? NO_CONSTRAINTS;
  const post = files.optionalSource(settings.post);
  const past = merged && (await git?.baseAt(merged.commit, settings, scripts, files));
  return {
    options: {
      ...commonOptions(settings, files),
      ...listingOptions(scripts, settings, files),
      ...{ kb, post, latest, after, perStatement, assume, also },
      down: files.optionalSource(settings.down),
      base: past?.base,
      procedures: settings.procedure,
    },
    warnings: () => [...starterWarnings(kb), ...(past?.warnings ?? []), ...(merged?.warnings ?? [])],
  };
}

const folderOf = ({ project }: GateSettings): string => dirname(project?.path ?? '.');

export async function runGate(
  settings: GateSettings,
  outputs: readonly Output[],
  files: Files,
  memory?: GateOptions['memory'],
): Promise<void> {
  const { gitBase, shard, explain } = settings;
  const inputs = await gateInputs(settings, outputs, files);
  const baseline = baselineOf(settings, files);
  const updated = baseline?.update === true ? settings.baseline : undefined;
  checkTargets(outputs, updated, files);

  const outcome = await withProgress((onProgress) =>
    gate(
      withThreads(
        {
          ...inputs.options,
          ...{ baseline, shard, explain, onProgress, memory },
          failOnUnknown: settings.onUnknown !== 'warn',
          repair: settings.noRepair !== true,
          illustrate: outputs.some(({ format }) => format !== 'json'),
        },
        settings.jobs,
      ),
    ),
  );
  // Only now are the imports known.
  checkTargets(outputs, updated, files);

  const warnings = [...inputs.warnings(), ...outcome.report.warnings];
  const report = { ...outcome.report, warnings };
  if (updated !== undefined && outcome.baseline !== undefined) await writeWhole(updated, outcome.baseline);
  const root = repositoryRoot(folderOf(settings));
  const pathOf = (file: string): string =>
    gitBase !== undefined && file.startsWith(`${gitBase}:`) ? file : portablePath(root, file);
  const verdict = outcome.baseline === undefined ? failureOf(report) : undefined;
  finish({ verdict, warnings }, await publish(report, outputs, pathOf));
  for (const error of outcome.errors) printProblem('error', error);
  if (outcome.errors.length > 0) process.exitCode = EXIT.badInput;
}
