/** Reads any command line, and says what is wrong with it. */
import yargs, { type Argv } from 'yargs';
import type { Command } from './command.js';
import type { Arguments } from './plain-arguments.js';
import { print } from './streams.js';
import { usageError, VERSION } from './usage.js';

/** Nothing if the words ask for the help or the version, which it then prints. */
export async function readArguments(
  words: readonly string[],
  commands: readonly Command[],
): Promise<[Command, Arguments] | undefined> {
  let chosen: [Command, Arguments] | undefined;
  const parser = yargs()
    .scriptName('verify-action')
    .version(VERSION)
    .alias('help', 'h')
    .detectLocale(false)
    .parserConfiguration({
      'dot-notation': false,
      'boolean-negation': false,
      'parse-positional-numbers': false,
    })
    .strict()
    .exitProcess(false)
    // The ES module build of yargs wraps in the middle of words.
    .wrap(null)
    .epilogue('Exit codes: 0 passed, 1 failed, 2 bad input, 3 unknown, 4 fault of the database or the tool')
    .fail((message: string | null, error: Error) => {
      if (message === null) throw error;
      const text = message.replace(/\s*\n\s*/g, ' ').replace(/^\w/, (initial) => initial.toLowerCase());
      throw usageError(text);
    });
  const add = (parent: Argv, command: Command, depth: number): unknown =>
    parent.command(
      command.usage,
      command.describe,
      (builder) => {
        for (const [name, positional] of Object.entries(command.positionals ?? {}))
          builder.positional(name, positional);
        for (const example of command.examples) builder.example(`$0 ${example}`.trim(), '');
        for (const subcommand of command.subcommands ?? []) add(builder, subcommand, depth + 1);
        // What follows `--` escapes the strict check, and only scripts may stand there.
        if (command.positionals?.scripts === undefined && command.subcommands === undefined)
          builder.check(({ _ }) => _.length <= depth || `unexpected argument: ${_[depth]}`);
        return builder.options(command.options);
      },
      (args) => void (chosen ??= [command, args]),
    );
  for (const command of commands) add(parser, command, 1);
  await parser.parseAsync(words, {}, (_error, _args, output) => {
    if (output) print('stdout', `${output}\n`);
  });
  return chosen;
}
