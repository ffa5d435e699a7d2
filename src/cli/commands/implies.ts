import { impliesText } from '../../report/text.js';
import { command } from '../command.js';
import { COMMON, commonOptions, CONFIG, EXPLAIN, KB, required } from '../options.js';
import { printReport } from '../output.js';
import { withRequiredKb } from '../project.js';

export const impliesCommand = command({
  usage: 'implies',
  describe: 'prove that the constraints imply others, or show why not',
  options: {
    kb: KB,
    goal: required('goal', 'the constraints that should follow (.kb)'),
    explain: EXPLAIN,
    config: CONFIG,
    ...COMMON,
  },
  examples: ['implies --kb new.kb --goal old.kb'],
  async run(given, files) {
    const args = await withRequiredKb(given, files);
    const { implies } = await import('../../api/implies.js');
    const report = await implies({
      ...commonOptions(args, files),
      kb: files.source(args.kb),
      goal: files.source(args.goal),
      explain: args.explain,
      illustrate: args.format === 'text',
    });
    printReport(report, args.format, (_, seconds) => impliesText(report, seconds, args.explain));
  },
});
