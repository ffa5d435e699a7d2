/** Which scripts the arguments cover, in the order in which they run, and which of those were asked for. */
import { isCypher, sourceOf } from '../inputs/inputs.js';
import { InputError, type InputFile } from '../inputs/options.js';
import { stemOf } from '../language/script.js';
import { reject } from '../logic/errors.js';
import type { GateOptions } from './options.js';
import { readForeign } from './runners/foreign.js';
import { compareVersions, conventionOf, inRunOrder, readVersion } from './runners/names.js';
import type { Script, ScriptReader } from './scripts.js';

export interface MigrationFile {
  readonly path: string;
  readonly read: () => InputFile;
  /** Parsed on the first call, so that an old file that is not asked for cannot fail the run. */
  readonly scripts: (reader: ScriptReader) => readonly Script[];
  readonly isAction: boolean;
}

const isScript = (name: string): boolean => /\.act$/i.test(name) || isCypher({ name });

type Listing = Pick<GateOptions, 'scripts' | 'read' | 'base' | 'latest' | 'after'>;

export function migrationFiles(options: Listing): MigrationFile[] {
  const files = new Map<InputFile | string, MigrationFile>();
  for (const { path: argument, found } of options.scripts) {
    const covered = (found ?? [argument]).flatMap((path) => fileAt(path, found !== undefined, options) ?? []);
    if (covered.length === 0)
      reject(
        `\`${argument}\` has no script`,
        undefined,
        'the name of a script ends in .cypher, .cql, .cyp or .act',
      );
    // Two paths to one file give the same object.
    for (const file of covered) if (!files.has(file.read())) files.set(file.read(), file);
  }
  const all = [...files.values()];
  const isOrdered = isSelection(options) || options.scripts.some(({ found }) => found !== undefined);
  const byPath = new Map(all.map((file) => [file.path, file]));
  return isOrdered ? inRunOrder([...byPath.keys()]).flatMap((path) => byPath.get(path) ?? []) : all;
}

export const isSelection = ({ base, latest, after }: Listing): boolean =>
  base !== undefined || latest !== undefined || after !== undefined;

function fileAt(path: string, wasFound: boolean, { read }: Listing): MigrationFile | undefined {
  const foreign = isScript(path) ? undefined : readForeign(path, () => textIfAny(() => read(path)));
  if (foreign === undefined && wasFound && !isScript(path)) return undefined;
  const file = read(path);
  let scripts: readonly Script[] | undefined = foreign && [foreign];
  return {
    path,
    read: () => file,
    scripts: (reader) => (scripts ??= reader.read(file, wasFound)),
    isAction: foreign === undefined && !isCypher(file),
  };
}

/** A data file beside the migrations may be huge, or in any encoding. */
function textIfAny(read: () => InputFile): string {
  try {
    const { content } = read();
    try {
      return sourceOf({ name: '', content }).text;
    } catch {
      return typeof content === 'string' ? content : new TextDecoder().decode(content);
    }
  } catch (error) {
    if (error instanceof InputError) return '';
    throw error;
  }
}

/** `--after` and `--latest` count only what runs once, in its turn: no callback, and no repeatable without a version. */
export function latestScripts(
  files: readonly MigrationFile[],
  reader: ScriptReader,
  options: GateOptions,
): Script[] {
  const { after, latest = Infinity } = options;
  let chosen = files.filter(({ path }) => ['versioned', 'plain'].includes(conventionOf(path).role));
  if (after !== undefined) {
    const version =
      readVersion(after) ?? reject(`\`${after}\` is not a version`, undefined, 'as in `--after 1.2`');
    const unnumbered = chosen.find(({ path }) => conventionOf(path).version === undefined);
    if (unnumbered !== undefined && chosen.every(({ path }) => conventionOf(path).version === undefined))
      reject(
        `\`${stemOf(unnumbered.path)}\` has no version in its name`,
        undefined,
        'use `--latest` or `--git-base`',
      );
    chosen = chosen.filter(({ path }) => {
      const own = conventionOf(path).version;
      return own === undefined || compareVersions(own, version) > 0;
    });
  }
  const scripts: Script[][] = [];
  let missing = latest;
  for (const file of chosen.toReversed()) {
    if (missing <= 0) break;
    // The actions of one file count as one, and so a file that the runner would ignore counts as none.
    const taken = file.isAction ? [...file.scripts(reader)] : file.scripts(reader).slice(-missing);
    if (!isStray(file.path, files)) missing -= file.isAction ? 1 : taken.length;
    scripts.push(taken);
  }
  return scripts.reverse().flat();
}

/** Among names that follow the convention, the runner ignores one that does not. */
export const isStray = (path: string, files: readonly MigrationFile[]): boolean =>
  conventionOf(path).role === 'plain' && files.some((file) => conventionOf(file.path).role === 'versioned');
