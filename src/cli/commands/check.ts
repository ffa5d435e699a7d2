import type { Argv } from 'yargs';
import { checkText } from '../../report/text.js';
import { BIND, CONNECTION, liveOptions } from '../connection.js';
import { Files } from '../files.js';
import { type CommonArguments, commonOptions, KB, optional } from '../options.js';
import { printReport } from '../output.js';

export function addCheck(parser: Argv<CommonArguments>): void {
  parser.command(
    'check',
    'check a graph file or a database against the constraints',
    (command) =>
      command
        .options({
          kb: KB,
          graph: optional('graph', 'the graph (.json); without it, the database'),
          bind: BIND,
          ...CONNECTION,
        })
        .conflicts('graph', ['bind', 'uri', 'database'])
        .example('$0 check --kb app.kb --graph data.json', '')
        .example('$0 check --kb app.kb --bind root=Folder.name=home', ''),
    async (args) => {
      const files = new Files();
      const kb = files.source(args.kb);
      if (args.graph === undefined) {
        const options = liveOptions(args, files, ', or check a file with `--graph`');
        const { checkDatabase } = await import('../../live/check.js');
        printReport(await checkDatabase({ ...options, kb, bind: args.bind ?? [] }), args.format, checkText);
      } else {
        const { check } = await import('../../api/check.js');
        printReport(
          await check({ ...commonOptions(args, files), kb, graph: files.graph(args.graph) }),
          args.format,
          checkText,
        );
      }
    },
  );
}
