import type { StoredValue } from '../../logic/values.js';
import { IntList } from '../int-list.js';
import { Occurrences } from './occurrences.js';
import { decline, OPEN_OBJECT, Scanner } from './scanner.js';
import { NULL, readValue, skipValue } from './values.js';

/** The properties of all nodes, or of all edges: for each its key, and where in the file its value is. */
export class PropertyTable {
  readonly keys: Occurrences;
  /** By occurrence of a key. */
  private readonly valueStarts = new IntList();
  /** By owner, its first occurrence. The owners after the last that has properties are left out. */
  private readonly firsts = new IntList();
  /** By key, the last owner that had it, plus 1. */
  private readonly lastOwners = new IntList();
  private readonly valueScanner: Scanner;

  constructor(
    private readonly scanner: Scanner,
    private readonly pace: (work: number) => void,
  ) {
    this.keys = new Occurrences(scanner);
    this.valueScanner = new Scanner(scanner.bytes);
  }

  /** Reads the object of the owner, which must be later than the last. */
  read(owner: number): void {
    const { scanner, keys, firsts, lastOwners } = this;
    while (firsts.length <= owner) firsts.push(this.valueStarts.length);
    for (let more = scanner.enter(OPEN_OBJECT); more; more = scanner.goesOn(OPEN_OBJECT)) {
      const key = keys.readWord();
      if (key === lastOwners.length) lastOwners.push(0);
      if (lastOwners.items[key] === owner + 1) decline();
      lastOwners.items[key] = owner + 1;
      scanner.colon();
      if (scanner.accept(NULL)) continue;
      keys.add(owner, key);
      this.valueStarts.push(scanner.at);
      skipValue(scanner);
    }
  }

  valueOf(owner: number, key: string): StoredValue | undefined {
    const { keys, firsts, valueStarts, valueScanner } = this;
    const word = keys.numberOf(key);
    if (word === undefined || owner >= firsts.length) return undefined;
    const first = firsts.items[owner];
    const end = owner + 1 < firsts.length ? firsts.items[owner + 1] : valueStarts.length;
    this.pace(1 + end - first);
    for (let at = first; at < end; at++) {
      if (keys.words.items[at] !== word) continue;
      valueScanner.at = valueStarts.items[at];
      const value = readValue(valueScanner);
      // What is done with a value takes longer the longer it is.
      this.pace(valueScanner.at - valueStarts.items[at]);
      return value;
    }
    return undefined;
  }
}
