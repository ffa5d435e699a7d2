import type { SchemaOptions } from '../../api/schema.js';
import { command } from '../command.js';
import type { Files } from '../files.js';
import { COMMON, type CommonArguments, commonOptions, GRAPH, required } from '../options.js';
import { printReport } from '../output.js';
import { usageError } from '../usage.js';

const OPTIONS = {
  bidirectional: { type: 'boolean', describe: 'match incoming edges too', default: false },
  ...COMMON,
} as const;

const file = (describe: string) => ({ type: 'string', describe, demandOption: true }) as const;
const SCHEMA = file('the schema (.schema)');

type Code = [typeof import('../../api/schema.js'), typeof import('../../report/schema.js')];
const load = (): Promise<Code> =>
  Promise.all([import('../../api/schema.js'), import('../../report/schema.js')]);

const schemaOptions = (args: CommonArguments & { bidirectional: boolean }, files: Files): SchemaOptions => ({
  ...commonOptions(args, files),
  bidirectional: args.bidirectional,
});

const conformsCommand = command({
  usage: 'conforms <schema>',
  describe: 'check a graph against a schema',
  positionals: { schema: SCHEMA },
  options: {
    graph: GRAPH,
    root: required('root', 'where matching starts: a name, or else the id of a node'),
    ...OPTIONS,
  },
  examples: ['schema conforms app.schema --graph data.json --root home'],
  async run(args, files) {
    const [{ conforms }, { conformsText }] = await load();
    const start = performance.now();
    const inputs = { schema: files.source(args.schema), graph: files.graph(args.graph), root: args.root };
    const spentSeconds = (performance.now() - start) / 1000;
    printReport(
      await conforms({ ...schemaOptions(args, files), ...inputs, spentSeconds }),
      args.format,
      conformsText,
    );
  },
});

const consistentCommand = command({
  usage: 'consistent <schema>',
  describe: 'find a graph that conforms to a schema',
  positionals: { schema: SCHEMA },
  options: OPTIONS,
  examples: ['schema consistent app.schema'],
  async run(args, files) {
    const [{ consistent }, { consistentText }] = await load();
    const report = await consistent({ ...schemaOptions(args, files), schema: files.source(args.schema) });
    printReport(report, args.format, consistentText);
  },
});

const subsumesCommand = command({
  usage: 'subsumes <old> <new>',
  describe: 'prove that the new schema accepts every graph that the old one accepts',
  positionals: {
    old: file('first, the schema that your data conforms to'),
    new: file('second, the schema that is to replace it'),
  },
  options: OPTIONS,
  examples: ['schema subsumes old.schema new.schema'],
  async run(args, files) {
    const [{ subsumes }, { subsumesText }] = await load();
    const inputs = { old: files.source(args.old), new: files.source(args.new) };
    printReport(await subsumes({ ...schemaOptions(args, files), ...inputs }), args.format, subsumesText);
  },
});

const SUBCOMMANDS = [conformsCommand, consistentCommand, subsumesCommand];

export const schemaCommand = command({
  usage: 'schema',
  describe: 'check a graph against a schema, or a new schema against an old one',
  options: {},
  subcommands: SUBCOMMANDS,
  examples: SUBCOMMANDS.flatMap(({ examples }) => examples),
  run() {
    throw usageError(
      '`schema` needs `conforms`, `consistent` or `subsumes`',
      '`verify-action schema --help` has examples',
    );
  },
});
