import { expect, test } from 'vitest';
import { SURPRISES } from '../../support/cypher/surprises.js';
import { isProved, parsed, statementsOf } from '../../support/facts/proved.js';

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

// Which index answers these depends on the statistics, so no graph shows them on every server.
test.each([
  ...[
    'MATCH (n:A) MATCH (m:B) WHERE n.k = m.k',
    'MATCH (n:A) MATCH (m:B {k: n.k})',
    'MATCH (n:A), (:B {k: n.k})',
    'MATCH (n:A), (m:B WHERE m.k = n.k)',
    'MATCH (m:A {k: 10.0}) MATCH (n:A) WHERE n.k = m.k',
  ].map((match) => [`${match} CREATE (:A {k: n.k})`, 'every A is .k :: integer']),
  [
    'MATCH (n:A) WHERE n.c = 5 REMOVE n.c; MATCH (n:A)-[:r]->(m) WHERE n.k = 1 OR n.c = 5 SET m.c = 5',
    'every .c = 5 & A is some(^r, .k = 1)',
  ],
])('with an index, %s may break `%s`', async (text, constraint) => {
  const [goal] = await statementsOf([constraint]);
  expect(isProved(parsed(text), [goal], goal, 3)).toBe(false);
});

// Which scan is the outer one depends on the statistics, so no graph shows this on every server.
test('a MATCH may be looked for anew for each row of the next', async () => {
  const [goal] = await statementsOf(['exists A or no B']);
  const text = 'MATCH (a:A) MATCH (n) CALL apoc.nodes.delete(n, 1) YIELD value FINISH';
  expect(isProved(parsed(text), [goal], goal, 3)).toBe(false);
});

test.each([
  ['MATCH (n:A) WHERE n.k IS NULL WITH n LIMIT 10 SET n.k = 1 RETURN count(*)', true],
  ['MATCH (n:A) WHERE n.k IS NULL WITH n LIMIT $limit SET n.k = 1 RETURN count(n)', true],
  ['MATCH (n:A) WHERE n.k IS NULL WITH n LIMIT 0 SET n.k = 1 RETURN count(*)', false],
  ['MATCH (n:A) WHERE n.k IS NULL WITH n LIMIT 10 WHERE n:B SET n.k = 1 RETURN count(*)', false],
  ['MATCH (n:A) WHERE n.k IS NULL WITH n LIMIT 10 SET n.k = 1 RETURN count(n.j)', false],
  ['MATCH (n:A) WHERE n.k IS NULL WITH n LIMIT 10 SET n.k = 1 / n.j RETURN count(*)', false],
])('the rounds of %s leave no A without a k: %s', async (query, isDrained) => {
  const [goal] = await statementsOf(['every A is has(.k)']);
  expect(isProved(parsed(`CALL apoc.periodic.commit('${query}', {limit: 5})`), [], goal, 3)).toBe(isDrained);
});
