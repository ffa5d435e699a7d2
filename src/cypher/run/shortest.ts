/** shortestPath and the selectors. The server may keep any of several equal paths, and then the run stops. */
import { append } from '../../logic/collections.js';
import type { Expression, Pattern } from '../parse/ast.js';
import { ownSyntaxOf, variablesOf } from '../parse/children.js';
import { conjunctsOf } from '../parse/walk.js';
import { groupKey } from './compare.js';
import { type Context, type Line, untraced } from './context.js';
import { holds } from './evaluate.js';
import { unsupported } from './outcome.js';
import { type Fit, search } from './search.js';

/** Those of the matches that the selector of the pattern at this position keeps. */
export function selected<Match extends Fit>(
  matches: readonly Match[],
  pattern: Pattern,
  at: number,
): Match[] {
  const { selector, selection, span } = pattern;
  const { of, count } =
    selector === 'other'
      ? (selection ?? unsupported('a parameter in a path selector', span))
      : { of: selector === 'shortest' ? 'shortest' : 'groups', count: 1 };
  if (count === 0) unsupported('a path selector that keeps nothing', span);
  const rank = ({ paths }: Match): number => (of === 'any' ? 0 : paths[at].relationships.length);
  const shown = ({ row }: Match): string =>
    groupKey(variablesOf(pattern).map((name) => row.get(name) ?? null));
  const byEnds = new Map<string, Match[]>();
  for (const match of matches) {
    const { nodes } = match.paths[at];
    append(byEnds, groupKey([nodes[0], ...nodes.slice(-1), ...match.paths.toSpliced(at, 1)]), match);
  }
  return [...byEnds.values()].flatMap((rivals) => {
    rivals.sort((left, right) => rank(left) - rank(right));
    if (of === 'groups') {
      const ranks = [...new Set(rivals.map(rank))].slice(0, count);
      return rivals.filter((match) => ranks.includes(rank(match)));
    }
    const ties = rivals.length > count && rank(rivals[count]) === rank(rivals[count - 1]);
    if (ties && new Set(rivals.filter((match) => rank(match) === rank(rivals[count])).map(shown)).size > 1)
      unsupported('a choice among equal paths', span);
    return rivals.slice(0, count);
  });
}

/** Stops where a pattern with a selector is not just a choice among the matches that it has without. */
export function checkSelectable(
  patterns: readonly Pattern[],
  pattern: Pattern,
  where: Expression | undefined,
  line: Line,
  context: Context,
): void {
  const { selector, relationships, variable, span } = pattern;
  if (patterns.some((other) => other !== pattern && other.relationships.length > 0))
    unsupported('a shortest path beside another path', span);
  if (selector === 'other') return;
  const [step] = relationships;
  if (relationships.length !== 1 || (step.length?.min ?? 1) > 1 || step.properties !== undefined)
    unsupported('this form of shortest path', span);
  if (step.length?.min === 0) return;
  // The server fails if it is asked for a path from a node to itself, unless a condition rules that out first.
  const still = { ...pattern, relationships: [{ ...step, length: { min: 0, max: 0 } }] };
  const readsPath = (condition: Expression): boolean =>
    [...ownSyntaxOf(condition)].some(
      (part) => 'name' in part && [variable, step.variable].some((name) => name === part.name),
    );
  const early = conjunctsOf(where).filter((condition) => !readsPath(condition));
  const quiet = untraced(context);
  for (const { row, tests } of search(
    { patterns: patterns.with(patterns.indexOf(pattern), still), where },
    line,
    quiet,
  )) {
    const loop = { ...line, row };
    if (tests.every((test) => test(loop)) && early.every((condition) => holds(condition, loop, quiet)))
      unsupported('a shortest path from a node to itself', span);
  }
}
