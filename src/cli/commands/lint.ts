import { lintText } from '../../report/lint.js';
import { command } from '../command.js';
import { COMMON, commonOptions, CONFIG, KB } from '../options.js';
import { printReport } from '../output.js';
import { withRequiredKb } from '../project.js';

export const lintCommand = command({
  usage: 'lint',
  describe: 'find constraints that the others imply, and labels and edge types that can never occur',
  options: { kb: KB, config: CONFIG, ...COMMON },
  examples: ['lint --kb app.kb'],
  async run(given, files) {
    const args = await withRequiredKb(given, files);
    const { lint } = await import('../../api/lint.js');
    printReport(
      await lint({ ...commonOptions(args, files), kb: files.source(args.kb) }),
      args.format,
      lintText,
    );
  },
});
