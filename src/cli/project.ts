/** Finds the config file, for a command line that leaves something out. */
import { dirname } from 'node:path';
import type { Config } from './config.js';
import type { Files } from './files.js';
import { folderWith, fromHere } from './paths.js';
import { usageError } from './usage.js';

export const CONFIG_NAME = 'verify-action.config.json';

export interface Workspace {
  /** Of the config file. */
  readonly path: string;
  readonly config: Config;
  /** A path of the config as the user would write it here. */
  readonly resolve: (path: string) => string;
}

export async function findProject(given: string | undefined, files: Files): Promise<Workspace | undefined> {
  files.onAccess(CONFIG_NAME);
  const folder = folderWith(CONFIG_NAME, '.');
  const path = given ?? (folder && fromHere(folder, CONFIG_NAME));
  if (path === undefined) return undefined;
  // Loaded only here, as the schema validator is slow to start.
  const { readConfig } = await import('./config.js');
  return {
    path,
    config: await readConfig(files.source(path)),
    resolve: (named) => fromHere(dirname(path), named),
  };
}

interface KbArguments {
  kb?: string;
  config?: string;
  procedure?: string[];
  assume?: string[];
  runner?: Config['runner'];
  embedded?: boolean;
}

export function withConfiguredKb<Given extends KbArguments>(
  args: Given,
  project: Workspace | undefined,
): Given {
  if (project === undefined) return args;
  const { kb, procedures, assume, runner, embedded } = project.config;
  return {
    ...args,
    kb: args.kb ?? project.resolve(kb),
    procedure: args.procedure ?? procedures,
    assume: args.assume ?? assume,
    runner: args.runner ?? runner,
    embedded: args.embedded ?? embedded,
  };
}

export function demandKb<Given extends KbArguments>(args: Given): Given & { kb: string } {
  if (args.kb !== undefined) return { ...args, kb: args.kb };
  throw usageError(
    'missing required argument: kb',
    `name the constraints, as in \`--kb app.kb\`, or run \`verify-action init\` to write ${CONFIG_NAME}`,
  );
}

export async function withOptionalKb<Given extends KbArguments>(args: Given, files: Files): Promise<Given> {
  const isComplete = args.kb !== undefined && args.config === undefined;
  return isComplete ? args : withConfiguredKb(args, await findProject(args.config, files));
}

export const withRequiredKb = async <Given extends KbArguments>(
  args: Given,
  files: Files,
): Promise<Given & { kb: string }> => demandKb(await withOptionalKb(args, files));
