/** A pull request is about the merge. Where the branch is behind its base, this adds what the base has gained since. */
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError } from '../../inputs/options.js';
import { getOrCreate } from '../../logic/collections.js';
import type { Diagnostic } from '../../report/types.js';
import { type Overlay, realPath } from '../files.js';
import { isInside, portablePath } from '../paths.js';
import { kindOf } from '../walk.js';
import { Commit } from './commit.js';
import { git, tryGitLine } from './run.js';

const unixLines = (bytes: Uint8Array): Buffer =>
  Buffer.from(Buffer.from(bytes).toString('latin1').replaceAll('\r\n', '\n'), 'latin1');

export class MergedTree implements Overlay {
  /** For the files that have been asked for. */
  readonly warnings: Diagnostic[] = [];
  private readonly contents = new Map<string, ReturnType<Overlay['contentOf']>>();

  private constructor(
    private readonly base: Commit,
    private readonly fork: Commit,
    private readonly changed: ReadonlySet<string>,
    /** Files of the gate itself, which are taken as they are. */
    private readonly exempt: readonly string[],
  ) {}

  /** Undefined if the branch has all of the base, or if git cannot tell where it left it. */
  static with(base: Commit, exempt: readonly string[]): MergedTree | undefined {
    const forkId = tryGitLine(base.root, 'merge-base', base.id, 'HEAD');
    if (forkId === undefined || forkId === base.id) return undefined;
    const fork = new Commit(forkId, base.root);
    return new MergedTree(base, fork, new Set(base.changedSince(fork)), exempt.map(realPath));
  }

  /** Whether only the base has this file. */
  readonly adds = (path: string): boolean => this.changed.has(path) && !this.fork.has(path);

  addedIn(folder: string): string[] {
    const real = realPath(folder);
    return [...this.changed]
      .filter(this.adds)
      .map((path) => join(this.base.root, path))
      .filter((path) => isInside(real, path) && !/(^|\/)(\.|node_modules\/)/.test(portablePath(real, path)))
      .map((path) => join(folder, portablePath(real, path)));
  }

  contentOf(file: string): Uint8Array | 'gone' | undefined {
    const real = realPath(file);
    const path = portablePath(this.base.root, real);
    if (!this.changed.has(path) || this.exempt.includes(real)) return undefined;
    return getOrCreate(this.contents, path, () => this.merged(path, file));
  }

  private merged(path: string, file: string): Uint8Array | 'gone' | undefined {
    const [then, theirs] = [this.fork, this.base].map((commit) =>
      commit.has(path) ? commit.read(path).content : undefined,
    );
    // What the branch has deleted stays deleted.
    if (kindOf(file) !== 'file') return then === undefined ? theirs : undefined;
    const ours = unixLines(readFileSync(file));
    const isOurs = (other: Uint8Array | undefined): boolean =>
      other !== undefined && unixLines(other).equals(ours);
    if (theirs === undefined) return isOurs(then) ? 'gone' : undefined;
    if (isOurs(theirs)) return undefined;
    const isKb = path.endsWith('.kb');
    const merged = isOurs(then)
      ? theirs
      : this.withBoth([ours, unixLines(then ?? Buffer.alloc(0)), unixLines(theirs)], isKb);
    const outcome =
      merged === undefined
        ? 'and the two conflict, so it is read as the branch has it'
        : 'so it is read as the merge would have it';
    if (isKb || !isOurs(then))
      this.warnings.push({
        message: `\`${this.base.ref}\` has changed \`${file}\` since this branch left it, ${outcome}`,
        help: `merge or rebase onto \`${this.base.ref}\`; until then, lines in it may have other numbers`,
      });
    return merged;
  }

  /** Undefined for a conflict. With `keepsBoth`, as where each side adds a rule at the end, there is none. */
  private withBoth(versions: readonly Uint8Array[], keepsBoth: boolean): Uint8Array | undefined {
    const folder = mkdtempSync(join(tmpdir(), 'verify-action-'));
    try {
      const paths = versions.map((content, index) => {
        writeFileSync(join(folder, String(index)), content);
        return join(folder, String(index));
      });
      return git(this.base.root, ['merge-file', '--stdout', ...(keepsBoth ? ['--union'] : []), ...paths]);
    } catch (error) {
      if (keepsBoth || !(error instanceof InputError)) throw error;
      return undefined;
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }
}
