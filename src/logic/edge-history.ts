/** The single edges of one type in the middle of a run, described in terms of the graph before it. */
import type { NodeSet } from './node-sets.js';
import * as p from './pair-sets.js';
import type { PairSet } from './pair-sets.js';
import { testBefore, type ValueOrigin } from './property-history.js';
import type { AssignedValue } from './script.js';
import * as r from './simplify-roles.js';
import * as s from './simplify.js';
import * as t from './terms.js';
import type { Concept, Role, TermOf, Twin } from './terms.js';
import { edgeKeysOf, isValueTest, keysOf, subterms, type ValueTest } from './traverse.js';
import type { Literal } from './values.js';

/** Most scripts never read single edges, so the pairs of a write are worked out only when one does. */
export type EdgeWrite = { readonly pairs: () => PairSet } & Readonly<
  | { kind: 'add'; properties: ReadonlyMap<string, Literal> }
  | { kind: 'remove'; test: Concept }
  | { kind: 'set'; test: Concept; key: string; value: AssignedValue }
>;

/** Edges to which the run has done the same. No edge is in two cohorts, and a new cohort has one edge for each of its pairs. */
interface Cohort {
  readonly isNew: boolean;
  /** The test that its edges passed before the run. */
  readonly was: Concept;
  readonly pairs: PairSet;
  /** Of the keys that the run has written. */
  readonly origins: ReadonlyMap<string, ValueOrigin>;
}

const MISSING: ValueOrigin = { kind: 'constant' };
const NO_PAIRS = p.oldPairs(t.NOWHERE);

const originIn = ({ isNew, origins }: Cohort, key: string): ValueOrigin =>
  origins.get(key) ?? (isNew ? MISSING : { kind: 'initial', key });

function before(test: Concept, cohort: Cohort): Concept {
  if (test.kind === 'not') return s.not(before(test.operand, cohort));
  if (test.kind === 'and' || test.kind === 'or')
    return s[test.kind](test.operands.map((part) => before(part, cohort)));
  return testBefore(test as ValueTest, (key) => originIn(cohort, key));
}

const narrowed = (cohort: Cohort, test: Concept): Cohort => ({
  ...cohort,
  was: s.and([cohort.was, before(test, cohort)]),
});
const isInhabited = ({ was, pairs }: Cohort): boolean =>
  was !== t.NONE && (pairs.old !== t.NOWHERE || pairs.into.size + pairs.rows.size > 0);

function afterWrite(cohorts: readonly Cohort[], write: EdgeWrite): Cohort[] {
  const pairs = write.pairs();
  if (write.kind === 'add') {
    const origins = new Map(
      [...write.properties].map(([key, value]) => [key, { kind: 'constant', value } as const]),
    );
    return [...cohorts, { isNew: true, was: t.ANY, pairs, origins }];
  }
  return cohorts.flatMap((cohort) => {
    const passing = narrowed(cohort, write.test);
    const spared = [
      narrowed(cohort, t.not(write.test)),
      { ...passing, pairs: p.subtractPairs(cohort.pairs, pairs) },
    ];
    if (write.kind === 'remove') return spared;
    const { key, value } = write;
    const origin: ValueOrigin =
      value.kind === 'copy'
        ? originIn(cohort, value.key)
        : value.kind === 'null'
          ? MISSING
          : { kind: 'constant', value: value.value };
    const origins = new Map(cohort.origins).set(key, origin);
    return [...spared, { ...passing, pairs: p.intersectPairs(cohort.pairs, pairs), origins }];
  });
}

/** Each write can triple the cohorts, so those that cannot matter to these keys are left out. */
function cohortsFor(writes: readonly EdgeWrite[], keys: Iterable<string>): Cohort[] {
  const read = new Set(keys);
  const relevant = writes.toReversed().filter((write) => {
    if (write.kind === 'add') return true;
    if (write.kind === 'set' && !read.has(write.key)) return false;
    for (const key of [...subterms([write.test])].filter(isValueTest).flatMap(keysOf)) read.add(key);
    if (write.kind === 'set' && write.value.kind === 'copy') read.add(write.value.key);
    return true;
  });
  const all: Cohort = { isNew: false, was: t.ANY, pairs: p.oldPairs(t.ANYWHERE), origins: new Map() };
  return relevant.reduceRight((cohorts, write) => afterWrite(cohorts, write).filter(isInhabited), [all]);
}

/** The pairs of the path after the writes to its type. `pairsOf` says what other paths mean at that point. */
export function pairsTested(
  role: TermOf<'tested'>,
  writes: readonly EdgeWrite[],
  alive: NodeSet,
  pairsOf: (role: Role) => PairSet,
): PairSet {
  const { name, test, twin } = role;
  const cohorts = cohortsFor(writes, edgeKeysOf(role));
  const chosen = (wanted: Concept, within: Role = t.ANYWHERE): Cohort[] =>
    cohorts.map((cohort) => ({
      ...narrowed(cohort, wanted),
      pairs: p.intersectPairs(cohort.pairs, pairsOf(within)),
    }));
  const firsts = chosen(test, twin?.apart?.[0]);
  if (twin === undefined) return p.unitePairs(firsts.map((cohort) => joinedBy(name, cohort)));
  const seconds = chosen(twin.test, twin.apart?.[1]);
  return p.unitePairs(
    firsts.flatMap((first, at) =>
      seconds.map((second, index) => twinsAmong(name, twin, first, second, at === index, alive)),
    ),
  );
}

function joinedBy(name: string, { isNew, was, pairs }: Cohort): PairSet {
  if (isNew) return was === t.ANY ? pairs : NO_PAIRS;
  return p.intersectPairs(p.oldPairs(r.tested(name, was)), pairs);
}

/** The pairs of the first cohort's edges that have a twin in the second. */
function twinsAmong(
  name: string,
  twin: Twin,
  one: Cohort,
  other: Cohort,
  isOneCohort: boolean,
  alive: NodeSet,
): PairSet {
  let [first, second] = [one, other];
  const keys: [string, string][] = [];
  const having = (cohort: Cohort, key: string, value: Literal | undefined): Cohort =>
    narrowed(cohort, value === undefined ? t.NONE : t.property(key, { kind: 'oneOf', values: [value] }));
  for (const [key, twinKey] of twin.keys) {
    const [left, right] = [originIn(one, key), originIn(other, twinKey)];
    if (left.kind === 'constant') second = having(second, twinKey, left.value);
    else if (right.kind === 'constant') first = having(first, key, right.value);
    else keys.push([left.key, right.key]);
  }
  const amongOld = (apart?: Twin['apart']): PairSet =>
    p.oldPairs(r.tested(name, first.was, { test: second.was, keys, apart }));
  if (keys.length > 0 && twin.apart !== undefined) return amongOld([first.pairs.old, second.pairs.old]);
  const [own, others] = [joinedBy(name, first), joinedBy(name, second)];
  const beside =
    keys.length === 0 && !isOneCohort
      ? p.intersectPairs(own, others)
      : first.isNew
        ? NO_PAIRS
        : [amongOld(), first.pairs, second.pairs].reduce(p.intersectPairs);
  if (twin.apart === undefined) return beside;
  // No values are left to compare, so any edge with another start or another end will do.
  const differing = p.subtractPairs(p.product(alive, alive), p.identityOn(alive));
  const [starts, ends] = [others, p.invert(others)].map((pairs) =>
    p.sourcesOf(differing, p.sourcesOf(pairs, alive)),
  );
  return p.unitePairs([beside, p.restrict(starts, own, alive), p.restrict(alive, own, ends)]);
}
