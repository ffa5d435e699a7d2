import { equalityKey, type StoredValue } from '../logic/values.js';
import { NO_NODES, type Nodes } from './graph.js';
import { hashOf, HashTable } from './hash-table.js';
import { IntList, NOT_FOUND } from './int-list.js';
import { type GrowingNodes, setOf, uniteOver, withNode } from './sets.js';
import { FEW_NODES } from './sizes.js';

/** The same for two lists of values exactly if these are equal, one by one. Undefined if one equals nothing. */
export function jointKey<Part>(
  parts: readonly Part[],
  valueOf: (part: Part) => StoredValue | undefined,
): string | undefined {
  let joint = '';
  for (const part of parts) {
    const key = equalityKey(valueOf(part));
    if (key === undefined) return undefined;
    joint = joint === '' ? key : `${joint},${key}`;
  }
  return joint;
}

/**
 * Nodes or other numbers, grouped by a key, which they may lack. A million keys would take more memory than
 * their graph, so only their hashes are kept, and a key is worked out again where two of those agree.
 */
export class KeyedGroups {
  /** Each group is known by the place of its first item. */
  private readonly table = new HashTable();
  private readonly items = new IntList();
  /** By place, the one before it in its group. The first leads round to the last. */
  private readonly earlier = new IntList();
  private readonly groupsOfSeveral = new IntList();
  private large: Map<number, Nodes> | undefined;

  constructor(
    items: Iterable<number>,
    private readonly keyOf: (item: number) => string | undefined,
  ) {
    for (const item of items) {
      const key = keyOf(item);
      if (key !== undefined) this.add(item, key);
    }
  }

  withKey(key: string | undefined): Nodes {
    const group = this.groupOf(key);
    return group === NOT_FOUND ? NO_NODES : this.membersOf(group);
  }

  /** The items that have the key of one of the others. No group is gone through twice. */
  withKeyOfAny(others: Nodes, keyOfOther: (other: number) => string | undefined): Nodes {
    let groups: GrowingNodes = new Set();
    for (const other of others) {
      const group = this.groupOf(keyOfOther(other));
      if (group !== NOT_FOUND) groups = withNode(groups, group);
    }
    return uniteOver(groups, (group) => this.membersOf(group));
  }

  /** The items that have the key of another, group by group. */
  sharingKeys(): Nodes {
    if (this.groupsOfSeveral.length === 0) return NO_NODES;
    return uniteOver(this.groupsOfSeveral.filled.sort(), (group) => this.membersOf(group));
  }

  private groupOf(key: string | undefined): number {
    return key === undefined ? NOT_FOUND : this.find(key, hashOf(key));
  }

  private find(key: string, hash: number): number {
    return this.table.find(hash, (group) => this.keyOf(this.items.items[group]) === key);
  }

  private add(item: number, key: string): void {
    const hash = hashOf(key);
    const group = this.find(key, hash);
    const place = this.items.push(item);
    if (group === NOT_FOUND) return this.table.add(hash, this.earlier.push(place));
    const last = this.earlier.items[group];
    if (last === group) this.groupsOfSeveral.push(group);
    this.earlier.push(last);
    this.earlier.items[group] = place;
  }

  private membersOf(group: number): Nodes {
    const known = this.large?.get(group);
    if (known !== undefined) return known;
    const backwards: number[] = [];
    let place = group;
    do backwards.push(this.items.items[(place = this.earlier.items[place])]);
    while (place !== group);
    const members = setOf(backwards.reverse());
    if (members.size > FEW_NODES) (this.large ??= new Map()).set(group, members);
    return members;
  }
}
