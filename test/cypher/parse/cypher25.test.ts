import { expect, test } from 'vitest';
import { parseCypher } from '../../../src/cypher/parse/parse.js';
import { FORMS, FORMS_KB, OLD_FORMS, UNTRIED_FORMS } from '../../support/cypher/forms.js';
import { outline, runGate } from '../../support/gate.js';
import { verdictsOf, verifyCypher } from '../../support/library.js';

const iterate = (action) => `CALL apoc.periodic.iterate('MATCH (n:A) RETURN n', '${action}', {})`;

test.each([
  ...OLD_FORMS,
  ...FORMS,
  ...UNTRIED_FORMS,
  [iterate('WHEN true THEN SET n:Bad'), 'unknown'],
  [iterate('UNWIND $_batch AS row UNWIND [row.n] AS n SET n:B'), 'preserved'],
  [iterate('UNWIND $_batch AS row UNWIND [row.n] AS n SET n:Bad'), 'violated'],
  // Neo4j 5 refuses the action, and APOC swallows that.
  [`MATCH (n:A) SET n:Bad; ${iterate('FOR x IN [1] REMOVE n:Bad')}`, 'unknown'],
])('%s is %s', async (text, verdict) => {
  expect((await verdictsOf(verifyCypher(text, FORMS_KB)))[0]).toBe(verdict);
});

test.each([
  ['WHEN true CREATE ()', 'expected `THEN`, found `CREATE`'],
  ['WHEN count(*) > 0 THEN CREATE ()', 'a condition of `WHEN` cannot aggregate'],
  ['MATCH (n) NEXT CREATE ()', 'a query cannot end with this clause'],
  ['MATCH (n), (m) RETURN n NEXT DELETE m', 'variable `m` is not defined'],
  ['RETURN s"{x}"', 'variable `x` is not defined'],
  ['RETURN s"{1}', 'this string never ends'],
  ['RETURN s"}"', 'this `}` closes nothing'],
  ['SHOW INDEX\nCREATE (n)', 'expected `;`, found `CREATE`'],
  ['ALTER CURRENT GRAPH TYPE SET {}\nCREATE (n)', 'expected `;`, found `CREATE`'],
])('refuses %s', (text, message) => {
  expect(() => parseCypher({ name: 'test.cypher', text })).toThrow(
    expect.objectContaining({ problem: expect.objectContaining({ message }) }),
  );
});

const verdictsOfNew = async (text, rule) =>
  (await outline(runGate({ 'V1__a.cypher': text }, [rule], { base: { kb: [] } }))).map((line) =>
    line.split(' ').at(-1),
  );

const GRAPH_TYPE = `{
  (b)-[r:ON => {since :: DATE NOT NULL}]->(:Shelf),
  (b:Book => :Item&Good {isbn :: STRING NOT NULL IS UNIQUE, year :: INT64, text :: VECTOR<FLOAT32>(3)}) REQUIRE (b.title, b.year) IS KEY OPTIONS {},
  CONSTRAINT code FOR (i:Item) REQUIRE i.code IS UNIQUE,
  CONSTRAINT FOR ()-[r]->() REQUIRE r.place IS KEY
}`;

test.each([
  ['every Book is Item & Good', 'preserved'],
  ['every Book is .isbn :: string', 'preserved'],
  ['every Book is .year :: integer', 'preserved'],
  ['unique Book by .isbn', 'preserved'],
  ['unique Item by .code', 'preserved'],
  ['edge ON: Book -> Shelf', 'preserved'],
  ['every edge ON is has(.since) & has(.place)', 'preserved'],
  ['every Item is Book', 'violated'],
  ['every Item is has(.code)', 'violated'],
  ['edge ON: Shelf -> Book', 'violated'],
])('after a graph type, the new rule `%s` is %s', async (rule, verdict) => {
  expect(await verdictsOfNew(`ALTER CURRENT GRAPH TYPE ADD ${GRAPH_TYPE}`, rule)).toEqual([verdict]);
});

test.each([
  'ALTER CURRENT GRAPH TYPE DROP { (:A => :B) }',
  'EXPLAIN ALTER CURRENT GRAPH TYPE SET { (:A => :B) }',
  'ALTER CURRENT GRAPH TYPE SET { (:A => :B), 1 }',
  'ALTER CURRENT GRAPH TYPE SET { (:A => :B) }; ALTER CURRENT GRAPH TYPE SET {}; CREATE (:A)',
])('%s establishes nothing', async (text) => {
  expect(await verdictsOfNew(text, 'every A is B')).toEqual(['violated']);
});

test('a graph type may take the name of a constraint', async () => {
  const text = `ALTER CURRENT GRAPH TYPE ADD { CONSTRAINT c FOR (b:B) REQUIRE b.k IS UNIQUE };
    CREATE CONSTRAINT c IF NOT EXISTS FOR (a:A) REQUIRE a.k IS UNIQUE`;
  expect(await verdictsOfNew(text, 'unique A by .k')).not.toContain('preserved');
});

test('a graph type may fail a later batch', async () => {
  const batches =
    'MATCH (n:A) SET n:Bad; MATCH (n:Bad) CALL (n) { REMOVE n:Bad SET n.j = 1 } IN TRANSACTIONS ON ERROR CONTINUE';
  expect(await verdictsOf(verifyCypher(batches, ['no Bad']))).toEqual(['preserved']);
  const typed = `ALTER CURRENT GRAPH TYPE ADD { (:A => {j :: STRING}) }; ${batches}`;
  expect(await verdictsOf(verifyCypher(typed, ['no Bad']))).toEqual(['unknown']);
});
