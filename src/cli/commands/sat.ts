import type { Argv } from 'yargs';
import { satText } from '../../report/text.js';
import { Files } from '../files.js';
import { type CommonArguments, commonOptions, KB } from '../options.js';
import { printReport } from '../output.js';

export function addSat(parser: Argv<CommonArguments>): void {
  parser.command(
    'sat',
    'find a graph that satisfies the constraints, or a conflict',
    (command) => command.options({ kb: KB }).example('$0 sat --kb app.kb', ''),
    async (args) => {
      const { sat } = await import('../../api/sat.js');
      const files = new Files();
      printReport(
        await sat({ ...commonOptions(args, files), kb: files.source(args.kb) }),
        args.format,
        satText,
      );
    },
  );
}
