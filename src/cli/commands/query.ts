import { type Command, command } from '../command.js';
import { COMMON, commonOptions, CONFIG, KB, optional } from '../options.js';
import { finish, printReport } from '../output.js';
import { withOptionalKb } from '../project.js';
import { print } from '../streams.js';
import { usageError } from '../usage.js';

const FILE = { type: 'string', describe: 'the queries (.q)', demandOption: true } as const;

const comparing = (name: string, describe: string, bothWays: boolean): Command =>
  command({
    usage: `${name} <file> <first> [second]`,
    describe,
    positionals: {
      file: { ...FILE, describe: 'the queries (.q); may be left out between two Cypher files' },
      first: { type: 'string', describe: 'the name of a query, or a Cypher file', demandOption: true },
      second: { type: 'string', describe: 'another' },
    },
    options: { kb: KB, config: CONFIG, ...COMMON },
    examples: [`query ${name} app.q Old New --kb app.kb`, `query ${name} old.cypher new.cypher`],
    async run(given, files) {
      const args = await withOptionalKb(given, files);
      const { file, first, second } = args;
      const [{ isCypher }, { compareQueries }, { containsText }] = await Promise.all([
        import('../../inputs/inputs.js'),
        import('../../api/query.js'),
        import('../../report/query.js'),
      ]);
      if (second === undefined && !isCypher({ name: file }))
        throw usageError(`\`query ${name}\` needs two queries`, `as in \`query ${name} app.q Old New\``);
      const report = await compareQueries({
        ...commonOptions(args, files),
        kb: files.optionalSource(args.kb),
        file: second === undefined ? undefined : files.source(file),
        sides: (second === undefined ? [file, first] : [first, second]).map((side) =>
          isCypher({ name: side }) ? files.source(side) : side,
        ),
        bothWays,
      });
      printReport(report, args.format, containsText);
    },
  });

const rewriteCommand = command({
  usage: 'rewrite <file> <name>',
  describe: 'print the minimal queries that always have the same answers',
  positionals: { file: FILE, name: { type: 'string', describe: 'which query', demandOption: true } },
  options: {
    views: optional('views', 'queries (.q) that a rewriting may use'),
    kb: KB,
    config: CONFIG,
    ...COMMON,
  },
  examples: ['query rewrite app.q Old --views views.q --kb app.kb'],
  async run(given, files) {
    const args = await withOptionalKb(given, files);
    const { rewriteQuery } = await import('../../api/query.js');
    const report = await rewriteQuery({
      ...commonOptions(args, files),
      kb: files.optionalSource(args.kb),
      file: files.source(args.file),
      query: args.name,
      views: files.optionalSource(args.views),
    });
    if (report.q !== undefined || args.format === 'json')
      return printReport(report, args.format, ({ q = '' }) => q);
    // Standard output is meant to become a file of queries.
    print('stderr', (await import('../../report/query.js')).noRewritingText(report));
    finish(report, '');
  },
});

const subcommands = [
  comparing('contains', 'is every answer of the first query an answer of the second?', false),
  comparing('equivalent', 'do two queries always have the same answers?', true),
  rewriteCommand,
];

export const queryCommand = command({
  usage: 'query',
  describe: 'compare two queries, or rewrite one',
  options: {},
  subcommands,
  examples: subcommands.map(({ examples }) => examples[0]),
  run() {
    throw usageError(
      '`query` needs `contains`, `equivalent` or `rewrite`',
      '`verify-action query --help` has examples',
    );
  },
});
