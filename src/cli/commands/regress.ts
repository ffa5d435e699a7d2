import { command } from '../command.js';
import { ACTION, COMMON, commonOptions, CONFIG, KB, SCRIPT } from '../options.js';
import { printReport } from '../output.js';
import { withRequiredKb } from '../project.js';

export const regressCommand = command({
  usage: 'regress <script>',
  describe: 'print what must hold before a script for it to be safe',
  positionals: { script: SCRIPT },
  options: { kb: KB, action: ACTION, config: CONFIG, ...COMMON },
  examples: ['regress migrate.act --kb app.kb'],
  async run(given, files) {
    const args = await withRequiredKb(given, files);
    const { regress } = await import('../../api/regress.js');
    const report = await regress({
      ...commonOptions(args, files),
      script: files.source(args.script),
      kb: files.source(args.kb),
      action: args.action,
    });
    printReport(report, args.format, ({ kb }) => kb);
  },
});
