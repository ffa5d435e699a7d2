import { hashOf, HashTable } from '../hash-table.js';
import { IntList, NOT_FOUND } from '../int-list.js';
import { nfc } from '../scalars.js';
import { Scanner } from './scanner.js';

/** A string of the file, as the scanner has passed over it. */
type Spelling = Pick<Scanner, 'start' | 'at' | 'hash' | 'isPlain'>;

interface Waiting extends Spelling {
  readonly list: IntList;
  /** Holds what is read ahead, so that the compiler keeps those reads. */
  fetched: number;
}

const BATCH = 64;

/** Numbers the strings of a file, which stay where they are. Two are one word if they are equal in NFC, escapes aside. */
export class WordTable {
  private readonly table = new HashTable();
  /** Where each is first written. */
  private readonly starts = new IntList();
  private readonly earlier: Scanner;
  private sought: Spelling;
  private readonly waiting: Waiting[] = [];
  private waitingCount = 0;

  constructor(private readonly scanner: Scanner) {
    this.earlier = new Scanner(scanner.bytes);
    this.sought = scanner;
  }

  get count(): number {
    return this.starts.length;
  }

  /** Reads a string, and gives its number. */
  read(): number {
    this.scanner.string();
    return this.numberOfSpelling(this.scanner);
  }

  /** Reads a string, whose number is added to the list by the next `flush`. With many words, this is much faster. */
  readInto(list: IntList): void {
    this.scanner.string();
    const { start, at, hash, isPlain } = this.scanner;
    this.waiting[this.waitingCount] = { start, at, hash, isPlain, list, fetched: NOT_FOUND };
    if (++this.waitingCount === BATCH) this.flush();
  }

  flush(): void {
    const { waiting, waitingCount, table, starts } = this;
    const { bytes } = this.scanner;
    // A look-up waits for memory three times: for its slot, its start and its bytes. The first two loops only
    // bring those into the cache, and are so short that the processor waits for many at once.
    for (let at = 0; at < waitingCount; at++) waiting[at].fetched = table.guess(waiting[at].hash);
    for (let at = 0; at < waitingCount; at++)
      if (waiting[at].fetched !== NOT_FOUND) waiting[at].fetched = bytes[starts.items[waiting[at].fetched]];
    for (let at = 0; at < waitingCount; at++) waiting[at].list.push(this.numberOfSpelling(waiting[at]));
    this.waitingCount = 0;
  }

  /** The text must be in NFC. */
  numberOf(text: string): number {
    return this.table.find(hashOf(text), (word) => this.textOf(word) === text);
  }

  textOf(word: number): string {
    return this.textAt(this.starts.items[word]);
  }

  private numberOfSpelling(spelling: Spelling): number {
    const { table } = this;
    const { hash, start } = (this.sought = spelling);
    let word = table.find(hash, this.isSought);
    if (word !== NOT_FOUND) return word;
    if (spelling.isPlain) word = this.starts.push(start);
    else {
      // It is listed by its bytes too, so that this spelling need not be decoded again.
      const text = this.textAt(start);
      word = this.numberOf(text);
      if (word === NOT_FOUND) table.add(hashOf(text), (word = this.starts.push(start)));
    }
    table.add(hash, word);
    return word;
  }

  private textAt(start: number): string {
    return nfc(this.earlier.textAt(start));
  }

  private readonly isSought = (word: number): boolean => {
    const { bytes } = this.scanner;
    const { start, at: end } = this.sought;
    const distance = this.starts.items[word] - start;
    for (let at = start; at < end; at++)
      if (bytes[at] !== bytes[at + distance]) return this.textOf(word) === this.textAt(start);
    return true;
  };
}
