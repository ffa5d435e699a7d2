import { InputError } from '../inputs/options.js';
import { DatabaseError, OutOfTime } from '../neo4j/session.js';
import { COMMANDS } from './commands/index.js';
import { Files } from './files.js';
import { EXIT, printProblem } from './output.js';
import { readPlainly } from './plain-arguments.js';
import { flushed } from './streams.js';

async function main(): Promise<void> {
  if (process.env.VERIFY_ACTION_HELPER) return (await import('./gate/threads.js')).help();
  const words = process.argv.slice(2);
  const chosen =
    readPlainly(words, COMMANDS) ?? (await (await import('./arguments.js')).readArguments(words, COMMANDS));
  await chosen?.[0].run(chosen[1], new Files());
}

function fail(error: unknown): void {
  process.exitCode = error instanceof InputError ? EXIT.badInput : EXIT.fault;
  if (error instanceof InputError) printProblem('error', error);
  else if (error instanceof DatabaseError) printProblem('error', { message: error.message });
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

void main()
  .catch(fail)
  .then(flushed)
  // A connection to a server that has gone silent never closes, and would keep the process alive.
  .then(() => process.exit());
