/** Which findings a baseline accepts, and which of its entries accept nothing any more. */
import { Ajv } from 'ajv';
import { locate, readJson } from '../graph/json.js';
import { rejectInvalid } from '../graph/schema-errors.js';
import { sourceOf } from '../inputs/inputs.js';
import { InputError, type InputFile } from '../inputs/options.js';
import schema from '../json-schemas/baseline.schema.json' with { type: 'json' };
import { getOrCreate } from '../logic/collections.js';
import { InputProblem, type Problem } from '../logic/errors.js';
import type { Named, Span } from '../logic/script.js';
import type { VerifyReport } from '../report/types.js';
import { RUNS } from './faults.js';
import type { Finding as Asked } from './findings.js';
import { constraintFingerprint, scriptFingerprint } from './fingerprint.js';
import type { GateOptions } from './options.js';
import { NO_MIGRATION } from './plan.js';
import type { Project } from './project.js';

type Finding = Pick<Asked, 'script' | 'goal' | 'verdict'>;
type Stale = NonNullable<VerifyReport['gate']>['stale'][number];

export interface Judgement {
  readonly accepted: ReadonlyMap<Finding, BaselineEntry>;
  readonly stale: readonly Stale[];
  readonly warnings: readonly Problem[];
  /** With `update`: the new text of the file. */
  readonly text?: string;
}

export class Judge {
  private readonly stored: ReturnType<typeof readBaseline> | undefined;
  private readonly fingerprints = new Map<Named, Promise<string>>();

  /** Reads the file at once, so that a fault in it is found before the work. */
  constructor(
    private readonly given: NonNullable<GateOptions['baseline']>,
    private readonly options: GateOptions,
    private readonly project: Project,
  ) {
    this.stored = given.file && readBaseline(given.file);
  }

  async judge(findings: readonly Finding[]): Promise<Judgement> {
    const baseline: Baseline = this.stored?.baseline ?? { version: 1, accepted: [] };
    const paths = new Map<string, string>();
    const pathOf = ({ span }: Named): string =>
      getOrCreate(paths, span.source.name, () => this.given.pathOf(span.source.name).normalize('NFC'));
    const nameOf = ({ script, goal }: Finding): Pick<BaselineEntry, 'file' | 'action' | 'constraint'> => ({
      file: pathOf(script),
      action: script.name,
      constraint: goal.name,
    });
    const byKey = new Map(findings.map((finding) => [keyOf(nameOf(finding)), finding]));

    const accepted = new Map<Finding, BaselineEntry>();
    const kept: BaselineEntry[] = [];
    const stale: Stale[] = [];
    const warnings: Problem[] = [];
    for (const [index, entry] of baseline.accepted.entries()) {
      const finding = byKey.get(keyOf(entry));
      const why = await this.whyStale(entry, finding);
      if (why === undefined) {
        kept.push(entry);
        if (finding !== undefined) accepted.set(finding, entry);
      } else if (!this.given.update && (finding !== undefined || (this.options.shard?.index ?? 1) === 1)) {
        const { file, action, constraint } = entry;
        stale.push({ file, action, constraint, why });
        warnings.push({
          message: `the baseline's entry for \`${action}\` and \`${constraint}\` is stale: ${why}`,
          span: this.stored?.placeOf(index),
          help: 'review it, and run with `--update-baseline`',
        });
      }
    }
    if (!this.given.update) return { accepted, stale, warnings };

    // What someone wrote is kept for the reviewer, who sees the new fingerprint beside it.
    const reasons = new Map(baseline.accepted.map((entry) => [keyOf(entry), entry.reason]));
    for (const finding of findings) {
      if (finding.verdict.kind === 'proved' || accepted.has(finding)) continue;
      const entry: BaselineEntry = {
        ...nameOf(finding),
        verdict: finding.verdict.kind === 'refuted' ? 'violated' : 'unknown',
        reason: reasons.get(keyOf(nameOf(finding))) ?? '',
        fingerprint: {
          migration: await this.ofScript(finding.script),
          constraint: await this.ofGoal(finding.goal),
        },
      };
      kept.push(entry);
      accepted.set(finding, entry);
    }
    return { accepted, stale, warnings, text: writeBaseline({ ...baseline, accepted: kept }) };
  }

  private async whyStale(entry: BaselineEntry, finding: Finding | undefined): Promise<string | undefined> {
    const { after, before } = this.project;
    if (entry.constraint === RUNS) {
      const named = finding?.script ?? this.scriptOf(entry, true);
      if (named === undefined) return 'there is no such migration';
      const isSame = named === 'elsewhere' || (await this.ofScript(named)) === entry.fingerprint.migration;
      return isSame ? undefined : 'the migration has changed';
    }
    const goal = [...after, ...this.project.questions].find(
      ({ name }) => name === entry.constraint.normalize('NFC'),
    );
    if (goal === undefined) return 'there is no such constraint';
    if ((await this.ofGoal(goal)) !== entry.fingerprint.constraint) return 'the constraint has changed';
    if (entry.action === NO_MIGRATION && before.stating(goal.statement) !== undefined)
      return 'the constraint is no longer new';
    const script = finding?.script ?? (entry.action === NO_MIGRATION ? 'elsewhere' : this.scriptOf(entry));
    if (script === undefined) return 'there is no such migration';
    if (script !== 'elsewhere' && (await this.ofScript(script)) !== entry.fingerprint.migration)
      return 'the migration has changed';
    if (finding?.verdict.kind === 'proved') return 'the constraint is preserved now';
    return finding?.verdict.kind === 'refuted' && entry.verdict === 'unknown'
      ? 'it accepts `unknown`, and a violation has been found'
      : undefined;
  }

  /** `elsewhere` if its file exists, but is not among the arguments. */
  private scriptOf({ file: path, action }: BaselineEntry, isWhole = false): Named | 'elsewhere' | undefined {
    const { migrations, reader } = this.project;
    const inFile = migrations.filter(
      (each) => this.given.pathOf(each.path).normalize('NFC') === path.normalize('NFC'),
    );
    const isNamed = ({ name }: Named): boolean => name === action.normalize('NFC');
    const migration = inFile.find(({ named }) => isNamed(named())) ?? inFile.at(0);
    try {
      if (migration !== undefined)
        return (isWhole ? [migration.named()] : migration.scripts(reader)).find(isNamed);
    } catch (error) {
      if (error instanceof InputProblem) return migration?.named();
      throw error;
    }
    try {
      this.options.read((this.given.file?.name ?? '').replace(/[^\\/]*$/, '') + path);
      return 'elsewhere';
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  private ofScript(script: Named): Promise<string> {
    return getOrCreate(this.fingerprints, script, () => scriptFingerprint(script, this.project.definitions));
  }

  private ofGoal(goal: Named): Promise<string> {
    return getOrCreate(this.fingerprints, goal, () => constraintFingerprint(goal, this.project.definitions));
  }
}

// Reads and writes a baseline.

interface BaselineEntry {
  readonly file: string;
  readonly action: string;
  readonly constraint: string;
  readonly verdict: 'violated' | 'unknown';
  readonly reason?: string;
  readonly fingerprint: { readonly migration: string; readonly constraint: string };
}

interface Baseline {
  readonly $schema?: string;
  readonly version: 1;
  readonly accepted: readonly BaselineEntry[];
}

function readBaseline(file: InputFile): { baseline: Baseline; placeOf: (index: number) => Span } {
  const source = sourceOf(file);
  const baseline = readJson(source, Number);
  const validate = new Ajv({ verbose: true, validateSchema: false, meta: false }).compile<Baseline>(schema);
  if (!validate(baseline))
    return rejectInvalid(
      source,
      validate.errors ?? [],
      () => '`--update-baseline` writes this file; edit only `reason`',
    );
  return { baseline, placeOf: (index) => locate(source, ['accepted', index, 'constraint']) };
}

const keyOf = ({ file, action, constraint }: Pick<BaselineEntry, 'file' | 'action' | 'constraint'>): string =>
  JSON.stringify([file, action, constraint]).normalize('NFC');

/** Sorted, so that branches which accept different findings merge. */
function writeBaseline(baseline: Baseline): string {
  const accepted = baseline.accepted.toSorted((left, right) => (keyOf(left) < keyOf(right) ? -1 : 1));
  return `${JSON.stringify({ ...baseline, accepted }, undefined, 2)}\n`;
}
