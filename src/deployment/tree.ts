/** The files around the scripts, today or at a commit. Runners are configured there, and changelogs include them. */
import { sourceOf } from '../inputs/inputs.js';
import type { InputFile } from '../inputs/options.js';
import { InputProblem } from '../logic/errors.js';

export interface Tree {
  /** Undefined if there is no such file. */
  readonly file: (path: string) => InputFile | undefined;
  /** At any depth. */
  readonly filesIn: (folder: string) => readonly string[];
  /** The folder and those above it in the project, the nearest first. */
  readonly foldersUpFrom: (folder: string) => readonly string[];
}

export const NO_FILES: Tree = { file: () => undefined, filesIn: () => [], foldersUpFrom: () => [] };

/** With `/`, and without the `.` and `..` that can go. */
export function joined(...paths: readonly string[]): string {
  const parts: string[] = [];
  for (const [index, part] of paths.join('/').split(/[\\/]/).entries()) {
    if (part === '..' && !['..', '', undefined].includes(parts.at(-1))) parts.pop();
    else if (part !== '.' && (part !== '' || index === 0)) parts.push(part);
  }
  return parts.length === 0 ? '.' : parts.join('/') || '/';
}

export const folderOf = (path: string): string => joined(path, '..');
export const fileNameOf = (path: string): string => path.replace(/^.*[\\/]/s, '');

/** For telling what kind of file it is. A data file beside the migrations may be in any encoding. */
export function roughText(file: InputFile | undefined): string {
  if (file === undefined) return '';
  try {
    return sourceOf(file).text;
  } catch (error) {
    if (!(error instanceof InputProblem)) throw error;
    return typeof file.content === 'string' ? file.content : new TextDecoder().decode(file.content);
  }
}
