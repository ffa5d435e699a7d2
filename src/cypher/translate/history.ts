/**
 * The graph after each number of writes. A label or key gets a new symbol at each write of it, but only once someone
 * asks for it, so a write to "any key" costs nothing for the keys that nobody reads.
 */
import { getOrCreate } from '../../logic/collections.js';
import * as f from '../../logic/facts/formula.js';
import { type Formula, Mapping, Predicate, type Value } from '../../logic/facts/formula.js';
import { EDGE, hasType } from '../../logic/facts/values.js';
import { isEdgeType } from '../../logic/names.js';
import type { TermOf } from '../../logic/terms.js';
import type { Writer } from '../run/trace.js';
import { CSV_ROW, KEYS, keysText } from './collections.js';
import { END, type EntityKind, hasEdgeType, hasEnds, isEntity, OLD, OLD_NODE, START } from './graph.js';
import { meaning } from './meaning.js';
import { mayName, mayOverlap, type Names, someRowHits, type Write, type WriteOf } from './writes.js';

const x = f.variable('x');

export class History {
  readonly writes: Write[] = [];
  /** The key lists of the maps that are written out. */
  readonly mapShapes = new Map<string, readonly string[]>();
  /** The numbers of the writers that create entities or draw UUIDs. */
  readonly births = new Map<object, number>();
  readonly uuids = new Set<number>();
  loadsCsv = false;
  readonly birth = meaning(
    new Mapping(
      'birth',
      [x],
      () => ({ usually: f.NULL }),
      () => null,
    ),
    {
      kind: 'birth',
      numbers: this.births,
    },
  );
  readonly labels = new Map<string, Predicate>();
  readonly properties = new Map<string, Mapping>();
  readonly names = new Map<string, Mapping>();
  private readonly predicates = new WeakMap<object, Map<string, Predicate>>();
  private readonly mappings = new WeakMap<Write, Map<string, Mapping>>();

  birthOf(syntax: object): Value {
    return f.constant(BigInt(getOrCreate(this.births, syntax, () => this.births.size)));
  }

  /** It is no UUID that the run draws. */
  isNoUuid(value: Value): Formula {
    return f.and(
      [...this.uuids].map((each) => f.not(f.same(this.birth.of([value]), f.constant(BigInt(each))))),
    );
  }

  /** Of an edge, it is right only if the edge has one of the types. */
  isAlive(count: number, entity: EntityKind, value: Value, types?: Names): Formula {
    const writes = this.writes.slice(0, count).filter((write) => changesExistence(write, entity, types));
    const last = writes.at(-1);
    if (last === undefined) return OLD[entity].of([value]);
    return this.predicate(last, `${entity} ${JSON.stringify(types)}`, () => {
      const made = writes.flatMap((write) => (write.kind === 'create' ? write.made.of([x]) : []));
      const kept = writes.flatMap((write) =>
        write.kind === 'delete' ? f.not(this.deletes(write, entity, x)) : [],
      );
      const definition = f.and([f.or([OLD[entity].of([x]), ...made]), ...kept]);
      return new Predicate(`${entity}@${last.index + 1}`, [x], () => ({ definition }));
    }).of([value]);
  }

  /** An edge goes with a node that is detached. */
  deletes(write: WriteOf<'delete'>, entity: EntityKind, value: Value): Formula {
    const named = this.predicate(
      write,
      'named',
      () => new Predicate(`deleted@${write.index + 1}`, [x], () => ({ definition: someRowHits(write, x) })),
    );
    return f.or(deletedWith(write, entity, value).map((each) => named.of([each])));
  }

  hasLabel(count: number, node: Value, label: string): Formula {
    const write = this.lastBefore(count, 'label', ({ names }) => mayName(names, label));
    if (write === undefined) return this.initialLabel(label).of([node]);
    return this.predicate(write, label, () => {
      const symbol: Predicate = new Predicate(`:${label}@${write.index + 1}`, [x], () =>
        this.describeLabel(write, label, symbol.of()),
      );
      const initially = this.initialLabel(label).of([x]);
      return meaning(symbol, { kind: 'labelled', writers: () => this.writersUpTo(write), label, initially });
    }).of([node]);
  }

  /** With an `entity`, it is right only for a value of that kind. */
  propertyOf(count: number, entity: EntityKind | undefined, value: Value, key: string): Value {
    const write = this.lastBefore(count, 'property', (each) => setsKey(each, entity, key));
    if (write === undefined) return this.initialProperty(key).of([value]);
    const known = getOrCreate(this.mappings, write, () => new Map<string, Mapping>());
    return getOrCreate(known, `${entity} ${key}`, () => {
      const symbol: Mapping = new Mapping(`.${key}@${write.index + 1}`, [x], () =>
        this.describeProperty(write, entity, key, symbol.of()),
      );
      const writers = (): Writer[] =>
        this.writersUpTo(write, (each) => each.kind === 'property' && setsKey(each, entity, key));
      return meaning(symbol, {
        kind: 'written',
        writers,
        entity,
        key,
        initially: this.initialProperty(key).of([x]),
      });
    }).of([value]);
  }

  /** What a node has before the run, or when it is created. */
  initialLabel(label: string): Predicate {
    return getOrCreate(this.labels, label, () => {
      const describe = (): f.Theory<Formula> => {
        const creating = this.creating().filter(
          ({ entity, names }) => entity === 'node' && mayName(names, label),
        );
        const given = (unknown: Formula): Formula[] =>
          creating.map(({ made, labelOf }) => f.and([made.of([x]), labelOf(x, label) ?? unknown]));
        return { atLeast: f.or(given(f.FALSE)), atMost: f.or([OLD_NODE.of([x]), ...given(f.TRUE)]) };
      };
      return meaning(new Predicate(`:${label}`, [x], describe, () => false), { kind: 'label', name: label });
    });
  }

  /** What an entity has before the run or when it is created, and the field of any other value. */
  initialProperty(key: string): Mapping {
    return getOrCreate(this.properties, key, () => {
      const compute = ([value]: readonly f.Primitive[]): null | undefined =>
        value === null ? null : undefined;
      const symbol: Mapping = new Mapping(
        `.${key}`,
        [x],
        () => this.describeInitial(key, symbol.of()),
        compute,
      );
      return meaning(symbol, { kind: 'property', name: key });
    });
  }

  nodeNamed(name: string): Mapping {
    return getOrCreate(this.names, name, () => {
      const symbol: Mapping = new Mapping(name, [], () => ({ facts: [OLD_NODE.of([symbol.of()])] }));
      return meaning(symbol, { kind: 'name', name });
    });
  }

  joins(count: number, role: TermOf<'edge' | 'wildcard'>): Predicate {
    const types = role.kind === 'edge' ? [role.name] : undefined;
    const last = this.writes.findLast(
      (write) => write.index < count && changesExistence(write, 'edge', types),
    );
    return this.predicate(last ?? this, `${role.kind} ${role.detail}`, () => {
      const [from, to, edge] = [f.variable('from'), f.variable('to'), f.variable('e', EDGE)];
      const isOfType =
        role.kind === 'edge'
          ? hasEdgeType(edge, role.name)
          : f.not(f.or(role.except.filter(isEdgeType).map((type) => hasEdgeType(edge, type))));
      const isAlive = this.isAlive(count, 'edge', edge, types);
      const definition = f.exists([edge], f.and([hasEnds(edge, from, to), isOfType, isAlive]));
      const name = `${role.kind === 'edge' ? role.name : '_'}${last === undefined ? '' : `@${last.index + 1}`}`;
      return new Predicate(name, [from, to], () => ({ definition }));
    });
  }

  /**
   * That a row of an earlier write reaches the entity after this row of a later one does. The server puts nothing
   * between two writes unless one is read, so their rows take turns. `when` says which rows make the later write.
   */
  isOvertaken(write: Write, entity: Value, when: Formula, by: (earlier: Write) => Formula): Formula {
    const ways = [...write.threads.keys()].flatMap((region) =>
      this.writes.slice(region.since, write.index).flatMap((earlier) => {
        const { keys, holds } = write.rows;
        const hasSameRows = earlier.rows.keys === keys && earlier.target === write.target;
        // A row that goes on to make this write too is not the last to write there.
        const isLast = f.and([
          by(earlier),
          hasSameRows && write.target !== undefined ? f.not(f.and([holds, when])) : f.TRUE,
        ]);
        if (isLast === f.FALSE) return [];
        const thread = earlier.threads.get(region);
        return someRowHits(earlier, entity, isLast, (own) => isOtherThread(thread, own, keys));
      }),
    );
    return f.or(ways);
  }

  private creating(): WriteOf<'create'>[] {
    return this.writes.filter((write) => write.kind === 'create');
  }

  private writersUpTo(last: Write, isWanted = (write: Write): boolean => write.kind === last.kind): Writer[] {
    return this.writes
      .slice(0, last.index + 1)
      .flatMap((write) => (isWanted(write) ? (write.writer ?? []) : []));
  }

  private predicate(owner: object, name: string, make: () => Predicate): Predicate {
    return getOrCreate(
      getOrCreate(this.predicates, owner, () => new Map<string, Predicate>()),
      name,
      make,
    );
  }

  private lastBefore<Kind extends Write['kind']>(
    count: number,
    kind: Kind,
    isWanted: (write: WriteOf<Kind>) => boolean,
  ): WriteOf<Kind> | undefined {
    for (let index = count - 1; index >= 0; index--) {
      const write = this.writes[index] as WriteOf<Kind>;
      if (write.kind === kind && isWanted(write)) return write;
    }
    return undefined;
  }

  private describeLabel(write: WriteOf<'label'>, label: string, own: Formula): f.Theory<Formula> {
    const before = this.hasLabel(write.index, x, label);
    const overtaken = this.isOvertaken(write, x, write.isExact ? write.sets(label) : f.FALSE, (earlier) =>
      earlier.kind === 'label' && earlier.isAdded !== write.isAdded && mayName(earlier.names, label)
        ? earlier.sets(label)
        : f.FALSE,
    );
    const after = (written: Formula): Formula =>
      write.isAdded ? f.or([before, written]) : f.and([before, f.not(written)]);
    const named = someRowHits(write, x, write.sets(label));
    if (write.isExact && overtaken === f.FALSE) return { definition: after(named) };
    const surely = write.isExact
      ? someRowHits(write, x, f.and([write.sets(label), f.not(overtaken)]))
      : f.FALSE;
    const facts = [
      write.describe?.(label, x, own, (node) => this.hasLabel(write.index, node, label)) ?? f.TRUE,
    ];
    const [atLeast, atMost] = (write.isAdded ? [surely, named] : [named, surely]).map(after);
    return { atLeast, atMost, facts };
  }

  private describeProperty(
    write: WriteOf<'property'>,
    entity: EntityKind | undefined,
    key: string,
    own: Value,
  ): f.Theory<Value> {
    const before = (value: Value): Value => this.propertyOf(write.index, entity, value, key);
    const { when, value } = write.entry(key);
    const named = someRowHits(write, x, when);
    const unnamed = { variables: [], when: f.not(named), value: before(x) };
    const usually = f.choice(named, own, before(x));
    if (value === undefined) {
      const facts = [write.describe?.(key, x, own, before) ?? f.TRUE];
      return { cases: [unnamed, { variables: [], when: named, value: own }], facts, usually };
    }
    const overtaken = this.isOvertaken(write, x, when, (earlier) =>
      earlier.kind === 'property' && setsKey(earlier, entity, key) ? earlier.entry(key).when : f.FALSE,
    );
    const { rows, target } = write;
    if (overtaken === f.FALSE && value.free.every((each) => each === target)) {
      const written = target?.kind === 'variable' ? f.substitution([target], [x]).value(value) : value;
      return { definition: f.choice(named, written, before(x)) };
    }
    const writes = f.and([write.hits(x), rows.holds, when]);
    const cases = [
      unnamed,
      { variables: rows.keys, when: writes, value },
      { variables: rows.keys, when: f.and([writes, overtaken]), value: before(x) },
    ];
    return { cases: cases.filter((each) => each.when !== f.FALSE), usually };
  }

  private describeInitial(key: string, own: Value): f.Theory<Value> {
    const creating = this.creating();
    const given = creating
      .filter(({ keys }) => mayName(keys, key))
      .map(({ made, propertyOf }) => ({ made: made.of([x]), value: propertyOf(x, key) }));
    const isOld = f.or([OLD.node.of([x]), OLD.edge.of([x])]);
    const lacking = [...this.mapShapes.values()].filter((keys) => !keys.includes(key));
    const isAbsent = [
      f.isNull(x),
      creating.length === 0
        ? f.FALSE
        : f.and([isEntity(x), f.not(isOld), ...given.map(({ made }) => f.not(made))]),
      ...lacking.map((keys) => f.same(KEYS.of([x]), keysText(keys))),
    ];
    return {
      facts: [
        ...given.map(({ made, value }) => f.implies(made, value === undefined ? f.TRUE : f.same(own, value))),
        f.implies(f.or(isAbsent), f.isNull(own)),
        f.implies(isOld, this.isNoUuid(own)),
        this.loadsCsv ? f.implies(CSV_ROW.of([x]), hasType(own, 'NULL', 'STRING')) : f.TRUE,
      ],
      usually: given.reduce<Value>((others, { made, value }) => f.choice(made, value ?? own, others), f.NULL),
    };
  }
}

export const setsKey = (write: WriteOf<'property'>, entity: EntityKind | undefined, key: string): boolean =>
  mayName(write.keys, key) && (entity === undefined || write.entity === undefined || write.entity === entity);

export function changesExistence(write: Write, entity: EntityKind, types: Names): boolean {
  if (write.kind === 'create')
    return write.entity === entity && (entity === 'node' || mayOverlap(write.names, types));
  if (write.kind !== 'delete') return false;
  if (entity === 'node') return write.entity !== 'edge';
  return (
    (write.entity !== 'node' && mayOverlap(write.types, types)) || (write.entity !== 'edge' && write.detaches)
  );
}

/** The entities that the write must name to delete this one. */
export function deletedWith(write: WriteOf<'delete'>, entity: EntityKind, value: Value): Value[] {
  const ends = entity === 'edge' && write.entity !== 'edge' && write.detaches ? [START, END] : [];
  return [
    ...(write.entity === undefined || write.entity === entity ? [value] : []),
    ...ends.map((end) => end.of([value])),
  ];
}

/** The row that `own` speaks of is not known to be in the thread of a row with these keys. */
export function isOtherThread(
  thread: readonly f.Variable[] | undefined,
  own: f.Substitution,
  keys: readonly f.Variable[],
): Formula {
  if (thread === undefined || !thread.every((key) => keys.includes(key))) return f.TRUE;
  return f.not(f.allSame(thread.map(own.value), thread));
}
