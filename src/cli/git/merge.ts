/** A pull request is about the merge. Where the branch is behind its base, this adds what the base has gained since. */
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { getOrCreate } from '../../logic/collections.js';
import type { Diagnostic } from '../../report/types.js';
import { type Overlay, realPath } from '../files.js';
import { isInside, portablePath } from '../paths.js';
import { kindOf } from '../walk.js';
import { Commit } from './commit.js';
import { git, tryGitLine } from './run.js';

const unixLines = (bytes: Uint8Array): Buffer =>
  Buffer.from(Buffer.from(bytes).toString('latin1').replaceAll('\r\n', '\n'), 'latin1');

export class Merge implements Overlay {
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
  static with(base: Commit, exempt: readonly string[]): Merge | undefined {
    const forkId = tryGitLine(base.root, 'merge-base', base.id, 'HEAD');
    if (forkId === undefined || forkId === base.id) return undefined;
    const fork = new Commit(forkId, base.root);
    return new Merge(base, fork, new Set(base.changedSince(fork)), exempt.map(realPath));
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
    if (path.endsWith('.kb') || !isOurs(then))
      this.warnings.push({
        message: `\`${this.base.ref}\` has changed \`${file}\` since this branch left it, so it is read as the merge would have it`,
        help: `merge or rebase onto \`${this.base.ref}\`; until then, lines in it may have other numbers`,
      });
    return isOurs(then)
      ? theirs
      : this.withBoth([ours, unixLines(then ?? Buffer.alloc(0)), unixLines(theirs)]);
  }

  /** Where both sides have changed one place, as when each adds a rule at the end, both are kept. */
  private withBoth(versions: readonly Uint8Array[]): Uint8Array {
    const folder = mkdtempSync(join(tmpdir(), 'verify-action-'));
    try {
      const paths = versions.map((content, index) => {
        writeFileSync(join(folder, String(index)), content);
        return join(folder, String(index));
      });
      return git(this.base.root, ['merge-file', '--stdout', '--union', ...paths]);
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }
}
