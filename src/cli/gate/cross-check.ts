/** The main command with `--cross-check`. */
import { verifyAndCrossCheck } from '../../api/preflight.js';
import { crossCheckText } from '../../report/live-text.js';
import { verifyText } from '../../report/verify-text.js';
import { liveOptions } from '../connection.js';
import type { Files } from '../files.js';
import { problemFiles } from '../options.js';
import { finish } from '../output.js';
import { usageError } from '../usage.js';
import { checkTargets, type Output } from './outputs.js';
import { publish } from './publish.js';
import { expand } from './scripts.js';
import type { GateSettings } from './settings.js';

export async function runCrossCheck(
  settings: GateSettings,
  outputs: readonly Output[],
  files: Files,
): Promise<void> {
  const other = outputs.find(({ format }) => format !== 'text' && format !== 'json');
  if (other !== undefined)
    throw usageError(
      `the format \`${other.format}\` cannot show what \`--cross-check\` finds`,
      'use text or json',
    );
  if (settings.perStatement === true)
    throw usageError(
      '`--cross-check` cannot be used with the `perStatement` of the config file',
      'pass `--per-statement=false`',
    );
  const scripts = await Promise.all(settings.patterns.map(expand));
  const folder = scripts.find(({ found }) => found !== undefined);
  if (folder !== undefined)
    throw usageError(
      `\`--cross-check\` takes files, and \`${folder.path}\` is not one`,
      'name the scripts that this database has yet to run',
    );

  const problem = problemFiles(
    scripts.map(({ path }) => path),
    settings,
    files,
  );
  checkTargets(outputs, undefined, files);
  const report = await verifyAndCrossCheck({
    ...problem,
    ...liveOptions(settings, files),
    bind: settings.bind ?? [],
    explain: settings.explain,
    illustrate: outputs.some(({ format }) => format === 'text'),
  });
  checkTargets(outputs, undefined, files);

  // A proof does not apply to a database that fails its premise, so that counts towards the exit code.
  const { check, preflight } = report.crossCheck;
  const verdicts = [report.verdict, check.verdict, ...preflight.results.map(({ verdict }) => verdict)];
  const verdict = (['violated', 'unknown'] as const).find((bad) => verdicts.includes(bad)) ?? 'preserved';
  const text: typeof verifyText = (_, seconds) =>
    verifyText(report, seconds) + crossCheckText(report.crossCheck, seconds);
  finish(
    { verdict, warnings: [...report.warnings, ...preflight.warnings] },
    await publish(report, outputs, String, text),
  );
}
