import type { Argv } from 'yargs';
import { checkText } from '../../report/text.js';
import { Files } from '../files.js';
import { type CommonArguments, commonOptions, GRAPH, KB } from '../options.js';
import { printReport } from '../output.js';

export function addCheck(parser: Argv<CommonArguments>): void {
  parser.command(
    'check',
    'check one graph against the constraints',
    (command) =>
      command.options({ kb: KB, graph: GRAPH }).example('$0 check --kb app.kb --graph data.json', ''),
    async (args) => {
      const { check } = await import('../../api/check.js');
      const files = new Files();
      const report = await check({
        ...commonOptions(args, files),
        kb: files.source(args.kb),
        graph: files.graph(args.graph),
      });
      printReport(report, args.format, checkText);
    },
  );
}
