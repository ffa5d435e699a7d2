/** The changes that a file makes, each by all the rows of one table. */
import * as f from '../../logic/facts/formula.js';
import type { Formula, Predicate, Value, Variable } from '../../logic/facts/formula.js';
import type { Span } from '../../logic/script.js';
import type { Writer } from '../run/trace.js';
import type { EntityKind } from './graph.js';

/** A row is a tuple of values for the keys: the nodes, edges and positions that were chosen on the way to it. */
export interface Table {
  readonly keys: readonly Variable[];
  readonly holds: Formula;
  /** Of the rows of a MATCH, if it is not certain which there are: those that it finds whenever it looks. */
  readonly steady?: Formula;
}

export const ONE_ROW: Table = { keys: [], holds: f.TRUE };

/** Labels, edge types or keys. Undefined stands for all of them. */
export type Names = readonly string[] | undefined;

export const mayName = (names: Names, name: string): boolean => names === undefined || names.includes(name);
export const mayOverlap = (left: Names, right: Names): boolean =>
  left === undefined ? right?.length !== 0 : left.some((name) => mayName(right, name));

/** What a row does to one key. Without `value`, it may write anything. */
export interface Entry {
  readonly when: Formula;
  readonly value?: Value;
}

export type Modification = Readonly<
  | {
      kind: 'create';
      entity: EntityKind;
      /** All that it creates. */
      made: Predicate;
      /** Its possible labels, or for an edge, types. */
      names: Names;
      keys: Names;
      /** What a created entity starts with. Undefined is "anything". */
      labelOf: (node: Value, label: string) => Formula | undefined;
      propertyOf: (entity: Value, key: string) => Value | undefined;
      /** The pairs that get an edge are the ends of `rows`. Those of `joining` have one afterwards, and include them. */
      ends?: { rows: Table; joining: Table; from: Value; to: Value };
    }
  // With `isExact` false, a row may also leave the label as it is.
  | {
      kind: 'label';
      isAdded: boolean;
      names: Names;
      sets: (label: string) => Formula;
      isExact: boolean;
      /** Labels that the node has had before, so that no row here is the first to give it one of them. */
      renews?: readonly string[];
      /** More facts about the label of a node afterwards, given the way to read it beforehand. */
      describe?: (label: string, node: Value, own: Formula, before: (node: Value) => Formula) => Formula;
    }
  | {
      kind: 'property';
      entity: EntityKind | undefined;
      keys: Names;
      entry: (key: string) => Entry;
      /** More facts about the key's value at an entity afterwards, given the way to read it beforehand. */
      describe?: (key: string, entity: Value, own: Value, before: (entity: Value) => Value) => Formula;
    }
  | { kind: 'delete'; entity: EntityKind | undefined; types: Names; detaches: boolean }
>;

export type Write = Modification & {
  readonly span: Span;
  readonly writer: Writer | undefined;
  readonly rows: Table;
  /** The one entity that a row writes, if it is one. */
  readonly target: Value | undefined;
  /** Whether the row writes this entity. */
  readonly hits: (entity: Value) => Formula;
  /** Whether it writes only what the run has created. */
  readonly isOnNew: boolean;
  /** Whether it takes a reading of the graph to say which labels or keys it writes. */
  readonly copies?: boolean;
  /** Its place among the writes of the file. */
  readonly index: number;
  /** The regions that it is in, each with the keys that tell its threads apart. */
  readonly threads: ReadonlyMap<Region, readonly Variable[] | undefined>;
};

export type WriteOf<Kind extends Write['kind']> = Write & { kind: Kind };

/**
 * Clauses whose rows take turns. The translation reads them as if each clause were done for all rows before the next.
 * That is true of each *thread*, which is one row and all that come of it, but threads interleave in any way.
 */
export interface Region {
  /** The same each time that the statement is translated. */
  readonly syntax: object;
  /** Whether a read can fall between the writes of other threads. If not, only writes overtake each other. */
  readonly exposesReads: boolean;
  /** Whether a MATCH in it may be under way while rows write. */
  readonly isScanning?: boolean;
  /** The index of the first write that a read may fail to see. Those before `first` are of no thread. */
  readonly since: number;
  readonly first: number;
  /** Whether its writes are in transactions of their own. */
  readonly isApart: boolean;
  readonly writes: Write[];
  thread: readonly Variable[] | undefined;
  /** Set while what is translated is known to run for one whole thread after another. */
  turns?: Turns;
  isOpen: boolean;
}

/** An order of threads, each of which has made these writes and its reads before the next starts. */
export interface Turns {
  readonly keys: readonly Variable[];
  /** Of two lists of keys. */
  readonly isBefore: Predicate;
  /** The indexes of the writes: from the first, up to but without the last. */
  readonly first: number;
  last: number;
}

/** Some row of the write satisfies the condition, which may also speak of other variables named like its keys. */
export function someRow({ rows }: Pick<Write, 'rows'>, condition: (own: f.Substitution) => Formula): Formula {
  const own = f.renaming(rows.keys);
  return f.exists(own.variables, f.and([condition(own), own.formula(rows.holds)]));
}

const ENTITY = f.variable('x');

/** Some row writes the entity and satisfies the conditions. `when` is of the write's keys. */
export function someRowHits(
  write: Write,
  entity: Value,
  when: Formula = f.TRUE,
  more: (own: f.Substitution) => Formula = () => f.TRUE,
): Formula {
  const hits = write.hits(ENTITY);
  const { keys } = write.rows;
  return someRow(write, (own) => {
    const placed = f.substitution([...keys, ENTITY], [...keys.map(own.value), entity]);
    return f.and([placed.formula(hits), own.formula(when), more(own)]);
  });
}
