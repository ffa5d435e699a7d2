// Checks every fact about the generated files of a range of seeds against the interpreter's traces.
// Usage: npm run bench:facts -- FROM TO
import { checkFile } from '../support/facts/link.js';
import { progress } from './table.js';

const [from, to] = process.argv.slice(2).map(Number);
if (!(from < to)) throw new Error('usage: facts.ts FROM TO, for the seeds from FROM up to but without TO');

const runs = {};
let failed = 0;
for (let seed = from; seed < to; seed++) {
  try {
    checkFile(seed, ({ kind }) => (runs[kind] = (runs[kind] ?? 0) + 1));
  } catch (error) {
    failed++;
    console.log(`${error.message}\n`);
  }
  if ((seed + 1) % 250 === 0) progress(`up to seed ${seed}, ${failed} failed: ${JSON.stringify(runs)}`);
}
console.log(runs, `${failed} of ${to - from} files failed`);
process.exitCode = failed > 0 ? 1 : 0;
