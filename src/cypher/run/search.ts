/** Finds the matches of patterns by backtracking, from left to right. No match uses a relationship twice. */
import type { Element, Expression, PathPart, Pattern, RelationshipElement } from '../parse/ast.js';
import { equals } from './compare.js';
import { type Context, type Line, withVariable } from './context.js';
import {
  alive,
  asNode,
  asRelationship,
  type Datum,
  entriesOf,
  extended,
  joined,
  type Node,
  Path,
  type Relationship,
  type Row,
} from './data.js';
import { evaluate, hasLabels, holds } from './evaluate.js';
import { startsOf } from './lookup.js';
import { unsupported } from './outcome.js';
import { relationshipsOf } from './store.js';

export type Choices = ReadonlyMap<Element, Node | Relationship>;

/** What fits the shape of the patterns. */
export interface Fit {
  readonly row: Row;
  /** Of the elements that match one entity. */
  readonly choices: Choices;
  /** One for each pattern. */
  readonly paths: readonly Path[];
  /** Those that may read variables further right, and so wait for the whole match. */
  readonly tests: readonly Test[];
}

type Test = (line: Line) => boolean;
type Group = Extract<PathPart, { group: unknown }>;
type Proceed = (end: Node, row: Row) => void;

/** `pinned` are the entities that some elements must have. */
export function search(
  { patterns, where }: { readonly patterns: readonly Pattern[]; readonly where?: Expression },
  line: Line,
  context: Context,
  pinned?: Choices,
): Fit[] {
  const found = new Search(patterns, where, line, context, pinned);
  found.fromPattern(0, line.row);
  return found.candidates;
}

export function valueIn(row: Row, { variable }: Element): Datum | undefined {
  return variable === undefined ? undefined : row.get(variable);
}

function partsOf({ nodes, relationships, opaque, parts, span }: Pattern): readonly PathPart[] {
  if (opaque === true) return parts ?? unsupported('a match mode or path mode', span);
  return nodes.flatMap((node, at) =>
    at === 0 ? [{ node }] : [{ relationship: relationships[at - 1] }, { node }],
  );
}

const variablesIn = (parts: readonly PathPart[]): string[] =>
  parts.flatMap((part) =>
    'group' in part
      ? variablesIn(part.group)
      : (('node' in part ? part.node : part.relationship).variable ?? []),
  );

class Search {
  readonly candidates: Fit[] = [];
  /** What the match has passed so far, over all its patterns. */
  private readonly nodes: Node[] = [];
  private readonly relationships: Relationship[] = [];
  private readonly paths: Path[] = [];
  private readonly tests: Test[] = [];
  private readonly choices = new Map<Element, Node | Relationship>();
  private readonly parts: readonly (readonly PathPart[])[];

  constructor(
    readonly patterns: readonly Pattern[],
    readonly where: Expression | undefined,
    private readonly line: Line,
    private readonly context: Context,
    private readonly pinned: Choices | undefined,
  ) {
    this.parts = patterns.map(partsOf);
  }

  fromPattern(index: number, row: Row): void {
    const { nodes, paths } = this;
    if (index === this.patterns.length) {
      this.candidates.push({
        row,
        choices: new Map(this.choices),
        paths: [...paths],
        tests: [...this.tests],
      });
      return;
    }
    const { variable, nodes: elements } = this.patterns[index];
    const given = this.pinned?.get(elements[0]) ?? valueIn(row, elements[0]);
    if (given === null) return;
    for (const start of given === undefined
      ? startsOf(elements[0], this, this.line.row, this.context.store)
      : [asNode(given, 'a node pattern')]) {
      nodes.push(start);
      const walked = this.pathFromHere();
      this.follow(this.parts[index], 0, start, row, (_, matched) => {
        const path = walked();
        paths.push(path);
        this.fromPattern(index + 1, variable === undefined ? matched : extended(matched, variable, path));
        paths.pop();
      });
      nodes.pop();
    }
  }

  private pathFromHere(): () => Path {
    const [node, relationship] = [this.nodes.length - 1, this.relationships.length];
    return () => new Path(this.nodes.slice(node), this.relationships.slice(relationship));
  }

  private follow(parts: readonly PathPart[], at: number, node: Node, row: Row, proceed: Proceed): void {
    if (at === parts.length) return proceed(node, row);
    const part = parts[at];
    const next: Proceed = (end, after) => this.follow(parts, at + 1, end, after, proceed);
    if ('node' in part) this.bind(part.node, node, row, (bound) => next(node, bound));
    else if ('relationship' in part) this.cross(part.relationship, node, row, next);
    else if (part.repeats === undefined) this.enter(part, node, row, next);
    else this.repeat(part, part.repeats, node, row, next);
  }

  private enter({ group, variable, where }: Group, start: Node, row: Row, proceed: Proceed): void {
    const walked = this.pathFromHere();
    this.tests.push((line) => holds(where, line, this.context));
    this.follow(group, 0, start, row, (end, after) =>
      proceed(end, variable === undefined ? after : extended(after, variable, walked())),
    );
    this.tests.pop();
  }

  /** The variables of the group are single entities in each round, and lists afterwards. */
  private repeat(
    part: Group,
    { min, max }: NonNullable<Group['repeats']>,
    start: Node,
    row: Row,
    proceed: Proceed,
  ): void {
    const names = variablesIn(part.group);
    if (names.some((name) => row.has(name))) unsupported('a given variable in a quantified path');
    const more = (node: Node, rounds: readonly Row[]): void => {
      if (rounds.length >= min) {
        const lists = names.map((name) => [name, rounds.map((round) => round.get(name) ?? null)] as const);
        proceed(node, joined(row, new Map(lists)));
      }
      if (rounds.length === max) return;
      const [earlier, steps] = [this.tests.length, this.relationships.length];
      this.enter(part, node, row, (end, round) => {
        if (this.relationships.length === steps) unsupported('a quantified path without a relationship');
        const own = this.tests.splice(earlier);
        if (own.every((test) => test({ ...this.line, row: round }))) more(end, [...rounds, round]);
        this.tests.push(...own);
      });
    };
    more(start, []);
  }

  private cross(element: RelationshipElement, start: Node, row: Row, proceed: Proceed): void {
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
      // The server finds a relationship of a deleted node from the other end alone, so its plan decides.
      const end = alive(from) === node ? alive(to) : from;
      alive(node);
      this.relationships.push(relationship);
      this.nodes.push(end);
      visit(relationship, end);
      this.nodes.pop();
      this.relationships.pop();
    }
  }

  private bind(element: Element, entity: Node | Relationship, row: Row, proceed: (row: Row) => void): void {
    const given = valueIn(row, element);
    if (given === null || (this.pinned?.get(element) ?? entity) !== entity) return;
    if (
      given !== undefined &&
      ('direction' in element ? asRelationship : asNode)(given, 'a pattern') !== entity
    )
      return;
    if (element.isRepeated !== true) this.choices.set(element, entity);
    const isNew = given === undefined && element.variable !== undefined;
    this.test(element, entity, row, () => proceed(isNew ? extended(row, element.variable, entity) : row));
  }

  private test(element: Element, entity: Node | Relationship, row: Row, proceed: () => void): void {
    const { context, tests } = this;
    const { labels, properties, where, variable } = element;
    context.pace(1);
    const line = { row, origin: this.line.origin };
    if (labels !== undefined && !hasLabels(entity, labels, line, context)) return;
    const has = (key: string, value: Datum): boolean =>
      equals(alive(entity).properties.get(key) ?? null, value) === true;
    if (properties !== undefined && properties.kind !== 'map') {
      const wanted = entriesOf(evaluate(properties, line, context), 'a pattern');
      if (![...wanted].every(([key, value]) => has(key, value))) return;
    }
    const entries = properties?.kind === 'map' ? properties.entries : [];
    const agrees = ([key, value]: readonly [string, Expression], within: Line): boolean =>
      has(key, evaluate(value, within, context));
    const isFixed = ([, { kind }]: readonly [string, Expression]): boolean =>
      kind === 'literal' || kind === 'parameter';
    if (!entries.every((entry) => !isFixed(entry) || agrees(entry, line))) return;
    if (where === undefined && entries.every(isFixed)) return proceed();
    tests.push(
      (whole) =>
        entries.every((entry) => agrees(entry, whole)) &&
        holds(where, variable === undefined ? whole : withVariable(whole, variable, entity), context),
    );
    proceed();
    tests.pop();
  }
}
