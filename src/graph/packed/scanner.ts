/** The tokens of JSON, read in place from valid UTF-8. */
import { EMPTY_HASH, hashWith } from '../hash-table.js';
import { isOddSpace } from '../odd-spaces.js';

/** The file is left to the plain reader, which says what is wrong with it. */
export class Declined extends Error {}

export function decline(): never {
  throw new Declined();
}

const byteOf = (character: string): number => character.charCodeAt(0);
export const bytesOf = (word: string): Uint8Array => Uint8Array.from(word, byteOf);

export const QUOTE = 0x22;
export const OPEN_LIST = 0x5b;
export const OPEN_OBJECT = 0x7b;
const [SPACE, TAB, NEW_LINE, RETURN] = [0x20, 0x09, 0x0a, 0x0d];
const [COMMA, COLON, BACKSLASH, END_OF_FILE_MARK] = [0x2c, 0x3a, 0x5c, 0x1a];
const END = -1;

/** In ASCII, each closing bracket comes two after its opening one. */
const closing = (open: number): number => open + 2;

const SHORT_ESCAPES = bytesOf('"\\/bfnrt');
const HEX_DIGITS = new Set(bytesOf('0123456789abcdefABCDEF'));
const BYTES_BETWEEN_PACES = 1 << 16;
/** Up to here, a call of the decoder costs more than the text. */
const SHORT_TEXT = 12;

// A byte order mark at the start of a string is part of it.
const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

/** The fields that an object may have. */
export class FieldNames<Name extends string> {
  readonly names: readonly Name[];
  readonly quoted: readonly Uint8Array[];
  /** A bit for the place of each required name. */
  readonly requiredBits: number;

  constructor(required: readonly Name[], optional: readonly Name[]) {
    this.names = [...required, ...optional];
    this.quoted = this.names.map((name) => bytesOf(`"${name}"`));
    this.requiredBits = (1 << required.length) - 1;
  }
}

export class Scanner {
  at = 0;
  /** Where the last string starts, at its quote. */
  start = 0;
  /** Of the bytes of the last string. */
  hash = 0;
  /** Whether the last string is in ASCII and has no escape, so that its bytes are its characters. */
  isPlain = true;
  private hasEscape = false;
  private nextPace = BYTES_BETWEEN_PACES;

  constructor(
    readonly bytes: Uint8Array,
    private readonly pace: (work: number) => void = () => undefined,
  ) {}

  /** Moves to the next token, and gives its first byte. */
  peek(): number {
    const byte = this.bytes[this.at];
    return byte > SPACE && byte < 0x80 ? byte : this.skipSpace();
  }

  expect(byte: number): void {
    if (this.peek() !== byte) decline();
    this.at++;
  }

  expectEnd(): void {
    if (this.peek() !== END) decline();
  }

  /** Passes over these bytes, if the next token starts with them. */
  accept(word: Uint8Array): boolean {
    if (this.peek() !== word[0]) return false;
    const { bytes, at } = this;
    for (let offset = 1; offset < word.length; offset++)
      if (bytes[at + offset] !== word[offset]) return false;
    this.at += word.length;
    return true;
  }

  /** Opens a list or an object, and says whether it has an item. */
  enter(open: number): boolean {
    this.expect(open);
    if (this.peek() !== closing(open)) return true;
    this.at++;
    return false;
  }

  /** After an item, says whether another follows. */
  goesOn(open: number): boolean {
    const byte = this.peek();
    if (++this.at > this.nextPace) this.paceAt(this.at);
    return byte === COMMA || (byte !== closing(open) && decline());
  }

  /** Reads a name and its colon, and gives the place of the name among the fields. */
  field({ names, quoted }: FieldNames<string>): number {
    let place = 0;
    while (place < quoted.length && !this.accept(quoted[place])) place++;
    if (place === quoted.length) place = names.indexOf(this.text());
    this.colon();
    return place < 0 ? decline() : place;
  }

  colon(): void {
    this.expect(COLON);
  }

  /** Passes over a string, without making one. */
  string(): void {
    this.expect(QUOTE);
    const { bytes } = this;
    let { at } = this;
    let hash = EMPTY_HASH;
    let allBits = 0;
    this.start = at - 1;
    this.hasEscape = false;
    for (let byte = bytes[at]; byte !== QUOTE; byte = bytes[++at]) {
      // This is true at the end of the file too.
      if (!(byte >= SPACE)) decline();
      if (byte === BACKSLASH) byte = this.escaped(++at);
      hash = hashWith(hash, byte);
      allBits |= byte;
    }
    this.at = at + 1;
    this.hash = hash;
    this.isPlain = allBits < 0x80 && !this.hasEscape;
  }

  text(): string {
    this.string();
    return this.hasEscape
      ? (JSON.parse(this.slice(this.start, this.at)) as string)
      : this.slice(this.start + 1, this.at - 1);
  }

  /** The string that starts there, from where reading then goes on. */
  textAt(start: number): string {
    this.at = start;
    return this.text();
  }

  slice(start: number, end: number): string {
    const { bytes } = this;
    let text = '';
    let at = start;
    if (end - start <= SHORT_TEXT)
      while (at < end && bytes[at] < 0x80) text += String.fromCharCode(bytes[at++]);
    return at === end
      ? text
      : decoder.decode(new Uint8Array(bytes.buffer, bytes.byteOffset + start, end - start));
  }

  /** The byte after a backslash. */
  private escaped(at: number): number {
    const { bytes } = this;
    this.hasEscape = true;
    if (at > this.nextPace) this.paceAt(at);
    if (bytes[at] !== byteOf('u')) return SHORT_ESCAPES.includes(bytes[at]) ? bytes[at] : decline();
    for (let digit = 1; digit <= 4; digit++) if (!HEX_DIGITS.has(bytes[at + digit])) decline();
    return bytes[at];
  }

  private skipSpace(): number {
    const { bytes } = this;
    for (let { at } = this; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === SPACE || byte === NEW_LINE || byte === RETURN || byte === TAB) continue;
      this.at = at;
      if (byte > SPACE && byte < 0x80) return byte;
      if (at > this.nextPace) this.paceAt(at);
      const length = byte < 0x80 ? 1 : byte < 0xe0 ? 2 : 3;
      const isSpace =
        byte === END_OF_FILE_MARK
          ? at === bytes.length - 1
          : isOddSpace(decoder.decode(bytes.subarray(at, at + length)));
      if (!isSpace) decline();
      at += length - 1;
    }
    this.at = bytes.length;
    return END;
  }

  private paceAt(at: number): void {
    this.nextPace = at + BYTES_BETWEEN_PACES;
    this.pace(BYTES_BETWEEN_PACES);
  }
}
