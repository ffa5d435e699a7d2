/**
 * The planner tests each part of a WHERE as soon as it has found what that part mentions, before the rest of the pattern.
 * It makes its own parts, also of `NOT (a OR b)` and of the two sides of a join, so an error may come as soon as the
 * values that cause it are there.
 */
import * as f from '../../logic/facts/formula.js';
import type { Formula } from '../../logic/facts/formula.js';
import type { Clause, ClauseOf, Expression } from '../parse/ast.js';
import { returnsColumns, variablesOf } from '../parse/children.js';
import { conjunctsOf, syntaxIn, variablesIn } from '../parse/walk.js';
import { joinedFrom, joinsMatch } from '../server/planner/schedule.js';
import { all, type Bounds } from './bounds.js';
import { RANGES } from './graph.js';
import { type Frame, kindOf, type Operand } from './operand.js';
import type { Reader } from './reader.js';

/** Whether each node that the clauses look for is found by a label, and not by an edge or its id. */
const scansLabels = (clauses: readonly Clause[]): boolean =>
  clauses.every(
    (clause) =>
      clause.kind !== 'match' ||
      clause.optional ||
      clause.patterns.every(({ relationships }) => relationships.length === 0),
  ) && !syntaxIn(clauses).some((part) => part.kind === 'function' && /^(element)?id$/.test(part.name));

/** The frame in which the first of the clauses starts. */
export function entering(frame: Frame, clauses: readonly Clause[]): Frame {
  const [clause] = clauses;
  const given = frame.joined?.given ?? frame.table.holds;
  // The first tests of a subquery that returns rows may be made together with the last ones before it.
  if (clause.kind === 'subquery' && returnsColumns(clause.query)) return { ...frame, joined: { given } };
  if (!joinsMatch(clause)) return { ...frame, joined: undefined };
  return {
    ...frame,
    joined: { given, scansLabels: frame.joined?.scansLabels ?? scansLabels(joinedFrom(clauses)) },
  };
}

const isFoundWithin = ({ value }: Operand, given: Formula): boolean =>
  value.free.some((key) => !given.free.includes(key));

/** The planner may look for an optional pattern on its own, with any nodes at its ends, and join it to the rows later. */
export function seenByOptional(frame: Frame, { patterns }: ClauseOf<'match'>): Frame {
  const scope = new Map(frame.scope);
  for (const name of patterns.flatMap(variablesOf)) {
    const known = scope.get(name);
    if (known !== undefined && isFoundWithin(known, frame.joined?.given ?? f.TRUE))
      scope.set(name, { ...known, foundWith: undefined });
  }
  return { ...frame, scope };
}

/**
 * A scan may reach any node or edge with its labels. What an UNWIND or a WITH has computed exists only in their rows.
 * A test that `isApart` is a step of its own in the plan, and may come before that of the labels.
 */
function isReached(reader: Reader, entity: Operand, isApart: boolean): Formula {
  const { table, place, joined } = reader.situation;
  const { history } = reader.builder;
  const kind = kindOf(entity);
  if (entity.isDirect !== true || kind === undefined) return joined.given;
  const labels = (kind === 'node' ? (entity.foundWith ?? []) : []).map((label) =>
    history.hasLabel(place.count, entity.value, label),
  );
  const hasAll = !isApart || !isFoundWithin(entity, joined.given);
  const isScanned = f.and([
    RANGES[kind].of([entity.value]),
    history.isAlive(place.count, kind, entity.value, entity.edgeTypes),
    ...(hasAll ? labels : joined.scansLabels === true && labels.length > 0 ? [f.or(labels)] : []),
  ]);
  return f.or([table.holds, isScanned]);
}

/** For a test that may raise an error on anything that a scan reaches, though no row would be left of it. */
export function testingEarly(reader: Reader, test: Expression): Reader {
  const { table, reached } = reader.situation;
  const isApart = syntaxIn(test).some(({ kind }) => kind === 'subquery');
  const mentioned = variablesIn(test).flatMap((name) => reader.scope.get(name) ?? []);
  // What an enclosing test knows of a value is all that one in its subquery does.
  const own = mentioned.map((each) => [each.value, isReached(reader, each, isApart)] as const);
  return reader.inCondition.with({
    table: { keys: table.keys, holds: f.TRUE },
    reached: new Map([...own, ...reached]),
  });
}

export const passing = (reader: Reader, where: Expression | undefined): Bounds =>
  all(conjunctsOf(where).map((test) => testingEarly(reader, test).truth(test).isTrue));
