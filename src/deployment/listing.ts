/** Which migrations the arguments cover, in the order in which they run. */
import { isCypher } from '../inputs/inputs.js';
import { InputError, type InputFile } from '../inputs/options.js';
import { stemOf } from '../language/script.js';
import { type Problem, reject } from '../logic/errors.js';
import type { Named } from '../logic/script.js';
import { textOfScript } from './fingerprint.js';
import type { Base, GateOptions } from './options.js';
import { type Convention, conventionOf, inRunOrder, isChangelog } from './runners/names.js';
import type { FoundFile, Earlier, Listed, Runner } from './runners/runner.js';
import type { Script, ScriptReader } from './scripts.js';
import { NO_FILES, roughText } from './tree.js';

/** What is chosen, read and refused as a whole: a file, or one changeset of a changelog. */
export interface Migration {
  readonly path: string;
  /** The folder or glob in which it was found. */
  readonly argument?: string;
  readonly convention: Convention;
  readonly isAction: boolean;
  /** Why the runner does not apply it. */
  readonly skipped?: Problem;
  /** Its name and all of its text, even if that cannot be read. */
  readonly named: () => Named;
  /** Parsed on the first call, so that an old one that is not asked for cannot fail the run. */
  readonly scripts: (reader: ScriptReader) => readonly Script[];
  readonly earlier: (base: Base) => Earlier;
}

export interface Listing {
  readonly migrations: readonly Migration[];
  readonly runner: Runner | undefined;
  readonly warnings: readonly Problem[];
}

export type ListingOptions = Pick<
  GateOptions,
  'scripts' | 'read' | 'tree' | 'runner' | 'embedded' | 'base' | 'latest' | 'after' | 'perStatement'
>;

export const isSelection = ({ base, latest, after }: ListingOptions): boolean =>
  base !== undefined || latest !== undefined || after !== undefined;

/** Whether the scripts are one after another, and not alternatives. */
export const isHistory = (options: ListingOptions): boolean =>
  isSelection(options) || options.scripts.some(({ found }) => found !== undefined);

const isAct = (path: string): boolean => /\.act$/i.test(path);

export async function listingOf(options: ListingOptions): Promise<Listing> {
  const { tree = NO_FILES, embedded = false } = options;
  const warnings: Problem[] = [];
  const covered = candidatesOf(options);
  const others = covered.filter(({ path }) => !isAct(path));
  // The code for Cypher is large, so it is loaded only where it is needed.
  const runners = others.length > 0 ? await import('./runners/index.js') : undefined;
  const detected = runners?.runnerFor(options.runner, others, tree);
  const runner = detected && options.perStatement ? { ...detected, commitsEachStatement: true } : detected;

  const paths = covered.map(({ path }) => path);
  const inOrder = runner?.name === 'liquibase' ? paths.toSorted() : inRunOrder(paths, runner?.ordersAsText);
  const ranks = new Map((isHistory(options) ? inOrder : paths).map((path, rank) => [path, rank]));
  const rankOf = (path: string): number => ranks.get(path) ?? -1;
  const candidates = others.toSorted((left, right) => rankOf(left.path) - rankOf(right.path));
  const listed = (await runners?.listMigrations({ runner, tree, candidates, embedded }, warnings)) ?? [];

  const taken = new Set(listed.flatMap(({ path, root = path }) => [path, root]));
  const actions = covered.filter(
    ({ path, foundIn, text }) =>
      isAct(path) ||
      (foundIn === undefined &&
        !taken.has(path) &&
        !isChangelog({ path, text }) &&
        !isCypher({ name: path })),
  );
  const byPath = new Map(covered.map((each) => [each.path, each]));
  const read = new Set(
    [...taken, ...actions.map(({ path }) => path)].flatMap((path) => byPath.get(path)?.file ?? []),
  );
  const isRead = (path: string): boolean => {
    const candidate = byPath.get(path);
    if (candidate !== undefined && isChangelog(candidate)) return true;
    const file = candidate?.file ?? fileIfAny(path, options);
    return file !== undefined && read.has(file);
  };
  for (const { path, found } of options.scripts)
    if (found?.some(isRead) === false)
      reject(
        `\`${path}\` has no script`,
        undefined,
        embedded
          ? 'it has no Cypher that writes'
          : 'the name of a script ends in .cypher, .cql, .cyp or .act; for Cypher in programs and JSON, pass `--embedded`',
      );
  const ranked = [
    ...listed.map((each) => [each.root ?? each.path, cypherMigration(each, byPath.get(each.path))] as const),
    ...actions.map((each) => [each.path, actionMigration(each)] as const),
  ].sort(([left], [right]) => rankOf(left) - rankOf(right));
  return { migrations: ranked.map(([, migration]) => migration), runner, warnings };
}

/** A data file beside the migrations may be huge, or not ours to read. */
function fileIfAny(path: string, { read }: ListingOptions): InputFile | undefined {
  try {
    return read(path);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function candidatesOf(options: ListingOptions): FoundFile[] {
  // Two paths to one file give the same object.
  const candidates = new Map<InputFile, FoundFile>();
  for (const { path: argument, found } of options.scripts) {
    for (const path of found ?? [argument]) {
      const isScript = found === undefined || isAct(path) || isCypher({ name: path });
      if (!isScript && !MAY_MATTER.test(path) && !/(^|[\\/])[VR]\d[^\\/]*$/.test(path)) continue;
      const file = isScript ? options.read(path) : fileIfAny(path, options);
      if (file === undefined || candidates.has(file)) continue;
      let text: string | undefined;
      candidates.set(file, {
        path,
        file,
        text: () => (text ??= roughText(file)),
        foundIn: found && argument,
      });
    }
  }
  return [...candidates.values()];
}

const MAY_MATTER = /\.(xml|ya?ml|json|sql|adoc|md|java|kt|groovy|scala|class|[cm]?[jt]sx?|py|go)$/i;

function wholeFile(path: string, file: InputFile): () => Named {
  let named: Named | undefined;
  return () => {
    const source = named?.span.source ?? { name: file.name, text: roughText(file) };
    return (named ??= { name: stemOf(path), span: { source, start: 0, end: source.text.length } });
  };
}

function fileAsItWas(path: string, base: Base): Earlier {
  const earlier = base.earlier(path);
  if (earlier === 'same' || earlier === undefined) return earlier;
  const source = { name: earlier.name, text: roughText(earlier) };
  return () => textOfScript({ name: '', span: { source, start: 0, end: source.text.length } });
}

function actionMigration({ path, file, foundIn }: FoundFile): Migration {
  let scripts: readonly Script[] | undefined;
  return {
    path,
    argument: foundIn,
    convention: conventionOf(path),
    isAction: true,
    named: wholeFile(path, file),
    scripts: (reader) => (scripts ??= reader.read(file)),
    earlier: (base) => fileAsItWas(path, base),
  };
}

function cypherMigration(listed: Listed, candidate: FoundFile | undefined): Migration {
  const { path, file, convention, skipped, named } = listed;
  // A folder may hold a migration that is still empty, but a file that was named must have something to verify.
  const mayBeEmpty = candidate === undefined || candidate.foundIn !== undefined;
  let scripts: readonly Script[] | undefined;
  return {
    path,
    argument: candidate?.foundIn,
    convention,
    skipped,
    isAction: false,
    named: named === undefined ? wholeFile(path, file) : () => named,
    scripts: (reader) => (scripts ??= reader.cypher.adopt(listed, mayBeEmpty)),
    earlier: listed.earlier ?? ((base) => fileAsItWas(path, base)),
  };
}
