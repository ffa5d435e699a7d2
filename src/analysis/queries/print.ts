/** Plans as the text of a `.q` file. */
import { printQuery, printTerm } from '../../language/print.js';
import { getOrCreate } from '../../logic/collections.js';
import { type AtomArgument, named, variable } from '../../logic/pattern.js';
import { locationOf, shortened } from '../../report/diagnostic.js';
import { timeLimitReason } from '../../report/reason.js';
import type { Reason } from '../../report/types.js';
import { MAX_CASES } from './chase.js';
import type { Doubt } from './contain.js';
import { MAX_TERM_SIZE, present } from './facts.js';
import { atomOf } from './patterns.js';
import { isUse, type Plan } from './plans.js';
import { type Incompleteness, REWRITE_LIMITS } from './rewrite.js';

export function printPlan(name: string, { head, parts, variables }: Plan): string {
  const given = new Map<number, AtomArgument>();
  // A variable that only stands for a name gives way to it.
  const shown = parts.filter((part) => {
    const [node] = part.nodes;
    const isSaidElsewhere = parts.some((other) => other !== part && other.nodes.includes(node));
    if (
      isUse(part) ||
      part.term.kind !== 'nominal' ||
      head.includes(node) ||
      given.has(node) ||
      !isSaidElsewhere
    )
      return true;
    given.set(node, named(part.term.name));
    return false;
  });
  const taken = new Set(variables.values());
  let count = 0;
  const argumentOf = (node: number): AtomArgument =>
    getOrCreate(given, node, () => {
      let own = variables.get(node);
      while (own === undefined) if (!taken.has(`v${++count}`)) own = `v${count}`;
      return variable(own);
    });
  const unbound = [...new Set(head)].filter((node) => !shown.some(({ nodes }) => nodes.includes(node)));
  const all = [...shown, ...(shown.length + unbound.length > 0 ? unbound : [0]).map(present)];
  return printQuery({
    name,
    head: head.map((node) => argumentOf(node).name),
    uses: all.flatMap((part) =>
      isUse(part) ? { name: part.view.name, arguments: part.nodes.map(argumentOf) } : [],
    ),
    atoms: all.flatMap((part) => (isUse(part) ? [] : atomOf(part, argumentOf))),
  });
}

// Why a containment is unknown, and why a list of rewritings may be incomplete.

const NEW_NODES = 'the constraints keep asking for new nodes';

export function doubtReason({ limit, constraint, caveat }: Doubt, seconds: number): Reason {
  if (limit === 'time') return timeLimitReason(seconds);
  const neither = 'neither a proof nor a counterexample was found';
  if (caveat?.span !== undefined)
    return { reason: `${caveat.message}; ${neither}`, help: caveat.help, obstacle: locationOf(caveat.span) };
  const causes = [
    ...(constraint === undefined ? [] : [`\`${constraint.name}\` is not a dependency`]),
    ...(limit === 'cases' ? [`the limit of ${MAX_CASES} cases was reached`] : []),
    ...(limit === 'nodes' ? [NEW_NODES] : []),
    ...(limit === 'depth' ? ['the chase left a case open for long paths under a `*`'] : []),
  ];
  if (causes.length === 0) causes.push('the chase does not look into negations, counts and properties');
  return {
    reason: [...causes, neither].join('; '),
    help: 'state the fact that makes this true as a `match` constraint; a higher `--timeout` searches further',
    ...(constraint && { obstacle: locationOf(constraint.span) }),
  };
}

export function gapReason(gap: Incompleteness, seconds: number): Reason {
  switch (gap.kind) {
    case 'time':
      return timeLimitReason(seconds);
    case 'nodes':
      return { reason: NEW_NODES };
    case 'proof':
      return { reason: 'a candidate had too many cases to be proved' };
    case 'constraint':
      return {
        reason: `\`${gap.constraint.name}\` is not a dependency`,
        obstacle: locationOf(gap.constraint.span),
      };
    case 'term': {
      const text =
        gap.term.size > MAX_TERM_SIZE ? 'a large term' : `\`${shortened(printTerm(gap.term), 120)}\``;
      return { reason: `the search is not known to be complete with ${text}` };
    }
    default:
      return {
        reason: `the limit of ${REWRITE_LIMITS[gap.kind]} ${gap.kind} was reached`,
        help: 'leave out the views and constraints that do not matter to this query',
      };
  }
}
