/** The project as it was at the commit of `--git-base`. */
import { dirname, extname, isAbsolute, join, posix, resolve } from 'node:path';
import type { Base, ScriptArgument } from '../../deployment/options.js';
import { conventionOf, isChangelog } from '../../deployment/runners/names.js';
import type { RunnerName } from '../../deployment/runners/runner.js';
import { isVersioned, VERSIONED_RUNNERS, whySkipped } from '../../deployment/runners/versioned.js';
import { roughText, type Tree } from '../../deployment/tree.js';
import { NO_CONSTRAINTS } from '../../inputs/inputs.js';
import { InputError, type InputFile } from '../../inputs/options.js';
import type { Diagnostic } from '../../report/types.js';
import type { Config } from '../config.js';
import { type Files, realPath } from '../files.js';
import { rootOf } from '../gate/scripts.js';
import type { GateSettings } from '../gate/settings.js';
import { isStarter } from '../init/starter.js';
import { isInside, isScriptName, portablePath } from '../paths.js';
import { treeOf } from '../tree.js';
import { Commit } from './commit.js';
import { MergedTree } from './merge.js';

interface EarlierConfig {
  /** In the commit. */
  readonly folder: string;
  /** Missing if it was not valid, which the change at hand may be there to mend. */
  readonly config?: Config;
}

async function earlierConfig(commit: Commit, file: string): Promise<EarlierConfig | undefined> {
  const path = commit.find(file) ?? commit.goneNamesakes(file).at(0);
  if (path === undefined) return undefined;
  const { readConfig } = await import('../config.js');
  const config = await readConfig(commit.read(commit.follow(path) ?? path)).catch((error: unknown) => {
    if (error instanceof InputError) return undefined;
    throw error;
  });
  return { folder: posix.dirname(path), config };
}

function followFrom(commit: Commit, folder: string, path: string): string | undefined {
  return commit.follow(isAbsolute(path) ? portablePath(commit.root, path) : posix.join(folder, path));
}

function earlierKb(commit: Commit, file: string, today: InputFile): string | undefined {
  const inPlace = commit.find(file) ?? commit.find(realPath(file));
  if (inPlace !== undefined) return inPlace;
  // Git sees a rename only once the new file is staged.
  const gone = commit.paths.filter((path) => path.endsWith('.kb') && commit.isGone(path));
  commit.load(gone);
  const namesakes = commit.goneNamesakes(file);
  const renamed =
    gone.find((path) => commit.hasSameText(path, today)) ??
    commit.renamedFrom(file, '*.kb') ??
    (namesakes.length === 1 ? namesakes[0] : undefined);
  return renamed && commit.follow(renamed);
}

/** `roots` are the folders in which the gate looks for scripts, or did at the commit. */
function earlierScripts(
  commit: Commit,
  scripts: readonly ScriptArgument[],
  roots: readonly string[],
  files: Files,
): Base['earlier'] {
  const isGated = (path: string): boolean => roots.some((root) => isInside(root, join(commit.root, path)));
  const today = scripts.flatMap(({ path, found }) => found ?? path);
  const endings = new Set(
    today
      .map((path) => extname(path))
      .filter((ending) => /^\.(xml|ya?ml|json|[jt]s|py|java|go)$/.test(ending)),
  );
  const mayBeScript = (path: string): boolean => isScriptName(path) || endings.has(extname(path));
  const hadScripts = commit.paths.some((path) => mayBeScript(path) && isGated(path));
  const placesOf = (file: string): string[] =>
    roots.filter((root) => isInside(root, file)).map((root) => portablePath(root, file));
  const runsAgain = (file: string, path: string, runner: RunnerName | undefined): boolean => {
    const [now, then] = [resolve(file), join(commit.root, path)].map(placesOf);
    // What the runner skipped has never run. Where it is not known, that may be so.
    const skips = (place: string): boolean =>
      (isVersioned(runner) ? [runner] : runner === undefined ? VERSIONED_RUNNERS : []).some((name) =>
        whySkipped(name, place, runner && '.'),
      );
    if (
      conventionOf(path).role !== 'plain' &&
      isScriptName(path) &&
      then.length > 0 &&
      then.every(skips) &&
      !now.every(skips)
    )
      return true;
    if (!hadScripts || now.some((place) => then.includes(place))) return false;
    // Liquibase knows a changeset by the path of its changelog, unless that gives a path of its own.
    const text = roughText(files.source(file));
    return (
      (runner === 'liquibase' || isChangelog({ path: file, text: () => text })) &&
      !/logicalFilePath\W|<changelog\b/i.test(text)
    );
  };
  // A runner knows a migration by its version, so one that is only renamed does not run again.
  const versionOf = (path: string): string | undefined => {
    const { role, version } = conventionOf(path);
    return role === 'versioned' ? version?.join() : undefined;
  };
  const sameVersion = (file: string): string[] => {
    const version = versionOf(file);
    if (version === undefined) return [];
    return commit.paths.filter(
      (path) => mayBeScript(path) && isGated(path) && versionOf(path) === version && commit.isGone(path),
    );
  };
  const originsOf = (file: string, runner?: RunnerName): string[] => {
    const inPlace = commit.find(file);
    if (inPlace !== undefined) return [inPlace];
    // A draft that moves in among the migrations has never been run; migrations that move as a whole have.
    return [...commit.goneNamesakes(file), ...sameVersion(file)]
      .filter((path) => (!hadScripts || isGated(path)) && !runsAgain(file, path, runner))
      .flatMap((path) => commit.follow(path) ?? []);
  };
  commit.load(
    scripts
      .flatMap(({ path, found }) => found?.filter(isScriptName) ?? path)
      .flatMap((file) => originsOf(file)),
  );
  return (file, runner) => {
    const origins = originsOf(file, runner);
    if (origins.some((path) => commit.hasSameText(path, files.source(file)))) return 'same';
    return origins.length === 0 ? undefined : commit.read(origins[0]);
  };
}

function treeAt(commit: Commit, files: Files): Tree {
  const isHere = (path: string): boolean => isInside(commit.root, realPath(path));
  return {
    file(path) {
      const found = isHere(dirname(path)) ? commit.find(path) : undefined;
      return found === undefined ? undefined : { name: path, content: commit.read(found).content };
    },
    filesIn(folder) {
      const inner = portablePath(commit.root, realPath(folder));
      const start = inner === '' ? '' : `${inner}/`;
      const paths = commit.paths.filter((path) => path.startsWith(start) && commit.has(path));
      commit.load(paths);
      return paths.map((path) => join(folder, path.slice(start.length)));
    },
    foldersUpFrom: treeOf(files).foldersUpFrom,
  };
}

/** From here on, `files` are as a merge with the commit would leave them. Its warnings grow as they are read. */
export function mergedWith(
  ref: string,
  folder: string,
  { baseline }: GateSettings,
  files: Files,
): { commit: Commit; warnings: readonly Diagnostic[] } {
  const commit = new Commit(ref, folder);
  const merge = MergedTree.with(commit, baseline === undefined ? [] : [baseline]);
  files.overlay = merge;
  if (merge !== undefined) commit.isAwaited = merge.adds;
  return { commit, warnings: merge?.warnings ?? [] };
}

export async function baseAt(
  commit: Commit,
  settings: GateSettings,
  scripts: readonly ScriptArgument[],
  files: Files,
): Promise<{ base: Base; warnings: Diagnostic[] }> {
  const { ref } = commit;
  const tree = treeAt(commit, files);
  const today = files.optionalSource(settings.kb) ?? NO_CONSTRAINTS;
  const then = settings.project && (await earlierConfig(commit, settings.project.path));
  const configured =
    settings.isKbFromConfig && then?.config ? followFrom(commit, then.folder, then.config.kb) : undefined;
  const kbPath = configured ?? (settings.kb && earlierKb(commit, settings.kb, today));
  const kb = kbPath === undefined ? undefined : commit.read(kbPath);

  const earlierPatterns =
    then?.config?.scripts?.map((pattern) => ({ pattern, folder: join(commit.root, then.folder) })) ?? [];
  const roots = [...settings.patterns, ...earlierPatterns]
    .map(rootOf)
    .flatMap((root) => [root, realPath(root)]);
  const earlier = earlierScripts(commit, scripts, roots, files);

  // The first rules describe the data that is there, so no migration can be asked to establish them.
  const isAdoption = kb === undefined ? settings.project !== undefined && then === undefined : isStarter(kb);
  if (isAdoption) {
    const warning = {
      message: `the gate had no constraints at \`${ref}\`, so those of \`${today.name}\` are assumed to hold already`,
      help: 'run `verify-action check` on the database to see that they do',
    };
    return {
      base: { ref, kb: today, readImport: files.readImport, earlier, tree },
      warnings: isStarter(today) ? [] : [warning],
    };
  }
  const readImport: Base['readImport'] = (path, importer) => {
    const imported = followFrom(
      commit,
      dirname(importer.slice(`${ref}:`.length)),
      path.replaceAll('\\', '/'),
    );
    if (imported === undefined) throw new Error(`there was no such file at \`${ref}\``);
    return commit.read(imported);
  };
  return { base: { ref, kb, readImport, earlier, tree }, warnings: [] };
}
