/** The options that several commands share. */
import { type CommonOptions, DEFAULT_TIMEOUT_SECONDS, type VerifyOptions } from '../inputs/options.js';
import { RUNNER_NAMES } from '../deployment/runners/runner.js';
import { NO_CONSTRAINTS } from '../inputs/inputs.js';
import type { Files } from './files.js';

export type Format = 'text' | 'json';

export interface CommonArguments {
  timeout?: number;
}

/** Taking only the last of two files would silently leave constraints unchecked. */
export function once<Value>(name: string): (value: Value | Value[]) => Value {
  return (value) => {
    if (Array.isArray(value)) throw new Error(`\`--${name}\` is given more than once`);
    return value;
  };
}

export interface TextOption {
  type: 'string';
  describe: string;
  requiresArg: true;
  coerce: (value: string | string[]) => string;
}

export const optional = (name: string, describe: string): TextOption => ({
  type: 'string',
  describe,
  requiresArg: true,
  coerce: once<string>(name),
});

export const required = (name: string, describe: string): TextOption & { demandOption: true } => ({
  ...optional(name, describe),
  demandOption: true,
});

export const oneOf = <const Choice extends string>(
  name: string,
  choices: readonly Choice[],
  describe: string,
): Omit<TextOption, 'coerce'> & {
  choices: readonly Choice[];
  coerce: (value: Choice | Choice[]) => Choice;
} => ({
  ...optional(name, describe),
  choices,
  coerce: once<Choice>(name),
});

export const repeatable = (
  describe: string,
): Omit<TextOption, 'coerce'> & { coerce: (given: string | string[]) => string[] } => ({
  type: 'string',
  describe: `${describe}; repeat for each`,
  requiresArg: true,
  coerce: (given) => [given].flat(),
});

export const PROCEDURE = repeatable('NAME=EFFECT, …: what a Cypher procedure can change');
export const ASSUME = repeatable(
  'take for granted: all, or any of new-words, separate-labels, edge-ends, typed-parameters',
);
export const KB = optional('kb', 'the constraints (.kb); by default those of the config file');
export const POST = optional('post', 'the constraints that must hold afterwards, if not those of --kb');
export const ABBREVIATIONS = optional('kb', 'the constraints (.kb) whose abbreviations the script uses');
export const OUTPUT = optional('output', 'write to this file, whole or not at all');
export const GRAPH = required('graph', 'the graph (.json)');
export const ACTION = optional('action', 'which action, if the script has several');
export const SCRIPT = { type: 'string', describe: 'the script', demandOption: true } as const;
export const EXPLAIN = {
  type: 'boolean',
  describe: 'name the constraints that each proof used',
  default: false,
} as const;

export const CONFIG = optional('config', 'the config file; by default the nearest verify-action.config.json');

export const COMMON = {
  format: { ...oneOf('format', ['text', 'json'], 'how to print the result'), default: 'text' },
  timeout: {
    type: 'number',
    // Not a `default`, which would hide that of a config file.
    defaultDescription: String(DEFAULT_TIMEOUT_SECONDS),
    describe: 'seconds for the whole run',
    requiresArg: true,
    coerce: once<number>('timeout'),
  },
} as const;

export const commonOptions = ({ timeout }: CommonArguments, files: Files): CommonOptions => ({
  timeoutSeconds: timeout,
  readImport: files.readImport,
});

export const READING = {
  runner: { ...oneOf('runner', RUNNER_NAMES, 'what applies the migrations'), defaultDescription: 'detected' },
  embedded: { type: 'boolean', describe: 'also read the Cypher in programs, JSON and YAML' },
} as const;

export function problemFiles(
  scripts: readonly string[],
  { kb, post, procedure, assume }: { kb?: string; post?: string; procedure?: string[]; assume?: string[] },
  files: Files,
): Pick<VerifyOptions, 'scripts' | 'kb' | 'post' | 'procedures' | 'assume'> {
  return {
    scripts: [...new Set(scripts.map(files.source))],
    kb: files.optionalSource(kb) ?? NO_CONSTRAINTS,
    post: files.optionalSource(post),
    procedures: procedure,
    assume,
  };
}
