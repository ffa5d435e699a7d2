import { preflightText } from '../../report/live-text.js';
import { command } from '../command.js';
import { BIND, CONNECTION, liveOptions } from '../connection.js';
import { listingOptions } from '../gate/scripts.js';
import {
  ACTION,
  ASSUME,
  COMMON,
  CONFIG,
  KB,
  POST,
  problemFiles,
  PROCEDURE,
  READING,
  repeatable,
  SCRIPT,
} from '../options.js';
import { printReport } from '../output.js';
import { withOptionalKb, withRequiredKb } from '../project.js';

export const preflightCommand = command({
  usage: 'preflight <script>',
  describe: 'ask, read-only, whether a script would break this database',
  positionals: { script: SCRIPT },
  options: {
    kb: KB,
    post: POST,
    action: ACTION,
    bind: BIND,
    param: repeatable('NAME=VALUE: a parameter of a Cypher file'),
    procedure: PROCEDURE,
    assume: ASSUME,
    ...READING,
    also: repeatable('completes: also ask whether the run would abort'),
    ...CONNECTION,
    config: CONFIG,
    ...COMMON,
  },
  examples: ['preflight migrate.act --kb app.kb --bind x=Course.code=CS451'],
  async run(given, files) {
    const args = await (given.also === undefined ? withRequiredKb : withOptionalKb)(given, files);
    const options = {
      ...liveOptions(args, files),
      ...problemFiles([], args, files),
      listing: listingOptions([{ path: args.script }], args, files),
      also: args.also,
      action: args.action,
      bind: args.bind ?? [],
      params: args.param ?? [],
    };
    const { preflight } = await import('../../api/preflight.js');
    printReport(await preflight(options), args.format, preflightText);
  },
});
