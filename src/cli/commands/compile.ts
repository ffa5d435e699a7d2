import { command } from '../command.js';
import { BIND } from '../connection.js';
import { ABBREVIATIONS, ACTION, COMMON, commonOptions, CONFIG, SCRIPT } from '../options.js';
import { printReport } from '../output.js';
import { withOptionalKb } from '../project.js';

export const compileCommand = command({
  usage: 'compile <script>',
  describe: 'print a script as one Cypher statement',
  positionals: { script: SCRIPT },
  options: {
    action: ACTION,
    kb: ABBREVIATIONS,
    bind: { ...BIND, describe: 'NAME=Label.key: find a node by this key, not by its element id' },
    config: CONFIG,
    ...COMMON,
  },
  examples: ['compile migrate.act --bind x=Course.code'],
  async run(given, files) {
    const args = await withOptionalKb(given, files);
    const { compile } = await import('../../api/compile.js');
    const report = await compile({
      ...commonOptions(args, files),
      script: files.source(args.script),
      kb: files.optionalSource(args.kb),
      action: args.action,
      bind: args.bind ?? [],
    });
    printReport(report, args.format, ({ cypher }) => cypher);
  },
});
