/** The planner moves the tests of a WHERE past patterns, both ways. Where that decides about an error, the run stops. */
import { cached } from '../../logic/collections.js';
import type { Clause, ClauseOf, Expression } from '../parse/ast.js';
import { variablesOf } from '../parse/children.js';
import { conjunctsOf, variablesIn } from '../parse/walk.js';
import { IN_TURN, joinedFrom } from '../server/planner/schedule.js';
import { type Context, type Line, untraced } from './context.js';
import { holds } from './evaluate.js';
import { match } from './match.js';
import { isAbort, unsupported } from './outcome.js';

const MOVED_TEST = 'an error in a condition, for what a pattern rules out';

function raises(test: Expression, line: Line, context: Context): boolean {
  try {
    holds(test, line, untraced(context));
    return false;
  } catch (error) {
    if (isAbort(error)) return true;
    throw error;
  }
}

/** Each part of the WHERE, with the variables of the patterns that it needs. */
const testsOf = cached(({ patterns, where }: ClauseOf<'match'>) => {
  const sought = patterns.flatMap(variablesOf);
  return conjunctsOf(where).map((test) => ({
    test,
    needed: variablesIn(test).filter((name) => sought.includes(name)),
  }));
});

/** For a MATCH that raised no error. A test that needs nothing of its patterns may be made though they have no match. */
export function checkEarlyTests(clause: ClauseOf<'match'>, lines: readonly Line[], context: Context): void {
  for (const { test, needed } of testsOf(clause))
    if (lines.some((line) => needed.every((name) => line.row.has(name)) && raises(test, line, context)))
      unsupported(MOVED_TEST, clause.span);
}

/** For a MATCH that raised an error. Its tests may be made only for the rows that the `later` patterns leave. */
export function checkLateTests(
  clause: ClauseOf<'match'>,
  lines: readonly Line[],
  later: readonly Clause[],
  context: Context,
  run: (clauses: readonly Clause[], lines: readonly Line[], context: Context) => Iterable<Line>,
): void {
  const { where, optional, span } = clause;
  const joined = joinedFrom(later);
  if (where === undefined || optional || joined.length === 0) return;
  const quiet = untraced(context);
  const failing = lines
    .flatMap((line) => [...match({ ...clause, where: undefined }, line, quiet, IN_TURN)])
    .filter((line) => raises(where, line, quiet));
  if (failing.length > 0 && [...run(joined, failing, quiet)].length === 0) unsupported(MOVED_TEST, span);
}
