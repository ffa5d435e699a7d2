import { satText } from '../../report/text.js';
import { command } from '../command.js';
import { COMMON, commonOptions, CONFIG, KB } from '../options.js';
import { printReport } from '../output.js';
import { withRequiredKb } from '../project.js';

export const satCommand = command({
  usage: 'sat',
  describe: 'find a graph that satisfies the constraints, or a conflict',
  options: { kb: KB, config: CONFIG, ...COMMON },
  examples: ['sat --kb app.kb'],
  async run(given, files) {
    const args = await withRequiredKb(given, files);
    const { sat } = await import('../../api/sat.js');
    printReport(
      await sat({ ...commonOptions(args, files), kb: files.source(args.kb) }),
      args.format,
      satText,
    );
  },
});
