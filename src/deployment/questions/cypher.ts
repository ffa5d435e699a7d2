/** The questions of `--also` about Cypher scripts that run one after another. */
import { parametersOf } from '../../cypher/run/parameters.js';
import type { CypherStatement } from '../../cypher/parse/ast.js';
import { InputProblem, type Problem } from '../../logic/errors.js';
import type { Constraint, RunQuestion } from '../../logic/script.js';
import type { Settings, Verdict } from '../../verify/goal.js';
import { Premises } from '../../verify/premises.js';
import type { Task } from '../../verify/schedule.js';
import { verdictOnTrial } from '../../verify/trials/decide.js';
import type { CypherReader } from '../cypher-scripts.js';
import type { CypherScript } from '../runners/runner.js';
import { type AskSubject, completesInParts } from './in-parts.js';
import { declaredIn, type Subject, trialsOf } from './trials.js';

export interface Asked {
  readonly scripts: readonly CypherScript[];
  /** The migrations before them. */
  readonly history: readonly CypherScript[];
  /** What undoes them all, where the user has named it. */
  readonly down?: readonly CypherStatement[];
  readonly perStatement: boolean;
}

/** Each script is asked in the state that those before it leave. A problem says why one cannot be asked. */
export function subjectsOf(question: RunQuestion, { scripts, history, down }: Asked): (Subject | Problem)[] {
  const past = history.flatMap(({ statements }) => statements);
  if (question === 'rollback' && down !== undefined)
    return [{ history: past, earlier: [], scripts, rollback: down }];
  return scripts.map((script, index) => {
    const subject = { history: past, earlier: scripts.slice(0, index), scripts: [script] };
    if (question !== 'rollback') return subject;
    const span = { ...script.span, end: script.span.start };
    try {
      const rollback = script.rollback?.();
      if (rollback === undefined)
        return {
          message: `\`${script.name}\` has no rollback`,
          span,
          help: 'write one, or name a Cypher file with `--down FILE`',
        };
      const names = (statements: readonly CypherStatement[]): string[] =>
        statements
          .flatMap((each) => ('query' in each ? parametersOf(each.query) : []))
          .map(({ name }) => name);
      const shared = names(rollback).find((name) => names(script.statements).includes(name));
      return shared === undefined
        ? { ...subject, rollback }
        : {
            message: `\`$${shared}\` may have another value in the rollback`,
            span,
            help: 'write the value out',
          };
    } catch (error) {
      if (error instanceof InputProblem) return error.problem;
      throw error;
    }
  });
}

export function* verdictOnCypher(
  goal: Constraint & { question: RunQuestion },
  asked: Asked,
  { reader, premises, settings }: { reader: CypherReader; premises: Premises; settings: Settings },
): Task<Verdict> {
  const declared = declaredIn(
    asked.history.flatMap(({ statements }) => statements),
    goal.span,
  ).filter(({ statement }) => !premises.holdsAtStart(statement));
  const all = declared.length === 0 ? premises : new Premises([...premises.constraints, ...declared]);
  const onTrials: AskSubject = (subject, own, given = all) =>
    together(trialsOf(goal.question, subject, own, asked.perStatement), function* (trial) {
      const verdict = yield* verdictOnTrial(trial, goal, given, settings);
      const confusion =
        verdict.kind === 'refuted'
          ? undefined
          : all.constraints.map(trial.program.confusionWith).find(Boolean);
      return confusion ? { kind: 'unmodelled', problem: confusion } : verdict;
    });
  const verdict = yield* together(subjectsOf(goal.question, asked), function* (subject) {
    if ('message' in subject) return { kind: 'unmodelled', problem: subject };
    const inParts =
      goal.question === 'completes' ? yield* completesInParts(subject, goal, reader, onTrials) : undefined;
    return inParts ?? (yield* onTrials(subject, reader));
  });
  if (verdict.kind !== 'proved') return verdict;
  return {
    kind: 'proved',
    uses: settings.explain ? all.constraints.filter((each) => verdict.uses?.includes(each)) : undefined,
  };
}

/** The first refutation; failing that, the first verdict that is no proof. */
function* together<Part>(parts: readonly Part[], verdictOn: (part: Part) => Task<Verdict>): Task<Verdict> {
  const uses: Constraint[] = [];
  let undecided: Verdict | undefined;
  for (const part of parts) {
    const verdict = yield* verdictOn(part);
    if (verdict.kind === 'refuted') return verdict;
    if (verdict.kind === 'proved') uses.push(...(verdict.uses ?? []));
    else undecided ??= verdict;
  }
  return undecided ?? { kind: 'proved', uses };
}
