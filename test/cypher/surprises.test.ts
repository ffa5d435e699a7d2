import { expect, test } from 'vitest';
import { SURPRISES } from '../support/cypher/surprises.js';
import { isProved, parsed, statementsOf } from '../support/facts/proved.js';

test.each(SURPRISES)('after %s, %s is not proved to keep `%s`', async (_, text, constraint) => {
  const [goal] = await statementsOf([constraint]);
  expect(isProved(parsed(text), [goal], goal, 3)).toBe(false);
});
