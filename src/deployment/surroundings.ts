/** What a job knows beyond its own scripts. */
import { InputProblem } from '../logic/errors.js';
import type { AssumptionName } from '../verify/assumption.js';
import { textOfScript } from './fingerprint.js';
import type { Migration } from './listing.js';
import type { Script, ScriptReader } from './scripts.js';

export interface Surroundings {
  readonly assume: readonly AssumptionName[];
  /** Every script of the call that can be read, also those that are not verified. */
  readonly scripts: () => readonly Script[];
  /** The scripts that come before these, in a folder of migrations. */
  readonly before: (own: readonly Script[]) => readonly Script[];
  /** What `--down` names. */
  readonly down?: Script;
  /** Whether a migration that is none of these has the word in its text. */
  readonly mentionedEarlier: (word: string, own: readonly Script[]) => boolean;
}

/** Without `hasHistory`, the migrations are alternatives and not one after another. */
export function surroundingsOf(
  migrations: readonly Migration[],
  reader: ScriptReader,
  assume: Surroundings['assume'],
  hasHistory: boolean,
): Surroundings {
  let scripts: Script[] | undefined;
  const scriptsOf = (migration: Migration): readonly Script[] => {
    try {
      return reader.inputs.quietly(() => migration.scripts(reader));
    } catch (error) {
      // An old file that nobody asked about cannot fail the run.
      if (error instanceof InputProblem) return [];
      throw error;
    }
  };
  return {
    assume,
    scripts: () => (scripts ??= migrations.flatMap(scriptsOf)),
    before([first]) {
      const applied = migrations.filter(
        ({ skipped, convention }) => skipped === undefined && convention.role !== 'elsewhere',
      );
      const all = hasHistory ? applied.flatMap(scriptsOf) : [];
      const place = all.findIndex(
        ({ name, span }) => name === first.name && span.source.name === first.span.source.name,
      );
      // An application's queries run after all migrations.
      return place < 0 ? all : all.slice(0, place);
    },
    mentionedEarlier(word, own) {
      const whole = new RegExp(
        String.raw`(?<![\p{L}\p{N}_])${word.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&')}(?![\p{L}\p{N}_])`,
        'u',
      );
      // An action has the text of its file, and a script that a repair has edited has its name.
      const isOwn = (migration: Migration, script: Script): boolean =>
        own.some(
          ({ name, span }) =>
            span.source.name === script.span.source.name && (migration.isAction || name === script.name),
        );
      return (
        hasHistory &&
        migrations.some((migration) => {
          if (!whole.test(textOfScript(migration.named()))) return false;
          const all = scriptsOf(migration);
          const others = all.filter((script) => !isOwn(migration, script));
          return others.length === all.length || others.some((script) => whole.test(textOfScript(script)));
        })
      );
    },
  };
}
