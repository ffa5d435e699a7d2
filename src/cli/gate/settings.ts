/** Lays the command line over the config file. */
import { dirname } from 'node:path';
import type { Files } from '../files.js';
import { demandKb, findProject, withConfiguredKb, type Workspace } from '../project.js';
import { usageError } from '../usage.js';
import type { GateArguments } from './options.js';
import type { ScriptPattern } from './scripts.js';

export type GateSettings = GateArguments & {
  readonly kb: string;
  readonly patterns: readonly ScriptPattern[];
  readonly project?: Workspace;
  readonly isKbFromConfig: boolean;
};

export async function settingsOf(args: GateArguments, files: Files): Promise<GateSettings> {
  // What follows `--` is in `_`.
  const named = [...(args.scripts ?? []), ...args._.map(String)].map((pattern) => ({ pattern }));
  // A command line that says it all means the same in every folder.
  const isComplete = named.length > 0 && args.kb !== undefined && args.config === undefined;
  const project = isComplete ? undefined : await findProject(args.config, files);
  const given = { ...demandKb(withConfiguredKb(args, project)), isKbFromConfig: args.kb === undefined };
  if (project === undefined) return { ...given, patterns: named };

  const { config, path, resolve } = project;
  // Scripts that are named are to be verified, whatever the config would choose.
  const hasChosen = named.length > 0 || (args.gitBase ?? args.latest ?? args.after) !== undefined;
  const { gitBase, latest, after } = hasChosen ? args : config;
  if (gitBase !== undefined && args.post !== undefined)
    throw usageError(
      `\`--post\` cannot be used with the \`gitBase\` of \`${path}\``,
      'name the scripts to verify',
    );
  return {
    ...given,
    project,
    patterns:
      named.length > 0
        ? named
        : (config.scripts ?? []).map((pattern) => ({ pattern, folder: dirname(path) })),
    gitBase,
    latest,
    after,
    perStatement: args.perStatement ?? config.perStatement,
    baseline: args.baseline ?? (config.baseline && resolve(config.baseline)),
    onUnknown: args.onUnknown ?? config.onUnknown,
    timeout: args.timeout ?? config.timeout,
  };
}
