/**
 * A `match` in the middle of a run, in terms of the graph before it. Each variable stands for an old node or for one
 * of the created nodes, and each such choice leaves a pattern over the old nodes alone.
 */
import { keepPace } from './intern.js';
import { at, endsOf, type Link, patternOf, type Rule } from './links.js';
import { contains, EMPTY } from './node-sets.js';
import type { PairSet } from './pair-sets.js';
import type { AtomPattern } from './pattern.js';
import * as s from './simplify.js';
import { FALSE, NOWHERE, type Role, type Statement, TRUE } from './terms.js';

/** The number of a `create` step, or null for an old node. */
type Choice = ReadonlyMap<string, number | null>;

interface Case {
  readonly choice: Choice;
  readonly links: readonly Link[];
  /** What it says of created nodes alone. */
  readonly condition: Statement;
}

type Build = (premise: AtomPattern, conclusions: readonly AtomPattern[]) => Statement;

/** `match` builds a statement about the graph before the run. */
export function regressRule(
  { premise, conclusions }: Rule,
  created: readonly number[],
  pairsOf: (role: Role) => PairSet,
  match: Build,
): Statement {
  function* cases(open: readonly Link[], sofar: Case): Generator<Case> {
    keepPace();
    if (sofar.condition === FALSE || sofar.links.at(-1)?.role === NOWHERE) return;
    if (open.length === 0) {
      yield sofar;
      return;
    }
    const [link] = open;
    const [from, to] = [link.from, link.to].map((node) => sofar.choice.get(node));
    if (from === undefined || to === undefined) {
      const node = from === undefined ? link.from : link.to;
      for (const value of [null, ...created])
        yield* cases(open, { ...sofar, choice: new Map(sofar.choice).set(node, value) });
      return;
    }
    const { old, into, rows } = pairsOf(link.role);
    const next = (added: Link): Case => ({ ...sofar, links: [...sofar.links, added] });
    const rest = open.slice(1);
    if (from === null) {
      yield* cases(
        rest,
        next(to === null ? { ...link, role: old } : at(link.from, into.get(to) ?? EMPTY.old)),
      );
      return;
    }
    const row = rows.get(from) ?? EMPTY;
    yield* cases(
      rest,
      to === null
        ? next(at(link.to, row.old))
        : { ...sofar, condition: s.conjunction([sofar.condition, contains(row, to)]) },
    );
  }
  const casesOf = (links: readonly Link[], choice: Choice): Iterable<Case> =>
    cases(links, { choice, links: [], condition: TRUE });

  return s.conjunction(
    Array.from(casesOf(premise, new Map()), ({ choice, links, condition }) => {
      const ways = conclusions.flatMap((conclusion) => [...casesOf(conclusion, choice)]);
      return s.disjunction([s.negation(condition), amongOldNodes(links, ways, match)]);
    }),
  );
}

function amongOldNodes(premise: readonly Link[], ways: readonly Case[], match: Build): Statement {
  if (premise.length === 0) {
    const hasMatch = (links: readonly Link[]): Statement =>
      links.length === 0 ? TRUE : s.negation(match(patternOf(links), []));
    return s.disjunction(ways.map(({ links, condition }) => s.conjunction([condition, hasMatch(links)])));
  }
  const [anchor] = endsOf(premise);
  const alternatives = ways.map(({ links, condition }) =>
    patternOf(
      condition === TRUE && links.length > 0 ? links : [...links, at(anchor, s.everywhere(condition))],
    ),
  );
  return match(patternOf(premise), alternatives);
}
