/**
 * The server holds no rows back between two writes unless something reads what they write. So where two of them give
 * one key or label of one entity different values, the later row may win rather than the later clause.
 */
import type { Datum, Entity } from './data.js';

interface Written {
  readonly pass: number;
  readonly value: Datum;
}

/** Watches one query for that. A word is a key, or `:` and a label. */
export class Rivals {
  /** Set too by a read that the planner does not see. */
  isInDoubt = false;
  private pass = 0;
  private readonly reads = new Map<string, number>();
  private readonly writes = new Map<string, Map<Entity, Written>>();

  /** Another clause or item starts on several rows. */
  nextPass(): void {
    this.pass++;
  }

  read(word: string): void {
    if (this.pass > 0) this.reads.set(word, this.pass);
  }

  write(entity: Entity, word: string, value: Datum): void {
    const { pass } = this;
    if (pass === 0) return;
    const written = this.writes.get(word) ?? new Map<Entity, Written>();
    const earlier = written.get(entity);
    if (earlier !== undefined && earlier.pass < pass && earlier.value !== value)
      this.isInDoubt ||= (this.reads.get(word) ?? 0) < earlier.pass;
    this.writes.set(word, written.set(entity, { pass, value }));
  }
}
