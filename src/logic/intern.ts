/** Hash-consing: one object for each term, however often it is built. */
import { cutOffs } from './cut-off.js';

export interface Interned {
  /** For building keys only. It depends on what was parsed before, so nothing may be ordered by it. */
  readonly id: number;
  /** The size as a tree, which may be exponential in the number of distinct subterms. */
  readonly size: number;
  /** What tells it from others of its kind with the same children. */
  readonly detail: string;
  /** What `memoizeWeakly` remembers of it, which thus lives as long as the term. */
  memo: unknown[] | undefined;
}

type Node = Interned & { readonly kind: string; readonly children: readonly Interned[] };

const MAX_KEPT = 1 << 18;

/** Terms with children, by hash, in the next free slot. */
let compound: (Node | undefined)[] = new Array<undefined>(1 << 12).fill(undefined);
let compoundCount = 0;
/** The others, by kind and detail. */
const leaves = new Map<string, Map<string, Node>>();
/** What `releaseTerms` took from those two. */
const released = new Map<string, WeakRef<Node>>();
let [nextId, releasedAt] = [0, 0];
let pace: ((id: number) => void) | undefined;

/** Work that is cut off leaves its `pace` behind, which then no longer counts. */
let pacedAfter = 0;

/** For a long search among terms that may build none. */
export function keepPace(): void {
  if (pacedAfter === cutOffs) pace?.(nextId);
}

/** Runs the work, and tells `onBuild` of each term that it builds and how many of them were new. It may throw. */
export function watchingTerms<Result>(onBuild: (newTerms: number) => void, work: () => Result): Result {
  const [outer, firstId] = [pacedAfter === cutOffs ? pace : undefined, nextId];
  [pace, pacedAfter] = [(id) => onBuild(id - firstId), cutOffs];
  try {
    return work();
  } finally {
    pace = outer;
  }
}

function slotOf(kind: string, children: readonly Interned[], detail: string, table = compound): number {
  let hash = (kind.charCodeAt(0) << 8) + kind.length + (detail.length << 16);
  for (let index = 0; index < children.length; index++)
    hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b) + children[index].id;
  hash = Math.imul(hash ^ (hash >>> 13), 0x9e3779b1) >>> 7;
  for (const mask = table.length - 1; ; hash++) {
    const term = table[hash & mask];
    if (term === undefined) return hash & mask;
    if (term.kind !== kind || term.children.length !== children.length || term.detail !== detail) continue;
    let same = 0;
    while (same < children.length && term.children[same] === children[same]) same++;
    if (same === children.length) return hash & mask;
  }
}

export function intern(kind: string, children: readonly Interned[], detail: string, fields: object): unknown {
  keepPace();
  if (children.length === 0) {
    let ofKind = leaves.get(kind);
    if (ofKind === undefined) leaves.set(kind, (ofKind = new Map<string, Node>()));
    let leaf = ofKind.get(detail);
    if (leaf === undefined) ofKind.set(detail, (leaf = create(kind, children, detail, fields)));
    return leaf;
  }
  const slot = slotOf(kind, children, detail);
  let term = compound[slot];
  if (term !== undefined) return term;
  compound[slot] = term = create(kind, children, detail, fields);
  if (2 * ++compoundCount > compound.length) grow();
  return term;
}

const keyOf = (kind: string, children: readonly Interned[], detail: string): string =>
  `${kind} ${children.map(({ id }) => id).join()}:${detail}`;

function create(kind: string, children: readonly Interned[], detail: string, fields: object): Node {
  const survivor = released.size === 0 ? undefined : released.get(keyOf(kind, children, detail))?.deref();
  if (survivor !== undefined) return survivor;
  let size = 1;
  for (let index = 0; index < children.length; index++) size += children[index].size;
  return Object.assign({ kind, id: nextId++, size, children, detail, memo: undefined }, fields);
}

function grow(): void {
  const larger = new Array<Node | undefined>(4 * compound.length).fill(undefined);
  for (const term of compound)
    if (term !== undefined) larger[slotOf(term.kind, term.children, term.detail, larger)] = term;
  compound = larger;
}

/** From now on, the terms built so far live only while they are used. So a long-lived process does not keep them all. */
export function releaseTerms(): void {
  if (nextId - releasedAt < MAX_KEPT) return;
  releasedAt = nextId;
  for (const [key, term] of released) if (term.deref() === undefined) released.delete(key);
  for (const terms of [compound, ...[...leaves.values()].map((ofKind) => ofKind.values())])
    for (const term of terms)
      if (term) released.set(keyOf(term.kind, term.children, term.detail), new WeakRef(term));
  compound = new Array<undefined>(1 << 12).fill(undefined);
  compoundCount = 0;
  leaves.clear();
}
