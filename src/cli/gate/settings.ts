/** Lays the command line over the config file. */
import { dirname } from 'node:path';
import type { Files } from '../files.js';
import { demandKb, findProject, withConfiguredKb, type Workspace } from '../project.js';
import { usageError } from '../usage.js';
import type { GateArguments, GateFlag } from './options.js';
import type { ScriptPattern } from './scripts.js';

export type GateSettings = GateArguments & {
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
  const configured = withConfiguredKb(args, project);
  const given = {
    ...(args.also === undefined ? demandKb(configured) : configured),
    isKbFromConfig: args.kb === undefined,
  };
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
    also: args.also ?? config.also,
    baseline: args.baseline ?? (config.baseline && resolve(config.baseline)),
    onUnknown: args.onUnknown ?? config.onUnknown,
    timeout: args.timeout ?? config.timeout,
  };
}

// Refuses flags of the main command that cannot all be obeyed.

const CONFLICTS: readonly [GateFlag, GateFlag[], string][] = [
  ['git-base', ['latest', 'after'], 'each of them chooses the migrations; keep one'],
  ['latest', ['after'], 'each of them chooses the migrations; keep one'],
  ['git-base', ['post'], 'with `--git-base`, `--kb` is what must hold afterwards'],
  ['update-baseline', ['shard'], 'write the baseline in one run that sees every finding'],
  ['update-baseline', ['watch'], 'that would accept every new finding; write the baseline once'],
  [
    'cross-check',
    [
      'git-base',
      'latest',
      'after',
      'per-statement',
      'baseline',
      'update-baseline',
      'on-unknown',
      'shard',
      'watch',
      'runner',
      'embedded',
      'also',
      'down',
    ],
    'run the gate and the cross-check one after the other',
  ],
];

/** `words` are those of the command line before `--`. */
export function checkFlags(args: GateArguments, words: readonly string[]): void {
  // The parser reads any value but `true` as false, so `--per-statement=yes` would check less than it says.
  const misread = words.find((word) =>
    /^--(per-?[sS]tatement|update-?[bB]aseline|no-?[rR]epair|watch|embedded)=(?!(true|false)$)/.test(word),
  );
  if (misread !== undefined)
    throw usageError(`\`${misread}\` is neither true nor false`, 'give the flag without a value');
  const isGiven = (flag: GateFlag): boolean => args[flag] !== undefined && args[flag] !== false;
  for (const [flag, others, help] of CONFLICTS) {
    const other = isGiven(flag) ? others.find(isGiven) : undefined;
    if (other !== undefined) throw usageError(`\`--${flag}\` cannot be used with \`--${other}\``, help);
  }
}
