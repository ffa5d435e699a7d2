import { expect, test } from 'vitest';
import { SURPRISES } from '../support/cypher/surprises.js';
import { verdictsOf, verifyCypher } from '../support/library.js';

test.each(SURPRISES)('after %s, %s is not proved to keep `%s`', async (_, text, constraint) => {
  expect(await verdictsOf(verifyCypher(text, [constraint], { timeoutSeconds: 5 }))).not.toEqual([
    'preserved',
  ]);
});
