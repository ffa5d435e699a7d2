/**
 * `unique edge` compares edges anywhere in the graph, which ZOI cannot do. Where such a path has a pair, one edge of it and
 * that edge's twin are taken to have a hidden property each, as a mark. The lemmas are true of every graph with those marks.
 */
import { type Edge, type Graph, type Properties, withValue } from '../../graph/graph.js';
import { agree } from '../../graph/value-tests.js';
import { getOrCreate } from '../../logic/collections.js';
import { hiddenName, isHidden } from '../../logic/names.js';
import { areEqual } from '../../logic/order.js';
import * as s from '../../logic/simplify.js';
import * as t from '../../logic/terms.js';
import { has } from '../../logic/terms.js';
import type { Concept, Role, Statement, Term, TermOf, Twin } from '../../logic/terms.js';
import { edgeTestsOf } from '../../logic/traverse.js';
import {
  equalityKey,
  type Literal,
  ofEqualValues,
  type PropertyTest,
  type StoredValue,
} from '../../logic/values.js';
import type { Budget } from '../budget.js';
import { valueClasses } from '../values/classes.js';

type Tested = TermOf<'tested'>;
type Distant = Tested & { readonly twin: Required<Twin> };
/** Whether the pair may have these edges in the place of its own. */
type Fits = (edge: Edge, all: readonly Properties[]) => boolean;

const MAX_CONSTANTS = 24;

const isDistant = (role: Tested): role is Distant => role.twin?.apart !== undefined;
const hasPair = (role: Role): Statement => t.exists(t.some(role, t.ANY));
const implies = (premise: Statement, conclusion: Statement): Statement =>
  t.disjunction([t.negation(premise), conclusion]);
const flipped = (keys: Twin['keys']): Twin['keys'] => keys.map(([key, twinKey]) => [twinKey, key]);
const isAmong = (part: Twin['keys'], whole: Twin['keys']): boolean =>
  part.every(([key, twinKey]) => whole.some((pair) => pair[0] === key && pair[1] === twinKey));

/** The pairs with an edge that may be the first of the two, or the second, and passes these tests too. */
const side = ({ name, test, twin }: Distant, index: 0 | 1, ...more: Concept[]): Role =>
  t.intersection(t.tested(name, s.and([index === 0 ? test : twin.test, ...more])), twin.apart[index]);

function ofParallelTwins(role: Distant): Statement {
  const { name, test, twin } = role;
  const beside = t.tested(name, test, { test: twin.test, keys: twin.keys });
  return t.within([beside, ...twin.apart].reduce(t.intersection), role, t.ANY);
}

const testsOn = (roles: readonly Tested[], type: string, keys: readonly string[]): PropertyTest[] =>
  [...new Set(roles.filter(({ name }) => name === type).flatMap(edgeTestsOf))].flatMap((each) =>
    each.kind === 'property' && keys.includes(each.key) ? each.test : [],
  );

export class DistantTwins {
  private readonly marks = new Map<Tested, readonly [string, string]>();
  private constants = 0;

  /** Only a path that is `sought` needs marks, as the others may always be taken to have no more pairs than the lemmas ask for. */
  lemmasAbout(roles: readonly Tested[], sought: ReadonlySet<Term>): Statement[] {
    const distant = roles.filter(isDistant);
    const marked = distant.filter((role) => sought.has(role));
    return [
      ...distant.map(ofParallelTwins),
      ...marked.flatMap((role) => [
        ...this.ofMarks(role),
        ...this.ofEqualValues(role, roles),
        ...distant.flatMap((other) => (other.name === role.name ? this.marksShow(role, other) : [])),
      ]),
    ];
  }

  /** Makes the values of the marked edges equal, and all others different, as far as their tests allow. Then takes the marks off. */
  chooseValues(graph: Graph, roles: readonly Tested[], fits: Fits, budget: Budget): void {
    const distant = roles.filter(isDistant);
    for (const type of new Set(distant.map(({ name }) => name))) {
      const own = distant.filter(({ name }) => name === type);
      const keys = [...new Set(own.flatMap(({ twin }) => twin.keys.flat()))];
      const edges = graph.edgesOf(type);
      const count = edges.reduce((sum, edge) => sum + keys.length * graph.parallelEdges(edge).length, 1);
      const pool = valueClasses(testsOn(roles, type, keys), count, budget).flat();
      const used = new Set<string | undefined>([undefined]);
      for (const edge of edges) spread(graph, edge, keys, pool, used, fits, budget);
      for (const role of own) this.equate(graph, role, pool, fits);
      for (const edge of edges)
        graph.setParallelEdges(
          edge,
          graph.parallelEdges(edge).map((all) => new Map([...all].filter(([key]) => !isHidden(key)))),
        );
    }
  }

  /** Where two edges share values that can be written, that any two with those are twins. */
  lemmasAgainst(graph: Graph, roles: readonly Tested[]): Statement[] {
    return roles.filter(isDistant).flatMap((role) => {
      const { name, test, twin } = role;
      const all = graph.edgesOf(name).flatMap((edge) => graph.parallelEdges(edge));
      return all.flatMap((edge, index) => {
        const values = twin.keys.map(([key]) => edge.get(key));
        const isShared = all.some((other, at) => at !== index && agree(edge, other, twin.keys));
        if (
          !isShared ||
          values.some((value) => typeof value === 'object') ||
          ++this.constants > MAX_CONSTANTS
        )
          return [];
        const [own, other] = [test, twin.test].map((given, place) =>
          s.and([
            given,
            ...twin.keys.map((keys, at) =>
              t.property(keys[place], { kind: 'oneOf', values: [values[at] as Literal] }),
            ),
          ]),
        );
        return t.within(t.tested(name, own, { test: other, keys: [], apart: twin.apart }), role, t.ANY);
      });
    });
  }

  private marksOf(role: Tested): readonly [string, string] {
    return getOrCreate(
      this.marks,
      role,
      () => [hiddenName(`edge ${this.marks.size}`), hiddenName(`twin ${this.marks.size}`)] as const,
    );
  }

  private ofMarks(role: Distant): Statement[] {
    const { name, twin } = role;
    const [first, second] = this.marksOf(role).map(has);
    const comparable = (index: 0 | 1): Concept[] =>
      twin.keys.map((keys) => t.compared(keys[index], '=', { kind: 'key', name: keys[index] }));
    const bothMarks = t.intersection(t.tested(name, first), t.tested(name, second));
    return [
      implies(
        hasPair(role),
        t.conjunction([
          hasPair(t.intersection(role, side(role, 0, first, ...comparable(0)))),
          hasPair(side(role, 1, second, ...comparable(1))),
        ]),
      ),
      implies(hasPair(t.tested(name, s.or([first, second]))), hasPair(role)),
      t.negation(hasPair(t.tested(name, s.and([first, second])))),
      // Each mark is on one edge, so whatever is known of the edges with it is known of one.
      t.negation(hasPair(t.tested(name, first, { test: first, keys: [] }))),
      t.negation(hasPair(t.tested(name, second, { test: second, keys: [] }))),
      t.within(t.tested(name, first), side(role, 0, first), t.ANY),
      t.within(t.tested(name, second), side(role, 1, second), t.ANY),
      t.within(bothMarks, t.tested(name, first, { test: second, keys: twin.keys }), t.ANY),
    ];
  }

  private ofEqualValues(role: Distant, roles: readonly Tested[]): Statement[] {
    const marks = this.marksOf(role).map(has);
    return role.twin.keys.flatMap((keys) =>
      testsOn(roles, role.name, keys).flatMap((test) =>
        [0, 1].map((index) => {
          const passing = (at: number): Concept => t.property(keys[at], ofEqualValues(test));
          const differ = [
            s.and([marks[index], passing(index)]),
            s.and([marks[1 - index], s.not(passing(1 - index))]),
          ];
          return t.negation(t.conjunction(differ.map((each) => hasPair(t.tested(role.name, each)))));
        }),
      ),
    );
  }

  /** The marked edges of one path are twins for another, in either order, if they pass its tests. */
  private marksShow(marked: Distant, other: Distant): Statement[] {
    const [first, second] = this.marksOf(marked).map(has);
    return [marked.twin.keys, flipped(marked.twin.keys)].flatMap((keys, turn) => {
      const [own, twin] = turn === 0 ? [first, second] : [second, first];
      return isAmong(other.twin.keys, keys)
        ? implies(hasPair(side(other, 1, twin)), t.within(side(other, 0, own), other, t.ANY))
        : [];
    });
  }

  private equate(graph: Graph, role: Distant, pool: readonly (StoredValue | undefined)[], fits: Fits): void {
    const places = this.marksOf(role).flatMap((mark) => {
      const edge = graph
        .edgesOf(role.name)
        .find((each) => graph.parallelEdges(each).some((own) => own.has(mark)));
      return edge === undefined
        ? []
        : { edge, index: graph.parallelEdges(edge).findIndex((own) => own.has(mark)) };
    });
    for (const keys of places.length < 2 ? [] : role.twin.keys) {
      const current = places.map(({ edge, index }, at) => graph.parallelEdges(edge)[index].get(keys[at]));
      const changed = (value: StoredValue | undefined, at: number): Properties[] =>
        graph
          .parallelEdges(places[at].edge)
          .map((own, index) =>
            index === places[at].index && !areEqual(own.get(keys[at]), value)
              ? withValue(own, keys[at], value)
              : own,
          );
      const shared = [...current, ...pool].find(
        (value) => areEqual(value, value) && places.every(({ edge }, at) => fits(edge, changed(value, at))),
      );
      if (shared !== undefined)
        places.forEach(({ edge }, at) => graph.setParallelEdges(edge, changed(shared, at)));
    }
  }
}

/** Replaces each value of the pair that an earlier pair has, everywhere in the pair, by one that none has. */
function spread(
  graph: Graph,
  edge: Edge,
  keys: readonly string[],
  pool: readonly (StoredValue | undefined)[],
  used: Set<string | undefined>,
  fits: Fits,
  budget: Budget,
): void {
  const valuesNow = (): StoredValue[] =>
    graph
      .parallelEdges(edge)
      .flatMap((own) => [...own].filter(([key]) => keys.includes(key)).map(([, value]) => value));
  for (const old of valuesNow().filter((value) => used.has(equalityKey(value)))) {
    const own = new Set(valuesNow().map(equalityKey));
    const replaced = (value: StoredValue): Properties[] =>
      graph
        .parallelEdges(edge)
        .map(
          (all) =>
            new Map(
              [...all].map(([key, each]) => [key, keys.includes(key) && areEqual(each, old) ? value : each]),
            ),
        );
    budget.charge(pool.length);
    const fresh = pool.find(
      (value) =>
        value !== undefined &&
        !used.has(equalityKey(value)) &&
        !own.has(equalityKey(value)) &&
        fits(edge, replaced(value)),
    );
    if (fresh !== undefined) graph.setParallelEdges(edge, replaced(fresh));
  }
  for (const value of valuesNow()) used.add(equalityKey(value));
}
