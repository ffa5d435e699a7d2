/** Every course that a deployment of Cypher scripts can take, each as a plain list of statements. */
import type { CypherStatement } from '../cypher/parse/ast.js';
import { syntaxIn } from '../cypher/parse/walk.js';
import { behaviourOf } from '../cypher/server/procedures/catalog.js';
import type { Span } from '../logic/script.js';
import { type Interruption, interruptionsOf } from './batches.js';
import { compareVersions, type Version } from './runners/names.js';
import type { CypherScript, RunCondition } from './runners/runner.js';

export const MAX_COURSES = 64;

export interface CypherCourse {
  readonly statements: readonly CypherStatement[];
  /** The scripts that an `assume` leaves out. */
  readonly skipped: readonly CypherScript[];
  /** Set if it ends early: its last statement. */
  readonly stoppedAfter?: Span;
  /** Set if it ends between the batches of that statement. */
  readonly interruption?: Interruption;
}

const isSetting = (condition: RunCondition): condition is ServerCondition => condition.kind !== 'query';
const changes = ({ kind }: CypherStatement): boolean => kind === 'query' || kind === 'other';

export const mayLoseBatches = (statement: CypherStatement): boolean =>
  syntaxIn(statement).some(
    (part) => part.kind === 'call' || ('batches' in part && part.batches !== undefined),
  );

/** Those that complete come first. Nothing if the conditions allow too many. */
export function coursesOf(
  scripts: readonly CypherScript[],
  perStatement: boolean,
): CypherCourse[] | undefined {
  const conditions = scripts.flatMap(({ assumes, asserts }) => [...assumes, ...asserts]);
  const outcomes = outcomesOf(conditions.filter(isSetting), MAX_COURSES);
  if (outcomes === undefined) return undefined;
  const completed: CypherCourse[] = [];
  const stopped: CypherCourse[] = [];
  for (const settings of outcomes) {
    // The callbacks run before the runner tests anything.
    let [going, start]: [CypherCourse[], number] = [[{ statements: [], skipped: [] }], 0];
    for (const script of scripts) {
      const body = perStatement ? script.statements : inOneTransaction(script);
      going = going.flatMap((course) => {
        const at = script.tested === 'at-start' ? start : course.statements.length;
        const given = (held: readonly RunCondition[], failed?: RunCondition): CypherCourse[] =>
          supposing(course, at, settings, held, failed);
        for (const failed of script.asserts)
          stopped.push(...given([], failed).flatMap((early) => endedAt(early, at, scripts)));
        const skips = script.assumes.flatMap((failed) => given(script.asserts, failed));
        return [
          ...given([...script.asserts, ...script.assumes]).map((run) => ({
            ...run,
            statements: [...run.statements, ...body],
          })),
          ...skips.map((skip) => ({ ...skip, skipped: [...skip.skipped, script] })),
        ];
      });
      if (script.callback === 'before') start += body.length;
      if (going.length + completed.length > MAX_COURSES) return undefined;
    }
    completed.push(...going);
  }
  const all = [...completed.sort((left, right) => left.skipped.length - right.skipped.length), ...stopped];
  return perStatement ? [...all, ...all.flatMap(commitsOf), ...all.flatMap(batchesOf)] : all;
}

/** The course, with those conditions checked at that place; or none, if the settings rule it out. */
function supposing(
  course: CypherCourse,
  at: number,
  settings: ReadonlySet<ServerCondition>,
  held: readonly RunCondition[],
  failed: RunCondition | undefined,
): CypherCourse[] {
  const checks: CypherStatement[] = [];
  for (const condition of failed === undefined ? held : [...held, failed]) {
    const holds = condition !== failed;
    if (condition.kind === 'query') checks.push({ ...condition, kind: 'precondition', holds });
    else if (settings.has(condition) !== holds) return [];
  }
  return [{ ...course, statements: course.statements.toSpliced(at, 0, ...checks) }];
}

/** What has run before that place, with the checks made there and the last callbacks. None if that changes nothing. */
function endedAt(course: CypherCourse, at: number, scripts: readonly CypherScript[]): CypherCourse[] {
  const next = course.statements.findIndex(
    (statement, index) => index >= at && statement.kind !== 'precondition',
  );
  const closing = scripts.filter(({ callback }) => callback === 'after').flatMap(inOneTransaction);
  const statements = [...course.statements.slice(0, next < 0 ? undefined : next), ...closing];
  const isLeftOut = (script: CypherScript): boolean =>
    !script.statements.some((each) => statements.includes(each));
  const skipped = closing.length > 0 ? scripts.filter(isLeftOut) : course.skipped;
  const last = statements.findLast(changes);
  return last === undefined ? [] : [{ statements, skipped, stoppedAfter: last.span }];
}

/** The course up to some of the batches of each statement that has them. */
const batchesOf = (course: CypherCourse): CypherCourse[] =>
  course.statements.flatMap((whole, index) =>
    interruptionsOf(whole).map((interruption) => ({
      ...course,
      statements: [...course.statements.slice(0, index), interruption.statement],
      stoppedAfter: whole.span,
      interruption,
    })),
  );

/** The course up to each commit but its last. */
function commitsOf(course: CypherCourse): CypherCourse[] {
  const { statements } = course;
  const last = statements.findLastIndex(changes);
  let isOpen = false;
  return statements.slice(0, Math.max(last, 0)).flatMap((statement, index) => {
    const marker = statement.kind === 'schema' ? statement.transaction : undefined;
    if (marker !== undefined) isOpen = marker === 'begin';
    return !isOpen && (marker === 'commit' || changes(statement))
      ? [{ ...course, statements: statements.slice(0, index + 1), stoppedAfter: statement.span }]
      : [];
  });
}

/**
 * One transaction for the whole script allows all that one for each statement does, and more in two cases: APOC's
 * own transactions do not see earlier writes, and a later statement can remove the edges that a plain DELETE met.
 */
export function inOneTransaction({
  statements,
  isOneTransaction,
  span,
}: CypherScript): readonly CypherStatement[] {
  const parts = isOneTransaction ? statements.filter(changes).map(syntaxIn) : [];
  const calls = (index: number): boolean =>
    parts[index].some((part) => part.kind === 'call' && behaviourOf(part).kind !== 'reads');
  const plainDelete = parts.findIndex((each) => each.some((part) => part.kind === 'delete' && !part.detach));
  const differs = parts.some(
    (each, index) =>
      (index > 0 && calls(index)) ||
      (plainDelete >= 0 && index > plainDelete && each.some(({ kind }) => kind === 'delete')),
  );
  // The server refuses batches in such a transaction, so runners leave it out.
  const hasBatches = parts
    .flat()
    .some((part) => part.kind === 'subquery' && 'batches' in part && part.batches);
  const marker = (transaction: 'begin' | 'commit'): CypherStatement => ({
    kind: 'schema',
    transaction,
    span,
  });
  return differs && !hasBatches ? [marker('begin'), ...statements, marker('commit')] : statements;
}

// The ways in which the conditions that do not read the graph can come out together.

type ServerCondition = Exclude<RunCondition, { kind: 'query' }>;

/** Each is the set of those that hold. Nothing if there are more than `limit`. */
function outcomesOf(
  conditions: readonly ServerCondition[],
  limit: number,
): Set<ServerCondition>[] | undefined {
  const versions = conditions.filter((condition) => condition.kind === 'version');
  const editions = conditions.filter((condition) => condition.kind === 'edition');
  const open = conditions.filter((condition) => condition.kind === 'open');
  // One server for each version that is named, and one in each gap beside them.
  const named = versions.flatMap((condition) => condition.versions);
  const beyond = (version: Version): Version[] => [
    [...version, 1n << 64n],
    [...version.slice(0, -1), version[version.length - 1] + 1n],
  ];
  const servers = [...named, ...named.flatMap(beyond), [0n]];
  const choices: ServerCondition[][][] = [
    servers.map((server) => versions.filter((condition) => holdsOn(server, condition))),
    [true, false].map((isEnterprise) => editions.filter((each) => each.isEnterprise === isEnterprise)),
    ...[...new Set(open.map(({ key }) => key))].map((key) => [open.filter((each) => each.key === key), []]),
  ];
  let outcomes: ServerCondition[][] = [[]];
  for (const options of choices) {
    const distinct = new Map(
      options.map((held) => [held.map((each) => conditions.indexOf(each)).join(), held]),
    );
    outcomes = outcomes.flatMap((outcome) => [...distinct.values()].map((held) => [...outcome, ...held]));
    if (outcomes.length > limit) return undefined;
  }
  return outcomes.map((held) => new Set(held));
}

function holdsOn(server: Version, { relation, versions }: ServerCondition & { kind: 'version' }): boolean {
  if (relation === 'is')
    return versions.some((version) => version.every((part, index) => part === server[index]));
  return compareVersions(server, versions[0]) < 0 === (relation === 'lt');
}
