/** The migrations and the constraints of one call of the gate. */
import { readAssumptions } from '../inputs/assumptions.js';
import { type Inputs, isCypher } from '../inputs/inputs.js';
import type { Definitions } from '../language/definitions.js';
import { inTime } from '../logic/cut-off.js';
import { reject } from '../logic/errors.js';
import type { Constraint, Source } from '../logic/script.js';
import type { Settings } from '../verify/goal.js';
import { Premises } from '../verify/premises.js';
import { textOfScript } from './fingerprint.js';
import { listingOf, type Migration } from './listing.js';
import type { GateOptions } from './options.js';
import { readQuestions } from './questions/names.js';
import type { Runner } from './runners/runner.js';
import { ScriptReader } from './scripts.js';
import { type Surroundings, surroundingsOf } from './surroundings.js';

export interface Project {
  readonly inputs: Inputs;
  readonly settings: Settings;
  readonly reader: ScriptReader;
  readonly migrations: readonly Migration[];
  readonly runner: Runner | undefined;
  readonly surroundings: Surroundings;
  readonly before: Premises;
  /** The constraints of `before`, with each `keep`. */
  readonly earlier: readonly Constraint[];
  readonly after: readonly Constraint[];
  readonly questions: readonly Constraint[];
  /** The file of `after`, and its abbreviations. */
  readonly source: Source;
  readonly definitions: Definitions;
}

export function rejectNoScript(): never {
  return reject(
    'there is no script to verify',
    undefined,
    'name one, as in `verify-action migrate.act --kb app.kb`',
  );
}

export async function readProject(options: GateOptions, inputs: Inputs): Promise<Project> {
  const { base, kb, post, procedures, perStatement } = options;
  if (options.scripts.length === 0) rejectNoScript();
  const { migrations, runner, warnings } = await listingOf(options);
  inputs.warn(warnings);
  const questions = readQuestions(options.also);
  const { down } = options;
  if (down !== undefined && !(isCypher(down) && questions.some(({ question }) => question === 'rollback')))
    reject(
      '`--down` takes a Cypher file, for `--also rollback`',
      undefined,
      'as in `--also rollback --down undo.cypher`',
    );
  const first = inputs.knowledgeBase(kb);
  const { goals: after, source, definitions } = post === undefined ? first : inputs.knowledgeBase(post);
  const before =
    base === undefined ? first.goals : base.kb === undefined ? [] : inputs.earlier(base.kb, base.readImport);
  let texts: Source[] | undefined;
  const hasHistory = base !== undefined || options.scripts.some(({ found }) => found !== undefined);
  const reader = await ScriptReader.of(inputs, [...before, ...after], {
    cypher: down !== undefined || migrations.some(({ isAction }) => !isAction),
    runner,
    procedures,
    perStatement,
    history: hasHistory
      ? () => (texts ??= migrations.map(({ path, named }) => ({ name: path, text: textOfScript(named()) })))
      : undefined,
  });
  const settings = inputs.settings;
  const undoing = down && reader.cypher.read(down);
  const surroundings = {
    ...surroundingsOf(migrations, reader, readAssumptions(options.assume), hasHistory),
    down: undoing && { ...undoing[0], statements: undoing.flatMap(({ statements }) => statements) },
  };
  return {
    inputs,
    settings,
    reader,
    migrations,
    runner,
    surroundings,
    before: inTime(() => new Premises(before)),
    earlier: before,
    after,
    questions,
    source,
    definitions,
  };
}
