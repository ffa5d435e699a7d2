import type { Argv } from 'yargs';
import { Files } from '../files.js';
import { ACTION, type CommonArguments, commonOptions, KB, SCRIPT } from '../options.js';
import { printReport } from '../output.js';

export function addRegress(parser: Argv<CommonArguments>): void {
  parser.command(
    'regress <script>',
    'print what must hold before a script for it to be safe',
    (command) =>
      command
        .positional('script', SCRIPT)
        .options({ kb: KB, action: ACTION })
        .example('$0 regress migrate.act --kb app.kb', ''),
    async (args) => {
      const { regress } = await import('../../api/regress.js');
      const files = new Files();
      const report = await regress({
        ...commonOptions(args, files),
        script: files.source(args.script),
        kb: files.source(args.kb),
        action: args.action,
      });
      printReport(report, args.format, ({ kb }) => kb);
    },
  );
}
