// The seeds of a test on generated files. SEED is the first.
import { range } from '../../src/logic/collections.js';
import { TIMES } from './times.js';

export const seeds = (count) => range(TIMES * count).map((index) => index + Number(process.env.SEED ?? 0));
