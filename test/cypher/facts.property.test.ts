// The second link of every proof. The first, from the interpreter to the server, is in test/live/cypher-run.property.test.ts.
import { expect, test } from 'vitest';
import { generateFile } from '../support/cypher/generate.js';
import { checkFile } from '../support/facts/link.js';
import { breathe, seeds } from '../support/seeds.js';

test.each([false, true])('every fact is true of each run (everyday files: %s)', async (everyday) => {
  const kinds = [];
  for (const seed of seeds(150)) {
    checkFile(seed, ({ kind }) => kinds.push(kind), generateFile(seed, { everyday }));
    await breathe();
  }
  expect(kinds.filter((kind) => kind === 'completed').length).toBeGreaterThan(0.75 * kinds.length);
});
