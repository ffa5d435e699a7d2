/** Bytes to text, for every kind of input file. */
import { type Problem, reject } from '../logic/errors.js';
import type { Source } from '../logic/script.js';

const RESAVE = 'save the file as UTF-8';
const lossy = new WeakSet<Source>();

export function decode(name: string, content: string | Uint8Array, maxBytes: number): Source {
  if (content.length > maxBytes) rejectTooLarge(name, maxBytes);
  const { text, isLossy = false } =
    typeof content === 'string' ? { text: content } : decodeBytes(name, content);
  const source = { name, text: text.replace(/^\uFEFF+/, '') };
  if (isLossy) lossy.add(source);
  const start = source.text.indexOf('\0');
  if (start >= 0)
    reject('this is not a text file: it has a NUL character', { source, start, end: start + 1 }, RESAVE);
  return source;
}

/**
 * The content as valid UTF-8, without a copy if it is that already. Undefined if it is too large, or if it needs
 * `decode` to be read or refused. `pace` is told of the work, and may throw to end it.
 */
export function asUtf8(
  content: string | Uint8Array,
  maxBytes: number,
  pace: (work: number) => void,
): Uint8Array | undefined {
  if (content.length > maxBytes) return undefined;
  const isUtf8 = typeof content !== 'string' && detectEncoding(content) === 'utf-8';
  // No unit of UTF-16 takes more than three bytes, and memory that is never written to costs nothing.
  const bytes = isUtf8 ? content : new Uint8Array(3 * content.length);
  const encoder = new TextEncoder();
  let length = 0;
  let pieces = 0;
  for (const piece of typeof content === 'string' ? piecesOfText(content) : piecesOfBytes(content)) {
    if (piece === undefined) return undefined;
    // A file of one piece is read even when the time is up.
    if (pieces++ > 0) pace(PIECE);
    if (!isUtf8) length += encoder.encodeInto(piece, bytes.subarray(length)).written;
  }
  return isUtf8 ? bytes : bytes.subarray(0, length);
}

const PIECE = 1 << 16;

/** A piece with half of a surrogate pair is undefined, as UTF-8 cannot hold it. */
function* piecesOfText(text: string): Generator<string | undefined, void> {
  for (let start = 0, end; start < text.length; start = end) {
    end = start + PIECE + ((text.codePointAt(start + PIECE - 1) ?? 0) > 0xffff ? 1 : 0);
    const piece = text.slice(start, end);
    yield /\p{Surrogate}/u.test(piece) ? undefined : piece;
  }
}

/** A piece that is not valid is undefined. */
function* piecesOfBytes(bytes: Uint8Array): Generator<string | undefined, void> {
  const encoding = detectEncoding(bytes);
  if (encoding === 'utf-32') {
    yield undefined;
    return;
  }
  const decoder = new TextDecoder(encoding, { fatal: true });
  // UTF-8 is decoded much faster in whole characters than as a stream.
  const isUtf8 = encoding === 'utf-8';
  for (let start = 0, end; start < bytes.length; start = end) {
    end = start + PIECE;
    while (isUtf8 && end < start + PIECE + 3 && (bytes[end] & 0xc0) === 0x80) end++;
    try {
      yield decoder.decode(bytes.subarray(start, end), { stream: !isUtf8 && end < bytes.length });
    } catch {
      yield undefined;
    }
  }
}

export function rejectTooLarge(name: string, maxBytes: number): never {
  return reject(
    `\`${name}\` is larger than ${maxBytes / 2 ** 20} MiB`,
    undefined,
    'split it into several files',
  );
}

export function decodingWarnings(source: Source): Problem[] {
  if (!lossy.has(source)) return [];
  const start = source.text.indexOf('\uFFFD');
  return [
    { message: 'this comment is not valid UTF-8', span: { source, start, end: start + 1 }, help: RESAVE },
  ];
}

const QUOTED_OR_COMMENT = /'(?:[^'\\]|\\[^])*'|"(?:[^"\\]|\\[^])*"|`[^`]*`|\/\/[^\r\n]*|\/\*[^]*?\*\//g;

/** Whether only comments have bytes that could not be read. Runners act on some comments, and in Cypher an escape can end one. */
function isHarmless(name: string, text: string): boolean {
  if (!/\.(cypher|cql|cyp|kb|act|q)$/i.test(name) || /\\u00/i.test(text)) return false;
  return !text
    .replace(QUOTED_OR_COMMENT, (part) => (/^\/(?!\/\s*(assume|assert)\b)/i.test(part) ? '' : part))
    .includes('\uFFFD');
}

function decodeBytes(name: string, bytes: Uint8Array): { text: string; isLossy?: boolean } {
  if (isDeclaredLatin(bytes))
    return { text: Array.from(bytes, (byte) => String.fromCharCode(byte)).join('') };
  const encoding = detectEncoding(bytes);
  if (encoding === 'utf-32') reject(`\`${name}\` is in UTF-32, which is not supported`, undefined, RESAVE);
  try {
    return { text: new TextDecoder(encoding, { fatal: true }).decode(bytes) };
  } catch {
    // Which legacy code page it is cannot be told, and a wrong guess would silently change names.
    const source = { name, text: new TextDecoder(encoding).decode(bytes) };
    if (encoding === 'utf-8' && isHarmless(name, source.text)) return { text: source.text, isLossy: true };
    const start = Math.max(source.text.indexOf('\uFFFD'), 0);
    return reject(`this is not valid ${encoding.toUpperCase()}`, { source, start, end: start + 1 }, RESAVE);
  }
}

const LATIN_XML = /^<\?xml[^>]*\sencoding\s*=\s*["'](iso-8859-1|latin1|windows-1252|cp1252)["']/i;

/** XML names its encoding. These agree with each other and with Unicode, but for the bytes 80 to 9F. */
const isDeclaredLatin = (bytes: Uint8Array): boolean =>
  LATIN_XML.test(String.fromCharCode(...bytes.subarray(0, 200))) &&
  !bytes.some((byte) => byte >= 0x80 && byte < 0xa0);

function detectEncoding(bytes: Uint8Array): 'utf-8' | 'utf-16le' | 'utf-16be' | 'utf-32' {
  const startsWith = (...mark: number[]): boolean => mark.every((byte, index) => bytes[index] === byte);
  if (startsWith(0xff, 0xfe, 0, 0) || startsWith(0, 0, 0xfe, 0xff)) return 'utf-32';
  if (startsWith(0xff, 0xfe)) return 'utf-16le';
  if (startsWith(0xfe, 0xff)) return 'utf-16be';
  // Without a mark: every valid file starts with an ASCII character, which has a zero byte in UTF-16.
  if (bytes.length >= 2 && (bytes[0] === 0) !== (bytes[1] === 0))
    return bytes[0] === 0 ? 'utf-16be' : 'utf-16le';
  return 'utf-8';
}
