/** Reads a config file. */
import { Ajv } from 'ajv';
import type { RunnerName } from '../deployment/runners/runner.js';
import { type JSONPath, locate, readJson } from '../graph/json.js';
import { rejectInvalid } from '../graph/schema-errors.js';
import { sourceOf, withInputs } from '../inputs/inputs.js';
import type { InputFile } from '../inputs/options.js';
import schema from '../json-schemas/config.schema.json' with { type: 'json' };
import { reject } from '../logic/errors.js';

/** Paths are relative to the file. */
export interface Config {
  readonly scripts?: readonly string[];
  readonly kb: string;
  readonly procedures?: string[];
  readonly assume?: string[];
  readonly also?: string[];
  readonly gitBase?: string;
  readonly latest?: number;
  readonly after?: string;
  readonly runner?: RunnerName;
  readonly embedded?: boolean;
  readonly perStatement?: boolean;
  readonly baseline?: string;
  readonly onUnknown?: 'fail' | 'warn';
  readonly timeout?: number;
}

const validate = new Ajv({ verbose: true, validateSchema: false, meta: false }).compile<Config>(schema);

function helpAt([field]: JSONPath): string {
  const fields: Partial<Record<string, { examples: unknown[] }>> = schema.properties;
  const examples = fields[field]?.examples.map((example) => `"${field}": ${JSON.stringify(example)}`);
  return `write it as ${examples?.join(' or ') ?? '{"version": 1, "scripts": ["migrations"], "kb": "constraints.kb"}'}`;
}

const slashed = (path: string): string => path.replaceAll('\\', '/');

export const readConfig = (file: InputFile): Promise<Config> =>
  withInputs({}, () => {
    const source = sourceOf(file);
    const config = readJson(source, Number, { allowComments: true });
    // A later version may have other fields, which are not the thing to complain of.
    const { version = 1 } = (config ?? {}) as { version?: unknown };
    if (typeof version === 'number' && version > 1)
      reject(
        'this version of the format is not supported',
        locate(source, ['version']),
        'upgrade verify-action',
      );
    if (!validate(config)) return rejectInvalid(source, validate.errors ?? [], helpAt);
    const [first, second] = Object.keys(config).filter((field) =>
      ['gitBase', 'latest', 'after'].includes(field),
    );
    if (second !== undefined)
      reject(
        `\`${first}\` and \`${second}\` both choose the migrations`,
        locate(source, [second], 'field'),
        'keep one of them',
      );
    const { scripts, kb, baseline } = config;
    return {
      ...config,
      scripts: scripts?.map(slashed),
      kb: slashed(kb),
      baseline: baseline && slashed(baseline),
    };
  });
