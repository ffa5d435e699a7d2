import { expect, test } from 'vitest';
import { check, verdictsOf, verifyCypher } from '../../support/library.js';

const resultOf = async (text, constraints) => (await verifyCypher(text, constraints)).results[0];

test.each([
  [
    'a number that is converted from text',
    'MATCH (n:A) SET n.k = toInteger(n.j)',
    ['every A & has(.k) is .k >= 0', 'every A is .j :: string'],
  ],
  [
    'a key that only a parameter names',
    "CALL apoc.refactor.rename.nodeProperty($old, 'j')",
    ['every A is .j :: string'],
  ],
  [
    'a label that only a parameter names',
    'CALL apoc.refactor.rename.label($old, $new)',
    ['every A is atmost(1, t{.j = "a"})'],
  ],
  [
    'parameters that the text does not show to be maps',
    'UNWIND [$first, $second] AS row MERGE (n:A {j: toLower(row.j)}) SET n.k = row.k',
    ['unique A by .k'],
  ],
  [
    'several conditions of which the facts know nothing',
    "MATCH (a:A)-[:r]->(b:B) WHERE size(a.j) = 5 AND b.j = toUpper(a.j) + '!' REMOVE a.m",
    ['every A is has(.m)'],
  ],
])('a counterexample is found that needs %s', async (_, text, constraints) => {
  const { verdict, counterexample } = await resultOf(text, constraints);
  expect(verdict).toBe('violated');
  expect((await check(constraints, counterexample.before)).verdict).toBe('holds');
});

test('the same file gets the same counterexample, without the items that it does not need', async () => {
  const text = 'UNWIND $rows AS row MATCH (n:A) SET n.k = toInteger(row.j + "")';
  const ask = () => resultOf(text, ['every A & has(.k) is .k >= 0']);
  const { counterexample } = await ask();
  expect(counterexample.params.rows).toEqual([{ j: expect.anything() }]);
  expect((await ask()).counterexample).toEqual(counterexample);
});

test('a procedure that may go on after an error does not bar a proof about another statement', async () => {
  const text = `MATCH (n:A) SET n.j = 'b';
    MATCH (b:B), ()-[e:r]->() CALL apoc.refactor.from(e, b) YIELD output RETURN count(*);`;
  expect(await verdictsOf(verifyCypher(text, ['every A is .j :: string']))).toEqual(['preserved']);
});
