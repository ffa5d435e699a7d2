/** Finds the files that a SCRIPT covers. */
import { basename, dirname, extname, isAbsolute, resolve } from 'node:path';
import type { ListingOptions } from '../../deployment/listing.js';
import type { ScriptArgument } from '../../deployment/options.js';
import type { InputFile } from '../../inputs/options.js';
import { getOrCreate } from '../../logic/collections.js';
import { type Files, PATH_HELP } from '../files.js';
import { fromHere } from '../paths.js';
import { treeOf } from '../tree.js';
import { usageError } from '../usage.js';
import { filesIn, kindOf } from '../walk.js';

/** A file, a folder or a glob. */
export interface ScriptPattern {
  readonly pattern: string;
  /** That of the config file, if it is written there. Glob characters in its name mean nothing. */
  readonly folder?: string;
}

const GLOB_CHARACTER = /[*?[{(]/;

const pathOf = ({ pattern, folder }: ScriptPattern): string =>
  folder === undefined ? pattern : fromHere(folder, pattern);

export async function expand(script: ScriptPattern): Promise<ScriptArgument> {
  const path = pathOf(script);
  const kind = kindOf(path);
  if (kind === 'folder') return { path, found: filesIn(path) };
  if (kind === 'file' || !GLOB_CHARACTER.test(script.pattern)) return { path };

  const { globSync } = await import('tinyglobby');
  const { folder = '.' } = script;
  const pattern = process.platform === 'win32' ? script.pattern.replaceAll('\\', '/') : script.pattern;
  // A folder that matches, or a link to one, counts as it would if the shell had expanded the pattern.
  const found = globSync([pattern, `${pattern.replace(/\/$/, '')}/**`], {
    cwd: folder,
    absolute: isAbsolute(pattern),
    expandDirectories: false,
    ignore: pattern.includes('node_modules') ? [] : ['**/node_modules/**'],
  }).map((match) => fromHere(folder, match));
  if (found.length === 0)
    throw usageError(
      `\`${path}\` matches no file`,
      script.folder === undefined ? PATH_HELP : 'a path is relative to the config file',
    );
  return { path, found };
}

/** The folder below which all that the pattern can cover lies. */
export function rootOf(script: ScriptPattern): string {
  const kind = kindOf(pathOf(script));
  const glob = kind === undefined ? script.pattern.search(GLOB_CHARACTER) : -1;
  if (glob >= 0) return resolve(script.folder ?? '.', script.pattern.slice(0, glob).replace(/[^/]*$/, ''));
  return resolve(kind === 'file' ? dirname(pathOf(script)) : pathOf(script));
}

/** With the files that only the base has. For a glob, those are the ones like some file that it has matched. */
export function asMerged(
  { path, found }: ScriptArgument,
  script: ScriptPattern,
  files: Files,
): ScriptArgument {
  if (found === undefined || files.overlay === undefined) return { path, found };
  if (kindOf(path) === 'folder') return { path, found: files.asMerged(path, found) };
  const kind = (file: string): string => resolve(dirname(file), extname(file));
  const kinds = new Set(found.map(kind));
  return {
    path,
    found: files.asMerged(fromHere(rootOf(script), '.'), found).filter((file) => kinds.has(kind(file))),
  };
}

export const listingOptions = (
  scripts: readonly ScriptArgument[],
  { runner, embedded }: Pick<ListingOptions, 'runner' | 'embedded'>,
  files: Files,
): ListingOptions => ({ scripts, read: scriptReader(scripts, files), tree: treeOf(files), runner, embedded });

/** One file gives one object however it is reached, except that in a folder a link of another name is another migration. */
function scriptReader(scripts: readonly ScriptArgument[], files: Files): (path: string) => InputFile {
  const named = new Set(scripts.flatMap(({ path, found }) => (found ? [] : path)));
  const links = new Map<string, InputFile>();
  return (path) => {
    const file = files.source(path);
    if (named.has(path) || basename(file.name) === basename(path)) return file;
    return getOrCreate(links, resolve(path), () => ({ ...file, name: path }));
  };
}
