/** Finds the matches of patterns by backtracking, from left to right. No match uses a relationship twice. */
import type { Clause, Element, Expression, Pattern, RelationshipElement } from '../ast.js';
import { equals, groupKey } from './compare.js';
import type { Context } from './context.js';
import {
  alive,
  asNode,
  asRelationship,
  extended,
  Path,
  type Datum,
  type Node,
  type Relationship,
  type Row,
} from './data.js';
import { evaluate, hasLabels, holds } from './evaluate.js';
import { withVariable, type Line } from './lines.js';
import { abort, unsupported } from './stops.js';
import { relationshipsOf } from './store.js';
import type { Origin } from './trace.js';

/** A test that may read variables further right, and so waits for the whole match. */
type LateTest = (line: Line) => boolean;

/** Matches that differ only inside paths are numbered in their origins, under `clause`. */
export function matchPatterns(
  patterns: readonly Pattern[],
  line: Line,
  context: Context,
  clause?: Clause,
): Line[] {
  for (const { opaque, selector, span } of patterns) {
    if (opaque === true) unsupported('a quantified path or match mode', span);
    if (selector !== undefined) unsupported('a shortest path or path selector', span);
  }
  const search = new Search(patterns, line.origin, context, clause);
  search.fromPattern(0, line.row);
  return search.matches;
}

class Search {
  readonly matches: Line[] = [];
  /** What the match has passed so far, over all its patterns. */
  private readonly nodes: Node[] = [];
  private readonly relationships: Relationship[] = [];
  private readonly lateTests: LateTest[] = [];
  private readonly chosen = new Map<Element, Datum>();
  private readonly repeats = new Map<string, bigint>();

  constructor(
    private readonly patterns: readonly Pattern[],
    private readonly origin: Origin,
    private readonly context: Context,
    private readonly clause: Clause | undefined,
  ) {}

  private originOfMatch(): Origin {
    if (this.context.trace === undefined) return this.origin;
    const origin = new Map([...this.origin, ...this.chosen]);
    if (this.clause === undefined) return origin;
    const key = groupKey([...this.chosen.values()]);
    const earlier = this.repeats.get(key) ?? 0n;
    this.repeats.set(key, earlier + 1n);
    return origin.set(this.clause, earlier);
  }

  fromPattern(index: number, row: Row): void {
    if (index === this.patterns.length) {
      const line = { row, origin: this.originOfMatch() };
      if (this.lateTests.every((test) => test(line))) this.matches.push(line);
      return;
    }
    const pattern = this.patterns[index];
    const [nodesBefore, relationshipsBefore] = [this.nodes.length, this.relationships.length];
    const finish = (matched: Row): void => {
      if (pattern.variable === undefined) return this.fromPattern(index + 1, matched);
      const path = new Path(this.nodes.slice(nodesBefore), this.relationships.slice(relationshipsBefore));
      this.fromPattern(index + 1, extended(matched, pattern.variable, path));
    };
    const arrive = (position: number, node: Node, before: Row): void =>
      this.bind(pattern.nodes[position], alive(node), before, (bound) => {
        if (position === pattern.relationships.length) finish(bound);
        else
          this.cross(pattern.relationships[position], node, bound, (end, after) =>
            arrive(position + 1, end, after),
          );
      });

    const given = valueIn(row, pattern.nodes[0]);
    if (given === null) return;
    for (const node of given === undefined ? this.context.store.nodes() : [asNode(given, 'a node pattern')]) {
      this.nodes.push(node);
      arrive(0, node, row);
      this.nodes.pop();
    }
  }

  private cross(
    element: RelationshipElement,
    start: Node,
    row: Row,
    proceed: (end: Node, row: Row) => void,
  ): void {
    const { length, variable } = element;
    if (length === undefined) {
      this.step(element, start, (relationship, end) =>
        this.bind(element, relationship, row, (bound) => proceed(end, bound)),
      );
      return;
    }
    if (valueIn(row, element) !== undefined) unsupported('a given list of relationships in a pattern');
    const first = this.relationships.length;
    const walk = (node: Node): void => {
      const walked = this.relationships.slice(first);
      if (walked.length >= length.min)
        proceed(node, variable === undefined ? row : extended(row, variable, walked));
      if (walked.length < length.max)
        this.step(element, node, (relationship, end) =>
          this.test(element, relationship, row, () => walk(end)),
        );
    };
    walk(start);
  }

  private step(
    { direction }: RelationshipElement,
    node: Node,
    visit: (relationship: Relationship, end: Node) => void,
  ): void {
    for (const relationship of relationshipsOf(node)) {
      const { from, to } = relationship;
      const fits = direction === 'either' || node === (direction === 'right' ? from : to);
      if (!fits || this.relationships.includes(relationship)) continue;
      const end = from === node ? to : from;
      this.relationships.push(relationship);
      this.nodes.push(end);
      visit(relationship, end);
      this.nodes.pop();
      this.relationships.pop();
    }
  }

  private bind(element: Element, entity: Node | Relationship, row: Row, proceed: (row: Row) => void): void {
    const given = valueIn(row, element);
    if (given === null) return;
    if (
      given !== undefined &&
      ('direction' in element ? asRelationship : asNode)(given, 'a pattern') !== entity
    )
      return;
    if (this.context.trace !== undefined) this.chosen.set(element, entity);
    const isNew = given === undefined && element.variable !== undefined;
    this.test(element, entity, row, () => proceed(isNew ? extended(row, element.variable, entity) : row));
  }

  private test(element: Element, entity: Node | Relationship, row: Row, proceed: () => void): void {
    const { context, lateTests } = this;
    const { labels, properties, where, variable } = element;
    context.pace(1);
    const line = { row, origin: this.origin };
    if (labels !== undefined && !hasLabels(entity, labels, line, context)) return;
    if (properties !== undefined && properties.kind !== 'map')
      abort('a pattern cannot match a parameter map');
    const entries = properties?.entries ?? [];
    const agrees = ([key, value]: readonly [string, Expression], within: Line): boolean =>
      equals(entity.properties.get(key) ?? null, evaluate(value, within, context)) === true;
    const isFixed = ([, { kind }]: readonly [string, Expression]): boolean =>
      kind === 'literal' || kind === 'parameter';
    if (!entries.every((entry) => !isFixed(entry) || agrees(entry, line))) return;
    if (where === undefined && entries.every(isFixed)) return proceed();
    lateTests.push(
      (whole) =>
        entries.every((entry) => agrees(entry, whole)) &&
        holds(where, variable === undefined ? whole : withVariable(whole, variable, entity), context),
    );
    proceed();
    lateTests.pop();
  }
}

export function valueIn(row: Row, { variable }: Element): Datum | undefined {
  return variable === undefined ? undefined : row.get(variable);
}
