import type { Argv } from 'yargs';
import { preflightText } from '../../report/live-text.js';
import { BIND, CONNECTION, liveOptions } from '../connection.js';
import { Files } from '../files.js';
import {
  ACTION,
  type CommonArguments,
  KB,
  POST,
  problemFiles,
  PROCEDURE,
  repeatable,
  SCRIPT,
} from '../options.js';
import { printReport } from '../output.js';

export function addPreflight(parser: Argv<CommonArguments>): void {
  parser.command(
    'preflight <script>',
    'ask, read-only, whether a script would break this database',
    (command) =>
      command
        .positional('script', SCRIPT)
        .options({
          kb: KB,
          post: POST,
          action: ACTION,
          bind: BIND,
          param: repeatable('NAME=VALUE: a parameter of a Cypher file'),
          procedure: PROCEDURE,
          ...CONNECTION,
        })
        .example('$0 preflight migrate.act --kb app.kb --bind x=Course.code=CS451', ''),
    async (args) => {
      const files = new Files();
      const options = {
        ...liveOptions(args, files),
        ...problemFiles([args.script], args, files),
        action: args.action,
        bind: args.bind ?? [],
        params: args.param ?? [],
      };
      const { preflight } = await import('../../live/check.js');
      printReport(await preflight(options), args.format, preflightText);
    },
  );
}
