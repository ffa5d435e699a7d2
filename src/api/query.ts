/** The `query` commands. They are not part of the library. */
import { contain, type Containment } from '../analysis/queries/contain.js';
import { unionOf } from '../analysis/queries/patterns.js';
import { isUse } from '../analysis/queries/plans.js';
import { doubtReason, gapReason, printPlan } from '../analysis/queries/print.js';
import { rewrite } from '../analysis/queries/rewrite.js';
import { type QuerySide, sideOf } from '../analysis/queries/side.js';
import { comment } from '../cypher/emit/syntax.js';
import { nodeIds, writeGraph } from '../graph/write.js';
import { type Inputs, sourceOf, withInputs } from '../inputs/inputs.js';
import type { CommonOptions, InputFile } from '../inputs/options.js';
import { printQuery } from '../language/print.js';
import { writeName } from '../language/words.js';
import { append } from '../logic/collections.js';
import { refuseDetails } from '../logic/constructs.js';
import { match } from '../logic/terms.js';
import { reject } from '../logic/errors.js';
import type { PatternQuery } from '../logic/pattern.js';
import type { Constraint } from '../logic/script.js';
import type { ContainsReport, RewriteReport } from '../report/query.js';
import { counted } from '../report/terminal.js';
import { Premises } from '../verify/premises.js';
import { runInTurns } from '../verify/schedule.js';
import { checkConsistent } from '../verify/vacuity.js';

interface QueryOptions extends CommonOptions {
  kb?: InputFile;
}

export interface CompareOptions extends QueryOptions {
  /** Needed where a side is a name. */
  file?: InputFile;
  /** Each is the name of a query, or a Cypher file. */
  sides: readonly (string | InputFile)[];
  bothWays: boolean;
}

type Unions = ReadonlyMap<string, readonly PatternQuery[]>;

const constraintsOf = ({ kb }: QueryOptions, inputs: Inputs): readonly Constraint[] =>
  kb === undefined ? [] : inputs.constraintsFor('query', kb, refuseDetails).constraints;

/** Under constraints that no graph satisfies, every query contains every other. */
function requireModel(constraints: readonly Constraint[], inputs: Inputs): void {
  inputs.warn(runInTurns([checkConsistent(new Premises(constraints), inputs.budget)])[0]);
}

function unionsIn(file: InputFile | undefined, inputs: Inputs): Unions {
  const unions = new Map<string, PatternQuery[]>();
  for (const query of file === undefined ? [] : inputs.queries(file)) {
    refuseDetails('`query`', match(query.atoms, []), query.span);
    append(unions, query.name, query);
  }
  return unions;
}

function chosen(unions: Unions, name: string, file: InputFile | undefined): readonly PatternQuery[] {
  if (file === undefined)
    reject(
      `\`${name}\` is no Cypher file, and no \`.q\` file is given`,
      undefined,
      'name the `.q` file first',
    );
  return (
    unions.get(name.normalize('NFC')) ??
    reject(
      `\`${file.name}\` has no query \`${name}\``,
      undefined,
      `it has ${[...unions.keys()].map((each) => `\`${each}\``).join(', ')}`,
    )
  );
}

export function compareQueries(options: CompareOptions): Promise<ContainsReport> {
  return withInputs(options, async (inputs): Promise<ContainsReport> => {
    const { budget } = inputs;
    const constraints = constraintsOf(options, inputs);
    const unions = unionsIn(options.file, inputs);
    const sides: QuerySide[] = [];
    for (const given of options.sides)
      sides.push(
        typeof given === 'string'
          ? sideOf(chosen(unions, given, options.file))
          : await cypherSide(given, inputs),
      );
    const [first, second] = sides;
    if (first.arity !== second.arity)
      reject(
        `\`${first.name}\` returns ${counted(first.arity, 'node')}, and \`${second.name}\` returns ${second.arity}`,
        undefined,
        'answers are compared position by position, so both must return as many',
      );

    const ways = options.bothWays ? [sides, sides.toReversed()] : [sides];
    const outcomes = untilRefuted(ways.map(([left, right]) => contain(left, right, constraints, budget)));
    const way = ['refuted', 'unknown', 'contained']
      .map((kind) => outcomes.findIndex((outcome) => outcome?.kind === kind))
      .find((index) => index >= 0) as number;
    const outcome = outcomes[way] as Containment;
    if (outcome.kind === 'contained') requireModel(constraints, inputs);
    const bySolver = outcomes.some((each) => each?.kind === 'contained' && each.method === 'solver');
    return {
      version: 1,
      verdict: outcome.kind === 'contained' && options.bothWays ? 'equivalent' : outcome.kind,
      left: ways[way][0].name,
      right: ways[way][1].name,
      ...(outcome.kind === 'contained' && { method: bySolver ? 'solver' : 'chase' }),
      ...(outcome.kind === 'refuted' && {
        method: outcome.method,
        counterexample: {
          before: writeGraph(outcome.graph),
          answer: outcome.answer.map(nodeIds(outcome.graph)),
        },
      }),
      ...(outcome.kind === 'unknown' && doubtReason(outcome, budget.seconds)),
      warnings: inputs.warnings(),
    };
  });
}

/** One way that fails settles the question, however hard the other is. */
function untilRefuted(tasks: readonly ReturnType<typeof contain>[]): (Containment | undefined)[] {
  const outcomes = tasks.map((): Containment | undefined => undefined);
  while (outcomes.includes(undefined))
    for (const [at, task] of tasks.entries()) {
      outcomes[at] ??= task.next().value ?? undefined;
      if (outcomes[at]?.kind === 'refuted') return outcomes;
    }
  return outcomes;
}

async function cypherSide(file: InputFile, inputs: Inputs): Promise<QuerySide> {
  const { readCypherQuery } = await import('../analysis/queries/cypher.js');
  const { side, warnings } = readCypherQuery(sourceOf(file));
  inputs.warn(warnings);
  return side;
}

export function rewriteQuery(
  options: QueryOptions & { file: InputFile; query: string; views?: InputFile },
): Promise<RewriteReport> {
  return withInputs(options, (inputs): RewriteReport => {
    const { budget } = inputs;
    const constraints = constraintsOf(options, inputs);
    const unions = unionsIn(options.file, inputs);
    const queries = chosen(unions, options.query, options.file);
    const { name } = queries[0];
    // One file may hold both, and then the query is no view of itself.
    const definitions = new Map(options.views === options.file ? unions : unionsIn(options.views, inputs));
    if (options.views === options.file) definitions.delete(name);
    const views = [...definitions].map(([name, members]) => ({ name, ...unionOf(members) }));

    const { found, gap } = rewrite(queries, views, constraints, budget);
    if (found.length > 0) requireModel(constraints, inputs);
    const why = gap && gapReason(gap, budget.seconds);
    const common = { complete: gap === undefined, ...why, warnings: inputs.warnings() };
    if (found.length === 0) return { version: 1, verdict: 'unknown', rewritings: [], ...common };

    let stem = `${name}_`;
    while ([...unions.keys(), ...definitions.keys()].some((other) => other.startsWith(stem))) stem += '_';
    const rewritings = found.map((_, at) => `${stem}${at + 1}`);
    const used = new Set(
      found.flat().flatMap(({ parts }) => parts.filter(isUse).map(({ view }) => view.name)),
    );
    const header = [
      `${counted(found.length, 'minimal rewriting')} of ${writeName(name)}.`,
      ...(why === undefined ? [] : [`There may be more, or smaller ones: ${why.reason}.`]),
    ];
    const blocks = [
      header.map(comment),
      [...definitions].flatMap(([view, members]) => (used.has(view) ? members.map(printQuery) : [])),
      found.flatMap((union, at) => union.map((plan) => printPlan(rewritings[at], plan))),
    ];
    const q = blocks.flatMap((lines) => (lines.length === 0 ? [] : `${lines.join('\n')}\n`)).join('\n');
    return { version: 1, q, rewritings, ...common };
  });
}
