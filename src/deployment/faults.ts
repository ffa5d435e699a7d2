/** Migrations that do not run at all. They fail the gate whatever the constraints are. */
import { InputProblem, type Problem } from '../logic/errors.js';
import type { Constraint, Named, Span } from '../logic/script.js';
import { TRUE } from '../logic/terms.js';
import type { VerifyResult } from '../report/types.js';
import type { Verdict } from '../verify/goal.js';
import { isAction } from '../verify/verifier.js';
import { textOfScript } from './fingerprint.js';
import type { Migration } from './listing.js';
import type { Project } from './project.js';
import { compareVersions } from './runners/names.js';
import { isVersioned } from './runners/versioned.js';
import type { Script } from './scripts.js';

/** In the place of a constraint's name. */
export const RUNS = '(runs)';

/** A result that needs no proof. */
export interface FileFault {
  readonly kind?: VerifyResult['fault'];
  readonly script: Named;
  readonly goal: Constraint;
  readonly verdict: Verdict & { kind: 'unmodelled' };
}

export const startOf = ({ span }: Named): Span => ({ ...span, end: span.start });

const runsGoal = (script: Named): Constraint => ({
  name: RUNS,
  text: RUNS,
  statement: TRUE,
  span: startOf(script),
});

export class Faults {
  private readonly found = new Map<object, FileFault>();

  constructor(private readonly project: Project) {}

  get all(): FileFault[] {
    return [...this.found.values()];
  }

  kindOf(migration: Migration): FileFault['kind'] {
    return this.found.get(migration)?.kind;
  }

  /** None if the migration cannot be read. */
  scriptsOf(migration: Migration): readonly Script[] {
    if (migration.skipped !== undefined) this.add(migration, 'skipped', migration.skipped);
    try {
      const scripts = migration.scripts(this.project.reader);
      const [script] = scripts;
      if (scripts.length === 0 || isAction(script)) return scripts;
      const refused =
        scripts.flatMap((each) => (isAction(each) ? [] : (each.refused ?? []))).at(0) ??
        this.twinOf(migration);
      if (refused !== undefined) this.add(migration, 'refused', refused);
      return scripts;
    } catch (error) {
      if (!(error instanceof InputProblem)) throw error;
      this.add(migration, 'unreadable', error.problem);
      return [];
    }
  }

  /** The first fault of a migration stands. */
  add(migration: Pick<Migration, 'named'>, kind: FileFault['kind'], problem: Problem): void {
    if (this.found.has(migration)) return;
    const script = migration.named();
    const verdict = {
      kind: 'unmodelled',
      problem: { ...problem, span: problem.span ?? startOf(script) },
    } as const;
    this.found.set(migration, { kind, script, goal: runsGoal(script), verdict });
  }

  /** A precondition may choose between two of one version, if both have one. */
  private twinOf(migration: Migration): Problem | undefined {
    const { runner, migrations } = this.project;
    const { role, version = [] } = migration.convention;
    if (role !== 'versioned' || !isVersioned(runner?.name)) return undefined;
    const twin = migrations.find(
      (other) =>
        other !== migration &&
        other.skipped === undefined &&
        other.convention.role === 'versioned' &&
        other.argument === migration.argument &&
        other.convention.version?.length === version.length &&
        compareVersions(other.convention.version, version) === 0 &&
        ![migration, other].every(({ named }) => /\bassume\b/i.test(textOfScript(named()))),
    );
    return (
      twin && {
        message: `\`${twin.path}\` has the same version, which ${runner.name} refuses`,
        help: 'give it the highest version',
      }
    );
  }
}
