/**
 * The constraints that the file itself has declared so far. They count only in a batch whose errors are swallowed:
 * anywhere else they could only abort the run, and a verdict does not assume that.
 */
import type { ServerConstraint } from '../parse/ast.js';
import { equals, hasType } from './compare.js';
import { type Datum, type Entity, Node, Relationship } from './data.js';
import { abort, unsupported } from './outcome.js';

/** One write: of a key, a label, or the type of a new relationship. */
export type WrittenWord = readonly [entity: Entity, word: string];

export class Constraints {
  private active: ServerConstraint[] = [];

  constructor(private readonly entities: () => readonly Entity[]) {}

  get isEmpty(): boolean {
    return this.active.length === 0;
  }

  add(constraint: ServerConstraint): void {
    const { name } = constraint;
    if (name === undefined || this.active.every((other) => other.name !== name)) this.active.push(constraint);
  }

  drop(name: string | undefined): void {
    const kept = this.active.filter((other) => name === undefined || other.name !== name);
    const mayBeGenerated = kept.length === this.active.length && /^constraint_[\da-f]+$/.test(name ?? '');
    // One that may or may not be gone is as good as one that is not understood.
    this.active = kept.map((other) =>
      name === undefined || (mayBeGenerated && other.name === undefined) ? { name: other.name } : other,
    );
  }

  /** Whether the server would refuse this write on the spot. It asks for mandatory keys only at the commit. */
  refuses(write: WrittenWord): boolean {
    return this.active.some((constraint) => this.isBroken(constraint, write, false));
  }

  /** `wasRefused`: one of the writes broke a constraint when it was made. */
  checkCommit(writes: readonly WrittenWord[], wasRefused: boolean): void {
    if (writes.some((write) => this.active.some((constraint) => this.isBroken(constraint, write, true))))
      abort('a batch breaks a constraint of the server');
    // The server may order or group the writes in another way.
    if (wasRefused) unsupported('a batch that breaks a constraint of the server and mends it');
    if (writes.length > 0 && this.active.some(({ must }) => must === undefined))
      unsupported('a batch under a constraint of the server that is not understood');
  }

  private isBroken(constraint: ServerConstraint, [entity, word]: WrittenWord, atCommit: boolean): boolean {
    const { labelOrType = '', isOnEdges, keys = [], must } = constraint;
    const isSubject = (other: Entity): boolean =>
      !other.deleted &&
      (isOnEdges === true
        ? other instanceof Relationship && other.type === labelOrType
        : other instanceof Node && other.labels.has(labelOrType));
    if (must === undefined || !isSubject(entity) || ![labelOrType, ...keys].includes(word)) return false;
    const valuesOf = ({ properties }: Entity): Datum[] => keys.map((key) => properties.get(key) ?? null);
    const values = valuesOf(entity);
    if (values.includes(null)) return atCommit && (must === 'present' || must === 'key');
    if (must === 'present') return false;
    if (typeof must !== 'string') return !must.some((type) => hasType(values[0], type));
    if (values.flat().some(Number.isNaN)) unsupported('NaN under a constraint of the server');
    return this.entities().some(
      (other) => other !== entity && isSubject(other) && equals(values, valuesOf(other)) === true,
    );
  }
}
