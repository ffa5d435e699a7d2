/** What the lowering needs to know of formulas and writes. */
import { getOrCreate } from '../../../logic/collections.js';
import * as f from '../../../logic/facts/formula.js';
import type { Formula, Predicate, Value, Variable } from '../../../logic/facts/formula.js';
import { EDGE } from '../../../logic/facts/values.js';
import { END, START } from '../graph.js';
import { meanings } from '../meaning.js';
import { someRow, type WriteOf } from '../writes.js';

/** That the write joins the two nodes. */
export function pairsOf(
  write: WriteOf<'create'>,
  from: Value,
  to: Value,
  which: 'rows' | 'joining' = 'rows',
): Formula {
  const { ends } = write;
  if (ends !== undefined)
    return someRow({ rows: ends[which] }, (own) =>
      f.allSame([own.value(ends.from), own.value(ends.to)], [from, to]),
    );
  return getOrCreate(joinedBy, write, () => {
    const [start, end, edge] = [f.variable('from'), f.variable('to'), f.variable('e', EDGE)];
    const formula = f.exists(
      [edge],
      f.and([write.made.of([edge]), f.same(START.of([edge]), start), f.same(END.of([edge]), end)]),
    );
    // It has no definition, since that would lead back here.
    return new f.Predicate('joined', [start, end], () => ({ atLeast: formula, atMost: formula }));
  }).of([from, to]);
}

const joinedBy = new WeakMap<object, Predicate>();

/** The same for two atoms only if they say the same of their nodes. */
export function spelling(part: Formula | Value, nodes: readonly Variable[]): string {
  if (part.kind === 'variable') return `x${nodes.indexOf(part)}`;
  if (part.kind === 'constant') return part.key;
  return `${'symbol' in part ? part.symbol.serial : part.kind}(${f
    .partsOf(part)
    .map((inner) => spelling(inner, nodes))
    .join()})`;
}

/** The key and whose it is, if the value is a property before the run or at creation. */
export function readOf(value: Value): { key: string; owner: Value } | undefined {
  const meaning = value.kind === 'apply' ? meanings.get(value.symbol) : undefined;
  return value.kind === 'apply' && meaning?.kind === 'property'
    ? { key: meaning.name, owner: value.operands[0] }
    : undefined;
}

/** The name of a parameter, and the keys that lead from it to the value. */
export function parameterIn(value: Value): string[] | undefined {
  const meaning = value.kind === 'apply' ? meanings.get(value.symbol) : undefined;
  if (value.kind !== 'apply' || (meaning?.kind !== 'parameter' && meaning?.kind !== 'property'))
    return undefined;
  const path = meaning.kind === 'parameter' ? [] : parameterIn(value.operands[0]);
  return path && [...path, meaning.name];
}

/** Also those in the definitions and bounds of its predicates. */
export function constantsComparedIn(body: Formula, isSubject: (value: Value) => boolean): f.Primitive[] {
  const constants: f.Primitive[] = [];
  const parts = new Set<Formula | Value>([body]);
  for (const part of parts) {
    if (part.kind === 'same' && part.right.kind === 'constant' && isSubject(part.left))
      constants.push(part.right.value);
    for (const inner of f.partsOf(part)) parts.add(inner);
    if (part.kind !== 'holds') continue;
    const { definition, atLeast, atMost } = part.symbol.theory;
    const isFollowed = definition !== undefined || meanings.get(part.symbol)?.kind === 'rows';
    for (const inner of isFollowed ? [definition, atLeast, atMost] : [])
      if (inner !== undefined) parts.add(inner);
  }
  return constants;
}
