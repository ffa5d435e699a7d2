/** Node sets and paths have no variables for edges, so each is taken by cases: the kinds of edge that a formula can tell apart. */
import { getOrCreate } from '../../../logic/collections.js';
import * as f from '../../../logic/facts/formula.js';
import type { Formula, Predicate, Value, Variable } from '../../../logic/facts/formula.js';
import { EDGE, NODE } from '../../../logic/facts/values.js';
import * as r from '../../../logic/simplify-roles.js';
import * as s from '../../../logic/simplify.js';
import * as t from '../../../logic/terms.js';
import type { Concept, Role } from '../../../logic/terms.js';
import { EDGE_TYPE, OLD_EDGE, OLD_NODE } from '../graph.js';
import type { History } from '../history.js';
import { someRow, type WriteOf } from '../writes.js';
import { constantsComparedIn, pairsOf } from './formulas.js';

/** An edge is known by its ends, its type, and the write that created it. Without a type, it has none of `except`. */
export interface EdgeCase {
  readonly from: Variable;
  readonly to: Variable;
  readonly type: string | undefined;
  readonly except: readonly string[];
  readonly creator: WriteOf<'create'> | undefined;
  /** The tests that it passed before the run, and those that it failed. */
  readonly passes: ReadonlyMap<Concept, boolean>;
  /** It is not this edge of the same kind, and is `parallel` to it or joins another pair. */
  readonly besides?: { readonly edge: EdgeCase; readonly isParallel: boolean };
}

const MAX_TESTS = 4;

/** The tests stand in a fixed order, so that one case is one term, in whatever order it was split. */
const testOf = ({ passes }: EdgeCase): Concept =>
  s.and(
    [...passes]
      .sort(([one], [other]) => one.id - other.id)
      .map(([test, holds]) => (holds ? test : s.not(test))),
  );

export class EdgeCases {
  private readonly cases = new Map<Value, EdgeCase>();
  /** For a case, a test that a formula asked of it and that it does not decide. */
  private readonly undecided = new Map<EdgeCase, Concept>();
  private readonly predicates = new Map<Role, Predicate>();
  private readonly roles = new Map<Predicate, Role>();

  /** With `isDetailed`, it tells apart parallel edges and their properties. That is exact more often, and much slower. */
  constructor(
    private readonly history: History,
    readonly isDetailed: boolean,
  ) {}

  get(value: Value): EdgeCase | undefined {
    return this.cases.get(value);
  }

  /** A variable that stands for an edge of this case. */
  standingFor(edge: EdgeCase, name: string): Variable {
    const known = f.variable(name, EDGE);
    this.cases.set(known, edge);
    return known;
  }

  /** The path, if the predicate was made here for one. */
  roleOf(symbol: Predicate): Role | undefined {
    return this.roles.get(symbol);
  }

  /** Each edge is of one of the cases, or is one for which a variable of the body already stands. */
  casesFor({ name }: Variable, body: Formula): (EdgeCase | Variable)[] {
    const [from, to] = [f.variable(`${name}From`, NODE), f.variable(`${name}To`, NODE)];
    const compared = constantsComparedIn(
      body,
      (value) => value.kind === 'apply' && value.symbol === EDGE_TYPE,
    );
    const except = [...new Set(compared)].filter((type) => typeof type === 'string');
    const common = { from, to, passes: new Map<Concept, boolean>() };
    const old = [...except, undefined].map((type): EdgeCase => ({
      ...common,
      type,
      except,
      creator: undefined,
    }));
    const created = this.history.writes.flatMap((write): EdgeCase[] => {
      if (write.kind !== 'create' || write.entity !== 'edge') return [];
      return [
        {
          ...common,
          type: write.names?.length === 1 ? write.names[0] : undefined,
          except: [],
          creator: write,
        },
      ];
    });
    return [...old, ...created].flatMap((edge) => (this.isDetailed ? this.toldApart(edge, body) : edge));
  }

  /** That there is an edge of the case. */
  isThere(edge: EdgeCase): Formula {
    const { from, to, type, except, creator, besides } = edge;
    if (besides?.isParallel === true && creator?.ends !== undefined) {
      const { rows, ends } = creator;
      const joins = (own: f.Substitution): Formula =>
        f.allSame([own.value(ends.from), own.value(ends.to)], [from, to]);
      return someRow({ rows }, (one) =>
        f.and([
          joins(one),
          someRow({ rows }, (other) =>
            f.and([joins(other), f.not(f.allSame(rows.keys.map(one.value), rows.keys.map(other.value)))]),
          ),
        ]),
      );
    }
    const twin = besides?.isParallel === true ? { test: testOf(besides.edge), keys: [] } : undefined;
    const role = type === undefined ? t.wildcard(except) : r.tested(type, testOf(edge), twin);
    const isApart =
      besides?.isParallel === false
        ? f.not(f.allSame([from, to], [besides.edge.from, besides.edge.to]))
        : f.TRUE;
    return f.and([
      creator === undefined ? this.predicateFor(role).of([from, to]) : pairsOf(creator, from, to),
      isApart,
    ]);
  }

  /** Whether an old edge passed the test. If its case does not say, `split` will give cases that do. */
  passes(edge: EdgeCase, test: Concept): boolean | undefined {
    if (!this.isDetailed || edge.creator !== undefined || edge.type === undefined) return undefined;
    // Whether an edge has such a twin depends on whether it passes the test itself.
    const first = edge.besides?.isParallel === true ? edge.besides.edge : edge;
    const open = [first, edge].find(({ passes }) => !passes.has(test));
    if (open !== undefined && open.passes.size < MAX_TESTS) this.undecided.set(open, test);
    return open === undefined ? edge.passes.get(test) : undefined;
  }

  split(edge: EdgeCase): EdgeCase[] | undefined {
    const test = this.undecided.get(edge);
    return test && [true, false].map((holds) => ({ ...edge, passes: new Map(edge.passes).set(test, holds) }));
  }

  areDistinct(one: EdgeCase, other: EdgeCase): boolean {
    const haveTypes = one.type !== undefined && other.type !== undefined;
    return (
      one.creator !== other.creator ||
      (haveTypes && one.type !== other.type) ||
      one.besides?.edge === other ||
      other.besides?.edge === one
    );
  }

  /** Whether the predicate holds of the value, if that is an edge whose case says. */
  holds(symbol: Predicate, value: Value): boolean | undefined {
    const edge = this.cases.get(value);
    if (edge === undefined) return undefined;
    if (symbol === EDGE || symbol === OLD_EDGE) return symbol === EDGE || edge.creator === undefined;
    if (symbol === NODE || symbol === OLD_NODE) return false;
    const isMade = this.history.writes.some((write) => write.kind === 'create' && write.made === symbol);
    return isMade ? edge.creator?.made === symbol : undefined;
  }

  /** Where the body has one other edge of the same kind: that very edge, one beside it, and one elsewhere. */
  private toldApart(edge: EdgeCase, body: Formula): (EdgeCase | Variable)[] {
    const alike = body.free.filter((each) => {
      const other = this.cases.get(each);
      return other !== undefined && !this.areDistinct(edge, other);
    });
    const other = alike.length === 1 ? this.cases.get(alike[0]) : undefined;
    if (
      other === undefined ||
      edge.type === undefined ||
      other.type === undefined ||
      (edge.creator && !edge.creator.ends)
    )
      return [edge];
    return [
      alike[0],
      { ...edge, from: other.from, to: other.to, besides: { edge: other, isParallel: true } },
      { ...edge, besides: { edge: other, isParallel: false } },
    ];
  }

  private predicateFor(role: Role): Predicate {
    return getOrCreate(this.predicates, role, () => {
      const predicate = new f.Predicate('joined', [f.variable('from'), f.variable('to')]);
      this.roles.set(predicate, role);
      return predicate;
    });
  }
}
