/** The hashes that APOC offers on 32-bit words. The library cannot use those of Node.js, and the web's must be awaited. */

/** Mixes sixteen words of the message into a copy of the state. */
type Rounds = (state: readonly number[], words: number[]) => number[];

const rotated = (word: number, left: number): number => (word << left) | (word >>> (32 - left));
const fractionOf = (number: number): number => ((number % 1) * 2 ** 32) | 0;

function digest(text: string, start: readonly number[], isLittleEndian: boolean, rounds: Rounds): string {
  const message = new TextEncoder().encode(text);
  const bytes = new Uint8Array(Math.ceil((message.length + 9) / 64) * 64);
  bytes.set(message);
  bytes[message.length] = 0x80;
  const view = new DataView(bytes.buffer);
  view.setBigUint64(bytes.length - 8, BigInt(message.length * 8), isLittleEndian);
  let state = start;
  for (let at = 0; at < bytes.length; at += 64) {
    const words = Array.from({ length: 16 }, (_, index) => view.getInt32(at + 4 * index, isLittleEndian));
    const mixed = rounds(state, words);
    state = state.map((word, index) => (word + mixed[index]) | 0);
  }
  for (const [index, word] of state.entries()) view.setInt32(4 * index, word, isLittleEndian);
  return [...bytes.subarray(0, 4 * state.length)].map((byte) => byte.toString(16).padStart(2, '0')).join('');
}

const START = [0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476, 0xc3d2e1f0];
const MD5_SHIFTS = [7, 12, 17, 22, 5, 9, 14, 20, 4, 11, 16, 23, 6, 10, 15, 21];

export const md5 = (text: string): string =>
  digest(text, START.slice(0, 4), true, ([a, b, c, d], words) => {
    for (let step = 0; step < 64; step++) {
      const phase = step >> 4;
      const mix = [(b & c) | (~b & d), (d & b) | (~d & c), b ^ c ^ d, c ^ (b | ~d)][phase];
      const word = words[[step, 5 * step + 1, 3 * step + 5, 7 * step][phase] % 16];
      const sum = a + mix + word + fractionOf(Math.abs(Math.sin(step + 1)));
      [a, b, c, d] = [d, (b + rotated(sum, MD5_SHIFTS[4 * phase + (step % 4)])) | 0, b, c];
    }
    return [a, b, c, d];
  });

export const sha1 = (text: string): string =>
  digest(text, START, false, ([a, b, c, d, e], words) => {
    for (let step = 0; step < 80; step++) {
      words[step] ??= rotated(words[step - 3] ^ words[step - 8] ^ words[step - 14] ^ words[step - 16], 1);
      const phase = Math.floor(step / 20);
      const mix = [(b & c) | (~b & d), b ^ c ^ d, (b & c) | (b & d) | (c & d), b ^ c ^ d][phase];
      const constant = Math.floor(Math.sqrt([2, 3, 5, 10][phase]) * 2 ** 30);
      [a, b, c, d, e] = [(rotated(a, 5) + mix + e + constant + words[step]) | 0, a, rotated(b, 30), c, d];
    }
    return [a, b, c, d, e];
  });

export function sha256(text: string): string {
  const primes: number[] = [];
  for (let number = 2; primes.length < 64; number++)
    if (primes.every((prime) => number % prime > 0)) primes.push(number);
  const turned = (word: number, ...rights: number[]): number =>
    rights.reduce((sum, right) => sum ^ rotated(word, 32 - right), 0);
  const start = primes.slice(0, 8).map((prime) => fractionOf(Math.sqrt(prime)));
  return digest(text, start, false, ([a, b, c, d, e, f, g, h], words) => {
    for (const [step, prime] of primes.entries()) {
      const [early, late] = [words[step - 15], words[step - 2]];
      words[step] ??=
        (words[step - 16] +
          (turned(early, 7, 18) ^ (early >>> 3)) +
          words[step - 7] +
          (turned(late, 17, 19) ^ (late >>> 10))) |
        0;
      const first =
        h + turned(e, 6, 11, 25) + ((e & f) ^ (~e & g)) + fractionOf(Math.cbrt(prime)) + words[step];
      const second = turned(a, 2, 13, 22) + ((a & b) ^ (a & c) ^ (b & c));
      [a, b, c, d, e, f, g, h] = [(first + second) | 0, a, b, c, (d + first) | 0, e, f, g];
    }
    return [a, b, c, d, e, f, g, h];
  });
}
