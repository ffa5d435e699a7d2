import { command } from '../command.js';
import { COMMON, OUTPUT, READING } from '../options.js';
import { finish, json } from '../output.js';
import { checkWritable, writeWhole } from '../write.js';

export const inferCommand = command({
  usage: 'infer <folder>',
  describe: 'print first constraints from the migrations, with no database',
  positionals: { folder: { type: 'string', describe: 'the migrations', demandOption: true } },
  options: { ...READING, output: OUTPUT, format: COMMON.format },
  examples: ['infer migrations --output app.kb'],
  async run({ folder, output, format, runner, embedded }, files) {
    if (output !== undefined) checkWritable(output);
    const { inferFrom } = await import('../gate/infer.js');
    const report = await inferFrom([folder], { runner, embedded }, files);
    const text = format === 'json' ? json(report) : report.kb;
    if (output !== undefined) await writeWhole(output, text);
    finish(report, output === undefined ? text : '');
  },
});
