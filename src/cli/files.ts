/** The files that the command line and `import` name. */
import { closeSync, fstatSync, openSync, readSync, realpathSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { InputError, type InputFile } from '../inputs/options.js';
import { LIMITS } from '../logic/limits.js';

export const CAUSES: Partial<Record<string, string>> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission denied',
};

export const PATH_HELP = 'a path is relative to the current folder';

/** What a merge with another commit would change. */
export interface Overlay {
  /** Undefined if it leaves the file as it is. */
  readonly contentOf: (path: string) => Uint8Array | 'gone' | undefined;
  readonly addedIn: (folder: string) => string[];
}

export class Files {
  overlay: Overlay | undefined;

  /** By real path, so that one file has one name however it is reached. */
  private readonly known = new Map<string, InputFile>();

  /** Told of each path before it is read or looked for. */
  onAccess: (path: string) => void = () => undefined;

  readonly source = (path: string): InputFile => this.named(path, LIMITS.sourceBytes);
  readonly optionalSource = (path: string | undefined): InputFile | undefined =>
    path === undefined ? path : this.source(path);
  readonly graph = (path: string): InputFile => this.named(path, LIMITS.graphBytes);

  readonly readImport = (path: string, importer: string): InputFile => {
    const relative = path.replaceAll('\\', '/');
    if (isAbsolute(relative)) return this.read(relative, LIMITS.sourceBytes);
    // Relative to where the importing file really is, if its name is a link.
    const real = resolve(dirname(realPath(importer)), relative);
    const short = join(dirname(importer), relative);
    return this.read(realPath(short) === realPath(real) ? short : real, LIMITS.sourceBytes);
  };

  exists(path: string): boolean {
    const merged = this.overlay?.contentOf(path);
    return merged === undefined ? isFile(path) : merged !== 'gone';
  }

  /** The files that were found in a folder, as the merge leaves them. */
  asMerged(folder: string, found: readonly string[]): readonly string[] {
    const { overlay } = this;
    if (overlay === undefined) return found;
    return [
      ...new Set([...found.filter((path) => overlay.contentOf(path) !== 'gone'), ...overlay.addedIn(folder)]),
    ];
  }

  hasRead(path: string): boolean {
    return this.known.has(realPath(path));
  }

  private named(path: string, maxBytes: number): InputFile {
    try {
      return this.read(path, maxBytes);
    } catch (error) {
      const help = error instanceof RangeError ? 'split it into several files' : PATH_HELP;
      throw new InputError({ message: `cannot read \`${path}\`: ${(error as Error).message}`, help });
    }
  }

  private read(path: string, maxBytes: number): InputFile {
    this.onAccess(path);
    const real = realPath(path);
    let file = this.known.get(real);
    if (file !== undefined) return file;
    const merged = this.overlay?.contentOf(path);
    file = { name: path, content: merged instanceof Uint8Array ? merged : readAtMost(path, maxBytes) };
    this.known.set(real, file);
    return file;
  }
}

function isFile(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isFile() === true;
  } catch {
    return false;
  }
}

export function realPath(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return resolve(path);
  }
}

/** Reads in pieces, as a pipe has no size and may have no end. */
function readAtMost(path: string, maxBytes: number): Uint8Array {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    const pieces: Buffer[] = [];
    const { size } = fstatSync(descriptor);
    for (let total = 0; Math.max(total, size) <= maxBytes;) {
      const piece = Buffer.allocUnsafe(size > 0 && total <= size ? Math.max(size - total, 1) : 1 << 16);
      const length = readSync(descriptor, piece);
      if (length === 0) return pieces.length === 1 ? pieces[0] : Buffer.concat(pieces);
      pieces.push(piece.subarray(0, length));
      total += length;
    }
    throw new RangeError(`it is larger than ${maxBytes / 2 ** 20} MiB`);
  } catch (error) {
    const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ''];
    throw cause === undefined ? error : new Error(cause);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
