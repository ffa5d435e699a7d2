import { checkText } from '../../report/text.js';
import { command } from '../command.js';
import { BIND, CONNECTION, liveOptions } from '../connection.js';
import { ASSUME, COMMON, commonOptions, CONFIG, KB, optional, POST, PROCEDURE } from '../options.js';
import { printReport } from '../output.js';
import { withRequiredKb } from '../project.js';
import { usageError } from '../usage.js';

export const checkCommand = command({
  usage: 'check [scripts..]',
  describe: 'check a graph file or a database against the constraints',
  positionals: {
    scripts: {
      type: 'string',
      array: true,
      describe: 'with --assume: those whose assumptions are tested too',
    },
  },
  options: {
    kb: KB,
    graph: {
      ...optional('graph', 'the graph (.json); without it, the database'),
      conflicts: ['bind', 'uri', 'database'],
    },
    assume: ASSUME,
    post: { ...POST, implies: 'assume' },
    procedure: PROCEDURE,
    bind: BIND,
    ...CONNECTION,
    config: CONFIG,
    ...COMMON,
  },
  examples: ['check --kb app.kb --graph data.json', 'check --kb app.kb --bind root=Folder.name=home'],
  async run(given, files) {
    const start = performance.now();
    const args = await withRequiredKb(given, files);
    const kb = files.source(args.kb);
    const { scripts = [], post, config, procedure, timeout } = given;
    const stray = [...(args.assume === undefined ? scripts : []), ...given._.slice(1)].at(0);
    if (stray !== undefined) throw usageError(`unexpected argument: ${stray}`);
    // A graph file is no database, so the config's `assume` is not about it.
    const assume = args.graph === undefined ? args.assume : given.assume;
    const gateArguments = { scripts, kb: given.kb, post, config, procedure, timeout, assume };
    const assumed =
      assume === undefined
        ? []
        : await (await import('../gate/assumed.js')).assumedByGate(gateArguments, files);
    if (args.graph === undefined) {
      const options = liveOptions(args, files, ', or check a file with `--graph`');
      const { checkDatabase } = await import('../../api/preflight.js');
      printReport(
        await checkDatabase({ ...options, kb, assumed, bind: args.bind ?? [] }),
        args.format,
        checkText,
      );
    } else {
      const { checkWith } = await import('../../api/check.js');
      const graph = files.graph(args.graph);
      const spentSeconds = (performance.now() - start) / 1000;
      printReport(
        await checkWith({ ...commonOptions(args, files), kb, graph, spentSeconds }, assumed),
        args.format,
        checkText,
      );
    }
  },
});
