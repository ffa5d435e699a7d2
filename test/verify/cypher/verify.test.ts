import { expect, test } from 'vitest';
import { command, folderWith } from '../../support/command.js';
import { apply, errorOf, repeat, valid, verdictsOf, verifyCypher } from '../../support/library.js';

test.each([
  ['MATCH (n) WHERE rand() < 0.5 AND n.a =~ n.b SET n.slug = my.fn(n)', 'every A is has(.k)', 'preserved'],
  ['MATCH (n:A) WHERE NOT n.k = 1 SET n.k = 1', 'every A is !has(.k) | .k = 1', 'preserved'],
  ['MATCH (n:A) SET n.k = toLower(n.k)', 'every A is .k :: string', 'preserved'],
  ['MATCH (n:A) SET n.k = toLower(n.j)', 'every A is .k :: string', 'violated'],
  ['MATCH (n:A) SET n.k = randomUUID()', 'unique A by .k', 'preserved'],
  ['MATCH (n:A) SET n.k = n.k + 1', 'every A is .k >= 0', 'preserved'],
  ['MATCH (n:A) SET n.k = n.k - 1', 'every A is .k >= 0', 'violated'],
  ['MATCH (a:A) CALL (a) { MATCH (a)-->(b:B) DETACH DELETE b }', 'exists !B', 'preserved'],
  [
    'MATCH (a)-[e:r]->(b) WITH a, b, collect(e) AS es FOREACH (x IN tail(es) | DELETE x)',
    'every A is some(r)',
    'preserved',
  ],
  [
    'MATCH (a)-[e:r]->(b) WITH a, b, collect(e) AS es FOREACH (x IN es | DELETE x)',
    'every A is some(r)',
    'violated',
  ],
  [
    'MATCH (a)-[e:r]->(b) WITH b, collect(e) AS es FOREACH (x IN es[1..] | DELETE x)',
    'every A is some(r)',
    'violated',
  ],
  [
    'MATCH (a:A) WITH collect(a) AS l CALL apoc.refactor.mergeNodes(l) YIELD node RETURN 1',
    'every A is .k :: string',
    'preserved',
  ],
  ['MATCH (n:A) SET n.k = trim(n.k)', 'unique A by .k', 'violated'],
  ['MATCH (a:A)-[:r]->(b:A) SET a.k = b.k', 'every A is .k :: string', 'preserved'],
  ['MATCH (a:A)-[:r]->(b) SET a.k = b.k', 'every A is .k :: string', 'violated'],
  ['WITH head($rows) AS row LIMIT 1 CREATE (:A {k: row.k})', 'every A is has(.j)', 'violated'],
  ['MERGE (:A {k: $k})', 'unique A by .k', 'preserved'],
  ['MERGE (:A {k: $k, j: 1})', 'unique A by .k', 'violated'],
  ['MATCH (n:A) SET n += $map', 'every A is has(.k)', 'violated'],
  ['MATCH (n:A) SET n.k = n.j, n.j = null', 'every A is has(.k) | has(.j)', 'violated'],
  ['match (n:A) where exists(n.k) set n:B // a; comment', 'every B is has(.k)', 'preserved'],
  ["CREATE CONSTRAINT ON (n:A) ASSERT n.k IS UNIQUE; RETURN ';'", 'every A is has(.k)', 'preserved'],
])('%s on `%s` is %s', async (text, constraint, verdict) => {
  expect(await verdictsOf(verifyCypher(text, [constraint]))).toEqual([verdict]);
});

test('a pattern of any type sees the edges that only a declaration names', async () => {
  const text = 'MATCH ()-[r]->() DELETE r; CALL acme.link(); MATCH (a)-->() SET a:B';
  const report = verifyCypher(text, ['no B'], { procedures: ['acme.link=edge T'] });
  expect(await verdictsOf(report)).toEqual(['unknown']);
});

test.each([
  ['collect_list', 'preserved'],
  ['apoc.agg.first', 'unknown'],
  ['acme.first', 'unknown'],
])('`%s` over no rows confirms no violation', async (name, verdict) => {
  const text = `MATCH (n:B) REMOVE n:B; MATCH (n:A) WITH ${name}(n) AS x CREATE (:B)`;
  expect(await verdictsOf(verifyCypher(text, ['exists B']))).toEqual([verdict]);
});

test('a long file is proved a statement at a time, or else as a whole', async () => {
  const seeds = repeat(40, (index) => `MERGE (:A {k: ${index}});`);
  const kb = ['unique A by .k', 'every B is has(.k)', 'every C is B'];
  const verdicts = (text) => verdictsOf(verifyCypher(text, kb));
  expect(await verdicts(seeds)).toEqual(['preserved', 'preserved', 'preserved']);
  const filler = repeat(3, (index) => `MATCH (n) SET n.other = ${index};`);
  const [breaking, repairing] = ['MATCH (c:C) REMOVE c:B;', 'MATCH (c:C) WHERE c.k IS NOT NULL SET c:B;'];
  expect(await verdicts(filler + breaking + repairing)).toEqual(['preserved', 'preserved', 'preserved']);
  // Alone, the last statement would keep the second constraint, by the third.
  expect(await verdicts(`${filler} MATCH (a:A) SET a:C; MATCH (c:C) SET c:B`)).toEqual([
    'preserved',
    'violated',
    'preserved',
  ]);
});

test('a procedure that is not known may do anything, unless its effect is declared', async () => {
  const text = 'MATCH (n:A) SET n.seen = true;\nCALL acme.tidy()';
  const kb = ['every A is has(.k)'];
  expect((await verifyCypher(text, kb)).results).toMatchObject([
    { verdict: 'unknown', reason: expect.stringMatching(/`acme\.tidy`.*m\.cypher:2/) },
  ]);
  const declaring = (effects) => verifyCypher(text, kb, { procedures: [`acme.tidy=${effects}`] });
  expect(await verdictsOf(declaring('none'))).toEqual(['preserved']);
  expect(await verdictsOf(declaring('.j, edge r, delete'))).toEqual(['preserved']);
  expect(await verdictsOf(declaring('.k'))).toEqual(['unknown']);
  expect(await verdictsOf(declaring('label A'))).toEqual(['unknown']);
  expect(await errorOf(declaring('labels'))).toContain('`labels` is not an effect');
});

test.each([
  ['MATCH (n:A) DELETE n', 'aborts'],
  ['MATCH (n:A) DETACH DELETE n', undefined],
  ['MATCH (a:A), (b:B) CREATE (a)-[:r]->(b)', 'a second `r` edge'],
  ['MATCH (a:A), (b:B) MERGE (a)-[:r]->(b)', undefined],
  ['MATCH (a:A) CREATE (a)-[:r]->(:B)', undefined],
])('%s warns of: %s', async (text, word) => {
  const { warnings } = await verifyCypher(text, ['edge r: A -> B']);
  expect(warnings.map(({ message }) => message)).toEqual(word ? [expect.stringContaining(word)] : []);
});

test('invalid Cypher is an error with its place, and `apply` refuses Cypher', async () => {
  expect(await errorOf(verifyCypher('MATCH (n)\nSET m.k = 1', ['no A']))).toContain('m.cypher:2:5');
  const script = { name: 'm.cypher', content: 'CREATE ()' };
  expect(await errorOf(apply('', { nodes: [] }, { script }))).toContain('Cypher');
});

test('a finding and a translation as text', () => {
  const cwd = folderWith({
    'k.kb': 'constraint titled: every Book is .title :: string',
    'V2__titles.cypher':
      'CREATE INDEX FOR (b:Book) ON (b.title);\nMATCH (b:Book) WITH b LIMIT 10\nSET b.title = b.name;',
  });
  expect(command('V2__titles.cypher --kb k.kb', { cwd })).toMatchSnapshot();
  expect(command('translate V2__titles.cypher', { cwd })).toMatchSnapshot();
  valid(JSON.parse(command('translate V2__titles.cypher --format json', { cwd }).stdout));
});
