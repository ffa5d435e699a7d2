import { NotCompilable } from '../cypher/emit/query.js';
import { isHistory, listingOf, type ListingOptions, type Migration } from '../deployment/listing.js';
import { type Asked, subjectsOf } from '../deployment/questions/cypher.js';
import { readQuestions } from '../deployment/questions/names.js';
import { trialsOf } from '../deployment/questions/trials.js';
import { cypherAmong, type Script } from '../deployment/scripts.js';
import { type Surroundings, surroundingsOf } from '../deployment/surroundings.js';
import { type Inputs, withInputs } from '../inputs/inputs.js';
import type { InputFile, VerifyOptions } from '../inputs/options.js';
import { importingFrom, restored } from '../inputs/stored-constraints.js';
import { readReport, type ScriptName, type StoredCounterexample } from '../inputs/stored-report.js';
import { stemOf } from '../language/script.js';
import { writeTerm } from '../language/words.js';
import { parametersIn } from '../logic/constructs.js';
import { reject } from '../logic/errors.js';
import { inFile, positionAt } from '../logic/position.js';
import { type Constraint, QUESTIONS, type Span } from '../logic/script.js';
import { namesIn } from '../logic/vocabulary.js';
import { termsOfAction } from '../neo4j/bindings.js';
import { connected, type LiveOptions, reasonFor } from '../neo4j/options.js';
import { replayTrial } from '../neo4j/replay-trial.js';
import { keep, type Replay, replayAction, replayCypher, requireEmpty } from '../neo4j/replay.js';
import type { Database } from '../neo4j/session.js';
import { reportOf } from '../report/results.js';
import type { ReplayReport, ReplayResult } from '../report/types.js';
import { comparable } from '../verify/cypher/declared-arguments.js';
import type { RunTrial } from '../verify/trials/trial.js';
import { isAction, type Program } from '../verify/verifier.js';
import { type GivenScripts, readScripts } from './verify.js';

export interface ReplayOptions extends LiveOptions, Omit<VerifyOptions, 'scripts'> {
  readonly listing: ListingOptions;
  readonly down?: InputFile;
  readonly report: InputFile;
  /** These two choose among the counterexamples. */
  readonly action?: string;
  readonly constraint?: string;
  /** Leaves the graph of the first one in the database. */
  readonly keep: boolean;
}

interface Case {
  readonly stored: StoredCounterexample;
  readonly action: Program;
  readonly goal: Constraint;
  /** For a question of `--also` about Cypher. The run that fails is in one of them. */
  readonly trials?: readonly RunTrial[];
}

const STALE = 'pass the files that the report was made from, or make it again';

export async function replayReport(options: ReplayOptions): Promise<ReplayReport> {
  const { counterexamples, constraints } = await withInputs(options, () => readReport(options.report));
  // A single script is tried under the constraints that are given, which may be others on purpose.
  const isOfGate = constraints?.base !== undefined || isHistory(options.listing);
  const { kb, post = [], base } = (isOfGate ? constraints : undefined) ?? {};
  const readImport = kb === undefined ? options.readImport : importingFrom([...kb, ...post, ...(base ?? [])]);
  return withInputs({ ...options, readImport }, async (inputs) => {
    const matches = (wanted: string | undefined, name: string): boolean =>
      wanted === undefined || wanted.normalize('NFC') === name;
    const wanted = counterexamples.filter(
      ({ action, constraint }) => matches(options.action, action) && matches(options.constraint, constraint),
    );
    const { migrations: all } = await listingOf(options.listing);
    const migrations = migrationsFor(wanted, all);
    const asStored = kb && {
      kb: restored(kb[0]),
      post: post.map(restored).at(0),
      earlier:
        base &&
        (() =>
          base
            .slice(0, 1)
            .flatMap((file) => inputs.earlier(restored(file), readImport))
            .filter(({ statement }) => statement.kind !== 'keep')),
    };
    const problem = await readScripts({ ...options, ...asStored, scripts: [], migrations }, inputs);
    const cases = wanted.map((stored) => {
      const { before } = surroundingsOf(all, problem.reader, [], isHistory(options.listing));
      const down = options.down && problem.reader.cypher.whole(options.down).file.statements;
      return caseOf(stored, problem, { before, down });
    });
    if (cases.length === 0) {
      const chosen = options.action !== undefined || options.constraint !== undefined;
      reject(
        `\`${options.report.name}\` has no ${chosen ? 'such ' : ''}counterexample to replay`,
        undefined,
        'only a `violated` result has one',
      );
    }

    return connected(options, inputs, async (database): Promise<ReplayReport> => {
      if (options.keep) await requireEmpty(database.read);
      const results: ReplayResult[] = [];
      for (const each of cases) {
        options.progress(
          `replaying ${each.action.name} against ${each.goal.name} (${results.length + 1} of ${cases.length})`,
        );
        results.push(await resultOf(each, problem.before, database, inputs));
      }
      const kept = options.keep ? [...(await keep(database, cases[0].stored.before))] : undefined;
      const { warnings, ...report } = reportOf(results, ['reproduced', 'not-reproduced'], inputs.warnings());
      const ids = kept && { kept: Object.fromEntries(kept.map(([name, id]) => [writeTerm(name), id])) };
      return { ...report, ...ids, warnings };
    });
  });
}

/** A folder may hold old files that no longer parse. If a file of the report is missing, any may have its action. */
function migrationsFor(
  wanted: readonly StoredCounterexample[],
  all: readonly Migration[],
): readonly Migration[] {
  const scripts = wanted.flatMap((each) => each.scripts);
  const found = scripts.map(({ file, action }) => {
    const inFile = all.filter(({ path }) => stemOf(path) === stemOf(file));
    const named = inFile.filter((each) => each.named().name === action.normalize('NFC'));
    return named.length > 0 ? named : inFile;
  });
  return found.length > 0 && found.every(({ length }) => length > 0) ? [...new Set(found.flat())] : all;
}

function scriptOf(
  { file, action }: ScriptName,
  stored: StoredCounterexample,
  { scripts }: GivenScripts,
): Script {
  const named = scripts.filter(({ name }) => name === action.normalize('NFC'));
  // The report may have been made in another folder, so the file only decides between actions of one name.
  return (
    named.find(({ span }) => span.source.name === file) ??
    named.find(({ span }) => named.length === 1 || stemOf(span.source.name) === stemOf(file)) ??
    reject(`the scripts have no action \`${action}\``, stored.at('action'), STALE)
  );
}

/** The scripts, up to the statement with which the run ended. */
function asFarAsRun(scripts: readonly Script[], stored: StoredCounterexample): Script[] {
  const { stoppedAfter } = stored;
  if (stoppedAfter === undefined) return [...scripts];
  const isLast = ({ span }: { span: Span }): boolean => {
    const { source, start } = inFile(span);
    const { line, column } = positionAt(source, start);
    const isInFile = stemOf(source.name) === stemOf(stoppedAfter.file);
    return isInFile && line === Number(stoppedAfter.line) && column === Number(stoppedAfter.column);
  };
  for (const [index, script] of scripts.entries()) {
    const end = (isAction(script) ? script.steps : script.statements).findLastIndex(isLast) + 1;
    if (end === 0) continue;
    const part = isAction(script)
      ? { ...script, steps: script.steps.slice(0, end) }
      : { ...script, statements: script.statements.slice(0, end) };
    return [...scripts.slice(0, index), part];
  }
  return reject('no statement of the scripts is where the run ended', stored.at('counterexample'), STALE);
}

function caseOf(
  stored: StoredCounterexample,
  problem: GivenScripts,
  around: Pick<Surroundings, 'before'> & Pick<Asked, 'down'>,
): Case {
  const { before, after, reader } = problem;
  const scripts = asFarAsRun(
    stored.scripts.map((name) => scriptOf(name, stored, problem)),
    stored,
  );
  if (reader.whyApart(scripts) !== undefined)
    reject('these scripts cannot be one run', stored.at('sequence'), STALE);
  const { span } = scripts.find(({ name }) => name === stored.action) ?? scripts.at(0) ?? problem.scripts[0];
  const action = reader.programOf(scripts, { name: stored.action, span });
  const goal = [...after, ...readQuestions(QUESTIONS)].find(({ name }) => name === stored.constraint);
  if (goal === undefined)
    reject(`there is no constraint \`${stored.constraint}\``, stored.at('constraint'), STALE);
  if ('steps' in action) stored.bindNodes();
  else stored.before.parameters = comparable(stored.values());
  const lacking = [...before, goal]
    .flatMap(({ statement }) => parametersIn(statement))
    .find((name) => !stored.before.parameters.has(name));
  if (lacking !== undefined)
    reject(`the counterexample has no value for \`$${lacking}\``, stored.at('counterexample'), STALE);
  const unbound = [...termsOfAction(action), ...namesIn([...before, goal])].find(
    (name) => typeof stored.before.names.get(name) !== 'number',
  );
  if (unbound !== undefined)
    reject(
      `the counterexample has no node for \`${writeTerm(unbound)}\``,
      stored.at('counterexample'),
      STALE,
    );
  const { question } = goal;
  if (question === undefined || isAction(action)) return { stored, action, goal };
  // The report says which of them have run.
  const asRun = cypherAmong(scripts).map((script) => ({ ...script, assumes: [], asserts: [] }));
  const asked = {
    scripts: asRun,
    history: cypherAmong(around.before(scripts)),
    down: around.down,
    perStatement: false,
  };
  const trials = subjectsOf(question, asked).flatMap((subject) =>
    'message' in subject
      ? reject(subject.message, subject.span, subject.help)
      : trialsOf(question, subject, reader.cypher, false),
  );
  return { stored, action, goal, trials };
}

async function resultOf(
  { stored, action, goal, trials }: Case,
  premises: readonly Constraint[],
  database: Database,
  inputs: Inputs,
): Promise<ReplayResult> {
  const head = { file: action.span.source.name, action: action.name, constraint: goal.name };
  try {
    const { before, files } = stored;
    if (stored.losesBatch)
      throw new NotCompilable(
        'it needs a batch that is lost to a deadlock or never starts, which cannot be brought about at will',
      );
    const given = { before, premises, goal };
    let outcome: Replay = { kind: 'holds' };
    if (isAction(action)) {
      outcome = await replayAction(database, given, action);
      if (goal.question !== undefined && outcome.kind === 'aborted') outcome = { kind: 'reproduced' };
    } else if (trials === undefined)
      outcome = await replayCypher(database, given, action.file, stored.values(), files);
    for (const trial of trials ?? [])
      if (outcome.kind === 'holds')
        outcome = await replayTrial(database, given, trial, stored.values(), files);
    return outcome.kind === 'reproduced'
      ? { ...head, verdict: 'reproduced' }
      : { ...head, verdict: 'not-reproduced', reason: whyNot(outcome) };
  } catch (error) {
    if (error instanceof NotCompilable)
      return {
        ...head,
        verdict: 'unknown',
        reason: `it cannot be replayed: ${error.message}`,
        help: 'build the graph with `--keep`, and run the script by hand',
      };
    return { ...head, verdict: 'unknown', ...reasonFor(error, inputs) };
  }
}

function whyNot(outcome: Replay): string {
  if (outcome.kind === 'unmet')
    return `the graph does not satisfy \`${outcome.premise.name}\` before the run`;
  if (outcome.kind !== 'aborted') return 'the constraint holds after the run';
  return outcome.why === undefined ? 'the run aborts' : `the run aborts: ${outcome.why}`;
}
