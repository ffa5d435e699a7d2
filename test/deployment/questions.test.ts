// `--also`: whether a run can abort, can run twice, and is undone by its rollback.
import { describe, expect, test } from 'vitest';
import { verifyText } from '../../src/report/verify-text.js';
import { command, folderWith } from '../support/command.js';
import { ABORTS, REFUSED } from '../support/cypher/aborts.js';
import { outline, runGate } from '../support/gate.js';
import { errorOf } from '../support/library.js';

const ask = async (question, files, kb = ['no none'], options = {}) =>
  (await runGate(files, kb, { also: [question], timeoutSeconds: 30, ...options })).results.filter(
    ({ constraint }) => constraint === `(${question})`,
  );
const answer = async (question, text, kb, options) =>
  (await ask(question, { 'a.cypher': text }, kb, options))[0].verdict;

const KEY = 'CREATE CONSTRAINT k FOR (a:A) REQUIRE a.k IS UNIQUE';
const STRINGS = 'every has(.k) is .k :: string';

describe('completes', () => {
  test.each([
    ['MATCH (a:A) DELETE a', [], 'violated'],
    ['MATCH (a:A) DETACH DELETE a', [], 'preserved'],
    ['MATCH (a:A) WHERE NOT (a)--() DELETE a', [], 'preserved'],
    ['MATCH (a:A) MERGE (:B {k: a.k})', [STRINGS], 'violated'],
    ['MATCH (a:A) WHERE a.k IS NOT NULL MERGE (:B {k: a.k})', [STRINGS], 'preserved'],
    ['MATCH (a:A) SET a.j = toUpper(a.k)', [], 'violated'],
    ['MATCH (a:A) SET a.j = toUpper(a.k)', [STRINGS], 'preserved'],
    [KEY, [], 'violated'],
    [KEY, ['unique A by .k'], 'preserved'],
    [`MATCH (a:A) REMOVE a.k; ${KEY}`, [], 'preserved'],
    [`${KEY}; CREATE (:A {k: 1})`, ['unique A by .k'], 'violated'],
    [`${KEY}; MERGE (:A {k: 1})`, ['unique A by .k'], 'preserved'],
    [`${KEY}; ${KEY}`, ['unique A by .k'], 'violated'],
    [`CREATE INDEX FOR (n:A) ON (n.k); ${KEY}`, ['unique A by .k'], 'violated'],
    [':begin\nCREATE INDEX FOR (a:A) ON (a.k);\nCREATE (:A);\n:commit', [], 'violated'],
    ['MATCH (a:A) CALL (a) { SET a.j = toUpper(a.k) } IN TRANSACTIONS ON ERROR CONTINUE', [], 'violated'],
    ["// assert q' RETURN false\nMATCH (a:A) DELETE a", [], 'preserved'],
    ['CALL my.procedure()', [], 'unknown'],
    ['CALL db.awaitIndexes(300)', [], 'unknown'],
    ["MATCH (a:A) SET a.k = date('2024-01-01'), a.j = 60 * 60, a.d = duration({days: 30})", [], 'preserved'],
    ['UNWIND range(1, 12) AS i CREATE (:A {k: i})', [], 'preserved'],
    [
      "UNWIND [{k: 'a', j: 1}, {k: 'b', j: 2}] AS row MERGE (a:A {k: row.k}) SET a.j = row.j",
      [],
      'preserved',
    ],
    ['MATCH (a:A) SET a.k = 1 / 0', [], 'violated'],
    ['UNWIND range(1, 9999999999) AS i CREATE (:A {k: i})', [], 'unknown'],
    ['CYPHER 25 MATCH (a:A) SET a.k = 1 MATCH (b:B) SET b.k = 1', [], 'preserved'],
    ['CALL apoc.periodic.iterate("MATCH (a:A) RETURN a", "SET a.k = 1", {parallel: true})', [], 'unknown'],
  ])('%s from %j', async (text, kb, verdict) => {
    expect(await answer('completes', text, ['no none', ...kb])).toBe(verdict);
  });

  test.each(REFUSED)('%s is refused', async (text) => {
    expect(await answer('completes', text)).toBe('unknown');
  });

  test.each(ABORTS.map(([, ...rest]) => rest))('%s may abort from `%s`', async (text, kept, enough) => {
    expect(await answer('completes', text, [kept])).not.toBe('preserved');
    expect(await answer('completes', text, [enough])).toBe('preserved');
  });

  test.each([
    'MATCH (a:A)-[:r]->(b) WHERE toLower(a.k) = b.k AND NOT (b)-->() SET a:Z',
    'MATCH (a:A) WHERE NOT EXISTS { (:B {k: toLower(a.k)}) } SET a:Z',
    'MATCH (b:B) OPTIONAL MATCH (b)-->(a:A) WHERE toLower(a.k) = "x" SET a:Z',
    'MATCH (a:A) WITH collect(a.k) AS l UNWIND l AS k MATCH (b:B {k: toLower(k)}) SET b:Z',
    'MATCH (a:A) CALL (a) { DETACH DELETE a } IN TRANSACTIONS RETURN count(a)',
    'CALL apoc.periodic.iterate("MATCH (a:A) RETURN a", "DETACH DELETE a", {}) YIELD total RETURN total',
  ])('no plan makes %s abort', async (text) => {
    expect(await answer('completes', text, ['every A is .k :: string'])).toBe('preserved');
  });

  test.each(["date('2024-02-30')", '9223372036854775807 * 2', 'range(1, 2, 0)', '1 / (timestamp() % 2)'])(
    '%s is no harmless constant',
    async (value) => {
      expect(await answer('completes', `MATCH (a:A) SET a.k = ${value}`)).not.toBe('preserved');
    },
  );

  test('no assumption stands in for the data that a new key meets', async () => {
    const verdict = async (label) => {
      const key = `CREATE CONSTRAINT k IF NOT EXISTS FOR (a:${label}) REQUIRE a.k IS UNIQUE`;
      const files = { '1.cypher': 'CREATE (:Old)', '2.cypher': key };
      return (await ask('completes', files, ['every Ruled is has(.j)'], { latest: 1, assume: ['all'] }))[0]
        .verdict;
    };
    expect([await verdict('Old'), await verdict('Ruled'), await verdict('New')]).toEqual([
      'violated',
      'violated',
      'preserved',
    ]);
  });

  test('a key is checked at every write, and not only at the end', async () => {
    const swap = `${KEY}; MATCH (a:A {k: 1}), (b:A {k: 2}) SET a.k = 2, b.k = 1`;
    expect(await answer('completes', swap, ['unique A by .k'])).not.toBe('preserved');
  });

  test.each([
    ['CREATE (:A {k: 1})', 'violated'],
    ['MERGE (:A {k: 1})', 'preserved'],
    ['CREATE CONSTRAINT other IF NOT EXISTS FOR (n:A) REQUIRE n.k IS UNIQUE', 'preserved'],
    ['DROP CONSTRAINT k; CREATE (:A {k: 1})', 'preserved'],
  ])('after a migration that declares a key: %s', async (text, verdict) => {
    const results = await ask('completes', { '1.cypher': KEY, '2.cypher': text }, undefined, { latest: 1 });
    expect(results.map((result) => result.verdict)).toEqual([verdict]);
  });

  test('in a deployment, a migration may rely on those before it', async () => {
    const files = { '1.cypher': 'MATCH (:A)-[r]-() DELETE r', '2.cypher': 'MATCH (a:A) DELETE a' };
    expect((await ask('completes', files, undefined, { base: {} })).map(({ verdict }) => verdict)).toEqual([
      'preserved',
      'preserved',
    ]);
  });

  test('an action aborts at a `require`', async () => {
    const verdict = async (kb) =>
      (await ask('completes', { 'a.act': 'require no A; label B += any' }, kb))[0].verdict;
    expect([await verdict(['no C']), await verdict(['no A'])]).toEqual(['violated', 'preserved']);
  });
});

test.each([
  ['CREATE (:A)', 'violated'],
  ["MERGE (a:A {k: 'a'}) ON CREATE SET a.at = timestamp()", 'preserved'],
  ['MATCH (a:A) SET a.id = randomUUID()', 'violated'],
  ['MATCH (a:A) WHERE a.id IS NULL SET a.id = randomUUID()', 'preserved'],
  ['MATCH (a:A) SET a.j = a.k REMOVE a.k', 'violated'],
  ['MATCH (a:A) SET a:B REMOVE a:A', 'preserved'],
  ['MATCH (a:A)-[:r]->(b) MERGE (a)-[:s]->(b)', 'preserved'],
  ['MATCH (a:A)-[e:r]->(b) SET e.k = e.j REMOVE e.j', 'violated'],
  ['CREATE INDEX i FOR (a:A) ON (a.k)', 'violated'],
  ['CREATE INDEX i IF NOT EXISTS FOR (a:A) ON (a.k)', 'preserved'],
  ['DROP INDEX i', 'violated'],
  ["// assume q' MATCH (a:A) RETURN count(a) = 0\nCREATE (:A)", 'preserved'],
])('rerun: %s', async (text, verdict) => {
  expect(await answer('rerun', text)).toBe(verdict);
});

test('rerun: the clock goes on', async () => {
  for (const now of ['timestamp()', 'datetime()'])
    expect(await answer('rerun', `MATCH (a:A) SET a.at = ${now}`)).not.toBe('preserved');
});

describe('rollback', () => {
  test.each([
    ['CREATE INDEX i FOR (a:A) ON (a.k)', 'DROP INDEX i', 'preserved'],
    ['CREATE INDEX i FOR (a:A) ON (a.k)', 'RETURN 1', 'violated'],
    ['DROP INDEX i', 'CREATE INDEX i FOR (a:A) ON (a.k)', 'preserved'],
    ['DROP CONSTRAINT k', 'RETURN 1', 'violated'],
    [KEY, 'DROP INDEX k', 'violated'],
    [KEY, 'DROP CONSTRAINT k', 'preserved'],
  ])('of the schema: %s, then %s', async (up, content, verdict) => {
    expect(await answer('rollback', up, undefined, { down: { name: 'down.cypher', content } })).toBe(verdict);
  });

  const [UP, DOWN] = ['MATCH (a:A) SET a:B', 'MATCH (a:B) REMOVE a:B'];

  test.each([
    [{ 'a.cypher': UP }, { down: { name: 'down.cypher', content: DOWN } }],
    [{ '1.up.cypher': UP, '1.down.cypher': DOWN }],
    [{ 'a.cypher': `--liquibase formatted cypher\n--changeset a:1\n${UP}\n--rollback ${DOWN}` }],
    [
      {
        'a.cypher': `--liquibase formatted cypher\n--changeset a:1\n${UP}\n/* liquibase rollback\n${DOWN}\n*/`,
      },
    ],
    [
      {
        'a.xml': `<databaseChangeLog><changeSet id="1" author="a"><sql>${UP}</sql><rollback><sql>${DOWN}</sql></rollback></changeSet></databaseChangeLog>`,
      },
    ],
    [
      {
        '1.js': `export const up = (tx) => tx.run('${UP}');\nexport const down = (tx) => tx.run('${DOWN}');`,
      },
      { embedded: true },
    ],
    [{ '1.json': JSON.stringify({ up: [UP], down: [DOWN] }) }, { embedded: true }],
  ])('%j', async (files, options) => {
    const verdict = async (kb) => (await ask('rollback', files, kb, options))[0].verdict;
    expect([await verdict(['no B']), await verdict(['no C'])]).toEqual(['preserved', 'violated']);
  });

  test('without one, the answer is not known', async () => {
    expect((await ask('rollback', { 'a.cypher': UP }))[0].reason).toBe('`a` has no rollback');
  });
});

test('a second run is shown from where the first has ended', async () => {
  expect(verifyText(await runGate({ 'a.cypher': 'CREATE (:A)' }, ['no C'], { also: ['rerun'] }), 0))
    .toMatchInlineSnapshot(`
      "violated: a is not safe to run twice
        at m/a.cypher:1:1
         | CREATE (:A)
        the first graph is what the run should have left as it was

        before     after
          (n1:A)     (n1:A)
                     (n2:A)   new

        help: use MERGE for CREATE and IF NOT EXISTS for schema commands, and leave out with WHERE what is done already

      verified 1 of 1 file
      1 preserved, 1 violated, 0 unknown in 0.0 s
      "
    `);
});

test('a baseline accepts an answer, and a wrong question is refused', async () => {
  const [files, also] = [{ 'a.cypher': 'MATCH (a:A) DELETE a' }, ['completes,rerun']];
  const { baseline } = await runGate(files, ['no C'], { also, update: true });
  const report = await runGate(files, ['no C'], { also, baseline });
  expect([await outline(report), report.gate.passed]).toEqual([
    ['a c0 preserved', 'a (completes) violated', 'a (rerun) preserved'],
    true,
  ]);
  expect(await errorOf(runGate(files, ['no C'], { also: ['twice'] }))).toContain('no question `twice`');
});

test('`--kb` may be left out, and every format has the finding', () => {
  const cwd = folderWith({ 'a.cypher': 'MATCH (a:A) DELETE a' });
  for (const format of ['text', 'sarif', 'junit', 'github', 'gitlab', 'markdown', 'html']) {
    const { status, stdout } = command(`a.cypher --also completes --format ${format}`, { cwd });
    expect([format, status, stdout]).toEqual([format, 1, expect.stringContaining('can abort')]);
  }
});

describe('`--per-statement` covers the state between batches', () => {
  const KB = ['every A is only(r, A)'];
  const iterate = (action, size) =>
    `CALL apoc.periodic.iterate("MATCH (n:A) RETURN n", "${action}", {batchSize: ${size}})`;

  test.each([
    ['MATCH (n:A) CALL (n) { REMOVE n:A } IN TRANSACTIONS OF 1 ROWS', 'violated'],
    ['MATCH (n:A) CALL (n) { REMOVE n:A } IN TRANSACTIONS', 'unknown'],
    ['MATCH (n:A) CALL (n) { DETACH DELETE n } IN TRANSACTIONS', 'preserved'],
    [iterate('REMOVE n:A', 1), 'violated'],
    [iterate('REMOVE n:A', 100), 'unknown'],
    [iterate('SET n.k = 1', 100), 'preserved'],
    ['CALL apoc.periodic.commit("MATCH (n:A) WITH n LIMIT 10 REMOVE n:A RETURN count(*)")', 'unknown'],
  ])('%s', async (text, verdict) => {
    const run = async (perStatement) => (await runGate({ 'a.cypher': text }, KB, { perStatement })).verdict;
    expect([await run(false), await run(true)]).toEqual(['preserved', verdict]);
  });
});

test.each([
  [{ 'app.js': "export const f = (tx) => tx.run('MERGE (:A {k: $k})')" }, true],
  [{ '1.cypher': KEY, 'app.js': "export const f = (tx) => tx.run('MERGE (:A {k: $k, j: 1})')" }, false],
  [{ '1.cypher': 'MERGE (:A {k: 1})' }, false],
  [{ '1.cypher': 'UNWIND [1] AS k CALL (k) { MERGE (:A {k: k}) } IN CONCURRENT TRANSACTIONS' }, true],
  [
    { '1.cypher': `${KEY}; UNWIND [1] AS k CALL (k) { MERGE (:A {k: k}) } IN CONCURRENT TRANSACTIONS` },
    false,
  ],
  [
    {
      '1.cypher':
        'CALL apoc.periodic.iterate("UNWIND [1] AS k RETURN k", "MERGE (:A {k: k})", {parallel: true})',
    },
    true,
  ],
])('a MERGE that may race: %j', async (files, warns) => {
  const { warnings } = await runGate(files, ['no C'], { embedded: true });
  expect(warnings.filter(({ help }) => help?.includes('FOR (n:A) REQUIRE n.k IS UNIQUE'))).toHaveLength(
    Number(warns),
  );
});

test('what a rollback leaves of the schema is not called an error', () => {
  const cwd = folderWith({ 'up.cypher': 'CREATE INDEX by_k FOR (a:A) ON (a.k)', 'down.cypher': 'RETURN 1' });
  expect(command('up.cypher --also rollback --down down.cypher', { cwd }).stdout).toMatch(
    /\n {2}afterwards .*by_k.* is left over\n/,
  );
});
