/** MATCH, and the matches of MERGE. */
import { append } from '../../logic/collections.js';
import type { Clause, Element, Expression, Pattern } from '../parse/ast.js';
import { elementsOf, variablesOf } from '../parse/children.js';
import { syntaxIn } from '../parse/walk.js';
import type { Timing } from '../server/planner/schedule.js';
import { groupKey } from './compare.js';
import { arranged, type Context, type Line, note, untraced, withNulls } from './context.js';
import { type Datum, Entity, Node, type Relationship } from './data.js';
import { holds } from './evaluate.js';
import { abort, isAbort, Stop, unsupported } from './outcome.js';
import { type Choices, type Fit, search, valueIn } from './search.js';
import { checkSelectable, selected } from './shortest.js';
import { relationshipsOf } from './store.js';

type MatchClause = Extract<Clause, { kind: 'match' }>;
type Matching = Pick<MatchClause, 'patterns' | 'where'> & { readonly kind?: 'match' };
type Match = Fit & Line;

/** With more, the server may start from a label rather than from all relationships. */
const MOST_SCANNED = 4;

/** Matches that differ only inside paths are numbered in their origins, under `clause`. */
function matchesOf(clause: Matching, line: Line, context: Context, pinned?: Choices): Match[] {
  const { patterns, where } = clause;
  const repeats = new Map<string, bigint>();
  // Beside a quantified part, an element without a name counts as inside the path.
  const unnamed = new Set<object>(
    patterns
      .flatMap((pattern) => (pattern.opaque === true ? elementsOf(pattern) : []))
      .filter(({ variable }) => variable === undefined),
  );
  const withOrigin = (candidate: Fit): Match => {
    if (context.trace === undefined) return { ...candidate, origin: line.origin };
    const key = groupKey(
      [...candidate.choices].flatMap(([element, choice]) => (unnamed.has(element) ? [] : [choice])),
    );
    const earlier = repeats.get(key) ?? 0n;
    repeats.set(key, earlier + 1n);
    const count = clause.kind === undefined ? [] : [[clause, earlier] as const];
    return { ...candidate, origin: new Map<object, Datum>([...line.origin, ...candidate.choices, ...count]) };
  };
  const at = patterns.findIndex(({ selector }) => selector !== undefined);
  if (at >= 0) checkSelectable(patterns, patterns[at], where, line, context);
  const matches = search(clause, line, context, pinned)
    .map(withOrigin)
    .filter((match) => fitsPattern(match, where, context));
  if (matches.length > 1) context.options.onSeveralMatches?.(patterns[0]);
  const passes = (match: Match): boolean => holds(where, match, context);
  if (at < 0) return matches.filter(passes);
  // shortestPath looks for a path that passes the WHERE, and a selector chooses before it.
  return patterns[at].selector === 'other'
    ? selected(matches, patterns[at], at).filter(passes)
    : selected(matches.filter(passes), patterns[at], at);
}

/** The server tests the WHERE and the conditions in the pattern in any order, so an error counts only if the other holds. */
function fitsPattern(match: Match, where: Expression | undefined, context: Context): boolean {
  const orError = (test: () => boolean): boolean | Stop => {
    try {
      return test();
    } catch (error) {
      if (isAbort(error)) return error;
      throw error;
    }
  };
  const fits = orError(() => match.tests.every((test) => test(match)));
  if (fits === true) return true;
  const passes = orError(() => holds(where, match, untraced(context)));
  if (fits === false ? passes instanceof Stop : passes === false)
    unsupported('an error in one condition, for what another rules out');
  if (fits instanceof Stop) throw fits;
  return false;
}

/** For MERGE, which runs ON MATCH for one match before it looks for the next. */
export const matchPattern = (pattern: Pattern, line: Line, context: Context): Iterable<Line> =>
  undisturbed({ patterns: [pattern] }, line, context);

export function* match(
  clause: MatchClause,
  line: Line,
  context: Context,
  { isOvertaken, losesRows, followsMatch }: Timing,
): Iterable<Line> {
  const { patterns, optional } = clause;
  for (const element of patterns.flatMap(elementsOf)) {
    if (element.properties?.kind === 'parameter') abort('a pattern cannot match a parameter map');
    const given = optional ? valueIn(line.row, element) : undefined;
    // One plan drops the row, and another gives it nulls.
    if (given instanceof Node && given.deleted) unsupported('`OPTIONAL MATCH` from a deleted node');
  }
  let isFound = false;
  const outline = isOvertaken ? outlineOf(line) : '';
  for (const found of (isOvertaken ? overtaken : losesRows ? surviving : matchesOf)(clause, line, context)) {
    if (isFound && isOvertaken && followsMatch === true && outlineOf(line) !== outline)
      unsupported(DISTURBED);
    isFound = true;
    yield note(clause, 'matched', found, context);
  }
  if (optional && !isFound) yield withNulls(line, patterns.flatMap(variablesOf));
}

/** What a scan would look at to find the nodes and relationships of the row again. */
const outlineOf = ({ row }: Line): string =>
  groupKey(
    [...row.values()].map(
      (each) => each instanceof Entity && [each.deleted, ...(each instanceof Node ? each.labels : [])],
    ),
  );

/** The matches of each relationship that is still there when its turn comes. */
function* surviving(clause: MatchClause, line: Line, context: Context): Iterable<Match> {
  const byRelationship = new Map<Relationship | undefined, Match[]>();
  for (const found of arranged(matchesOf(clause, line, context), context))
    append(byRelationship, found.paths.flatMap(({ relationships }) => relationships).at(0), found);
  for (const [scanned, matches] of byRelationship) if (scanned?.deleted !== true) yield* matches;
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

const DISTURBED = 'a write for one match that changes which others are found';

/** In any other plan, the matches are known only as long as the writes leave them alone. */
function* undisturbed(clause: Matching, line: Line, context: Context): Iterable<Match> {
  const keyOf = ({ paths }: Match): string => groupKey(paths);
  const matches = [...arranged(matchesOf(clause, line, context), context)];
  for (const [at, found] of matches.entries()) {
    const { version } = context.store;
    yield found;
    if (context.store.version === version) continue;
    const keys = matches.map(keyOf);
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

/** The server finds a single node or relationship by one scan: of all, or of those of a given node. */
function scanOf({ patterns, where }: MatchClause, { row }: Line, { store }: Context): Scan | undefined {
  // A test of ids may be answered by a search for one end.
  if (syntaxIn(where).some((part) => part.kind === 'function' && /^(element)?id$/.test(part.name)))
    return undefined;
  const [{ nodes, relationships, opaque, selector }] = patterns;
  if (patterns.length > 1 || relationships.length > 1 || opaque === true || selector !== undefined)
    return undefined;
  const [first] = nodes;
  const given = nodes.map((element) => valueIn(row, element)).filter((value) => value !== undefined);
  const step = relationships.at(0);
  const { labels } = step ?? first;
  const name = labels?.kind === 'name' ? labels.name : labels;
  if (typeof name === 'object') return undefined;
  const stillHas = (entity: Node | Relationship): boolean =>
    !entity.deleted &&
    (name === undefined || (entity instanceof Node ? entity.labels.has(name) : entity.type === name));
  if (step === undefined) {
    const entries = store
      .nodes()
      .filter(stillHas)
      .map((node) => new Map([[first, node]]));
    return given.length > 0 ? undefined : { entries, stillHas };
  }
  if (step.length !== undefined || valueIn(row, step) !== undefined) return undefined;
  let all: Relationship[];
  if (given.length > 0) {
    if (!(given[0] instanceof Node)) return undefined;
    all = relationshipsOf(given[0]);
  } else {
    all = store.relationships().sort((left, right) => left.serial - right.serial);
    const mayStartAtLabel = all.length > MOST_SCANNED && nodes.some(({ labels }) => labels !== undefined);
    if (step.direction === 'either' || mayStartAtLabel) return undefined;
  }
  const entries = all.filter(stillHas).map((edge) => {
    const pinned = new Map<Element, Node | Relationship>([[step, edge]]);
    return given.length > 0 ? pinned : pinned.set(first, step.direction === 'right' ? edge.from : edge.to);
  });
  return { entries, stillHas: (entity) => entity instanceof Node || stillHas(entity) };
}
