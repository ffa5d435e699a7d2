import type { Argv } from 'yargs';
import { translateText } from '../../report/text.js';
import { Files } from '../files.js';
import { type CommonArguments, commonOptions, optional, PROCEDURE } from '../options.js';
import { printReport } from '../output.js';

export function addTranslate(parser: Argv<CommonArguments>): void {
  parser.command(
    'translate <file>',
    'show the steps that stand for a Cypher file in a proof',
    (command) =>
      command
        .positional('file', { type: 'string', describe: 'the Cypher file', demandOption: true })
        .options({
          kb: optional('kb', 'the constraints (.kb) whose labels, types and keys matter'),
          procedure: PROCEDURE,
        })
        .example('$0 translate V7__split_users.cypher', ''),
    async (args) => {
      const { translateFile } = await import('../../api/translate.js');
      const files = new Files();
      const inputs = {
        file: files.source(args.file),
        kb: files.optionalSource(args.kb),
        procedures: args.procedure ?? [],
      };
      printReport(
        await translateFile({ ...commonOptions(args, files), ...inputs }),
        args.format,
        translateText,
      );
    },
  );
}
