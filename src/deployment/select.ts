/** Which of the migrations `--after` and `--latest` ask for. */
import { stemOf } from '../language/script.js';
import { reject } from '../logic/errors.js';
import type { Migration } from './listing.js';
import type { GateOptions } from './options.js';
import { compareVersions, readVersion } from './runners/names.js';

/** They count only what runs once, in its turn: no callback, and no repeatable without a version. */
export function latestMigrations(
  migrations: readonly Migration[],
  { after, latest = Infinity }: GateOptions,
): Migration[] {
  let chosen = migrations.filter(({ convention }) => ['versioned', 'plain'].includes(convention.role));
  if (after !== undefined) {
    const version =
      readVersion(after) ?? reject(`\`${after}\` is not a version`, undefined, 'as in `--after 1.2`');
    if (chosen.length > 0 && chosen.every(({ convention }) => convention.version === undefined))
      reject(
        `\`${stemOf(chosen[0].path)}\` has no version in its name`,
        undefined,
        'use `--latest` or `--git-base`',
      );
    chosen = chosen.filter(
      ({ convention: { version: own } }) => own === undefined || compareVersions(own, version) > 0,
    );
  }
  // One that the runner would ignore counts as none.
  let [start, missing] = [chosen.length, latest];
  while (start > 0 && missing > 0) if (!isIgnored(chosen[--start], migrations)) missing--;
  return chosen.slice(start);
}

/** Among names that follow the convention, the runner ignores one that does not. */
export const isIgnored = ({ convention, skipped }: Migration, migrations: readonly Migration[]): boolean =>
  skipped !== undefined ||
  (convention.role === 'plain' && migrations.some((each) => each.convention.role === 'versioned'));
