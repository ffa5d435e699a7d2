/** Says why a verdict is `unknown`, what was tried, and what the user can do. */
import { printTerm } from '../language/print.js';
import type { Term } from '../logic/terms.js';
import type { Unknown } from '../verify/goal.js';
import { locationOf, placeOf, shortened } from './diagnostic.js';
import { counted } from './terminal.js';
import type { Reason } from './types.js';

const MAX_PRINTED_TERM = 500;

export function timeLimitReason(seconds: number): Reason {
  return { reason: `the time limit of ${seconds} s was reached`, help: 'raise `--timeout`' };
}

/** `sought` is what the finder looked for: a counterexample or a model. */
export function reasonOf(unknown: Unknown, seconds: number, sought: string): Reason {
  const { limit, obstacle, searchedBelow } = unknown;
  const searched =
    searchedBelow > 1 ? [`no ${sought} has ${counted(searchedBelow - 1, 'node')} or fewer`] : [];
  const stopped = {
    time: [timeLimitReason(seconds).reason ?? ''],
    memory: ['the memory limit was reached'],
    effort: [],
  }[limit];
  if (obstacle === undefined) {
    const causes = stopped.length > 0 ? stopped : [`neither a proof nor a ${sought} was found`];
    return {
      reason: [...causes, ...searched].join('; '),
      help: limit === 'memory' ? 'split the script or the constraint into smaller ones' : 'raise `--timeout`',
    };
  }
  const location = locationOf(obstacle.span);
  const expression = obstacle.term.size > MAX_PRINTED_TERM ? location.text : printTerm(obstacle.term);
  const outside = `\`${shortened(expression, 120)}\` at ${placeOf(location)} is of a kind for which a proof cannot always be found`;
  return {
    reason: [...stopped, outside, ...searched].join('; '),
    help: `${sought === 'model' ? 'if you know a graph that should do, run `check` on it' : adviceOn(obstacle.term)}; a higher \`--timeout\` searches further`,
    obstacle: location,
  };
}

function adviceOn(term: Term): string {
  switch (term.kind) {
    case 'within':
      return 'a path constraint is always decided with `from {name}`, or between single edges';
    case 'match':
      return 'a `match` is always decided if its patterns are trees and each alternative shares one variable with the first';
    case 'not':
    case 'and':
    case 'atleast':
    case 'acyclic':
    case 'unique':
    case 'same':
    case 'loop':
      return 'state the fact that makes this true as a constraint of its own';
    default:
      return 'paths are always decided if `&`, `\\` and `edge` steps use only single edges, restricted by `[…]` at either end';
  }
}

/** What decided an answer, in plain words. The ids are part of the JSON reports, and so never change. */
const METHODS: Readonly<Record<string, string | undefined>> = {
  'word-equalities': 'merging the paths that are said to be equal',
  'word-inclusions': 'rewriting the starts of paths',
  'record-types': 'merging the paths that lead to one node, as each field has exactly one',
  'local-inclusions': 'rewriting the starts of paths, among the constraints with the same `from`',
  'rooted-paths': 'the general solver, which decides all path constraints from a named node',
  'simple-paths': 'the general solver, which decides all path constraints between single edges',
  chase: 'following what a query and the constraints force, case by case',
  solver: 'the general solver',
  tableau: 'the general solver',
  weakening: 'the general solver, from some of what the constraints say',
  search: 'a search for a graph',
  unrolling: 'unrolling the path, with a proof that more steps reach nothing new',
};

export const methodLines = (method: string | undefined): string[] =>
  method === undefined ? [] : [`  decided by ${METHODS[method] ?? method}`];
