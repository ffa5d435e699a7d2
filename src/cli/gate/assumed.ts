/** The assumptions that the gate makes, for `check` to test. */
import { gate } from '../../api/gate.js';
import { assumedIn } from '../../report/wording.js';
import type { Files } from '../files.js';
import { usageError } from '../usage.js';
import type { GateArguments } from './options.js';
import { gateInputs } from './run.js';
import { settingsOf } from './settings.js';

export async function assumedByGate(args: Partial<GateArguments>, files: Files): Promise<string[]> {
  const settings = await settingsOf({ ...args, _: [] } as GateArguments, files);
  if (settings.patterns.length === 0 && settings.project === undefined)
    throw usageError(
      '`--assume` needs the scripts for which the assumptions are made',
      'name them, as in `verify-action check migrations --kb app.kb --assume all`',
    );
  if (settings.patterns.length === 0) return [];
  return assumedIn((await gate((await gateInputs(settings, [], files)).options)).report.results);
}
