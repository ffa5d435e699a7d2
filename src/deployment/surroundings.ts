/** What a job knows beyond its own scripts. */
import { sourceOf } from '../inputs/inputs.js';
import { InputProblem } from '../logic/errors.js';
import type { Source } from '../logic/script.js';
import type { AssumptionName } from '../verify/assumption.js';
import type { Script, ScriptReader } from './scripts.js';
import type { MigrationFile } from './select.js';

export interface Surroundings {
  readonly assume: readonly AssumptionName[];
  /** Every script of the call that can be read, also those that are not verified. */
  readonly scripts: () => readonly Script[];
  /** Whether a migration that is none of these has the word in its text. */
  readonly mentionedEarlier: (word: string, own: readonly Script[]) => boolean;
}

/** Without `hasHistory`, the files are alternatives and not one after another. */
export function surroundingsOf(
  files: readonly MigrationFile[],
  reader: ScriptReader,
  assume: Surroundings['assume'],
  hasHistory: boolean,
): Surroundings {
  let scripts: Script[] | undefined;
  let sources: Source[] | undefined;
  const readable = <Item>(read: (file: MigrationFile) => readonly Item[]): Item[] =>
    files.flatMap((file) => {
      try {
        return reader.inputs.quietly(() => read(file));
      } catch (error) {
        // An old file that nobody asked about cannot fail the run.
        if (error instanceof InputProblem) return [];
        throw error;
      }
    });
  return {
    assume,
    scripts: () => (scripts ??= readable((file) => file.scripts(reader))),
    mentionedEarlier(word, own) {
      const whole = new RegExp(
        String.raw`(?<![\p{L}\p{N}_])${word.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&')}(?![\p{L}\p{N}_])`,
        'gu',
      );
      const isOwn = (name: string, at: number): boolean =>
        own.some(
          (script) =>
            script.span.source.name === name &&
            ('steps' in script || (script.span.start <= at && at < script.span.end)),
        );
      return (
        hasHistory &&
        (sources ??= readable((file) => [sourceOf(file.read())])).some(({ name, text }) =>
          [...text.matchAll(whole)].some(({ index }) => !isOwn(name, index)),
        )
      );
    },
  };
}
