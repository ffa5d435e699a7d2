import { expect, test } from 'vitest';
import { SURPRISES } from '../support/cypher/surprises.js';
import { isProved, parsed, statementsOf } from '../support/facts/proved.js';

test.each(SURPRISES)('after %s, %s is not proved to keep `%s`', async (_, text, constraint) => {
  const [goal] = await statementsOf([constraint]);
  expect(isProved(parsed(text), [goal], goal, 3)).toBe(false);
});

test('a transaction that is left open is not taken as committed', async () => {
  const [goal] = await statementsOf(['no B']);
  const text = 'CREATE (:B);\n:begin\nMATCH (n:B) DETACH DELETE n;\n';
  expect(isProved(parsed(text), [goal], goal)).toBe(false);
  expect(isProved(parsed(`${text}:commit\n`), [goal], goal)).toBe(true);
});

test.each([
  'MATCH (n:A {k: $x}) CREATE (:A {k: toInteger(n.k)})',
  'MATCH (n:A {k: 10}) CREATE (:A {k: n.k})',
  'MATCH (m:A) MATCH (n:A {k: m.k}) CREATE (:A {k: n.k})',
])('no index can make %s store a float', async (text) => {
  const [goal] = await statementsOf(['every A is .k :: integer']);
  expect(isProved(parsed(text), [goal], goal, 3)).toBe(true);
});
