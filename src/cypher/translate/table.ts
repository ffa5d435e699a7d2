/**
 * The rows of a query, as a forest: a node set for each variable, and a set of pairs for each link between two.
 *
 * Invariant: for some value of the unknowns, `nodes` and `pairs` are exactly what the real rows have in those
 * columns. Where rows are dropped in a way that the forest cannot say, every set gets an unknown of its own.
 */
import * as r from '../../logic/simplify-roles.js';
import * as s from '../../logic/simplify.js';
import * as t from '../../logic/terms.js';
import { ANY, type Concept, type Role, type Statement } from '../../logic/terms.js';
import type { Builder } from './builder.js';

/** A column of nodes. */
export type Column = number;

interface Link {
  readonly from: Column;
  readonly to: Column;
  readonly role: Role;
}

/** The rows in which an OPTIONAL MATCH found something. Only there are its columns not null. */
export interface Optional {
  readonly rows: Table;
  readonly columns: ReadonlySet<Column>;
  /** If whether it matched depends on one column alone: the nodes of that column for which it did. */
  readonly matched?: { readonly column: Column; readonly nodes: Concept };
}

export class Table {
  /** There is at most one row. */
  isSingle = true;
  /** No two rows have the same node in any one of these columns. */
  keys = new Set<Column>();
  /** How often rows were dropped in a way that may tell parallel edges apart. */
  edgeFilters = 0;
  lastMultiplied = 0;
  optionals: Optional[] = [];

  private guard: Statement = t.TRUE;
  private columns = new Map<Column, Concept>();
  private links: Link[] = [];
  /** Upper bounds on pairs of columns, from links that would have closed a cycle. */
  private bounds: Link[] = [];
  /** Only single columns and linked pairs are known; the rows are not all the combinations of those. */
  private isLoose = false;
  private needsUnknowns = false;
  /** Columns that depend on the rest of their row in a way that no link says. */
  private detached = new Set<Column>();
  /** Columns that have not been filtered since `addSole`. */
  private sole = new Set<Column>();
  /** Columns that rows were not grouped by, so that one real row stands for several of their nodes. */
  private merged = new Set<Column>();
  private knownPairs = new Map<string, Role>();

  constructor(private readonly builder: Builder) {}

  clone(): Table {
    this.settle();
    return Object.assign(new Table(this.builder), this, {
      keys: new Set(this.keys),
      optionals: this.optionals.map((optional) => ({ ...optional, rows: optional.rows.clone() })),
      columns: new Map(this.columns),
      links: [...this.links],
      bounds: [...this.bounds],
      detached: new Set(this.detached),
      sole: new Set(this.sole),
      merged: new Set(this.merged),
      knownPairs: new Map(this.knownPairs),
    });
  }

  optionalOf(column: Column): Optional | undefined {
    return this.optionals.findLast(({ columns }) => columns.has(column));
  }

  has(column: Column): boolean {
    return this.rowsWith(column).columns.has(column);
  }

  get lastColumn(): Column {
    return Math.max(...this.columns.keys());
  }

  columnsAfter(id: number): Column[] {
    return [...this.columns.keys()].filter((column) => column > id);
  }

  isKey(column: Column): boolean {
    return this.isSingle || this.keys.has(column);
  }

  /** Each row may become several. */
  multiply(): void {
    this.everywhere((table) => {
      table.isSingle = false;
      table.keys.clear();
      table.lastMultiplied++;
    });
  }

  groupBy(kept: readonly Column[]): void {
    this.everywhere((table) => {
      for (const column of table.columns.keys()) if (!kept.includes(column)) table.merged.add(column);
    });
  }

  /** Joins every row with every node of the set. */
  addColumn(nodes: Concept, column: Column = this.builder.newId()): Column {
    this.everywhere((table) => table.columns.set(column, nodes));
    return column;
  }

  /** Like `addColumn`, for a set that has a node if there is a row, so that no row is lost. */
  addSole(nodes: Concept): Column {
    this.everywhere((table) => table.settle());
    const column = this.addColumn(nodes);
    this.everywhere((table) => table.sole.add(column));
    return column;
  }

  /** Gives every row one node of the set, and every node of the set some row. */
  addDetached(nodes: Concept): Column {
    const column = this.builder.newId();
    this.everywhere((table) => {
      table.settle();
      table.columns.set(column, table === this ? nodes : s.and([nodes, this.builder.unknownNodes()]));
      table.detached.add(column);
    });
    return column;
  }

  /** Drops the rows in which the column is null. */
  dropNulls(column: Column): void {
    const optional = this.optionalOf(column);
    if (optional === undefined) return;
    const later = this.optionals.slice(this.optionals.indexOf(optional) + 1);
    const { isSingle, keys, edgeFilters, lastMultiplied } = this;
    Object.assign(this, optional.rows.clone());
    Object.assign(this, {
      isSingle,
      keys,
      lastMultiplied,
      edgeFilters: Math.max(edgeFilters, this.edgeFilters),
    });
    for (const other of later) other.rows.dropNulls(column);
    this.optionals.push(...later);
  }

  keepIf(condition: Statement): void {
    this.everywhere((table) => (table.guard = s.conjunction([table.guard, condition])));
  }

  /** The column must not be null. */
  keep(column: Column, nodes: Concept): void {
    if (nodes === ANY) return;
    this.filtering((table) => table.columns.set(column, s.and([table.conceptOf(column), nodes])));
  }

  /** Like `keep`, and whatever becomes of the other columns, this one has just those nodes afterwards. */
  keepNodesOf(column: Column, nodes: Concept): void {
    const expected = s.and([this.nodes(column), nodes]);
    this.keep(column, nodes);
    if (this.needsUnknowns) this.builder.assume(t.every(expected, this.nodes(column)));
  }

  /** Neither column may be null. */
  keepPairs(from: Column, to: Column, role: Role): void {
    if (from === to) return this.keep(from, s.loop(role));
    this.filtering((table) => {
      const path = table.pathBetween(from, to);
      if (path === undefined) table.links.push({ from, to, role });
      else if (path.length === 1) {
        table.links = table.links.filter((link) => !joins(link, from, to));
        table.links.push({ from, to, role: r.intersection(path[0].role, role) });
      } else {
        table.bounds.push({ from, to, role });
        table.columns.set(from, s.and([table.conceptOf(from), s.some(role, table.conceptOf(to))]));
        table.columns.set(to, s.and([table.conceptOf(to), r.reachedFrom(table.conceptOf(from), role)]));
        table.needsUnknowns = true;
        this.builder.approximate('a pattern with a cycle');
      }
    });
  }

  /** Any of the rows may be dropped. */
  thin(byEdge: boolean): void {
    this.everywhere((table) => {
      table.needsUnknowns = true;
      if (byEdge) table.edgeFilters++;
    });
  }

  /** LIMIT 1: one of the rows is kept, if there is any. */
  limitToOne(): void {
    const before = this.hasRows();
    this.thin(true);
    this.everywhere((table) => (table.isSingle = true));
    this.builder.assume(s.disjunction([s.negation(before), this.hasRows()]));
    for (const column of this.columns.keys())
      this.builder.assume(t.negation(t.exists(s.atleast(2, t.ANYWHERE, this.nodes(column)))));
  }

  /** The table that answers for these columns: the rows in which none of them is null. */
  rowsWith(...columns: Column[]): Table {
    const optional = this.optionals.findLast((each) => columns.some((column) => each.columns.has(column)));
    return optional === undefined ? this : optional.rows.rowsWith(...columns);
  }

  hasRows(): Statement {
    this.settle();
    return this.othersHaveRows([]);
  }

  nodes(column: Column): Concept {
    const table = this.rowsWith(column);
    table.settle();
    return s.and([table.fold(column, []), s.everywhere(table.othersHaveRows([column]))]);
  }

  pairs(from: Column, to: Column): Role {
    if (from === to) return t.test(this.nodes(from));
    const table = this.rowsWith(from, to);
    if (table !== this) return table.pairs(from, to);
    this.settle();
    const reverse = this.knownPairs.get(`${to} ${from}`);
    const known = this.knownPairs.get(`${from} ${to}`) ?? (reverse && r.inverse(reverse));
    if (known !== undefined) return known;

    const path = this.pathBetween(from, to);
    const stops = path?.map((link, index) => [
      link.role,
      t.test(this.fold(link.to, [link.from, path.at(index + 1)?.to])),
    ]);
    const joined = r.restrict(
      this.nodes(from),
      r.sequence(stops?.flat() ?? [t.ANYWHERE]),
      path === undefined ? this.nodes(to) : ANY,
    );
    const role = oriented(this.bounds, from).reduce(
      (pairs, bound) => (bound.to === to ? r.intersection(pairs, bound.role) : pairs),
      joined,
    );
    const isExact = path?.length === 1 || !(this.isLoose || this.detached.has(from) || this.detached.has(to));
    return isExact ? role : this.somePairsOf(role, from, to);
  }

  /** An unknown part of the pairs, which has every node of either column. */
  private somePairsOf(candidates: Role, from: Column, to: Column): Role {
    const { builder } = this;
    const role = r.intersection(candidates, builder.unknownPairs());
    for (const [column, direction, other] of [
      [from, role, to],
      [to, r.inverse(role), from],
    ] as const) {
      builder.assume(t.every(this.nodes(column), s.some(direction, ANY)));
      if (this.isKey(column) && !this.merged.has(other))
        builder.assume(t.negation(t.exists(s.atleast(2, direction, ANY))));
    }
    this.knownPairs.set(`${from} ${to}`, role);
    return role;
  }

  private everywhere(change: (table: Table) => void): void {
    change(this);
    for (const { rows } of this.optionals) rows.everywhere(change);
  }

  private filtering(change: (table: Table) => void): void {
    this.everywhere((table) => {
      change(table);
      table.sole.clear();
      // In a loose table, the forest only bounds what a filter on one column does to the others.
      table.needsUnknowns ||= table.isLoose || table.detached.size > 0;
    });
  }

  private settle(): void {
    if (!this.needsUnknowns) return;
    const { builder } = this;
    for (const [column, nodes] of this.columns)
      this.columns.set(column, s.and([nodes, builder.unknownNodes()]));
    this.links = this.links.map((link) => ({
      ...link,
      role: r.intersection(link.role, builder.unknownPairs()),
    }));
    if (this.columns.size === 0) this.guard = s.conjunction([this.guard, builder.unknownTruth()]);
    for (const [key, role] of this.knownPairs) {
      const [from, to] = key.split(' ').map(Number);
      this.bounds.push({ from, to, role });
    }
    this.knownPairs.clear();
    this.sole.clear();
    // The rows of one column are known in full.
    this.isLoose ||=
      this.columns.size > 1 ||
      !(this.isSingle || [...this.columns.keys()].every((column) => this.keys.has(column)));
    this.needsUnknowns = false;
  }

  private conceptOf(column: Column): Concept {
    const nodes = this.columns.get(column);
    if (nodes === undefined) throw new Error('a column that may be null was read as if it were not');
    return nodes;
  }

  /** The nodes of the column that fit its branches, but for the branches towards `except`. */
  private fold(column: Column, except: readonly (Column | undefined)[]): Concept {
    const branches = oriented(this.links, column).filter((link) => !except.includes(link.to));
    return s.and([
      this.conceptOf(column),
      ...branches.map((link) => s.some(link.role, this.fold(link.to, [column]))),
    ]);
  }

  private treeOf(column: Column): Map<Column, Link | undefined> {
    const reachedBy = new Map<Column, Link | undefined>([[column, undefined]]);
    for (const current of reachedBy.keys()) {
      for (const link of oriented(this.links, current))
        if (!reachedBy.has(link.to)) reachedBy.set(link.to, link);
    }
    return reachedBy;
  }

  private pathBetween(from: Column, to: Column): Link[] | undefined {
    const tree = this.treeOf(from);
    const path: Link[] = [];
    for (let link = tree.get(to); link !== undefined; link = tree.get(link.from)) path.unshift(link);
    return tree.has(to) ? path : undefined;
  }

  private othersHaveRows(own: readonly Column[]): Statement {
    const seen = new Set(own.flatMap((column) => [...this.treeOf(column).keys()]));
    const conditions = [this.guard];
    for (const column of this.columns.keys()) {
      // A detached column has a node exactly if there is a row, unless it has been filtered since.
      if (seen.has(column) || this.sole.has(column) || (this.detached.has(column) && !this.isLoose)) continue;
      for (const member of this.treeOf(column).keys()) seen.add(member);
      conditions.push(s.exists(this.fold(column, [])));
    }
    return s.conjunction(conditions);
  }
}

const joins = ({ from, to }: Link, a: Column, b: Column): boolean =>
  (from === a && to === b) || (from === b && to === a);

/** The links at the column, each turned to start there. */
function oriented(links: readonly Link[], column: Column): Link[] {
  return links.flatMap((link) => {
    if (link.from === column) return [link];
    return link.to === column ? [{ from: column, to: link.from, role: r.inverse(link.role) }] : [];
  });
}
