import { existsSync } from 'node:fs';
import { InputError } from '../inputs/options.js';
import { allowCuttingOff, cutOffs, OutOfTime } from '../logic/cut-off.js';
import { DatabaseError } from '../neo4j/session.js';
import { COMMANDS } from './commands/index.js';
import { cutter } from './cutter.js';
import { Files } from './files.js';
import { EXIT, printProblem } from './output.js';
import { readPlainly } from './plain-arguments.js';
import { flushed } from './streams.js';

/** A folder of migrations that is called `infer` can be verified as any other. */
const namesFolder = (words: readonly string[]): boolean =>
  words.includes('infer') &&
  existsSync('infer') &&
  (words[0] !== 'infer' ||
    !/^[^-]/.test(words[1] ?? '') ||
    words.some((word) => /^--(kb|config)\b/.test(word)));

async function main(): Promise<void> {
  if (process.env.VERIFY_ACTION_HELPER) return (await import('./gate/threads.js')).help();
  const words = process.argv.slice(2);
  const commands = namesFolder(words)
    ? COMMANDS.filter(({ usage }) => !usage.startsWith('infer '))
    : COMMANDS;
  const chosen =
    readPlainly(words, commands) ?? (await (await import('./arguments.js')).readArguments(words, commands));
  if (chosen !== undefined && 'timeout' in chosen[0].options) allowCuttingOff(cutter);
  await chosen?.[0].run(chosen[1], new Files());
}

const isFull = (error: unknown): boolean =>
  error instanceof Error &&
  ['ENOSPC', 'EDQUOT', 'EFBIG'].includes((error as NodeJS.ErrnoException).code ?? '');

function fail(error: unknown): void {
  process.exitCode = error instanceof InputError ? EXIT.badInput : EXIT.fault;
  if (error instanceof InputError) printProblem('error', error);
  else if (error instanceof DatabaseError) printProblem('error', { message: error.message });
  else if (isFull(error))
    printProblem('error', {
      message: 'the output could not be written: there is no space left',
      help: 'free some space, and run again',
    });
  else if (error instanceof OutOfTime) {
    process.exitCode = EXIT.unknown;
    printProblem('error', {
      message: 'the time limit was reached, and nothing was written',
      help: 'raise `--timeout`',
    });
  } else {
    const message = `verify-action itself failed: ${error instanceof Error ? error.message : String(error)}`;
    printProblem('error', { message, help: 'nothing was verified; please report this with the input files' });
    if (process.env.VERIFY_ACTION_DEBUG) console.error(error);
  }
}

async function serve(): Promise<never> {
  const mayGoOn = (): boolean =>
    Boolean(process.env.VERIFY_ACTION_WATCHER) &&
    !process.env.VERIFY_ACTION_HELPER &&
    cutOffs === 0 &&
    process.exitCode !== EXIT.fault;
  do await main().catch(fail).then(flushed);
  while (mayGoOn() && (await (await import('./gate/watched.js')).isAskedAgain()));
  // A connection to a server that has gone silent never closes, and would keep the process alive.
  return process.exit();
}

void serve();
