import { checkText } from '../../report/text.js';
import { command } from '../command.js';
import { BIND, CONNECTION, liveOptions } from '../connection.js';
import { COMMON, commonOptions, CONFIG, KB, optional } from '../options.js';
import { printReport } from '../output.js';
import { withRequiredKb } from '../project.js';

export const checkCommand = command({
  usage: 'check',
  describe: 'check a graph file or a database against the constraints',
  options: {
    kb: KB,
    graph: {
      ...optional('graph', 'the graph (.json); without it, the database'),
      conflicts: ['bind', 'uri', 'database'],
    },
    bind: BIND,
    ...CONNECTION,
    config: CONFIG,
    ...COMMON,
  },
  examples: ['check --kb app.kb --graph data.json', 'check --kb app.kb --bind root=Folder.name=home'],
  async run(given, files) {
    const args = await withRequiredKb(given, files);
    const kb = files.source(args.kb);
    if (args.graph === undefined) {
      const options = liveOptions(args, files, ', or check a file with `--graph`');
      const { checkDatabase } = await import('../../api/preflight.js');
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
});
