import { command } from '../command.js';
import { commonOptions, CONFIG, KB, oneOf, POST, problemFiles } from '../options.js';
import { finish } from '../output.js';
import { withRequiredKb } from '../project.js';

export const exportCommand = command({
  usage: 'export <files..>',
  describe: 'print the proof obligations of scripts for an SMT solver',
  positionals: { files: { type: 'string', array: true, describe: 'the scripts (.act)', demandOption: true } },
  options: {
    kb: KB,
    post: POST,
    to: { ...oneOf('to', ['smtlib'], 'the language to write'), demandOption: true },
    config: CONFIG,
  },
  examples: ['export migrate.act --kb app.kb --to smtlib'],
  async run(given, files) {
    const args = await withRequiredKb(given, files);
    const { exportSmtlib } = await import('../../api/export.js');
    const exported = await exportSmtlib({
      ...commonOptions({}, files),
      ...problemFiles(args.files, args, files),
    });
    finish(exported, exported.text);
  },
});
