import type { Argv } from 'yargs';
import { verifyText } from '../../report/text.js';
import { Files } from '../files.js';
import { type CommonArguments, commonOptions, EXPLAIN, KB, optional } from '../options.js';
import { printReport } from '../output.js';

export function addVerify(parser: Argv<CommonArguments>): void {
  parser.command(
    '$0 [scripts..]',
    'prove that scripts keep the constraints, or show how not',
    (command) =>
      command
        .positional('scripts', { type: 'string', array: true, describe: 'the scripts (.act)' })
        .options({
          kb: KB,
          post: optional('post', 'the constraints that must hold afterwards, if not those of --kb'),
          explain: EXPLAIN,
        })
        .example('$0 migrate.act --kb app.kb', ''),
    async (args) => {
      const { verify } = await import('../../api/verify.js');
      const files = new Files();
      // What follows `--` is in `_`.
      const paths = [...(args.scripts ?? []), ...args._.map(String)];
      const report = await verify({
        ...commonOptions(args, files),
        scripts: [...new Set(paths.map(files.source))],
        kb: files.source(args.kb),
        post: args.post === undefined ? undefined : files.source(args.post),
        explain: args.explain,
        illustrate: args.format === 'text',
      });
      printReport(report, args.format, verifyText);
    },
  );
}
