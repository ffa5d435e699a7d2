/** The options of the main command. */
import type { ArgumentsCamelCase, InferredOptionTypes } from 'yargs';
import type { Shard } from '../../deployment/options.js';
import { GATE_FORMATS } from '../../report/formats/index.js';
import { BIND, CONNECTION } from '../connection.js';
import {
  ASSUME,
  COMMON,
  CONFIG,
  EXPLAIN,
  KB,
  once,
  oneOf,
  optional,
  POST,
  PROCEDURE,
  READING,
  repeatable,
} from '../options.js';

export const FORMATS = ['text', 'json', ...GATE_FORMATS] as const;

const MAX_JOBS = 256;

const count =
  (name: string, what: string, most = Infinity) =>
  (given: string | string[]): number => {
    const text = once<string>(name)(given);
    if (/^0*[1-9]\d{0,8}$/.test(text) && Number(text) <= most) return Number(text);
    throw new Error(
      `\`--${name}\` takes a number of ${what} from 1${most === Infinity ? '' : ` to ${most}`}, and not \`${text}\``,
    );
  };

function shard(given: string | string[]): Shard {
  const text = once<string>('shard')(given);
  const [index, count] = /^(\d{1,9})\/(\d{1,9})$/.exec(text)?.slice(1).map(Number) ?? [0, 0];
  if (index >= 1 && index <= count) return { index, count };
  throw new Error(`\`--shard\` takes i/n with i from 1 to n, such as \`2/4\`, and not \`${text}\``);
}

/** An empty value is most often a variable that the CI has not set. */
const filled = (name: string, describe: string): ReturnType<typeof optional> => ({
  ...optional(name, describe),
  coerce(given) {
    const text = once<string>(name)(given);
    if (text.trim() === '') throw new Error(`\`--${name}\` is empty`);
    return text;
  },
});

const group = 'Gate:';

export const GATE_OPTIONS = {
  kb: KB,
  post: POST,
  explain: EXPLAIN,
  procedure: PROCEDURE,
  assume: ASSUME,
  ...READING,
  also: repeatable('NAME,…: also ask completes, rerun or rollback'),
  down: filled('down', 'FILE: the rollback, for --also rollback'),
  config: CONFIG,
  format: repeatable(`${FORMATS.join(', ')}; or FORMAT=FILE`),
  output: repeatable('write the --format before it to this file'),
  timeout: COMMON.timeout,
  jobs: {
    ...optional('jobs', 'N: threads for a long run; by default one for each core, up to 4'),
    coerce: count('jobs', 'threads', MAX_JOBS),
  },
  'no-repair': { type: 'boolean', describe: 'do not look for repairs' },
  watch: { type: 'boolean', describe: 'run again whenever an input changes' },
  'git-base': {
    ...filled('git-base', 'REF: verify what was added since, from the constraints as they were'),
    group,
  },
  latest: {
    ...optional('latest', 'N: verify only the last N migrations'),
    coerce: count('latest', 'migrations'),
    group,
  },
  after: { ...filled('after', 'VERSION: verify only the migrations after it'), group },
  'per-statement': { type: 'boolean', describe: 'check the constraints after every statement', group },
  baseline: { ...filled('baseline', 'FILE: accept the findings in it'), group },
  'update-baseline': { type: 'boolean', describe: 'write the findings of this run to the baseline', group },
  'on-unknown': {
    ...oneOf('on-unknown', ['fail', 'warn'], 'whether `unknown` fails the gate'),
    defaultDescription: 'fail',
    group,
  },
  shard: { ...optional('shard', 'i/n: do the i-th of n parts of the work'), coerce: shard, group },
  'cross-check': { type: 'boolean', describe: 'also run check and preflight on the database' },
  bind: { ...BIND, implies: 'cross-check' },
  ...CONNECTION,
} as const;

export type GateFlag = keyof typeof GATE_OPTIONS;
export type GateArguments = ArgumentsCamelCase<InferredOptionTypes<typeof GATE_OPTIONS>> & {
  scripts?: string[];
};
