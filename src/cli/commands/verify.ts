import type { Argv } from 'yargs';
import { crossCheckText } from '../../report/live-text.js';
import { verifyText } from '../../report/text.js';
import type { VerifyReport } from '../../report/types.js';
import { BIND, CONNECTION, liveOptions } from '../connection.js';
import { Files } from '../files.js';
import {
  type CommonArguments,
  commonOptions,
  EXPLAIN,
  type Format,
  KB,
  POST,
  problemFiles,
  PROCEDURE,
} from '../options.js';
import { finish, json, printReport } from '../output.js';

export function addVerify(parser: Argv<CommonArguments>): void {
  parser.command(
    '$0 [scripts..]',
    'prove that scripts keep the constraints, or show how not',
    (command) =>
      command
        .positional('scripts', {
          type: 'string',
          array: true,
          describe: 'the scripts (.act, .cypher, .cql, .cyp)',
        })
        .options({
          kb: KB,
          post: POST,
          explain: EXPLAIN,
          procedure: PROCEDURE,
          'cross-check': { type: 'boolean', describe: 'also run check and preflight on the database' },
          bind: { ...BIND, implies: 'cross-check' },
          ...CONNECTION,
        })
        .example('$0 migrate.act --kb app.kb', ''),
    async (args) => {
      const files = new Files();
      // What follows `--` is in `_`.
      const paths = [...(args.scripts ?? []), ...args._.map(String)];
      const options = {
        ...problemFiles(paths, args, files),
        explain: args.explain,
        illustrate: args.format === 'text',
      };
      if (args.crossCheck === true) {
        const live = { ...liveOptions(args, files), bind: args.bind ?? [] };
        const { verifyAndCrossCheck } = await import('../../live/check.js');
        printCrossChecked(await verifyAndCrossCheck({ ...options, ...live }), args.format);
      } else {
        const { verify } = await import('../../api/verify.js');
        printReport(await verify({ ...options, ...commonOptions(args, files) }), args.format, verifyText);
      }
    },
  );
}

/** A proof does not apply to a database that fails its premise, so that counts towards the exit code. */
function printCrossChecked(
  report: VerifyReport & Required<Pick<VerifyReport, 'crossCheck'>>,
  format: Format,
): void {
  const { check, preflight } = report.crossCheck;
  const verdicts = [report.verdict, check.verdict, ...preflight.results.map(({ verdict }) => verdict)];
  const verdict = (['violated', 'unknown'] as const).find((bad) => verdicts.includes(bad)) ?? 'preserved';
  const seconds = process.uptime();
  const output =
    format === 'json'
      ? json(report)
      : verifyText(report, seconds) + crossCheckText(report.crossCheck, seconds);
  finish({ verdict, warnings: [...report.warnings, ...preflight.warnings] }, output);
}
