/** `check` without a graph file, `preflight`, and `--cross-check`. */
import { listingOf, type ListingOptions } from '../deployment/listing.js';
import { readQuestions } from '../deployment/questions/names.js';
import { trialsOf } from '../deployment/questions/trials.js';
import { cypherAmong } from '../deployment/scripts.js';
import { type Inputs, withInputs } from '../inputs/inputs.js';
import type { InputFile, VerifyOptions } from '../inputs/options.js';
import { writeTerm } from '../language/words.js';
import { refuseParameters, withValues } from '../logic/constructs.js';
import { reject } from '../logic/errors.js';
import type { Constraint } from '../logic/script.js';
import type { Literal } from '../logic/values.js';
import { namesIn } from '../logic/vocabulary.js';
import {
  bindHelp,
  firstUnbound,
  readBindings,
  readValues,
  requireBound,
  termsOfAction,
} from '../neo4j/bindings.js';
import { Inspection } from '../neo4j/inspection.js';
import { connected, type LiveOptions } from '../neo4j/options.js';
import { diagnosticOf } from '../report/diagnostic.js';
import { reportOf } from '../report/results.js';
import type { CheckReport, CheckResult, PreflightReport, VerifyReport } from '../report/types.js';
import { assumedIn } from '../report/wording.js';
import { hasType } from '../verify/cypher/declared-arguments.js';
import { isAction, type Program } from '../verify/verifier.js';
import { type GivenScripts, readScripts, verifyScripts } from './verify.js';

interface BoundOptions extends LiveOptions {
  /** As written after `--bind`. */
  readonly bind: readonly string[];
}

const WORDS = ['holds', 'violated'] as const;

function inspected<Report>(
  options: BoundOptions,
  inputs: Inputs,
  names: readonly string[],
  work: (inspection: Inspection) => Promise<Report>,
  values?: ReadonlyMap<string, Literal>,
): Promise<Report> {
  const bindings = readBindings(options.bind, names);
  requireBound(names, bindings, inputs);
  return connected(options, inputs, (database) =>
    work(new Inspection(database, bindings, inputs, options.progress, values)),
  );
}

export function checkDatabase(
  options: BoundOptions & { kb: InputFile; assumed?: readonly string[] },
): Promise<CheckReport> {
  return withInputs(options, (inputs) => {
    const constraints = [
      ...inputs.constraintsFor('check', options.kb).constraints,
      ...inputs.assumed(options.assumed ?? []),
    ];
    return inspected(options, inputs, namesIn(constraints), async (inspection) =>
      reportOf(await inspection.check(constraints), WORDS, inputs.warnings()),
    );
  });
}

/** As for the constraints, a script's preconditions play no part. */
function completionOf(
  action: Program,
  goal: Constraint,
  { reader, scripts, actions, before }: GivenScripts,
  inspection: Inspection,
): Promise<CheckResult> {
  if (isAction(action)) return inspection.completionOfAction(action, goal);
  const own = cypherAmong([scripts[actions.indexOf(action)]]).map((script) => ({
    ...script,
    assumes: [],
    asserts: [],
  }));
  const [trial] = trialsOf('completes', { history: [], earlier: [], scripts: own }, reader.cypher, false);
  return inspection.completion(trial, goal, before);
}

export function preflight(
  options: BoundOptions &
    VerifyOptions & {
      listing?: ListingOptions;
      also?: readonly string[];
      action?: string;
      params: readonly string[];
    },
): Promise<PreflightReport> {
  return withInputs(options, async (inputs) => {
    const values = readValues(options.params);
    const questions = readQuestions(options.also);
    if (questions.some(({ question }) => question !== 'completes'))
      reject(
        '`preflight` answers only `--also completes`',
        undefined,
        'the main command answers the others, for every database',
      );
    const migrations = options.listing && (await listingOf(options.listing)).migrations;
    const given = await readScripts({ ...options, migrations }, inputs, values);
    const { actions: all, before, after } = given;
    for (const [name, type] of inputs.parameterTypes) {
      const value = values.get(name);
      if (value !== undefined && !hasType(type, value))
        reject(
          `the value of \`--param ${name}\` does not have the type that is declared for \`$${name}\``,
          undefined,
          'write a string that looks like a number in double quotes',
        );
    }
    for (const { statement, span } of [...before, ...after])
      refuseParameters(
        'without its value, `preflight`',
        withValues(values)(statement),
        span,
        'give the value with `--param NAME=VALUE`',
      );
    const isCypher = all.some((action) => !('steps' in action));
    if (!isCypher && options.params.length > 0)
      reject(
        '`--param` is for the parameters of a Cypher file',
        undefined,
        'bind those of an action with `--bind`',
      );
    const actions = options.action === undefined ? all : [inputs.choose(all, options.action)];
    return inspected(
      options,
      inputs,
      [...actions.flatMap(termsOfAction), ...namesIn(after), ...(isCypher ? namesIn(before) : [])],
      async (inspection) => {
        const results = await inspection.preflight(actions, before, after);
        for (const goal of questions)
          for (const action of actions)
            results.push({
              file: action.span.source.name,
              action: action.name,
              ...(await completionOf(action, goal, given, inspection)),
            });
        const proofs = given.assume.length === 0 ? [] : verifyScripts(given).results;
        for (const { name, span } of actions) {
          const own = proofs.filter(({ action, file }) => action === name && file === span.source.name);
          const checked = await inspection.check(inputs.assumed(assumedIn(own)));
          results.push(
            ...checked.map((result) => ({
              file: span.source.name,
              action: name,
              ...result,
              ...(result.verdict === 'violated' && { alreadyViolated: true }),
            })),
          );
        }
        return reportOf(results, WORDS, inputs.warnings(inspection.warnings));
      },
      values,
    );
  });
}

/**
 * The database is asked first: the proofs can use up all the time that is left, and cannot fail to connect. Only
 * with `assume` do they come first, as they say which assumptions there are to test.
 */
export function verifyAndCrossCheck(
  options: BoundOptions & VerifyOptions,
): Promise<VerifyReport & Required<Pick<VerifyReport, 'crossCheck'>>> {
  return withInputs(options, async (inputs) => {
    const problem = await readScripts(options, inputs);
    const { actions, before, after } = problem;
    for (const { statement, span } of [...before, ...after])
      refuseParameters('`--cross-check`', statement, span, 'use `preflight` with `--param`');
    const bindings = readBindings(options.bind, [
      ...actions.flatMap(termsOfAction),
      ...namesIn(before),
      ...namesIn(after),
    ]);
    requireBound(namesIn(before), bindings, inputs);
    const unbound = new Map(
      actions.map((action) => [
        action,
        firstUnbound([...termsOfAction(action), ...namesIn(after)], bindings),
      ]),
    );
    const skipped = [...unbound].flatMap(([{ name, span }, term]) =>
      term === undefined
        ? []
        : [
            {
              message: `no preflight of \`${name}\`, as \`${writeTerm(term)}\` is not bound`,
              span,
              help: bindHelp(term),
            },
          ],
    );

    const bound = actions.filter((action) => unbound.get(action) === undefined);
    const proved = problem.assume.length === 0 ? undefined : verifyScripts(problem);
    const crossCheck = await connected(options, inputs, async (database) => {
      const inspection = new Inspection(database, bindings, inputs, options.progress);
      const check = reportOf(
        await inspection.check([...before, ...inputs.assumed(assumedIn(proved?.results ?? []))]),
        WORDS,
        [],
      );
      const results = await inspection.preflight(bound, before, after);
      const report: PreflightReport = reportOf(
        results,
        WORDS,
        [...skipped, ...inspection.warnings].map(diagnosticOf),
      );
      // What was not asked has not passed.
      const isPartial = skipped.length > 0 && report.verdict === 'holds';
      return {
        check,
        preflight: isPartial
          ? { ...report, verdict: 'unknown' as const, reason: skipped[0].message }
          : report,
      };
    });
    return { ...(proved ?? verifyScripts(problem)), crossCheck };
  });
}
