/** The constraint files inside a report, so that a replay does not depend on what has become of them. */
import type { StoredFile } from '../report/types.js';
import { sourceOf } from './inputs.js';
import type { CommonOptions, InputFile } from './options.js';

type ReadImport = NonNullable<CommonOptions['readImport']>;

/** Passes imports on, and remembers them. */
export class ImportRecorder {
  private readonly imports = new Map<string, Map<string, InputFile>>();

  readonly recording =
    (read: ReadImport): ReadImport =>
    (path, importer) => {
      const file = read(path, importer);
      this.imports.set(
        importer,
        (this.imports.get(importer) ?? new Map<string, InputFile>()).set(path, file),
      );
      return file;
    };

  /** The file, and then all that it imports. */
  stored(root: InputFile): StoredFile[] {
    const files = new Map([[root.name, root]]);
    const stored: StoredFile[] = [];
    for (const [name, file] of files) {
      const imports = [...(this.imports.get(name) ?? [])];
      for (const [, imported] of imports) if (!files.has(imported.name)) files.set(imported.name, imported);
      const names = Object.fromEntries(imports.map(([path, imported]) => [path, imported.name]));
      stored.push({ name, text: sourceOf(file).text.replace(/\r\n/g, '\n'), imports: names });
    }
    return stored;
  }
}

export const restored = ({ name, text }: StoredFile): InputFile => ({ name, content: text });

export const importingFrom =
  (files: readonly StoredFile[]): ReadImport =>
  (path, importer) => {
    const wanted = files.find(({ name }) => name === importer)?.imports[path];
    const file = files.find(({ name }) => name === wanted);
    if (file === undefined) throw new Error('the report does not have it');
    return restored(file);
  };
