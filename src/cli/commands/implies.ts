import type { Argv } from 'yargs';
import { impliesText } from '../../report/text.js';
import { Files } from '../files.js';
import { type CommonArguments, commonOptions, EXPLAIN, KB, required } from '../options.js';
import { printReport } from '../output.js';

export function addImplies(parser: Argv<CommonArguments>): void {
  parser.command(
    'implies',
    'prove that the constraints imply others, or show why not',
    (command) =>
      command
        .options({
          kb: KB,
          goal: required('goal', 'the constraints that should follow (.kb)'),
          explain: EXPLAIN,
        })
        .example('$0 implies --kb new.kb --goal old.kb', ''),
    async (args) => {
      const { implies } = await import('../../api/implies.js');
      const files = new Files();
      const report = await implies({
        ...commonOptions(args, files),
        kb: files.source(args.kb),
        goal: files.source(args.goal),
        explain: args.explain,
        illustrate: args.format === 'text',
      });
      printReport(report, args.format, impliesText);
    },
  );
}
