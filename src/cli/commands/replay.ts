import type { Argv } from 'yargs';
import { replayText } from '../../report/live-text.js';
import { CONNECTION, liveOptions } from '../connection.js';
import { Files } from '../files.js';
import { type CommonArguments, KB, optional, POST, problemFiles, SCRIPT } from '../options.js';
import { printReport } from '../output.js';

export function addReplay(parser: Argv<CommonArguments>): void {
  parser.command(
    'replay <report> <scripts..>',
    'run the counterexamples of a report on a staging server',
    (command) =>
      command
        .positional('report', {
          type: 'string',
          describe: 'a report made with --format json',
          demandOption: true,
        })
        .positional('scripts', { ...SCRIPT, array: true })
        .options({
          kb: KB,
          post: POST,
          action: optional('action', 'only the counterexamples of this action'),
          constraint: optional('constraint', 'only the counterexamples to this constraint'),
          keep: {
            type: 'boolean',
            default: false,
            describe: 'leave the first one in the database, which must be empty',
          },
          ...CONNECTION,
        })
        .example('$0 replay report.json migrate.act --kb app.kb', ''),
    async (args) => {
      const files = new Files();
      const { action, constraint, keep } = args;
      const options = {
        ...liveOptions(args, files),
        ...problemFiles(args.scripts, args, files),
        report: files.graph(args.report),
      };
      const { replayReport } = await import('../../live/replay.js');
      printReport(await replayReport({ ...options, action, constraint, keep }), args.format, replayText);
    },
  );
}
