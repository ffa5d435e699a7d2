import { translateText } from '../../report/text.js';
import { command } from '../command.js';
import { COMMON, commonOptions, CONFIG, optional, PROCEDURE } from '../options.js';
import { printReport } from '../output.js';
import { withOptionalKb } from '../project.js';

export const translateCommand = command({
  usage: 'translate <file>',
  describe: 'show the steps that stand for a Cypher file in a proof',
  positionals: { file: { type: 'string', describe: 'the Cypher file', demandOption: true } },
  options: {
    kb: optional('kb', 'the constraints (.kb) whose labels, types and keys matter'),
    procedure: PROCEDURE,
    config: CONFIG,
    ...COMMON,
  },
  examples: ['translate V7__split_users.cypher'],
  async run(given, files) {
    const args = await withOptionalKb(given, files);
    const { translateFile } = await import('../../api/translate.js');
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
});
