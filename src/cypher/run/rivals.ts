/**
 * The server holds no rows back between two writes unless something reads what they write. So where two of them give
 * one key or label of one entity different values, the later row may win rather than the later clause.
 */
import type { Expression } from '../parse/ast.js';
import { type Datum, type Entity, Relationship } from './data.js';

interface Written {
  readonly pass: number;
  readonly value: Datum;
  /** The last write of an earlier pass. */
  readonly rival?: Written;
}

/** The planner knows that a word of edges is not that of nodes. */
const wordAt = (entity: Entity, word: string): string =>
  `${entity instanceof Relationship ? 'edge' : 'node'} ${word}`;

/** Watches one query for that. A word is a key, or `:` and a label. */
export class Rivals {
  /** Set too by a read that the planner does not see. */
  isInDoubt = false;
  /** What gave the entities whose properties were copied as a whole. */
  readonly copied = new Set<Expression>();
  private pass = 0;
  private readonly reads = new Map<string, number>();
  private readonly cleared = new Map<Entity, Written>();
  private readonly writes = new Map<string, Map<Entity, Written>>();

  /** Another clause or item starts on several rows. */
  nextPass(): void {
    this.pass++;
  }

  read(entity: Entity, word: string): void {
    if (this.pass > 0) this.reads.set(wordAt(entity, word), this.pass);
  }

  /** All its keys are replaced, even those that it does not have yet. */
  clear(entity: Entity): void {
    if (this.pass > 0) this.cleared.set(entity, { pass: this.pass, value: null });
  }

  write(entity: Entity, word: string, value: Datum): void {
    const { pass } = this;
    if (pass === 0) return;
    const written = this.writes.get(word) ?? new Map<Entity, Written>();
    const last = written.get(entity) ?? (word.startsWith(':') ? undefined : this.cleared.get(entity));
    const rival = last?.pass === pass ? last.rival : last;
    if (rival !== undefined && rival.value !== value)
      this.isInDoubt ||= (this.reads.get(wordAt(entity, word)) ?? 0) < rival.pass;
    this.writes.set(word, written.set(entity, { pass, value, rival }));
  }
}
