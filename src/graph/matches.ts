/** The matches of a pattern, by a join that always goes on with the atom that has the fewest open ends. */
import { getOrCreate } from '../logic/collections.js';
import {
  argumentsOf,
  type Atom,
  type AtomArgument,
  type AtomPattern,
  variablesOf,
} from '../logic/pattern.js';
import { ANY, type Concept, IDENTITY, inverse, nominal, type Role, some } from '../logic/terms.js';
import type { Nodes } from './graph.js';

/** A node for each variable. */
export type Matching = ReadonlyMap<string, number>;

interface Reader {
  nodes(concept: Concept): Nodes;
  successors(role: Role, node: number): Nodes;
}

type IsRepeat = (left: AtomPattern, match: Matching) => boolean;

/** Up to here, remembering costs more than it saves. */
const FEW_ATOMS = 2;
const MAX_REMEMBERED = 1_000_000;

/** Each match that extends `given`, once. Of those that agree on the variables of `wanted`, it may give only one. */
export function join(
  atoms: AtomPattern,
  given: Matching,
  now: Reader,
  pace: (work: number) => void,
  wanted?: readonly string[],
): Generator<Matching, void> {
  const isRepeat = wanted !== undefined && atoms.length > FEW_ATOMS ? repeats(given, wanted) : undefined;
  return extend(atoms, given, now, pace, isRepeat);
}

/** Partial matches that differ only in variables that nothing reads any more go on alike, and a chain has exponentially many. */
function repeats(given: Matching, wanted: readonly string[]): IsRepeat {
  const readAt = new Map<number, string[]>();
  const seen = new Set<string>();
  return (left, match) => {
    // The order of the join does not depend on the nodes, and each step binds a variable or uses up an atom.
    const stage = match.size - left.length;
    const read = getOrCreate(readAt, stage, () =>
      [...new Set([...wanted, ...variablesOf(left)])].filter((name) => match.has(name) && !given.has(name)),
    );
    if (given.size + read.length === match.size) return false;
    if (seen.size === MAX_REMEMBERED) seen.clear();
    const known = seen.size;
    return seen.add(`${stage} ${read.map((name) => match.get(name)).join()}`).size === known;
  };
}

function* extend(
  atoms: AtomPattern,
  given: Matching,
  now: Reader,
  pace: (work: number) => void,
  isRepeat: IsRepeat | undefined,
): Generator<Matching, void> {
  pace(1 + atoms.length);
  if (isRepeat?.(atoms, given) === true) return;
  if (atoms.length === 0) {
    yield given;
    return;
  }
  const isOpen = ({ kind, name }: AtomArgument): boolean => kind === 'variable' && !given.has(name);
  const nodeOf = ({ kind, name }: AtomArgument): number | undefined =>
    kind === 'variable' ? given.get(name) : [...now.nodes(nominal(name))].at(0);
  const cost = (atom: Atom): number => {
    const ends = argumentsOf(atom);
    const open = ends.filter(isOpen).length;
    if (open < ends.length) return open;
    return atom.kind === 'is' ? 2 : atom.kind === 'path' ? 3 : 4;
  };
  const costs = atoms.map(cost);
  const place = costs.indexOf(Math.min(...costs));
  const [atom, rest] = [atoms[place], atoms.toSpliced(place, 1)];

  let [start, end = start] = argumentsOf(atom);
  let role = atom.kind === 'path' ? atom.role : IDENTITY;
  if (isOpen(start) && !isOpen(end)) [start, role, end] = [end, inverse(role), start];
  if (isOpen(start)) {
    for (const node of now.nodes(atom.kind === 'is' ? atom.concept : some(role, ANY)))
      yield* extend(atoms, new Map(given).set(start.name, node), now, pace, isRepeat);
    return;
  }
  const from = nodeOf(start);
  if (from === undefined) return;
  const reached = atom.kind === 'is' ? now.nodes(atom.concept) : now.successors(role, from);
  if (isOpen(end)) {
    for (const node of reached) yield* extend(rest, new Map(given).set(end.name, node), now, pace, isRepeat);
    return;
  }
  const to = nodeOf(end);
  if (to !== undefined && reached.has(to)) yield* extend(rest, given, now, pace, isRepeat);
}
