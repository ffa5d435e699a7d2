import { command } from '../command.js';
import { CONNECTION, liveOptions, SAMPLE } from '../connection.js';
import { COMMON, OUTPUT } from '../options.js';
import { finish, json } from '../output.js';
import { checkWritable, writeWhole } from '../write.js';

export const pullCommand = command({
  usage: 'pull',
  describe: 'print the constraints of a database, or a sample of it',
  options: {
    infer: {
      type: 'boolean',
      describe: 'add constraints that hold in the data now',
      conflicts: 'sample',
    },
    sample: { ...SAMPLE, describe: 'print a graph file of this many nodes instead' },
    output: OUTPUT,
    ...CONNECTION,
    ...COMMON,
  },
  examples: ['pull --infer --output app.kb'],
  async run(args, files) {
    const options = liveOptions(args, files);
    if (args.output !== undefined) checkWritable(args.output);
    const { pull, pullSample } = await import('../../api/pull.js');
    const report = await (args.sample === undefined
      ? pull({ ...options, infer: args.infer ?? false })
      : pullSample({ ...options, size: args.sample }));
    const text = 'graph' in report ? json(report.graph) : args.format === 'json' ? json(report) : report.kb;
    if (args.output !== undefined) await writeWhole(args.output, text);
    finish(report, args.output === undefined ? text : '');
  },
});
