import { replayText } from '../../report/live-text.js';
import { command } from '../command.js';
import { CONNECTION, liveOptions } from '../connection.js';
import { expand, listingOptions } from '../gate/scripts.js';
import { COMMON, CONFIG, KB, optional, POST, problemFiles, READING, SCRIPT } from '../options.js';
import { printReport } from '../output.js';
import { withOptionalKb } from '../project.js';

export const replayCommand = command({
  usage: 'replay <report> <scripts..>',
  describe: 'run the counterexamples of a report on a staging server',
  positionals: {
    report: {
      type: 'string',
      describe: 'a report made with --format json',
      demandOption: true,
    },
    scripts: { ...SCRIPT, array: true },
  },
  options: {
    kb: KB,
    post: POST,
    ...READING,
    down: optional('down', 'FILE: the rollback that the report was made with'),
    action: optional('action', 'only the counterexamples of this action'),
    constraint: optional('constraint', 'only the counterexamples to this constraint'),
    keep: {
      type: 'boolean',
      default: false,
      describe: 'leave the first one in the database, which must be empty',
    },
    ...CONNECTION,
    config: CONFIG,
    ...COMMON,
  },
  examples: ['replay report.json migrate.act --kb app.kb'],
  async run(given, files) {
    const args = await withOptionalKb(given, files);
    const { action, constraint, keep } = args;
    const covered = await Promise.all(args.scripts.map((pattern) => expand({ pattern })));
    const options = {
      ...liveOptions(args, files),
      ...problemFiles([], args, files),
      down: files.optionalSource(args.down),
      listing: listingOptions(covered, args, files),
      report: files.graph(args.report),
    };
    const { replayReport } = await import('../../api/replay.js');
    printReport(await replayReport({ ...options, action, constraint, keep }), args.format, replayText);
  },
});
