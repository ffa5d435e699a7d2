/** What is said of a violation, in the same words on a terminal and in every format. */
import { counted } from './terminal.js';
import type { Location, ReportedCounterexample, ReportScope, VerifyReport, VerifyResult } from './types.js';

/** Words, and the names that follow them. */
export type Circumstance = readonly [lead: string, names: readonly string[]];

/** The report has this as the `error` of a rollback, though the server raises none. */
const LEAVES_SCHEMA_CHANGED = / is (left over|lost)$/;

/** What of the scripts has run between the two graphs, where that is not simply the one script. */
export function circumstancesOf(
  { sequence = [] }: VerifyResult,
  { skipped = [], lostBatch, stoppedAfter, between, betweenBatches, error }: ReportedCounterexample,
  placeOf: (location: Location) => string,
): Circumstance[] {
  const all: Circumstance[] = [
    ['in a run of', sequence.length > 1 ? sequence.map(({ action }) => action) : []],
    ['where a precondition skips', skipped],
    ['where a deadlock loses one of the batches at', lostBatch ? [placeOf(lostBatch)] : []],
    [
      LEAVES_SCHEMA_CHANGED.test(error ?? '') ? 'afterwards' : 'with the error:',
      error === undefined ? [] : [error],
    ],
    ['the first graph is', between ? ['what the run should have left as it was'] : []],
    [
      betweenBatches ? 'where the run ends between the batches of' : 'where the run ends after',
      stoppedAfter ? [placeOf(stoppedAfter)] : [],
    ],
  ];
  return all.filter(([, names]) => names.length > 0);
}

/** The constraint fails all along, so the script does not break it but leaves it broken. */
export const isNotEstablished = ({ illustration, counterexample }: VerifyResult): boolean =>
  (illustration ?? counterexample)?.step === undefined;

const QUESTIONS: Partial<Record<string, { fails: string; passes: string; help: string }>> = {
  '(completes)': {
    fails: 'can abort',
    passes: 'completes',
    help: 'mend such data first, leave those rows out with WHERE, or add a constraint that rules out the first graph',
  },
  '(rerun)': {
    fails: 'is not safe to run twice',
    passes: 'is safe to run twice',
    help: 'use MERGE for CREATE and IF NOT EXISTS for schema commands, and leave out with WHERE what is done already',
  },
  '(rollback)': {
    fails: 'is not undone by its rollback',
    passes: 'is undone by its rollback',
    help: 'let the migration keep or mark what the rollback needs, or add a constraint that rules out the first graph',
  },
};

/** The words for a result that is about a question of `--also`, and not about a constraint. */
export const questionOf = ({ constraint }: VerifyResult): (typeof QUESTIONS)[string] =>
  Object.hasOwn(QUESTIONS, constraint) ? QUESTIONS[constraint] : undefined;

/** The counterexample that is shown. That of a second run starts where the first has ended. */
export function exampleOf({
  illustration,
  counterexample,
}: VerifyResult): ReportedCounterexample | undefined {
  const example = illustration ?? counterexample;
  return example?.between === undefined ? example : { ...example, before: example.between };
}

/** What the violations with one cause have in common. One of them is shown in full for all. */
export function causeOf({
  file,
  action,
  constraint,
  accepted,
  repair,
  decision,
  needs,
  illustration,
  counterexample,
}: VerifyResult): string | undefined {
  const step = (illustration ?? counterexample)?.step;
  return (
    step &&
    JSON.stringify([
      file,
      action,
      accepted,
      step.file,
      step.line,
      step.column,
      repair?.diff,
      decision,
      needs === undefined,
      Object.hasOwn(QUESTIONS, constraint) && constraint,
    ])
  );
}

/** For violations of which every counterexample has something odd: the words, and the lines for the constraint file. */
export function odditiesOf(
  results: readonly VerifyResult[],
): { advice: string; lines: string[] } | undefined {
  const needs = [
    ...new Map(
      results.flatMap((result) => result.needs ?? []).map((each) => [each.statement, each]),
    ).values(),
  ];
  if (needs.length === 0) return undefined;
  const flag = `--assume ${[...new Set(needs.map(({ assumption }) => assumption))].join(',')}`;
  const named = (statement: string): string =>
    `constraint ${(statement.match(/[A-Za-z\d]+/g) ?? []).join('_')}: ${statement}`;
  // A new word is in the graph after the run, so its absence is no rule.
  const isRule = needs.every(({ assumption }) => assumption !== 'new-words');
  return {
    advice: `this needs ${needs.map(({ what }) => what).join(', or ')}; if that never happens, run with \`${flag}\`${isRule ? ', or add to the constraints' : ''}`,
    lines: isRule
      ? needs.map(({ statement, assumption }) =>
          assumption === 'typed-parameters' ? statement : named(statement),
        )
      : [],
  };
}

export const assumedIn = (results: readonly VerifyResult[]): string[] => [
  ...new Set(results.flatMap(({ assumes = [] }) => assumes)),
];

/** What the verdicts alone would hide: each a lead and the things that it lists. */
export function caveatsOf({ results, relaxed = [] }: VerifyReport): Circumstance[] {
  const changed = (wanted: string): string[] =>
    relaxed.flatMap(({ constraint, change }) => (change === wanted ? constraint : []));
  const all: Circumstance[] = [
    ['assumed', assumedIn(results)],
    ['rules dropped', changed('dropped')],
    ['rules weakened', changed('weakened')],
  ];
  return all.filter(([, items]) => items.length > 0);
}

/** After the name of a migration. */
export const FAULTS = {
  unreadable: 'cannot be read',
  skipped: 'is skipped by its runner',
  refused: 'cannot be deployed',
} as const;

export function scopeText({ runner, detectedIn, verifiedFiles, foundFiles }: ReportScope): string {
  const files = `verified ${verifiedFiles} of ${counted(foundFiles, 'file')}`;
  return runner === undefined
    ? files
    : `${files}; runner: ${runner}${detectedIn ? `, detected in ${detectedIn}` : ''}`;
}

/** For a violation that has no proved repair. */
export function helpFor(
  result: VerifyResult,
  { step, create, lostBatch, stoppedAfter }: ReportedCounterexample,
): string {
  const { sequence, decision = questionOf(result)?.help } = result;
  if (decision !== undefined) return decision;
  if (sequence?.length === 0)
    return 'add a migration that makes it hold; if the data keeps it already, accept this in a baseline';
  if (lostBatch !== undefined)
    return 'run the batches one after another, or let a batch that fails end the run';
  if (step === undefined)
    return `add a ${create === undefined ? 'step' : 'statement'} that makes it hold, or a constraint that rules out the first graph`;
  const [guard, unit] = create === undefined ? ['`require` or `if`', 'step'] : ['WHERE', 'statement'];
  const remedy =
    stoppedAfter === undefined ? `add a ${unit} that repairs it` : 'repair it before the next commit';
  return `rule this case out with ${guard}, or ${remedy}`;
}
