import type { Argv } from 'yargs';
import { CONNECTION, liveOptions } from '../connection.js';
import { checkWritable, Files, writeWhole } from '../files.js';
import { type CommonArguments, once, optional } from '../options.js';
import { finish, json } from '../output.js';

const MAX_SAMPLE = 1_000_000;

function sampleSize(given: number | number[]): number {
  const size = once<number>('sample')(given);
  if (Number.isInteger(size) && size >= 1 && size <= MAX_SAMPLE) return size;
  throw new Error(`\`--sample\` takes a number of nodes from 1 to ${MAX_SAMPLE}`);
}

export function addPull(parser: Argv<CommonArguments>): void {
  parser.command(
    'pull',
    'print the constraints of a database, or a sample of it',
    (command) =>
      command
        .options({
          infer: {
            type: 'boolean',
            describe: 'add constraints that hold in the data now',
            conflicts: 'sample',
          },
          sample: {
            type: 'number',
            describe: 'print a graph file of this many nodes instead',
            requiresArg: true,
            coerce: sampleSize,
          },
          output: optional('output', 'write to this file, whole or not at all'),
          ...CONNECTION,
        })
        .example('$0 pull --infer --output app.kb', ''),
    async (args) => {
      const options = liveOptions(args, new Files());
      if (args.output !== undefined) checkWritable(args.output);
      const { pull, pullSample } = await import('../../live/pull.js');
      const report = await (args.sample === undefined
        ? pull({ ...options, infer: args.infer ?? false })
        : pullSample({ ...options, size: args.sample }));
      const text = 'graph' in report ? json(report.graph) : args.format === 'json' ? json(report) : report.kb;
      if (args.output !== undefined) writeWhole(args.output, text);
      finish(report, args.output === undefined ? text : '');
    },
  );
}
