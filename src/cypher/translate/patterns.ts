/** When a tuple of nodes and edges matches the patterns of a MATCH or MERGE. */
import { closureOf } from '../../logic/facts/constraints.js';
import * as f from '../../logic/facts/formula.js';
import type { Formula, Value, Variable } from '../../logic/facts/formula.js';
import { EDGE, NODE, POSITION } from '../../logic/facts/values.js';
import type { Element, Expression, LabelExpression, Pattern, RelationshipElement } from '../parse/ast.js';
import { elementsOf } from '../parse/children.js';
import { listedWords } from '../parse/labels.js';
import { syntaxIn } from '../parse/walk.js';
import { all, ALWAYS, type Bounds, doubted, exactly, isExact, some, UNKNOWN } from './bounds.js';
import { equality, hasLabels } from './conditions.js';
import { passing, testingEarly } from './early-tests.js';
import { EDGE_TYPE, type EntityKind, hasEnds, RANGES } from './graph.js';
import { keyFor } from './meaning.js';
import {
  doubtOf,
  entityTraits,
  isMissing,
  isOfType,
  kindOf,
  type Operand,
  operand,
  type Seek,
  stringIn,
  type Traits,
} from './operand.js';
import type { Reader } from './reader.js';
import { noteSeeks } from './seeks.js';
import { mayOverlap, type Names } from './writes.js';

/** A longer bounded path is known only to be a path. */
const MAX_UNROLLED = 6;

/** What stands for the patterns' elements. */
export interface PatternLayout {
  readonly patterns: readonly Pattern[];
  /** One for each node and single edge that was not bound before. */
  readonly variables: readonly Variable[];
  readonly operands: ReadonlyMap<Element, Operand>;
  /** The variables that the patterns declare and that are no node or single edge: paths and lists. */
  readonly others: ReadonlyMap<string, Traits>;
  /** Whether the variables tell all matches apart. */
  readonly isKeyed: boolean;
}

const isSingle = (element: Element): boolean =>
  element.isRepeated !== true &&
  element.isPath !== true &&
  (element as RelationshipElement).length === undefined;

export function typesOf(reader: Reader, labels: LabelExpression | undefined): Names {
  if (labels?.kind === 'name') {
    const { name } = labels;
    const known =
      typeof name === 'string' ? name : name.kind === 'variable' ? reader.scope.get(name.name) : undefined;
    const type = typeof known === 'object' ? stringIn(known) : known;
    return type === undefined ? undefined : [type];
  }
  if (labels?.kind !== 'or') return undefined;
  const lists = labels.operands.map((inner) => typesOf(reader, inner));
  return lists.includes(undefined) ? undefined : (lists as string[][]).flat();
}

/** With `isJoined`, the planner may take these patterns before those of earlier clauses. */
export function layOut(
  reader: Reader,
  patterns: readonly Pattern[],
  where?: Expression,
  isJoined = false,
): PatternLayout {
  const { place, committed } = reader.situation;
  // A node that was deleted without its edges can still be reached through them.
  const hasGhosts = reader.builder.history.writes
    .slice(committed, place.count)
    .some((write) => write.kind === 'delete' && write.entity !== 'edge' && !write.detaches);
  const [named, operands, variables] = [new Map(reader.scope), new Map<Element, Operand>(), [] as Variable[]];
  const others = new Map<string, Traits>();
  for (const pattern of patterns) {
    const types = pattern.relationships.map(({ labels }) => typesOf(reader, labels));
    const edgeTypes = types.includes(undefined) ? undefined : (types as string[][]).flat();
    const chain = pattern.nodes.flatMap((node, index) => [
      node,
      ...pattern.relationships.slice(index, index + 1),
    ]);
    for (const element of chain) {
      const { variable: name } = element;
      const kind: EntityKind = 'direction' in element ? 'edge' : 'node';
      const own = kind === 'edge' ? typesOf(reader, element.labels) : undefined;
      const known = name === undefined ? undefined : named.get(name);
      if (!isSingle(element)) {
        const item = { ...entityTraits(kind), edgeTypes: own };
        if (name !== undefined && known === undefined)
          others.set(name, element.isPath === true ? { types: ['PATH'] } : { types: ['LIST'], item });
      } else if (known !== undefined) operands.set(element, known);
      else if (name !== undefined || pattern.opaque !== true) {
        const key = keyFor(element, name ?? kind[0], RANGES[kind]);
        const aliveAt = hasGhosts ? committed : place.count;
        const seeks = new Map<string, Seek[]>();
        const foundWith = listedWords(element.labels)?.filter((word) => typeof word === 'string');
        operands.set(
          element,
          operand(key, { ...entityTraits(kind), edgeTypes: own, aliveAt, seeks, foundWith, isDirect: true }),
        );
        variables.push(key);
        if (name !== undefined) named.set(name, operands.get(element) as Operand);
      }
    }
    if (pattern.variable !== undefined) others.set(pattern.variable, { types: ['PATH'], edgeTypes });
  }
  const mayBeSought = ({ value }: Operand): boolean => isJoined || variables.includes(value as Variable);
  noteSeeks(reader, named, patterns.flatMap(elementsOf), where, mayBeSought);
  const isKeyed = patterns.every((pattern) => pattern.opaque !== true && elementsOf(pattern).every(isSingle));
  return { patterns, variables, operands, others, isKeyed };
}

/** The key that numbers the matches with the same nodes and single edges. */
export const occurrenceIn = (clause: object, mayBeNull = false): Variable =>
  keyFor(clause, 'nth', POSITION, mayBeNull);

export function declaredBy({ operands }: PatternLayout): [string, Operand][] {
  return [...operands].flatMap(([{ variable }, value]): [string, Operand][] =>
    variable === undefined ? [] : [[variable, value]],
  );
}

/** The reader that sees the patterns' variables, and knows nothing of their paths and lists. */
export function inside(reader: Reader, layout: PatternLayout): Reader {
  const others = [...layout.others].map(([name, traits]) => [name, operand(f.NULL, traits, f.TRUE)] as const);
  return reader.inCondition.with({ scope: new Map([...reader.scope, ...declaredBy(layout), ...others]) });
}

/** `isAlive` says whether a scan finds an element. */
export function matches(
  outer: Reader,
  layout: PatternLayout,
  where: Expression | undefined,
  isAlive: Reader['isAlive'] = (...given) => outer.isAlive(...given),
): Bounds {
  const { patterns, operands, variables } = layout;
  const parts: Bounds[] = [];
  const bound = [...operands.values()].filter(({ value }) => !variables.includes(value as Variable));
  // The value of a variable that is in doubt means nothing, and a path of no edges ends even at a deleted node.
  const mayStay = patterns.some(({ relationships }) => relationships.some(({ length }) => length?.min === 0));
  const doubt = f.or([doubtOf(bound), ...(mayStay ? bound.map((each) => outer.mayBeDeleted(each)) : [])]);
  const sofar = (): Reader => inside(outer, layout).where(doubted(all(parts), doubt).may);
  const reader = inside(outer, layout);
  const [seen, edges] = [new Set<Operand>(), [] as { value?: Value; types: Names }[]];
  const tested: [Element, Operand][] = [];

  for (const pattern of patterns) {
    if (pattern.opaque === true || pattern.selector !== undefined) {
      outer.builder.approximate('which paths this pattern matches', pattern.span);
      outer.risk(f.TRUE);
      parts.push(UNKNOWN);
    }
    const addNode = (element: Element): void => {
      const node = operands.get(element);
      if (node === undefined) return;
      if (!seen.has(node))
        parts.push(variables.includes(node.value as Variable) ? found(node) : isBound(node, 'node'));
      seen.add(node);
      if (element.labels !== undefined) parts.push(hasLabels(reader, node, element.labels));
      tested.push([element, node]);
    };
    addNode(pattern.nodes[0]);
    pattern.relationships.forEach((element, index) => {
      const [left, right] = [index, index + 1].map((at) => operands.get(pattern.nodes[at]));
      const edge = operands.get(element);
      const types = typesOf(reader, element.labels);
      if (left !== undefined && right !== undefined && pattern.opaque !== true) {
        const isGiven = element.variable !== undefined && outer.scope.has(element.variable);
        if (edge === undefined) parts.push(walks(reader, element, [left.value, right.value], isGiven));
        else {
          if (!variables.includes(edge.value as Variable)) parts.push(isBound(edge, 'edge'));
          parts.push(joins(reader, element, edge, left.value, right.value, isAlive));
          tested.push([element, edge]);
        }
        // No match uses an edge twice.
        for (const other of edges.filter((each) => mayOverlap(each.types, types)))
          parts.push(edge && other.value ? exactly(f.not(f.same(edge.value, other.value))) : UNKNOWN);
        edges.push({ value: edge?.value, types });
      }
      addNode(pattern.nodes[index + 1]);
    });
  }
  const late = sofar();
  const passes = [
    ...tested.map(([element, entity]) => satisfies(late, element, entity)),
    passing(late, where),
  ];
  return doubted(all([...parts, ...passes]), doubt);

  function found(node: Operand): Bounds {
    const alive = isAlive('node', node.value);
    const isGhost = reader.mayBeDeleted(node, false);
    return isGhost === f.FALSE ? alive : { must: alive.must, may: f.or([alive.may, isGhost]) };
  }

  function isBound(given: Operand, kind: EntityKind): Bounds {
    const isRight = isOfType(given, kind === 'node' ? 'NODE' : 'RELATIONSHIP');
    reader.risk(kindOf(given) === kind ? f.FALSE : f.not(f.or([isRight, isMissing(given)])), given);
    const must = f.and([isRight, f.not(reader.mayBeDeleted(given))]);
    return reader.mayBeDeleted(given) === f.FALSE ? exactly(isRight) : { must, may: isRight };
  }
}

function joins(
  reader: Reader,
  element: RelationshipElement,
  edge: Operand,
  left: Value,
  right: Value,
  isAlive: Reader['isAlive'] = (...given) => reader.isAlive(...given),
): Bounds {
  const { direction, labels } = element;
  const ways = [
    direction === 'left' ? f.FALSE : hasEnds(edge.value, left, right),
    direction === 'right' ? f.FALSE : hasEnds(edge.value, right, left),
  ];
  // The type of an edge that is found never changes.
  const steady = operand(edge.value, { ...entityTraits('edge'), isPlain: true });
  const typed = labels === undefined ? ALWAYS : ofType(reader, steady, labels);
  return all([exactly(f.or(ways)), typed, isAlive('edge', edge.value, typesOf(reader, labels))]);
}

function ofType(reader: Reader, edge: Operand, labels: LabelExpression): Bounds {
  if (labels.kind !== 'name' || typeof labels.name === 'string') return hasLabels(reader, edge, labels);
  const type = reader.value(labels.name);
  const isText = isOfType(type, 'STRING');
  reader.risk(f.not(isText), type);
  return doubted(exactly(f.same(EDGE_TYPE.of([edge.value]), type.value)), f.or([type.doubt, f.not(isText)]));
}

/** The element's map of properties and its own WHERE. */
function satisfies(late: Reader, { properties, where }: Element, entity: Operand): Bounds {
  const parts = [passing(late, where)];
  if (properties === undefined) return all(parts);
  const fields =
    properties.kind === 'map'
      ? properties.entries.map(([key, value]) => [key, testingEarly(late, value).value(value)] as const)
      : testingEarly(late, properties).value(properties).fields;
  if (fields === undefined) {
    late.risk(f.TRUE);
    late.builder.approximate('a pattern whose keys are computed', properties.span);
    return all([...parts, UNKNOWN]);
  }
  for (const [key, value] of fields)
    parts.push(equality(late.property(entity, key, properties), value).isTrue);
  return all(parts);
}

/** A path of variable length. Where there is a walk there is a shorter one that uses no edge twice, but back over one. */
function walks(
  reader: Reader,
  element: RelationshipElement,
  [left, right]: readonly Value[],
  isGiven: boolean,
): Bounds {
  const { min, max } = element.length ?? { min: 1, max: 1 };
  const { labels, properties, where, direction } = element;
  const step = (from: Value, to: Value): Bounds => {
    const edge = f.variable('e', EDGE);
    return some([edge], joins(reader, element, operand(edge, entityTraits('edge')), from, to));
  };
  const isPlain = properties === undefined && where === undefined && !isGiven;
  if (!isPlain) reader.risk(f.TRUE);
  const [x, y, end] = ['x', 'y', 'z'].map((name) => f.variable(name, NODE));
  const sample = step(x, y);
  if (
    !isExact(sample) ||
    syntaxIn(labels).some((part) => part.kind === 'name' && typeof part.name !== 'string')
  )
    return UNKNOWN;
  const along = (from: Value, to: Value): Formula => f.substitution([x, y], [from, to]).formula(sample.must);
  const through = (from: Value, rest: (stop: Value) => Formula): Formula => {
    const stop = f.variable('y', NODE);
    return f.exists([stop], f.and([along(from, stop), rest(stop)]));
  };
  const within = (steps: number, from: Value): Formula =>
    f.or([f.same(from, right), steps === 0 ? f.FALSE : through(from, (stop) => within(steps - 1, stop))]);
  const { reaches } = closureOf([end], along, (node) => f.same(node, end));
  if (max > MAX_UNROLLED) reader.builder.closures.push(reaches);
  const onward = (from: Value, steps: number): Formula =>
    max <= MAX_UNROLLED ? within(steps, from) : reaches.of([from, right]);
  const may =
    max < min ? f.FALSE : min === 0 ? onward(left, max) : through(left, (stop) => onward(stop, max - 1));
  const hasGhosts = reader.mayBeDeleted(operand(x, entityTraits('node')), false) !== f.FALSE;
  if (!isPlain || hasGhosts || min > 1 || (max > MAX_UNROLLED && max !== Infinity)) {
    reader.builder.approximate('which paths this pattern matches', element.span);
    return { must: f.FALSE, may };
  }
  return direction === 'either' && min === 1
    ? { must: f.and([may, f.not(f.same(left, right))]), may }
    : exactly(may);
}
