/** Which migrations a pull request makes the runner apply. */
import { isCypher } from '../inputs/inputs.js';
import { stemOf } from '../language/script.js';
import type { Problem } from '../logic/errors.js';
import { type Faults, startOf } from './faults.js';
import { textOfScript } from './fingerprint.js';
import type { Migration } from './listing.js';
import type { Base } from './options.js';
import type { Project } from './project.js';
import { compareVersions, conventionOf } from './runners/names.js';
import { isVersioned, whySkipped } from './runners/versioned.js';
import type { Script } from './scripts.js';
import { isIgnored } from './select.js';

export interface SelectedMigrations {
  /** The deployment, in order. */
  readonly pending: Script[];
  /** Those of it that run on every start of the runner. */
  readonly always: Script[];
  /** The last of it that is new or has changed. */
  last?: Script;
  /** They are verified, each on its own, and establish nothing. */
  readonly apart: Script[];
  /** Migrations of the deployment that cannot be read. */
  readonly unreadable: Migration[];
}

export const emptySelection = (): SelectedMigrations => ({
  pending: [],
  always: [],
  apart: [],
  unreadable: [],
});

/** Whether the script is verified on its own though its migration is chosen. It warns where that may surprise. */
export function isKeptApart(script: Script, migration: Migration, { migrations, inputs }: Project): boolean {
  if (migration.convention.role === 'elsewhere') return true;
  if (!isIgnored(migration, migrations)) return false;
  if (migration.skipped === undefined)
    inputs.warn([
      {
        message: `\`${migration.path}\` is not named like the other migrations, so their runner will not apply it`,
        span: startOf(script),
        help: 'it is verified on its own and establishes nothing; name it like `V1_2__name.cypher`',
      },
    ]);
  return true;
}

export function sinceBase(
  project: Project,
  base: Base,
  faults: Faults,
  areRulesChanged: boolean,
): SelectedMigrations {
  const { migrations, inputs, runner } = project;
  refuseDeletions(project, base, faults);
  const selection = emptySelection();
  const asKnown = { ...base, earlier: (path: string) => base.earlier(path, project.runner?.name) };
  const past = new Map(migrations.map((migration) => [migration, migration.earlier(asKnown)]));
  const old = migrations.filter((migration) => past.get(migration) !== undefined && !migration.skipped);
  for (const [migration, earlier] of past) {
    const { role, reruns } = migration.convention;
    const isAlways = reruns === 'always' && migration.skipped === undefined;
    const isDueAnyway =
      isAlways || (role === 'elsewhere' && areRulesChanged && migration.skipped === undefined);
    if (earlier === 'same' && !isDueAnyway) continue;
    const scripts = faults.scriptsOf(migration);
    if (faults.kindOf(migration) === 'unreadable' && role !== 'elsewhere')
      selection.unreadable.push(migration);
    const isSkipped = earlier === undefined && isOutOfTurn(migration, old, { project, base, faults });
    for (const script of scripts) {
      const was = earlier === 'same' ? textOfScript(script) : earlier?.(script);
      const isChanged = was !== textOfScript(script);
      if (!isChanged && !isDueAnyway) continue;
      if (isSkipped || isKeptApart(script, migration, project)) selection.apart.push(script);
      else if (earlier !== undefined && reruns === 'never') {
        selection.apart.push(script);
        if (isVersioned(runner?.name) && isCypher({ name: migration.path }))
          faults.add(migration, 'refused', {
            ...edited(script, base),
            help: `${runner.name} refuses its new checksum; add a new migration instead`,
          });
        else inputs.warn([edited(script, base)]);
      } else {
        selection.pending.push(script);
        if (isAlways) selection.always.push(script);
        if (isChanged) selection.last = script;
      }
    }
  }
  return selection;
}

/** These runners look for the file of every migration that they have applied. */
function refuseDeletions({ migrations, runner }: Project, { tree, ref }: Base, faults: Faults): void {
  const name = runner?.name;
  if (!isVersioned(name) || tree === undefined) return;
  const today = new Set(migrations.map(({ convention }) => convention.version?.join()));
  const folders = new Set(
    migrations.flatMap(({ argument, convention }) => (convention.role === 'versioned' && argument) || []),
  );
  for (const folder of folders) {
    for (const path of tree.filesIn(folder)) {
      const { role, version } = conventionOf(path);
      if (
        role !== 'versioned' ||
        !/\.(cypher|xml)$/.test(path) ||
        today.has(version?.join()) ||
        whySkipped(name, path, folder)
      )
        continue;
      const named = { name: stemOf(path), span: { source: { name: path, text: '' }, start: 0, end: 0 } };
      const message = `\`${ref}\` has \`${path}\`, and ${name} refuses to go on without a migration that it has applied`;
      faults.add({ named: () => named }, 'refused', { message, help: 'restore it' });
    }
  }
}

const edited = (script: Script, { ref }: Base): Problem => ({
  message: `\`${script.name}\` has been edited since \`${ref}\`, and will not run again where it has run`,
  span: startOf(script),
  help: 'it is verified on its own and establishes nothing; runners reject its checksum, so add a new migration instead',
});

/** Reports a new version that is not above the old ones. True if the runner then leaves it out. */
function isOutOfTurn(
  migration: Migration,
  old: readonly Migration[],
  { project: { runner, inputs }, base, faults }: { project: Project; base: Base; faults: Faults },
): boolean {
  const { role, version = [] } = migration.convention;
  const later = old.findLast(
    ({ convention: other, argument }) =>
      other.role === 'versioned' &&
      argument === migration.argument &&
      compareVersions(other.version ?? [], version) >= 0,
  );
  if (role !== 'versioned' || later === undefined || runner?.allowsOutOfOrder) return false;
  const message = `\`${migration.named().name}\` does not come after \`${later.path}\`, which \`${base.ref}\` already has`;
  const problem = { message, span: startOf(migration.named()), help: 'give it the highest version' };
  const isMorpheus = runner?.name === 'morpheus';
  // Of two with one version, a precondition may choose one.
  const isTwin = compareVersions(later.convention.version ?? [], version) === 0;
  if (isMorpheus)
    faults.add(migration, 'skipped', { ...problem, message: `${message}, so morpheus skips it` });
  else if (isVersioned(runner?.name) && !isTwin && !runner.ordersAsText)
    faults.add(migration, 'refused', { ...problem, message: `${message}, which ${runner.name} refuses` });
  else
    inputs.warn([
      {
        ...problem,
        help: `neo4j-migrations refuses that by default, and morpheus skips it; ${problem.help}`,
      },
    ]);
  return isMorpheus;
}
