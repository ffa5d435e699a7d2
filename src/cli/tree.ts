/** The files of the project as they are on disk. */
import { join, resolve } from 'node:path';
import type { Tree } from '../deployment/tree.js';
import { InputError } from '../inputs/options.js';
import type { Files } from './files.js';
import { folderWith, isInside } from './paths.js';
import { filesIn, kindOf } from './walk.js';

/** Up to the root of its repository, or else to the current folder. Each is written as the first is. */
function foldersUpFrom(folder: string): string[] {
  const top = folderWith('.git', folder) ?? resolve(isInside(resolve('.'), resolve(folder)) ? '.' : folder);
  const folders = [folder];
  for (let last = folder; resolve(last) !== top && isInside(top, resolve(last));)
    folders.push((last = join(last, '..')));
  return folders;
}

export const treeOf = (files: Files): Tree => ({
  file(path) {
    files.onAccess(path);
    if (!files.exists(path)) return undefined;
    try {
      // A file has the name by which it was first read, and a changelog is known by its path.
      return { ...files.source(path), name: path };
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  },
  filesIn: (folder) => files.asMerged(folder, kindOf(folder) === 'folder' ? filesIn(folder) : []),
  foldersUpFrom,
});
