// The seeds of a test on generated files. SEED is the first, and `npm run test:long` takes 25 times as many.
import { range } from '../../src/logic/collections.js';

export const seeds = (count) =>
  range(process.env.LONG ? 25 * count : count).map((index) => index + Number(process.env.SEED ?? 0));

/** Lets the test runner's own messages through. */
export const breathe = () => new Promise(setImmediate);
