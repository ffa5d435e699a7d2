/** Makes trials of scripts: one list of statements for each course, with the checks that the server makes on the way. */
import type { CypherStatement, Declaration } from '../../cypher/parse/ast.js';
import { declarationOf } from '../../cypher/parse/constraints.js';
import { syntaxIn } from '../../cypher/parse/walk.js';
import { statementOf } from '../../cypher/server/declaration.js';
import type { Problem } from '../../logic/errors.js';
import type { Constraint, RunQuestion, Span } from '../../logic/script.js';
import type { RunTrial } from '../../verify/trials/trial.js';
import { coursesOf, MAX_COURSES, mayLoseBatches } from '../courses.js';
import type { CypherReader } from '../cypher-scripts.js';
import { refusedInOneTransaction } from '../runners/refusals.js';
import { type CypherScript, unconditional, unmodelled } from '../runners/runner.js';
import { isRefusedQuery } from './refused-queries.js';
import { ServerSchema } from './server-schema.js';

export interface Subject {
  /** The statements of the migrations that have run before the graph is taken. */
  readonly history: readonly CypherStatement[];
  /** They run first, and must only complete for the question to arise. */
  readonly earlier: readonly CypherScript[];
  readonly scripts: readonly CypherScript[];
  readonly rollback?: readonly CypherStatement[];
}

function schemaAfter(history: readonly CypherStatement[]): { schema: ServerSchema; unread?: Span } {
  const schema = new ServerSchema();
  const unread = history.filter((statement) => schema.apply(statement).kind === 'unread').at(0)?.span;
  return { schema, unread };
}

const described = ({ labelOrType, keys, must }: Declaration): string =>
  `${must === 'unique' ? 'a unique' : must === 'present' ? 'a mandatory' : must === 'key' ? 'a key' : 'a typed'} \`${labelOrType}.${keys.join(', ')}\``;

function asConstraints(rules: readonly Declaration[], span: Span): Constraint[] {
  return rules.flatMap((rule) => {
    const statement = statementOf(rule);
    return statement === undefined
      ? []
      : { name: `(declared) ${described(rule).replaceAll('`', '')}`, statement, span };
  });
}

/** What the server holds the data to, which is therefore true of it. */
export const declaredIn = (history: readonly CypherStatement[], span: Span): Constraint[] =>
  asConstraints(
    schemaAfter(history).schema.constraints.flatMap((each) => declarationOf(each) ?? []),
    span,
  );

/** The translation tells two runs of one clause apart by its syntax, so a second run needs its own. */
function copyOf<Part>(part: Part, copies = new Map<unknown, unknown>()): Part {
  const inner = <Inner>(each: Inner): Inner => copyOf(each, copies);
  if (typeof part !== 'object' || part === null || 'source' in part) return part;
  if (!copies.has(part))
    copies.set(
      part,
      part instanceof Map
        ? new Map([...part].map(inner))
        : Array.isArray(part)
          ? part.map(inner)
          : Object.fromEntries(Object.entries(part).map(([field, value]) => [field, inner(value)])),
    );
  return copies.get(part) as Part;
}

const marked = (script: CypherScript, mark: CypherStatement): CypherScript[] => [
  unconditional(script, [mark]),
  script,
];

export function trialsOf(
  question: RunQuestion,
  subject: Subject,
  reader: CypherReader,
  perStatement: boolean,
): RunTrial[] {
  const { earlier, scripts, rollback = [] } = subject;
  const [first, last] = [scripts[0], scripts[scripts.length - 1]];
  const [opening, again] = [0, 1].map((): CypherStatement => ({
    kind: 'schema',
    span: { ...last.span, end: last.span.start },
  }));
  const second =
    question === 'rerun'
      ? {
          ...last,
          ...copyOf({ statements: last.statements, assumes: last.assumes, asserts: last.asserts }),
          tested: 'just-before' as const,
        }
      : { ...unconditional(last, rollback), isOneTransaction: last.isOneTransaction };
  const run = [
    ...earlier,
    ...marked(first, opening),
    ...scripts.slice(1),
    ...(question === 'completes' ? [] : marked(second, again)),
  ];
  const tooMany = unmodelled(
    `a run whose preconditions can come out in more than ${MAX_COURSES} ways`,
    last.span,
    'verify fewer migrations at once',
  );
  const courses = coursesOf(run, perStatement)
    // What has been skipped is not rolled back, and a run that a precondition stops has not failed.
    ?.filter(
      ({ stoppedAfter, skipped }) =>
        stoppedAfter === undefined &&
        !(skipped.includes(last) && (question !== 'rerun' || skipped.includes(second))),
    )
    .map(({ statements }) => statements) ?? [[opening, again, tooMany]];

  const rules = [...subject.history, ...courses.flat()].flatMap(
    (each) => (each.kind === 'schema' && each.constrains && declarationOf(each.constrains)) || [],
  );
  const knowing = reader.extended(asConstraints(rules, last.span), new Map());
  const mustCompleteFrom = question === 'completes' ? opening : again;
  const transactions = perStatement ? [] : run.filter(({ isOneTransaction }) => isOneTransaction);
  const isFollowed = new Set(transactions.flatMap(({ statements }) => statements.slice(0, -1)));
  return courses.map((course): RunTrial => {
    const { statements, ...rest } = withChecks(course, {
      history: subject.history,
      reader: knowing,
      isFollowed,
      mustCompleteFrom,
      restores: question === 'rollback' ? opening : undefined,
      script: last,
    });
    const mustEndAsAt = question === 'completes' ? undefined : question === 'rerun' ? again : opening;
    return {
      ...rest,
      program: knowing.programOf(last, statements),
      upTo: (end) => knowing.programOf(last, statements.slice(0, statements.indexOf(end))),
      mustCompleteFrom,
      mustEndAsAt,
    };
  });
}

interface Setting {
  readonly history: readonly CypherStatement[];
  readonly reader: CypherReader;
  /** The statements that another follows in the same transaction of a runner. */
  readonly isFollowed: ReadonlySet<CypherStatement>;
  readonly mustCompleteFrom: CypherStatement;
  /** The run must end with the constraints and indexes that it had at this statement. */
  readonly restores?: CypherStatement;
  readonly script: CypherScript;
}

/** The server asks for mandatory properties at each commit, and for the rest at each write. It ends at a command that it refuses. */
function withChecks(
  course: readonly CypherStatement[],
  { history, reader, isFollowed, mustCompleteFrom, restores, script }: Setting,
): Pick<RunTrial, 'guarded' | 'errors' | 'refused'> & { statements: CypherStatement[] } {
  const { schema, unread } = schemaAfter(history);
  const notFollowed = (span: Span): CypherStatement =>
    unmodelled(
      "a change to the server's constraints or indexes that is not followed",
      span,
      'review it by hand, and accept this finding in a baseline',
    );
  // The checks below cover the server's constraints, but for a batch that one of them may fail unseen.
  const hasBatches = course.some(mayLoseBatches);
  const statements: CypherStatement[] = (hasBatches ? schema.constraints : []).map((constrains) => ({
    kind: 'schema',
    constrains,
    span: script.span,
  }));
  if (unread !== undefined) statements.push(notFollowed(unread));
  const [guarded, errors] = [new Map<CypherStatement, Declaration[]>(), new Map<Span, string>()];
  const check = (declaration: Declaration, place: Span, error: string): CypherStatement => {
    const span = { ...place };
    errors.set(span, error);
    return { kind: 'declared', declaration, span };
  };
  const atCommit: CypherStatement[] = [];
  let written: CypherStatement[] | undefined;
  let isAsked = false;
  for (const statement of course) {
    isAsked ||= statement === mustCompleteFrom;
    if (statement === restores) schema.remember();
    if (isAsked && statement.kind === 'query' && isRefusedQuery(statement.query, statement.span))
      statements.push(
        unmodelled('a statement that Neo4j 5 refuses', statement.span, 'run it with EXPLAIN to see why'),
      );
    const marker = statement.kind === 'schema' && statement.isWritten ? statement.transaction : undefined;
    written = marker === 'begin' ? [] : marker === 'commit' ? undefined : written && [...written, statement];
    const outcome = schema.apply(statement);
    const refused: Problem | undefined =
      outcome.kind === 'refused'
        ? { message: outcome.error, span: statement.span }
        : ((written && refusedInOneTransaction(written, 'the file', '')) ??
          (script.refused && script.statements[0] === statement ? script.refused : undefined));
    if (refused !== undefined && isAsked) {
      const begun = written
        ? statements.findLastIndex((each) => each.kind === 'schema' && each.transaction === 'begin')
        : undefined;
      return { statements: statements.slice(0, begun), guarded, errors, refused };
    }
    if (outcome.kind === 'unread') statements.push(notFollowed(statement.span));
    if (outcome.kind === 'done' && outcome.added !== undefined)
      statements.push(
        check(
          outcome.added,
          statement.span,
          `unable to create the constraint: the data does not have ${described(outcome.added)}`,
        ),
      );
    statements.push(
      !hasBatches && statement.kind === 'schema' && statement.constrains
        ? { ...statement, constrains: undefined }
        : statement,
    );
    if (statement.kind === 'query') {
      const { footprint } = reader.programOf(script, [statement]).translated;
      const touched = schema.constraints
        .flatMap((each) => declarationOf(each) ?? [])
        .flatMap((rule): Declaration[] =>
          rule.must === 'key'
            ? [
                { ...rule, must: 'unique' },
                { ...rule, must: 'present' },
              ]
            : [rule],
        )
        .filter((rule) => {
          const demand = statementOf(rule);
          return demand === undefined || !footprint.keeps(demand);
        });
      const commitsInside =
        syntaxIn(statement).filter((part) => part.kind === 'call' || ('batches' in part && part.batches))
          .length > 1;
      guarded.set(
        statement,
        touched.filter(({ must }) => must !== 'present' || commitsInside),
      );
      for (const rule of touched)
        (rule.must === 'present' ? atCommit : statements).push(
          check(rule, statement.span, `the write breaks the server's constraint for ${described(rule)}`),
        );
    }
    if (written === undefined && !isFollowed.has(statement)) statements.push(...atCommit.splice(0));
  }
  const message = schema.difference();
  const refused = message === undefined ? undefined : { message, span: script.span };
  return { statements: [...statements, ...atCommit], guarded, errors, refused };
}
