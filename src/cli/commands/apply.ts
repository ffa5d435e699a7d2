import { abortText } from '../../report/text.js';
import { painted } from '../colour.js';
import { command } from '../command.js';
import { ABBREVIATIONS, ACTION, COMMON, commonOptions, CONFIG, GRAPH, SCRIPT } from '../options.js';
import { finish, json } from '../output.js';
import { withOptionalKb } from '../project.js';
import { print } from '../streams.js';

function parseBindings(given: string | string[]): Record<string, string> {
  const bindings = new Map<string, string>();
  for (const binding of [given].flat()) {
    const [, name, id] = /^\$?([^=]+)=(.*)$/s.exec(binding) ?? [];
    if (!name) throw new Error(`expected \`--param NAME=ID\`, found \`${binding}\``);
    if (bindings.has(name)) throw new Error(`\`--param ${name}\` is given more than once`);
    bindings.set(name, id);
  }
  return Object.fromEntries(bindings);
}

export const applyCommand = command({
  usage: 'apply <script>',
  describe: 'run a script on one graph, and print the graph after it',
  positionals: { script: SCRIPT },
  options: {
    graph: GRAPH,
    action: ACTION,
    param: {
      type: 'string',
      describe: 'NAME=ID: the node for a parameter; repeat for each',
      requiresArg: true,
      coerce: parseBindings,
    },
    kb: ABBREVIATIONS,
    config: CONFIG,
    ...COMMON,
  },
  examples: ['apply migrate.act --graph data.json --param x=n1'],
  async run(given, files) {
    const args = await withOptionalKb(given, files);
    const { apply } = await import('../../api/apply.js');
    const report = await apply({
      ...commonOptions(args, files),
      script: files.source(args.script),
      graph: files.graph(args.graph),
      action: args.action,
      params: args.param,
      kb: files.optionalSource(args.kb),
    });
    // Standard output is often redirected into a graph file, so as text it has a graph or nothing.
    if (report.graph !== undefined) finish(report, json(report.graph));
    else {
      finish(report, args.format === 'json' ? json(report) : '');
      print('stderr', painted(abortText(report), 'stderr'));
    }
  },
});
