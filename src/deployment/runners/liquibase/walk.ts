/** Follows a changelog down through what it includes, and gives the changesets in the order in which they run. */
import { sourceOf } from '../../../inputs/inputs.js';
import type { InputFile } from '../../../inputs/options.js';
import { rejectDuplicate } from '../../../language/places.js';
import { InputProblem, type Problem, reject } from '../../../logic/errors.js';
import { LIMITS } from '../../../logic/limits.js';
import type { Source, Span } from '../../../logic/script.js';
import { folderOf, joined, type Tree } from '../../tree.js';
import { isFormatted } from '../names.js';
import type { RunCondition } from '../runner.js';
import { readFormatted, readHeaderless } from './formatted.js';
import type { ChangelogProperties } from './properties.js';
import type { Changeset, Include, ReadChangelog, Reference } from './reading.js';

/** A changeset, or else why the rest of a changelog cannot be read. */
export type ChangelogStep = { readonly file: InputFile } & (
  | { readonly changeset: Changeset; readonly key: string; readonly assumes: readonly RunCondition[] }
  | { readonly problem: Problem }
);

interface Inherited {
  readonly locals: ChangelogProperties;
  readonly assumes: readonly RunCondition[];
  readonly logicalPath?: string;
  readonly isIgnored: boolean;
  readonly above: readonly string[];
}

const IS_TEXT = /\.(cypher|cql|cyp|sql)$/i;
/** `includeAll` passes over any other file. */
const IS_SUPPORTED = /\.(cypher|sql|xml|ya?ml|json)$/;
const PATH_HELP = 'check the path and `relativeToChangelogFile`';

export class Walk {
  /** Every file that the changelog names, also where it ignores it. */
  readonly reached = new Set<string>();
  hasIncludes = false;
  private readonly found: ChangelogStep[] = [];
  /** Whether each changelog so far was included for every call of the runner. */
  private readonly included = new Map<string, boolean>();
  private readonly places = new Map<string, Span>();
  private globals: ChangelogProperties = new Map();

  constructor(
    readonly root: InputFile,
    private readonly tree: Tree,
    private readonly readStructured: ReadChangelog,
    private readonly decode: (file: InputFile) => Source = sourceOf,
  ) {
    this.visit(root, { locals: new Map(), assumes: [], isIgnored: false, above: [] });
  }

  get steps(): ChangelogStep[] {
    const rank = (step: ChangelogStep): number =>
      'changeset' in step ? ({ first: -1, last: 1 }[step.changeset.order ?? ''] ?? 0) : 0;
    return this.found.toSorted((left, right) => rank(left) - rank(right));
  }

  private visit(file: InputFile, inherited: Inherited): void {
    const path = joined(file.name);
    const { assumes, isIgnored } = inherited;
    let { locals } = inherited;
    let properties: ChangelogProperties = new Map();
    let known: readonly ChangelogProperties[] = [];
    try {
      const source = this.decode(file);
      const read = !IS_TEXT.test(path)
        ? this.readStructured
        : isFormatted(source)
          ? readFormatted
          : readHeaderless;
      read(source, {
        properties: () => {
          if (known[0] !== locals || known[1] !== this.globals)
            properties = new Map([...locals, ...this.globals]);
          known = [locals, this.globals];
          return properties;
        },
        define: (written, value, isGlobal) => {
          const name = written.toLowerCase();
          // The first global value counts, and the last local one.
          if (!isGlobal) locals = new Map(locals).set(name, value);
          else if (!this.globals.has(name)) this.globals = new Map(this.globals).set(name, value);
        },
        attach: (reference) => {
          const [attached] = this.resolve(reference, path, false);
          return attached && this.decode(attached);
        },
        include: (include) =>
          this.include(include, { ...inherited, locals, above: [...inherited.above, path] }),
        add: (changeset) => {
          const key = JSON.stringify([
            changeset.logicalPath ?? inherited.logicalPath ?? path,
            changeset.name,
          ]);
          if (isIgnored) return;
          rejectDuplicate('changeset', changeset.name, changeset.span, this.places.get(key));
          this.places.set(key, changeset.span);
          this.found.push({ file, changeset, key, assumes });
        },
      });
    } catch (error) {
      if (!(error instanceof InputProblem)) throw error;
      if (!isIgnored) this.found.push({ file, problem: error.problem });
    }
  }

  private include(include: Include, from: Inherited): void {
    const { all, span } = include;
    this.hasIncludes = true;
    if (from.above.length > LIMITS.importDepth)
      reject(`includes are nested more than ${LIMITS.importDepth} deep`, span, 'flatten them');
    const files = this.resolve(include, from.above[from.above.length - 1], all ?? false);
    if (files.length === 0 && !include.mayBeMissing)
      reject(`cannot find \`${include.path}\``, span, PATH_HELP);
    const assumes = [...from.assumes, ...include.assumes];
    const isIgnored = from.isIgnored || include.isIgnored;
    for (const file of files) {
      const path = joined(file.name);
      if (!IS_SUPPORTED.test(path))
        reject(`Liquibase has no reader for \`${include.path}\``, span, 'end its name in .cypher');
      if (from.above.includes(path) && all === undefined)
        reject(`\`${include.path}\` includes itself`, span, 'remove this');
      const wasSure = this.included.get(path);
      if (from.above.includes(path) || wasSure === true || (isIgnored && wasSure === false)) continue;
      if (wasSure === false)
        reject(`\`${path}\` is included twice, for different contexts`, span, 'include it once, with both');
      if (!isIgnored) this.included.set(path, assumes.length === 0);
      this.visit(file, { ...from, assumes, isIgnored, logicalPath: include.logicalPath ?? from.logicalPath });
    }
  }

  /** The search path is not known, so any folder above the changelog may be on it. */
  private resolve(
    { path, isRelative, span }: Reference,
    from: string,
    all: Include['all'] | false,
  ): InputFile[] {
    if (/^(?!classpath)[a-z]{2,}:/i.test(path))
      reject(`\`${path}\` is not in the project, and is not fetched`, span, 'copy it here');
    if (path.includes('${'))
      reject(`a property in \`${path}\` has no known value`, span, 'write the path out');
    const own = path.replace(/^classpath\*?:/, '').replace(/^[\\/]+/, '');
    const folders = isRelative ? [folderOf(from)] : this.tree.foldersUpFrom(folderOf(from));
    const [files = [], other] = folders
      .map((folder) => joined(folder, own))
      .map((place) => (all ? this.listed(place, all) : [place]).flatMap((each) => this.tree.file(each) ?? []))
      .filter(({ length }) => length > 0);
    if (other !== undefined)
      reject(
        `\`${path}\` may mean \`${files[0].name}\` or \`${other[0].name}\``,
        span,
        'set `relativeToChangelogFile`',
      );
    for (const { name } of files) this.reached.add(joined(name));
    return files;
  }

  /** As text, so `10-` comes before `9-`. */
  private listed(folder: string, { minDepth, maxDepth, ending }: NonNullable<Include['all']>): string[] {
    const depthOf = (path: string): number => (path === '.' ? 0 : path.split('/').length);
    return this.tree
      .filesIn(folder)
      .map((path) => joined(path))
      .filter((path) => {
        const depth = depthOf(path) - depthOf(folder);
        return (
          depth >= minDepth &&
          depth <= maxDepth &&
          IS_SUPPORTED.test(path) &&
          path.toLowerCase().endsWith(ending)
        );
      })
      .sort();
  }
}
