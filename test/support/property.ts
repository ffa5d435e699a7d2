// Seeded property tests. SEED picks other cases.
import fc from 'fast-check';
import { Graph } from '../../src/graph/graph.js';
import { writeGraph } from '../../src/graph/write.js';
import { printSteps } from '../../src/language/print-steps.js';
import { printTerm } from '../../src/language/print.js';
import { TIMES } from './times.js';

const SEED = Number(process.env.SEED ?? 20160315);

function shown(value) {
  if (value instanceof Graph) return JSON.stringify({ ...writeGraph(value), names: [...value.names] });
  if (Array.isArray(value))
    return value[0]?.span && value[0].kind ? printSteps(value) : value.map(shown).join('\n');
  return value?.kind && value.size ? printTerm(value) : fc.stringify(value);
}

/** Returns how many cases it ran. */
export async function forAll(runs, arbitraries, check) {
  const property = fc.asyncProperty(...arbitraries, async (...values) => {
    await check(...values);
    // Lets the test runner's own messages through during a long run.
    await new Promise(setImmediate);
  });
  // Without bias, which would spend many cases on the smallest terms.
  const details = await fc.check(property, {
    seed: SEED,
    numRuns: runs * TIMES,
    unbiased: true,
  });
  if (!details.failed) return details.numRuns;
  const message = `fails with SEED=${SEED} on\n${details.counterexample?.map(shown).join('\n---\n')}`;
  throw new Error(message, { cause: details.errorInstance });
}

/** For a test that tries many cases at once. */
export const samples = (runs, arbitrary) =>
  fc.sample(arbitrary, { seed: SEED, numRuns: runs * TIMES, unbiased: true });
