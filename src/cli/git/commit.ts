/** The files of one git commit. Paths in it are relative to the root of the repository, with `/`. */
import { lstatSync } from 'node:fs';
import { basename, dirname, join, posix } from 'node:path';
import type { InputFile } from '../../inputs/options.js';
import { append } from '../../logic/collections.js';
import { realPath } from '../files.js';
import { isInside, portablePath } from '../paths.js';
import { usageError } from '../usage.js';
import { git, gitLine, tryGitLine } from './run.js';

const LINK = '120000';
const SUBMODULE = '160000';
const MAX_LINKS = 40;

function commitOf(ref: string, root: string): string {
  if (ref.startsWith('-'))
    throw usageError(
      `\`${ref}\` is not a git commit`,
      'name a branch, a tag or a commit, such as `origin/main`',
    );
  const object = tryGitLine(root, 'rev-parse', '--verify', '--quiet', ref) ?? '';
  const id = /^\w+$/.test(object)
    ? tryGitLine(root, 'rev-parse', '--verify', '--quiet', `${object}^{commit}`)
    : undefined;
  if (id !== undefined) return id;
  if (gitLine(root, 'rev-parse', '--is-shallow-repository') === 'true') {
    throw usageError(
      `this shallow clone has no commit \`${ref}\``,
      'fetch the history: `fetch-depth: 0` for actions/checkout, `GIT_DEPTH: 0` in GitLab, or `git fetch --unshallow`',
    );
  }
  throw usageError(
    `git knows no commit \`${ref}\``,
    'fetch it, or check its name; a branch of the remote is written `origin/main`',
  );
}

export class Commit {
  readonly root: string;
  readonly id: string;
  /** Files that the working tree lacks only because its branch is behind. */
  isAwaited: (path: string) => boolean = () => false;
  private readonly entries = new Map<string, { mode: string; object: string }>();
  private readonly byFileName = new Map<string, string[]>();
  private readonly contents = new Map<string, Buffer>();
  private areLinksLoaded = false;

  constructor(
    readonly ref: string,
    folder: string,
  ) {
    this.root = realPath(gitLine(folder, 'rev-parse', '--show-toplevel'));
    this.id = commitOf(ref, this.root);
    const listing = git(this.root, ['ls-tree', '-r', '-z', this.id]).toString();
    for (const [, mode, object, path] of listing.matchAll(/(\d+) \w+ (\w+)\t([^\0]*)\0/g))
      this.entries.set(path, { mode, object });
    for (const path of this.paths) append(this.byFileName, posix.basename(path), path);
  }

  get paths(): string[] {
    return [...this.entries.keys()];
  }

  /** The path of today's file, with the links among its folders as written and as followed. */
  pathsOf(file: string): string[] {
    const inside = [file, join(realPath(dirname(file)), basename(file))].filter((path) =>
      isInside(this.root, path),
    );
    if (inside.length > 0) return inside.map((path) => portablePath(this.root, path));
    throw this.unknowable(file, 'outside the repository');
  }

  /** Where today's file was, if it existed under the same path. */
  find(file: string): string | undefined {
    return this.pathsOf(file)
      .map((path) => this.follow(path))
      .find((path) => path !== undefined);
  }

  /** The file that a path led to, through the links as they were then. */
  follow(path: string, links = 0): string | undefined {
    if (!isInside(this.root, join(this.root, path))) throw this.unknowable(path, 'outside the repository');
    const parts = posix.normalize(path).split('/');
    for (let length = 1; length <= parts.length && links < MAX_LINKS; length++) {
      const start = parts.slice(0, length).join('/');
      const mode = this.entries.get(start)?.mode;
      if (mode === SUBMODULE) throw this.unknowable(path, 'in a submodule');
      if (mode === LINK)
        return this.follow(posix.join(this.linkTarget(start), ...parts.slice(length)), links + 1);
      if (mode !== undefined && length === parts.length) return start;
    }
    return undefined;
  }

  /** The files of this name that are no longer where they were. */
  goneNamesakes(file: string): string[] {
    return (this.byFileName.get(basename(file)) ?? []).filter((path) => this.isGone(path));
  }

  has(path: string): boolean {
    return this.entries.get(path)?.mode.startsWith('100') === true;
  }

  /** The plain files that have been added, changed or deleted. */
  changedSince(earlier: Commit): string[] {
    return [...new Set([...this.paths, ...earlier.paths])].filter(
      (path) =>
        (this.has(path) || earlier.has(path)) &&
        this.entries.get(path)?.object !== earlier.entries.get(path)?.object,
    );
  }

  isGone(path: string): boolean {
    if (this.isAwaited(path)) return false;
    try {
      return !lstatSync(join(this.root, path));
    } catch {
      return true;
    }
  }

  /** The earlier path of a file that git sees as renamed, among those that match the pattern. */
  renamedFrom(file: string, pattern: string): string | undefined {
    const today = this.pathsOf(file);
    const args = ['diff-index', '-M', '--diff-filter=R', '--name-status', '-z', this.id, '--', pattern];
    const renames = [
      ...git(this.root, args)
        .toString()
        .matchAll(/R\d*\0([^\0]*)\0([^\0]*)\0/g),
    ];
    return renames.find(([, , to]) => today.includes(to))?.[1];
  }

  /** Reads many files with one process. */
  load(paths: readonly string[]): void {
    const missing = [...new Set(paths)].filter((path) => !this.contents.has(path));
    if (missing.length === 0) return;
    const output = git(
      this.root,
      ['cat-file', '--batch'],
      missing.map((path) => `${this.entries.get(path)?.object}\n`).join(''),
    );
    let offset = 0;
    for (const path of missing) {
      const start = output.indexOf('\n', offset) + 1;
      const size = / blob (\d+)\n$/.exec(output.toString('latin1', offset, start))?.[1];
      if (size === undefined)
        throw usageError(`git does not have \`${this.ref}:${path}\``, 'fetch the whole repository');
      this.contents.set(path, output.subarray(start, start + Number(size)));
      offset = start + Number(size) + 1;
    }
  }

  read(path: string): InputFile & { content: Buffer } {
    this.load([path]);
    return { name: `${this.ref}:${path}`, content: this.contents.get(path) as Buffer };
  }

  /** Line endings do not count, since git may convert them. */
  hasSameText(path: string, { content }: InputFile): boolean {
    const text = (bytes: string | Uint8Array): string =>
      Buffer.from(bytes).toString('latin1').replaceAll('\r\n', '\n');
    return text(this.read(path).content) === text(content);
  }

  private linkTarget(link: string): string {
    if (!this.areLinksLoaded) this.load(this.paths.filter((path) => this.entries.get(path)?.mode === LINK));
    this.areLinksLoaded = true;
    const target = this.read(link).content.toString();
    return posix.isAbsolute(target)
      ? portablePath(this.root, target)
      : posix.join(posix.dirname(link), target);
  }

  private unknowable(path: string, where: string): Error {
    return usageError(
      `cannot tell what \`${path}\` was at \`${this.ref}\`: it is ${where}`,
      'keep the scripts and the constraints in one repository, or choose the migrations with `--latest` or `--after`',
    );
  }
}
