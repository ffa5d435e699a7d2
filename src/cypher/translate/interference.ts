/**
 * When a read in a region sees something else than the graph after the writes before it in the text. That needs a row
 * of another thread that writes the very thing that is read.
 */
import { getOrCreate } from '../../logic/collections.js';
import * as f from '../../logic/facts/formula.js';
import { type Formula, Predicate, type Value, type Variable } from '../../logic/facts/formula.js';
import type { EntityKind } from './graph.js';
import { changesExistence, deletedWith, type History, isOtherThread, setsKey } from './history.js';
import type { Operand } from './operand.js';
import {
  mayName,
  type Names,
  type Region,
  someRowHits,
  type Table,
  type Turns,
  type Write,
} from './writes.js';

export type Aspect = Readonly<
  | { kind: 'label'; name: string }
  | { kind: 'property'; entity: EntityKind | undefined; name: string }
  | { kind: 'existence'; entity: EntityKind; types: Names }
>;

/** Where in the file a row reads. */
export interface Place {
  /** How many writes are before it in the text. */
  readonly count: number;
  readonly regions: readonly Region[];
  readonly keys: readonly Variable[];
  readonly turns: readonly Turns[];
  /** Whether the planner overlooks the read, so that it falls between writes in any region. */
  readonly isUnseen?: boolean;
}

/**
 * Which difference is asked for. `gain`: it is read as true, though false after the writes before it. `loss` is the
 * reverse, and the only one for a property. `removal`: another thread removes it, before or after.
 */
export type Difference = 'gain' | 'loss' | 'removal';

export interface OpenRead {
  readonly key: string;
  readonly place: Place;
  readonly rows: Table;
  readonly target: Operand;
  readonly read: Operand;
  readonly deleted: Formula;
}

const exposes = ({ exposesReads }: Region, { isUnseen }: Pick<Place, 'isUnseen'>): boolean =>
  exposesReads || isUnseen === true;

interface Read {
  readonly region: Region;
  readonly name: string;
  readonly formula: () => Formula;
}

export class Interference {
  /** By the syntax of a region, the reads in it that an earlier attempt found to be open to interference. */
  private readonly foreseen = new WeakMap<object, Set<string>>();
  private readonly predicates = new WeakMap<Region, Map<string, Predicate[]>>();
  private hoped: Read[] = [];
  /** The properties that rows read while other threads may write them. */
  readonly reads: OpenRead[] = [];

  constructor(private readonly history: History) {}

  /** The writes of an open region are not all known. So it hopes that none interferes, and `wasRight` checks that. */
  at(place: Place, subject: Aspect, entity: Value, difference: Difference): Formula {
    const ways = place.regions.map((region) => {
      if (!exposes(region, place)) return f.FALSE;
      const formula = (value: Value): Formula => this.within(region, place, subject, value, difference);
      if (!region.isOpen) return formula(entity);
      const name = `${JSON.stringify(subject)} ${difference} ${place.isUnseen}`;
      if (this.foreseen.get(region.syntax)?.has(name) !== true) {
        this.hoped.push({ region, name, formula: () => formula(entity) });
        return f.FALSE;
      }
      const own = f.variable('x');
      const describe = (): f.Theory<Formula> => ({ definition: formula(own) });
      const known = getOrCreate(this.predicates, region, () => new Map<string, Predicate[]>());
      const alike = getOrCreate(known, `${name} ${place.count}`, (): Predicate[] => []);
      const isSame = ({ parameters }: Predicate): boolean =>
        parameters.length === place.keys.length + 1 &&
        place.keys.every((key, index) => key === parameters[index]);
      if (!alike.some(isSame)) alike.push(new Predicate('interferes', [...place.keys, own], describe));
      return (alike.find(isSame) as Predicate).of([...place.keys, entity]);
    });
    return f.or(ways);
  }

  /**
   * That a label or an entity is surely there, or surely not, by the order of threads: it was so at first or a write
   * has made it so, and no write of the opposite kind can have happened yet.
   */
  surely(
    place: Place,
    subject: Aspect,
    entity: Value,
    isThere: boolean,
    initially: (count: number, value: Value) => Formula,
  ): Formula {
    if (place.turns.length === 0) return f.FALSE;
    const value = f.variable('x');
    const describe = (): f.Theory<Formula> => {
      const writes = this.writesAround(place);
      const rows = (adds: boolean, isSure: boolean): Formula[] =>
        writes.flatMap((write) => {
          const effect = effectOn(subject, value, write);
          const isKnown = write.target !== undefined && write.copies !== true;
          if (effect?.adds !== adds || (isSure && !isKnown)) return [];
          const when = (own: f.Substitution): Formula =>
            isSure ? comes(write, own, place, true) : f.not(comes(write, own, place, false));
          return effect.targets.map((target) => someRowHits(write, target, effect.when, when));
        });
      const first = initially(writes.at(0)?.index ?? place.count, value);
      return {
        definition: f.and([
          f.or([isThere ? first : f.not(first), ...rows(isThere, true)]),
          f.not(f.or(rows(!isThere, false))),
        ]),
      };
    };
    return new Predicate(isThere ? 'surely' : 'surelyNot', [...place.keys, value], describe).of([
      ...place.keys,
      entity,
    ]);
  }

  /** If not, the statement must be translated again. */
  wasRight(): boolean {
    const wrong = this.hoped.filter(({ formula }) => formula() !== f.FALSE);
    for (const { region, name } of wrong)
      getOrCreate(this.foreseen, region.syntax, () => new Set<string>()).add(name);
    this.hoped = [];
    return wrong.length === 0;
  }

  /** The writes that a read there may or may not see. */
  writesAround(place: Pick<Place, 'regions' | 'isUnseen'>): Write[] {
    const regions = place.regions.filter((each) => exposes(each, place));
    const region = regions.at(0);
    if (region === undefined) return [];
    const since = Math.min(...regions.map((each) => each.since));
    return [...this.history.writes.slice(since, region.first), ...region.writes];
  }

  private within(
    region: Region,
    place: Place,
    subject: Aspect,
    entity: Value,
    difference: Difference,
  ): Formula {
    const writes = [...this.history.writes.slice(region.since, region.first), ...region.writes];
    const ways = writes.flatMap((write) => {
      const effect = effectOn(subject, entity, write);
      if (effect === undefined || this.isIdle(write, subject)) return [];
      // An earlier write can be undone by being late, and a later one has only its own effect.
      const counts =
        difference === 'removal'
          ? !effect.adds
          : write.index < place.count || effect.adds === (difference === 'gain');
      const isOther = (own: f.Substitution): Formula =>
        isOtherThread(threadOf(write, region, place), own, place.keys);
      return counts ? effect.targets.map((target) => someRowHits(write, target, effect.when, isOther)) : [];
    });
    return f.or(ways);
  }

  /** To add a label again changes nothing, unless something removes it. */
  private isIdle(write: Write, subject: Aspect): boolean {
    if (write.kind !== 'label' || subject.kind !== 'label' || !write.isAdded) return false;
    const removes = (other: Write): boolean =>
      other.kind === 'label' && !other.isAdded && mayName(other.names, subject.name);
    return write.renews?.includes(subject.name) === true && !this.history.writes.some(removes);
  }
}

/** A row may go on with what it read before a procedure wrote in another transaction, as if that were another row. */
function threadOf({ threads }: Write, region: Region, place: Place): Region['thread'] {
  return [...threads.keys()].some((each) => each.isApart && !place.regions.includes(each))
    ? undefined
    : threads.get(region);
}

/** That a row of the write surely comes before the read, or with `isFirst` false, surely after it. */
function comes(write: Write, own: f.Substitution, place: Place, isFirst: boolean): Formula {
  const byTurn = place.turns.flatMap(({ keys, isBefore, first, last }) => {
    const hasKeys = keys.every((key) => write.rows.keys.includes(key) && place.keys.includes(key));
    if (write.index < first || write.index >= last || !hasKeys) return [];
    const writing = keys.map(own.value);
    return isBefore.of(isFirst ? [...writing, ...keys] : [...keys, ...writing]);
  });
  const exposing = place.regions.filter(
    ({ exposesReads, since, writes, first }) =>
      exposesReads && write.index >= since && (write.index < first || writes.includes(write)),
  );
  const isOwn = f.and(
    exposing.map((region) => f.not(isOtherThread(threadOf(write, region, place), own, place.keys))),
  );
  return f.or([...byTurn, write.index < place.count === isFirst ? isOwn : f.FALSE]);
}

/** A row of the write changes what is read if it hits one of the targets. */
function effectOn(
  subject: Aspect,
  entity: Value,
  write: Write,
): { adds: boolean; targets: Value[]; when?: Formula } | undefined {
  if (subject.kind === 'label') {
    if (write.kind !== 'label' || !mayName(write.names, subject.name)) return undefined;
    return {
      adds: write.isAdded,
      targets: [entity],
      when: write.copies === true ? f.TRUE : write.sets(subject.name),
    };
  }
  if (subject.kind === 'property') {
    if (write.kind !== 'property' || !setsKey(write, subject.entity, subject.name)) return undefined;
    return {
      adds: false,
      targets: [entity],
      when: write.copies === true ? f.TRUE : write.entry(subject.name).when,
    };
  }
  if (!changesExistence(write, subject.entity, subject.types)) return undefined;
  return write.kind === 'delete'
    ? { adds: false, targets: deletedWith(write, subject.entity, entity) }
    : { adds: true, targets: [entity] };
}
