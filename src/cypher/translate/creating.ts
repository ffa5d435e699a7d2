/** CREATE and MERGE. Each row that creates has an entity of its own, which has its labels and properties from the start. */
import * as f from '../../logic/facts/formula.js';
import { type Formula, Mapping, Predicate, type Value } from '../../logic/facts/formula.js';
import { equalsItself } from '../../logic/facts/values.js';
import { edge as edgeRole } from '../../logic/terms.js';
import type { ClauseOf, Element, Pattern, RelationshipElement } from '../parse/ast.js';
import { elementsOf } from '../parse/children.js';
import { listedWords } from '../parse/labels.js';
import { exactly, isExact } from './bounds.js';
import { inversesOf } from './functions.js';
import { EDGE_TYPE, type EntityKind, hasEnds, OLD, RANGES } from './graph.js';
import { meaning } from './meaning.js';
import { entityTraits, type Frame, isMissing, isOfType, type Operand, operand } from './operand.js';
import { declaredBy, layOut, matches, type PatternLayout } from './patterns.js';
import type { Reader } from './reader.js';
import { pathsOf } from './reading.js';
import { type Stage, unknownColumn } from './stage.js';
import { contentsOf, labelsIn, riskOfConstraints, update } from './updating.js';
import type { Table } from './writes.js';

const x = f.variable('x');

export function create(stage: Stage, frame: Frame, clause: ClauseOf<'create'>): Frame {
  // The plan decides when a subquery among the properties runs.
  return stage.builder.within({ syntax: clause.patterns, exposesReads: true, thread: undefined }, () =>
    clause.patterns.reduce((sofar, pattern) => {
      const { scope } = createPattern(stage, sofar, pattern);
      if (pattern.variable !== undefined)
        scope.set(
          pattern.variable,
          unknownColumn(frame.table, clause, 'out', pattern.variable, { types: ['PATH'] }),
        );
      return { ...sofar, scope };
    }, frame),
  );
}

interface Created {
  readonly scope: Map<string, Operand>;
  readonly entities: ReadonlyMap<Element, Operand>;
}

/** Of a MERGE: where it is known, the rows whose ends get an edge, and those whose ends have one afterwards. */
type Merging = Partial<Record<'rows' | 'joining', Table>>;

function createPattern(stage: Stage, frame: Frame, pattern: Pattern, merging?: Merging): Created {
  const { builder } = stage;
  const [scope, entities] = [new Map(frame.scope), new Map<Element, Operand>()];
  const add = (element: Element, entity: Operand): Operand => {
    entities.set(element, entity);
    if (element.variable !== undefined) scope.set(element.variable, entity);
    return entity;
  };
  const make = (element: Element, ends?: readonly [Operand, Operand]): Operand =>
    add(element, createEntity(stage.reader({ ...frame, scope: new Map(scope) }), element, ends, merging));
  const nodes = pattern.nodes.map((element) => {
    const bound = element.variable === undefined ? undefined : scope.get(element.variable);
    if (bound === undefined) return make(element);
    builder.require(frame.table, exactly(isOfType(bound, 'NODE')));
    builder.risk(frame.table, stage.reader(frame).mayBeDeleted(bound));
    return bound;
  });
  pattern.relationships.forEach((element, index) => {
    const [left, right] = [nodes[index], nodes[index + 1]];
    const ends = element.direction === 'left' ? ([right, left] as const) : ([left, right] as const);
    if (merging === undefined && !builder.isExpansion) warnOfParallelEdge(stage.reader(frame), element, ends);
    make(element, ends);
  });
  return { scope, entities };
}

function warnOfParallelEdge(
  reader: Reader,
  { labels, span }: RelationshipElement,
  ends: readonly Operand[],
): void {
  const { builder, place, table } = reader.situation;
  if (labels?.kind !== 'name' || typeof labels.name !== 'string' || ends.some(({ isNew }) => isNew)) return;
  const role = edgeRole(labels.name);
  if (role.kind !== 'edge') return;
  const areJoined = builder.history.joins(place.count, role).of(ends.map(({ value }) => value));
  builder.hazards.push({
    formula: f.exists(table.keys, f.and([table.holds, areJoined])),
    assumptions: builder.assumptions.length,
    aborts: false,
    problem: {
      message: `this CREATE can add a second \`${labels.name}\` edge between two nodes that have one`,
      span,
      help: 'MERGE would not; only a `no parallel` constraint would notice',
    },
  });
}

function createEntity(
  reader: Reader,
  element: Element,
  ends: readonly [Operand, Operand] | undefined,
  merging?: Merging,
): Operand {
  const { builder, table: rows } = reader.situation;
  const { history } = builder;
  const entity: EntityKind = ends === undefined ? 'node' : 'edge';
  const words = listedWords(element.labels) ?? [];
  const labels = labelsIn(reader, words);
  const type = ends && (labels.names?.length === 1 ? f.constant(labels.names[0]) : labels.sole);
  const properties = element.properties && contentsOf(reader, element.properties);
  if (merging !== undefined)
    for (const key of properties?.keys ?? [])
      builder.require(rows, exactly(isMergeable(properties?.fields?.get(key) as Operand)));
  riskOfConstraints(reader, labels.names, properties ? properties.keys : [], true);

  const number = history.writes.length + 1;
  const birth = history.birthOf(element);
  const own: Mapping = new Mapping(`new${number}`, rows.keys, () => {
    const made = own.of();
    const facts = [
      isMade.of([made]),
      ...inverses.map((inverse, index) => f.same(inverse.of([made]), rows.keys[index])),
      ends === undefined ? f.TRUE : hasEnds(made, ends[0].value, ends[1].value),
      type === undefined ? f.TRUE : f.same(EDGE_TYPE.of([made]), type),
    ];
    return { facts: [f.implies(rows.holds, f.and(facts))] };
  });
  const inverses = inversesOf(own);
  const rowOf = (made: Value): f.Substitution =>
    f.substitution(
      rows.keys,
      inverses.map((inverse) => inverse.of([made])),
    );
  const everyRowHasOne = (): Formula => f.forAll(rows.keys, f.implies(rows.holds, isMade.of([own.of()])));
  const isMade: Predicate = new Predicate(
    `made${number}`,
    [x],
    () => ({
      atMost: f.and([
        RANGES[entity].of([x]),
        f.not(OLD[entity].of([x])),
        f.same(history.birth.of([x]), birth),
        rowOf(x).formula(f.and([rows.holds, f.same(own.of(), x)])),
      ]),
      axioms: [everyRowHasOne()],
    }),
    () => false,
  );
  meaning(own, { kind: 'created', writer: element });
  builder.write({
    kind: 'create',
    entity,
    writer: element,
    rows,
    target: own.of(),
    made: meaning(isMade, { kind: 'made', writer: element }),
    names: labels.names,
    keys: properties ? properties.keys : [],
    labelOf: (node, label) => rowOf(node).formula(labels.sets(label)),
    propertyOf: (made, key) => {
      const { when, value } = properties?.entry(key) ?? { when: f.FALSE };
      return rowOf(made).value(f.choice(when, value ?? f.NULL, f.NULL));
    },
    isOnNew: ends === undefined || ends.some(({ isNew }) => isNew),
    ends: ends && { rows, joining: rows, ...merging, from: ends[0].value, to: ends[1].value },
  });
  const edgeTypes = ends && labels.names;
  return operand(own.of(), {
    ...entityTraits(entity),
    edgeTypes,
    isNew: true,
    isDirect: true,
    aliveAt: history.writes.length,
  });
}

/** MERGE fails on null and NaN. */
const isMergeable = (given: Operand): Formula =>
  f.and([f.not(isMissing(given)), f.implies(isOfType(given, 'FLOAT'), equalsItself(given.value))]);

/**
 * A row that creates goes on with what it created. Any other goes on with each match, among which is what other rows
 * created. Of two rows that both create, the later did not match what the earlier made.
 */
export function merge(stage: Stage, frame: Frame, clause: ClauseOf<'merge'>): Frame {
  const { builder } = stage;
  const { pattern, onCreate, onMatch } = clause;
  const input = frame.table;
  const layout = layOut(stage.reader(frame), [pattern]);
  const { variables } = layout;
  const keys = [...input.keys, ...variables];
  const readerFor = (): Reader => stage.reader({ ...frame, table: { keys, holds: input.holds } });
  const { isConcurrent } = builder;

  return builder.within({ syntax: clause, exposesReads: true, thread: keys }, (region) => {
    const before = readerFor();
    // What this clause creates is allowed for below, so here only enclosing clauses can change what exists.
    const outside = (reader: Reader): Reader => {
      const { place } = reader.situation;
      return reader.with({
        place: { ...place, turns: [], regions: place.regions.filter((each) => each !== region) },
      });
    };
    const wasThere = matches(before, layout, undefined, (...given) => outside(before).isAlive(...given));
    const hadMatch = f.exists(variables, wasThere.must);
    const creating = builder.table(
      clause,
      'creating',
      input.keys,
      { must: f.FALSE, may: f.and([input.holds, f.not(hadMatch)]) },
      () => ({
        facts: isConcurrent ? [] : [f.implies(creating.holds, isNoTwin())],
      }),
    );
    const isPlainEdge =
      variables.length === 1 &&
      pattern.relationships.every(({ properties, direction }) => !properties && direction !== 'either');
    const lacking = { keys: input.keys, holds: f.and([input.holds, f.not(hadMatch)]) };
    const merging = isPlainEdge && isExact(wasThere) ? { rows: lacking, joining: input } : {};
    const { entities } = createPattern(stage, { ...frame, table: creating }, pattern, merging);
    const created = variables.map((key) => createdFor(key, layout, entities));
    const isOwn = f.and([creating.holds, f.allSame(variables, created)]);

    const after = readerFor();
    const { history } = builder;
    const existing: Reader['isAlive'] = (entity, value, types) => {
      const flat = history.isAlive(after.situation.place.count, entity, value, types);
      const isGone = outside(after).isRemovedByOthers(entity, value, types);
      return { must: f.and([flat, f.not(isGone)]), may: outside(after).isAlive(entity, value, types).may };
    };
    const isThere = matches(after, layout, undefined, existing);
    const other = f.renaming(input.keys);
    function isNoTwin(): Formula {
      const takes = (row: readonly Value[], made: readonly Value[]): Formula =>
        f.substitution(keys, [...row, ...made]).formula(isThere.must);
      const areTwins = f.and([
        other.formula(creating.holds),
        f.not(f.allSame(other.variables, input.keys)),
        takes(input.keys, created.map(other.value)),
        takes(other.variables, created),
      ]);
      return f.not(f.exists(other.variables, areTwins));
    }
    const isMatched = f.and([input.holds, f.not(creating.holds)]);
    const bounds = {
      must: f.or([isOwn, f.and([input.holds, wasThere.must])]),
      may: f.or([isOwn, f.and([isMatched, isThere.may])]),
    };
    const table = builder.table(clause, 'out', keys, bounds, ({ holds }) => ({
      axioms: [f.forAll(input.keys, f.implies(input.holds, f.exists(variables, holds)))],
    }));
    const declared = [...declaredBy(layout), ...pathsOf(after, layout, table, clause, 'out')].filter(
      ([name]) => !frame.scope.has(name),
    );
    const scope = new Map([...frame.scope, ...declared]);
    const rowsWhere = (condition: Formula): Table => ({ keys, holds: f.and([table.holds, condition]) });
    const ownScope = new Map(
      [...scope].map(([name, value]) => [name, frame.scope.has(name) ? value : { ...value, isNew: true }]),
    );
    update(stage, { ...frame, table: rowsWhere(isOwn), scope: ownScope }, onCreate);
    update(stage, { ...frame, table: rowsWhere(f.not(creating.holds)), scope }, onMatch);
    return { ...frame, table, scope };
  });
}

function createdFor(
  key: f.Variable,
  { operands, patterns }: PatternLayout,
  entities: Created['entities'],
): Value {
  const element = elementsOf(patterns[0]).find(
    (each) => operands.get(each)?.value === key && entities.has(each),
  );
  return (entities.get(element as Element) as Operand).value;
}
