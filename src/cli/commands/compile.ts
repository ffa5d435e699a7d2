import type { Argv } from 'yargs';
import { BIND } from '../connection.js';
import { Files } from '../files.js';
import { ABBREVIATIONS, ACTION, type CommonArguments, commonOptions, SCRIPT } from '../options.js';
import { printReport } from '../output.js';

export function addCompile(parser: Argv<CommonArguments>): void {
  parser.command(
    'compile <script>',
    'print a script as one Cypher statement',
    (command) =>
      command
        .positional('script', SCRIPT)
        .options({
          action: ACTION,
          kb: ABBREVIATIONS,
          bind: { ...BIND, describe: 'NAME=Label.key: find a node by this key, not by its element id' },
        })
        .example('$0 compile migrate.act --bind x=Course.code', ''),
    async (args) => {
      const { compile } = await import('../../live/compile.js');
      const files = new Files();
      const report = await compile({
        ...commonOptions(args, files),
        script: files.source(args.script),
        kb: files.optionalSource(args.kb),
        action: args.action,
        bind: args.bind ?? [],
      });
      printReport(report, args.format, ({ cypher }) => cypher);
    },
  );
}
