import { range } from '../../logic/collections.js';
import { IntList } from '../int-list.js';
import type { Lookup } from '../readonly-graph.js';
import { type Buckets, bucketsOf, numbersBelow } from './buckets.js';
import { decline, type Scanner } from './scanner.js';
import { WordTable } from './word-table.js';

/** Each use of a label, an edge type or a key, in the order of the file. */
export class Occurrences {
  /** By occurrence, the number of its word. */
  readonly words = new IntList();
  /** By occurrence, the number of its node or edge. */
  readonly owners = new IntList();
  private readonly vocabulary: WordTable;
  private readonly names: string[] = [];
  private readonly numbers = new Map<string, number>();
  private buckets: Buckets | undefined;

  constructor(scanner: Scanner) {
    this.vocabulary = new WordTable(scanner);
  }

  /** Reads a name, and gives its number. */
  readWord(): number {
    const word = this.vocabulary.read();
    if (word === this.names.length) {
      const name = checkedName(this.vocabulary.textOf(word));
      this.names.push(name);
      this.numbers.set(name, word);
    }
    return word;
  }

  add(owner: number, word: number): void {
    this.owners.push(owner);
    this.words.push(word);
  }

  numberOf(name: string): number | undefined {
    return this.numbers.get(name);
  }

  /** All occurrences, by word. The file must have been read to its end. */
  get byWord(): Buckets {
    const { words, names } = this;
    return (this.buckets ??= bucketsOf(numbersBelow(words.length), words.items, names.length));
  }

  /** The nodes or edges that have the word. */
  ownersOf(word: number | undefined): Int32Array {
    if (word === undefined) return new Int32Array(0);
    const { starts, items } = this.byWord;
    const owners = items.slice(starts[word], starts[word + 1]);
    for (let at = 0; at < owners.length; at++) owners[at] = this.owners.items[owners[at]];
    return owners;
  }

  /** In the order in which they first occur. A key whose values are all null does not. */
  namesInUse(): string[] {
    const { starts, items } = this.byWord;
    return range(this.names.length)
      .filter((word) => starts[word] < starts[word + 1])
      .sort((one, other) => items[starts[one]] - items[starts[other]])
      .map((word) => this.names[word]);
  }

  /** Has an entry for each name in use, which is made when it is first asked for. */
  lookup<Entry>(make: (word: number) => Entry): Lookup<string, Entry> {
    const made = new Map<string, Entry | undefined>();
    const get = (name: string): Entry | undefined => {
      const known = made.get(name);
      if (known !== undefined) return known;
      const word = this.numberOf(name);
      const { starts } = this.byWord;
      if (word === undefined || starts[word] === starts[word + 1]) return undefined;
      return made.set(name, make(word)).get(name);
    };
    let names: string[] | undefined;
    return { get, keys: () => (names ??= this.namesInUse()) };
  }
}

export const checkedName = (name: string): string => (name === '' || name.includes('\0') ? decline() : name);
