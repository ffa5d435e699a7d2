import { command } from '../command.js';
import { BIND, CONNECTION, liveOptions, SAMPLE } from '../connection.js';
import { COMMON, commonOptions, CONFIG, KB, once, optional, required } from '../options.js';
import { finish, printReport } from '../output.js';
import { withRequiredKb } from '../project.js';
import { print } from '../streams.js';
import { usageError } from '../usage.js';

const DEFAULT_SAMPLE = 1000;

function depthOf(given: number | number[]): number {
  const depth = once<number>('depth')(given);
  if (Number.isSafeInteger(depth) && depth >= 1) return depth;
  throw new Error('`--depth` takes a number of steps, from 1 up');
}

const extractCommand = command({
  usage: 'extract',
  describe: 'print the path constraints that a graph satisfies from one node',
  options: {
    graph: {
      ...optional('graph', 'the graph (.json); without it, a sample of the database'),
      conflicts: ['bind', 'sample', 'uri', 'database'],
    },
    root: required('root', 'where the paths start: a name, or else the id of a node'),
    depth: {
      type: 'number',
      describe: 'look only at paths of up to this many steps',
      requiresArg: true,
      coerce: depthOf,
    },
    sample: {
      ...SAMPLE,
      describe: 'how many nodes to read from the database',
      defaultDescription: String(DEFAULT_SAMPLE),
    },
    bind: BIND,
    ...CONNECTION,
    ...COMMON,
  },
  examples: [
    'paths extract --graph data.json --root home',
    'paths extract --root home --bind home=Folder.name=home --depth 3',
  ],
  async run(args, files) {
    const { root, depth, graph, bind = [], sample: size = DEFAULT_SAMPLE } = args;
    const report = await (graph === undefined
      ? (await import('../../api/sample.js')).extractSample({
          ...liveOptions(args, files, ', or read a file with `--graph`'),
          root,
          depth,
          bind,
          size,
        })
      : (await import('../../api/paths.js')).extractPaths({
          ...commonOptions(args, files),
          root,
          depth,
          graph: files.graph(graph),
        }));
    if (report.kb !== undefined || args.format === 'json')
      return printReport(report, args.format, ({ kb = '' }) => kb);
    // Standard output is meant to become a file of constraints.
    print('stderr', (await import('../../report/paths.js')).unfinishedText(report));
    finish(report, '');
  },
});

const boundCommand = command({
  usage: 'bound <path>',
  describe: 'find a path without * and + that always reaches the same nodes',
  positionals: { path: { type: 'string', describe: 'the path, in quotes', demandOption: true } },
  options: {
    kb: KB,
    root: required('root', 'the name of the node where the path starts'),
    config: CONFIG,
    ...COMMON,
  },
  examples: ["paths bound 'PARENT*' --kb app.kb --root home"],
  async run(given, files) {
    const args = await withRequiredKb(given, files);
    const [{ boundPath }, { boundText }] = await Promise.all([
      import('../../api/paths.js'),
      import('../../report/paths.js'),
    ]);
    const { root, path } = args;
    const report = await boundPath({ ...commonOptions(args, files), kb: files.source(args.kb), root, path });
    printReport(report, args.format, boundText);
  },
});

export const pathsCommand = command({
  usage: 'paths',
  describe: 'extract path constraints from a graph, or bound a recursive path',
  options: {},
  subcommands: [extractCommand, boundCommand],
  examples: [extractCommand.examples[0], ...boundCommand.examples],
  run() {
    throw usageError('`paths` needs `extract` or `bound`', '`verify-action paths --help` has examples');
  },
});
