import { NOT_FOUND } from './int-list.js';

export const EMPTY_HASH = 0x811c9dc5 | 0;

/** One step of FNV-1a. */
export const hashWith = (hash: number, code: number): number => Math.imul(hash ^ code, 0x01000193);

export function hashOf(text: string): number {
  let hash = EMPTY_HASH;
  for (let at = 0; at < text.length; at++) hash = hashWith(hash, text.charCodeAt(at));
  return hash;
}

/** Numbers, by the hashes of their keys. It holds no key, so the caller tells apart those with one hash. */
export class HashTable {
  /** Each slot is a hash, and then its entry plus 1, or 0 while the slot is free. */
  private slots = new Int32Array(16);
  private size = 0;

  find(hash: number, isSought: (entry: number) => boolean): number {
    const { slots } = this;
    for (let at = homeOf(hash, slots); slots[at + 1] !== 0; at = (at + 2) & (slots.length - 1))
      if (slots[at] === hash && isSought(slots[at + 1] - 1)) return slots[at + 1] - 1;
    return NOT_FOUND;
  }

  /** The entry that `find` looks at first, which is usually the one that it gives. */
  guess(hash: number): number {
    return this.slots[homeOf(hash, this.slots) + 1] - 1;
  }

  add(hash: number, entry: number): void {
    const { slots } = this;
    if (4 * ++this.size > slots.length) {
      this.slots = new Int32Array(2 * slots.length);
      for (let at = 0; at < slots.length; at += 2)
        if (slots[at + 1] !== 0) store(this.slots, slots[at], slots[at + 1]);
    }
    store(this.slots, hash, entry + 1);
  }
}

/** The highest bits of a product depend on all bits of the hash, and keep the slots in order when the table grows. */
const homeOf = (hash: number, { length }: Int32Array): number =>
  (Math.imul(hash, 0x9e3779b1) >>> (Math.clz32(length) + 2)) << 1;

function store(slots: Int32Array, hash: number, content: number): void {
  let at = homeOf(hash, slots);
  while (slots[at + 1] !== 0) at = (at + 2) & (slots.length - 1);
  slots[at] = hash;
  slots[at + 1] = content;
}
