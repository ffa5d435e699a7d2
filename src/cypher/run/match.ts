/** MATCH, and the matches of MERGE. */
import type { Clause, Element, Expression, Pattern } from '../ast.js';
import { elementsOf, variablesOf } from '../parse/children.js';
import { groupKey } from './compare.js';
import { arranged, untraced, type Context } from './context.js';
import { Node, type Datum, type Relationship } from './data.js';
import { holds } from './evaluate.js';
import { note, withNulls, type Line } from './lines.js';
import { search, valueIn, type Candidate, type Choices } from './search.js';
import { checkSelectable, selected } from './shortest.js';
import { abort, unsupported } from './stops.js';

type MatchClause = Extract<Clause, { kind: 'match' }>;
type Match = Candidate & Line;

/** With more, the server may start from a label rather than from all relationships. */
const MOST_SCANNED = 4;

/** Matches that differ only inside paths are numbered in their origins, under `clause`. */
function matchesOf(
  clause: { readonly patterns: readonly Pattern[]; readonly where?: Expression; readonly kind?: 'match' },
  line: Line,
  context: Context,
  pinned?: Choices,
): Match[] {
  const { patterns, where } = clause;
  const repeats = new Map<string, bigint>();
  const withOrigin = (candidate: Candidate): Match => {
    if (context.trace === undefined) return { ...candidate, origin: line.origin };
    const key = groupKey([...candidate.choices.values()]);
    const earlier = repeats.get(key) ?? 0n;
    repeats.set(key, earlier + 1n);
    const count = clause.kind === undefined ? [] : [[clause, earlier] as const];
    return { ...candidate, origin: new Map<object, Datum>([...line.origin, ...candidate.choices, ...count]) };
  };
  const at = patterns.findIndex(({ selector }) => selector !== undefined);
  if (at >= 0) checkSelectable(patterns, patterns[at], where, line, context);
  const matches = search(patterns, line, context, pinned)
    .map(withOrigin)
    .filter((match) => match.tests.every((test) => test(match)));
  const passes = (match: Match): boolean => holds(where, match, context);
  if (at < 0) return matches.filter(passes);
  // shortestPath looks for a path that passes the WHERE, and a selector chooses before it.
  return patterns[at].selector === 'other'
    ? selected(matches, patterns[at], at).filter(passes)
    : selected(matches.filter(passes), patterns[at], at);
}

export const matchPattern = (pattern: Pattern, line: Line, context: Context): Line[] => [
  ...arranged(matchesOf({ patterns: [pattern] }, line, context), context),
];

/** With `isOvertaken`, procedures run for each match before the next is looked for. */
export function* match(
  clause: MatchClause,
  line: Line,
  context: Context,
  isOvertaken: boolean,
): Iterable<Line> {
  const { patterns, optional } = clause;
  for (const element of patterns.flatMap(elementsOf)) {
    if (element.properties?.kind === 'parameter') abort('a pattern cannot match a parameter map');
    const given = optional ? valueIn(line.row, element) : undefined;
    // One plan drops the row, and another gives it nulls.
    if (given instanceof Node && given.deleted) unsupported('`OPTIONAL MATCH` from a deleted node');
  }
  let isFound = false;
  for (const found of (isOvertaken ? overtaken : matchesOf)(clause, line, context)) {
    isFound = true;
    yield note(clause, 'matched', found, context);
  }
  if (optional && !isFound) yield withNulls(line, patterns.flatMap(variablesOf));
}

/** A scan gives what was there when it started, and its tests are made for one entity after another. */
function* overtaken(clause: MatchClause, line: Line, context: Context): Iterable<Match> {
  const scan = scanOf(clause, line, context);
  if (scan === undefined) {
    yield* undisturbed(clause, line, context);
    return;
  }
  for (const pinned of arranged(scan.entries, context)) {
    if (![...pinned.values()].every(scan.stillHas)) unsupported(DISTURBED);
    yield* matchesOf(clause, line, context, pinned);
  }
}

const DISTURBED = 'a procedure that changes what an earlier `MATCH` has yet to find';

/** In any other plan, the matches are known only as long as the procedures leave them alone. */
function* undisturbed(clause: MatchClause, line: Line, context: Context): Iterable<Match> {
  const keyOf = ({ paths }: Match): string => groupKey(paths);
  const matches = [...arranged(matchesOf(clause, line, context), context)];
  const keys = matches.map(keyOf);
  for (const [at, found] of matches.entries()) {
    const { version } = context.store;
    yield found;
    if (context.store.version === version) continue;
    const now = new Set(matchesOf(clause, line, untraced(context)).map(keyOf));
    const isLost = keys.slice(at + 1).some((key) => !now.has(key));
    for (const key of keys) now.delete(key);
    if (isLost || now.size > 0) unsupported(DISTURBED);
  }
}

interface Scan {
  readonly entries: readonly Choices[];
  readonly stillHas: (entity: Node | Relationship) => boolean;
}

/** The server finds a single node or directed relationship by one scan. */
function scanOf({ patterns }: MatchClause, { row }: Line, { store }: Context): Scan | undefined {
  const [{ nodes, relationships, opaque, selector }] = patterns;
  const isBound = (element: Element): boolean => valueIn(row, element) !== undefined;
  if (
    patterns.length > 1 ||
    opaque === true ||
    selector !== undefined ||
    elementsOf(patterns[0]).some(isBound)
  )
    return undefined;
  const [first] = nodes;
  if (relationships.length === 0) {
    const label = first.labels?.kind === 'name' ? first.labels.name : first.labels;
    if (typeof label === 'object') return undefined;
    const stillHas = (node: Node | Relationship): boolean =>
      node instanceof Node && !node.deleted && (label === undefined || node.labels.has(label));
    return {
      entries: store
        .nodes()
        .filter(stillHas)
        .map((node) => new Map([[first, node]])),
      stillHas,
    };
  }
  const [step] = relationships;
  const all = store.relationships().sort((left, right) => left.serial - right.serial);
  const mayStartAtLabel = all.length > MOST_SCANNED && nodes.some(({ labels }) => labels !== undefined);
  const type = step.labels?.kind === 'name' ? step.labels.name : step.labels;
  const isPlain = step.length === undefined && step.direction !== 'either' && typeof type !== 'object';
  if (relationships.length > 1 || !isPlain || mayStartAtLabel) return undefined;
  const entries = all
    .filter((edge) => type === undefined || edge.type === type)
    .map((edge) =>
      new Map<Element, Node | Relationship>()
        .set(first, step.direction === 'right' ? edge.from : edge.to)
        .set(step, edge),
    );
  return { entries, stillHas: ({ deleted }) => !deleted };
}
