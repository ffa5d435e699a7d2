/** Reads and writes a baseline. */
import { Ajv } from 'ajv';
import { locate, readJson } from '../../graph/json.js';
import { rejectInvalid } from '../../graph/schema-errors.js';
import { sourceOf } from '../../inputs/inputs.js';
import type { InputFile } from '../../inputs/options.js';
import schema from '../../json-schemas/baseline.schema.json' with { type: 'json' };
import type { Span } from '../../logic/script.js';

export interface BaselineEntry {
  readonly file: string;
  readonly action: string;
  readonly constraint: string;
  readonly verdict: 'violated' | 'unknown';
  readonly reason?: string;
  readonly fingerprint: { readonly migration: string; readonly constraint: string };
}

export interface Baseline {
  readonly $schema?: string;
  readonly version: 1;
  readonly accepted: readonly BaselineEntry[];
}

export function readBaseline(file: InputFile): { baseline: Baseline; placeOf: (index: number) => Span } {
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

export const keyOf = ({
  file,
  action,
  constraint,
}: Pick<BaselineEntry, 'file' | 'action' | 'constraint'>): string =>
  JSON.stringify([file, action, constraint]).normalize('NFC');

/** Sorted, so that branches which accept different findings merge. */
export function writeBaseline(baseline: Baseline): string {
  const accepted = baseline.accepted.toSorted((left, right) => (keyOf(left) < keyOf(right) ? -1 : 1));
  return `${JSON.stringify({ ...baseline, accepted }, undefined, 2)}\n`;
}
