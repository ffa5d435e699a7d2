/** The planner tests each part of a WHERE as soon as it has found what that part mentions, before the rest of the pattern. */
import * as f from '../../logic/facts/formula.js';
import type { Formula, Value } from '../../logic/facts/formula.js';
import type { Expression } from '../parse/ast.js';
import { conjunctsOf, variablesIn } from '../parse/walk.js';
import { all, type Bounds } from './bounds.js';
import { RANGES } from './graph.js';
import { kindOf, type Operand } from './operand.js';
import type { Reader } from './reader.js';

/** The nodes and edges that a clause looks for, and the rows that it gets. */
export interface Scan {
  readonly found: readonly Value[];
  readonly given: Formula;
}

/** For a test that may raise an error on anything that a scan reaches, though no row would be left of it. */
export function testingEarly(reader: Reader, mentioned: readonly Operand[], scan?: Scan): Reader {
  const scanned = mentioned.filter((each) => each.isDirect === true && kindOf(each) !== undefined);
  if (scanned.length === 0) return reader;
  const { table, place } = reader.situation;
  const { history } = reader.builder;
  const isReached = scanned.flatMap((each) => {
    const kind = kindOf(each) ?? 'node';
    return [
      RANGES[kind].of([each.value]),
      history.isAlive(place.count, kind, each.value, each.edgeTypes),
      ...(kind === 'node' ? (each.foundWith ?? []) : []).map((label) =>
        history.hasLabel(place.count, each.value, label),
      ),
    ];
  });
  // What an UNWIND or a WITH has computed exists only in the rows before.
  const waitsForRows =
    scan !== undefined &&
    scanned.length < mentioned.length &&
    scanned.every(({ value }) => scan.found.includes(value));
  const early = f.and([...isReached, waitsForRows ? scan.given : f.TRUE]);
  return reader.with({ table: { keys: table.keys, holds: f.or([table.holds, early]) } });
}

export const mentionedIn = ({ scope }: Reader, syntax: unknown): Operand[] =>
  variablesIn(syntax).flatMap((name) => scope.get(name) ?? []);

export const passing = (reader: Reader, where: Expression | undefined, scan?: Scan): Bounds =>
  all(
    conjunctsOf(where).map(
      (test) => testingEarly(reader, mentionedIn(reader, test), scan).truth(test).isTrue,
    ),
  );
