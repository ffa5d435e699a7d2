import { command } from '../command.js';
import { FORMATS, GATE_OPTIONS } from '../gate/options.js';
import { planOutputs } from '../gate/outputs.js';
import { checkFlags, settingsOf } from '../gate/settings.js';

function wordsBeforeDashes(): string[] {
  const words = [...process.argv.slice(2), '--'];
  return words.slice(0, words.indexOf('--'));
}

export const verifyCommand = command({
  usage: '$0 [scripts..]',
  describe: 'prove that scripts keep the constraints, or show how not',
  positionals: {
    scripts: {
      type: 'string',
      array: true,
      describe: 'the scripts (.act, .cypher, .cql, .cyp), or folders or globs of them',
    },
  },
  options: GATE_OPTIONS,
  suggestions: { format: FORMATS },
  examples: [
    'migrate.act --kb app.kb',
    'migrations --kb app.kb --git-base origin/main',
    '--format github --format sarif=out.sarif',
  ],
  async run(args, files) {
    const words = wordsBeforeDashes();
    checkFlags(args, words);
    const outputs = planOutputs(args, words);
    const watching = args.watch === true ? await import('../gate/watched.js') : undefined;
    if (watching !== undefined) {
      if (!watching.isWatchedRun()) return (await import('../gate/watch.js')).watch();
      files.onAccess = watching.reportFile;
    }
    const settings = await settingsOf(args, files);
    for (const pattern of settings.patterns) await watching?.reportPattern(pattern);
    if (args.crossCheck === true)
      return (await import('../gate/cross-check.js')).runCrossCheck(settings, outputs, files);
    return (await import('../gate/run.js')).runGate(settings, outputs, files, watching?.memory);
  },
});
