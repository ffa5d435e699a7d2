/** Which format goes where. */
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import type { ScriptArgument } from '../../deployment/options.js';
import { readForeign } from '../../deployment/runners/foreign.js';
import { isCatalog, isChangelog } from '../../deployment/runners/names.js';
import { type Files, realPath } from '../files.js';
import { isScriptName } from '../paths.js';
import { CONFIG_NAME } from '../project.js';
import { usageError } from '../usage.js';
import { checkWritable } from '../write.js';
import { FORMATS, type GateArguments } from './options.js';

export interface Output {
  readonly format: (typeof FORMATS)[number];
  /** Missing for standard output. */
  path?: string;
}

const PAIRING_HELP = 'write each as `--format sarif --output out.sarif`, or `--format sarif=out.sarif`';

function parseFormat(given: string): Output {
  const [, name, path] = /^([^=]*)(?:=(.*))?$/s.exec(given) ?? [];
  const format = FORMATS.find((known) => known === name);
  if (format === undefined)
    throw usageError(`there is no format \`${name}\``, `the formats are ${FORMATS.join(', ')}`);
  return { format, path };
}

/** For each `--output`, the index of the `--format` before it. The parser keeps no order between options. */
function precedingFormats(words: readonly string[]): number[] {
  let last = -1;
  return words.flatMap((word) => {
    if (/^--format(=|$)/.test(word)) last++;
    return /^--output(=|$)/.test(word) ? [last] : [];
  });
}

/** Exactly one of the outputs goes to standard output. `words` are those of the command line before `--`. */
export function planOutputs(
  { format = ['text'], output = [] }: GateArguments,
  words: readonly string[],
): Output[] {
  const outputs = format.map(parseFormat);
  const withoutFile = (): Output[] => outputs.filter(({ path }) => path === undefined);
  const owners =
    withoutFile().length === output.length
      ? withoutFile()
      : precedingFormats(words).map((index) => outputs[index]);
  for (const [index, path] of output.entries()) {
    const owner = owners.at(index);
    if (owner === undefined || owner.path !== undefined)
      throw usageError(`\`--output ${path}\` has no format of its own`, PAIRING_HELP);
    owner.path = path;
  }
  const unnamed = outputs.find(({ path }) => path === '' || path === '-');
  if (unnamed !== undefined)
    throw usageError(
      `the format \`${unnamed.format}\` has no file name`,
      'for standard output, give it no file at all',
    );
  const [first, second] = withoutFile();
  if (second !== undefined)
    throw usageError(
      `both \`${first.format}\` and \`${second.format}\` would go to standard output`,
      PAIRING_HELP,
    );
  return first === undefined ? [...outputs, { format: 'text' }] : outputs;
}

/** The files that the run will write, the baseline among them, must be writable, distinct and no inputs. */
export function checkTargets(outputs: readonly Output[], baseline: string | undefined, files: Files): void {
  const taken = new Set<string>();
  const refuse = (path: string, why: string): never => {
    throw usageError(`cannot write \`${path}\`: ${why}`, 'choose another file');
  };
  const paths = outputs.flatMap(({ path }) => path ?? []);
  for (const path of paths) if (files.hasRead(path)) refuse(path, 'it is an input of this run');
  for (const path of baseline === undefined ? paths : [baseline, ...paths]) {
    const real = realPath(path);
    // By name too, since this run may not read every script.
    if (
      [path, real].some((name) => isScriptName(name) || /\.kb$/i.test(name) || basename(name) === CONFIG_NAME)
    )
      refuse(path, 'it has the name of an input');
    if (taken.has(real)) refuse(path, 'two outputs would go there');
    taken.add(real);
    checkWritable(path);
  }
}

/** The report of an earlier run may lie in a folder of scripts. A changelog there is an input, whatever is asked. */
export function withoutOutputs(
  scripts: readonly ScriptArgument[],
  outputs: readonly Output[],
): readonly ScriptArgument[] {
  const targets = new Set(outputs.flatMap(({ path }) => (path === undefined ? [] : realPath(path))));
  if (targets.size === 0) return scripts;
  const isMigration = (file: { path: string; text: () => string }): boolean =>
    isScriptName(file.path) || isChangelog(file) || isCatalog(file) || readForeign(file) !== undefined;
  const isReport = (path: string): boolean =>
    targets.has(realPath(path)) && !isMigration({ path, text: () => readFileSync(path, 'utf8') });
  return scripts.map(({ path, found }) => ({ path, found: found?.filter((each) => !isReport(each)) }));
}
