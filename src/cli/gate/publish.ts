/** Writes a report in each of the formats that were asked for. */
import { type FormatContext, render } from '../../report/formats/index.js';
import type { VerifyReport } from '../../report/types.js';
import { verifyText } from '../../report/verify-text.js';
import { millisecondsOfRun } from '../clock.js';
import { painted } from '../colour.js';
import { json } from '../output.js';
import { VERSION } from '../usage.js';
import { writeWhole } from '../write.js';
import type { Output } from './outputs.js';

/** JSON is the same whichever formats come with it. */
const plainJson = (report: VerifyReport): string =>
  json({ ...report, results: report.results.map((result) => ({ ...result, illustration: undefined })) });

/** Gives what goes to standard output. */
export async function publish(
  report: VerifyReport,
  outputs: readonly Output[],
  pathOf: FormatContext['pathOf'],
  text = verifyText,
): Promise<string> {
  const seconds = millisecondsOfRun() / 1000;
  let printed = '';
  for (const { format, path } of outputs) {
    const content =
      format === 'json'
        ? plainJson(report)
        : format === 'text'
          ? text(report, seconds)
          : await render(format, report, { pathOf, version: VERSION, seconds });
    if (path !== undefined) await writeWhole(path, content);
    else printed = format === 'text' ? painted(content, 'stdout') : content;
  }
  return printed;
}
