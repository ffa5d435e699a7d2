// What each runner does, as its source has it. None of them is run here.
import { describe, expect, test } from 'vitest';
import { outline, runGate, warningsOf } from '../support/gate.js';

const KB = ['every A is B'];
const SAFE = 'MATCH (a:A) SET a.seen = true;';
const BREAKS = 'MATCH (a:A) REMOVE a:B;';
const MENDS = 'MATCH (a:A) SET a:B;';
const INDEX = 'CREATE INDEX i FOR (a:A) ON (a.k);';
const OLD = { 'V1__old.cypher': SAFE };

const faultsOf = async (report) =>
  (await report).results.flatMap(({ action, fault }) => (fault ? `${action} ${fault}` : []));
const adding = (files, options) =>
  runGate({ ...OLD, ...files }, KB, { base: { kb: ['no none'], files: OLD }, ...options });

describe.each([
  ['V2__fill_code.cypher', true, true],
  ['V2.1__fill code.cypher', true, true],
  ['V2__fill-code.cypher', false, true],
  ['V2__fill_v1.2.cypher', false, true],
  ['V2__größe.cypher', false, true],
  ['V2__fill.cql', false, false],
  ['V2__fill.CYPHER', false, false],
  ['V2_1.1__fill.cypher', false, false],
  ['R__fill.cypher', false, false],
  ['R2__fill.cypher', true, false],
  ['more/V2__fill.cypher', true, false],
  ['afterMigrate.cypher', true, false],
])('%s', (name, ...applies) => {
  test.each(['neo4j-migrations', 'morpheus'].map((runner, index) => [runner, applies[index]]))(
    'establishes a rule under %s: %s',
    async (runner, isApplied) => {
      const report = await adding({ [name]: MENDS }, { runner });
      expect([report.verdict, (await faultsOf(report)).length]).toEqual(
        isApplied ? ['preserved', 0] : ['violated', 1],
      );
    },
  );

  test('is doubted if the runner is not known, unless both agree', async () => {
    const report = await adding({ [name]: MENDS });
    expect([report.verdict, report.warnings.length]).toEqual(['preserved', applies.includes(false) ? 1 : 0]);
  });
});

test('a skipped file fails the gate even where `unknown` is allowed, until the baseline accepts it', async () => {
  const files = { ...OLD, 'V2__a-b.cypher': SAFE, 'V3__c.cyper': SAFE };
  const options = { runner: 'neo4j-migrations', failOnUnknown: false };
  const report = await runGate(files, KB, options);
  expect([await faultsOf(report), report.gate.passed]).toEqual([['V2__a-b skipped', 'V3__c skipped'], false]);
  const { baseline } = await runGate(files, KB, { ...options, update: true });
  expect((await runGate(files, KB, { ...options, baseline })).gate).toMatchObject({
    passed: true,
    stale: [],
  });
});

test('a file that only looks like a migration gets a warning, and the report counts the files', async () => {
  const report = await runGate({ ...OLD, 'V011__x.cyper': BREAKS, 'V1__data.csv': '' }, KB, {
    base: { files: OLD },
  });
  expect(await warningsOf(report)).toEqual(['`m/V011__x.cyper` looks like a migration, but is not verified']);
  expect(report.scope).toEqual({ verifiedFiles: 0, foundFiles: 1 });
});

const BATCHES = 'MATCH (a:A) CALL (a) { SET a.k = 1 } IN TRANSACTIONS;';

test.each([
  [`${INDEX}\n${SAFE}`, true, true],
  [`${SAFE}\r\n${INDEX}`, true, true],
  [`${INDEX}\nMATCH (a) RETURN a;\nSHOW INDEXES;`, false, false],
  [`${INDEX}\n${BATCHES}`, false, true],
  [`${SAFE} ${SAFE}`, true, true],
  [`${SAFE} // why\n${SAFE}`, true, true],
  [`:begin\n${SAFE}\n:commit`, true, true],
])('%j is refused under neo4j-migrations: %s, under morpheus: %s', async (text, ...refusing) => {
  const refuses = async (runner) =>
    (await faultsOf(runGate({ 'V1__a.cypher': text }, KB, { runner }))).length > 0;
  expect(await Promise.all(['neo4j-migrations', 'morpheus', 'cypher-shell'].map(refuses))).toEqual([
    ...refusing,
    false,
  ]);
});

test.each([
  [{ '../pom.xml': '<artifactId>neo4j-migrations</artifactId>' }, 'neo4j-migrations', 1],
  [{ '../.migrations.properties': 'transaction-mode=PER_STATEMENT' }, 'neo4j-migrations', 0],
  [{ '../.migrations.properties': '#transaction-mode=PER_STATEMENT' }, 'neo4j-migrations', 1],
  [{ '../package.json': '{"dependencies": {"morpheus4j": "4"}}' }, 'morpheus', 1],
  [{ '../morpheus.json': '{}', '../build.gradle': 'eu.michael-simons.neo4j:neo4j-migrations' }, undefined, 0],
  [{ '../pom.xml': '' }, undefined, 0],
])('%j means %s', async (files, runner, faults) => {
  const report = await runGate({ ...files, 'V1__a.cypher': `${INDEX}\n${SAFE}` }, KB);
  expect([report.scope.runner, (await faultsOf(report)).length]).toEqual([runner, faults]);
});

test('a detected runner has no say over a folder of other Cypher', async () => {
  const report = await runGate({ '../morpheus.json': '{}', 'query.cypher': SAFE }, KB);
  expect([report.verdict, report.warnings]).toEqual(['preserved', []]);
});

test.each([
  ['', 'preserved'],
  ['version-sort-order=LEXICOGRAPHIC', 'violated'],
])('versions are numbers, unless the settings say otherwise: %s', async (settings, verdict) => {
  const files = { '../.migrations.properties': settings, 'V9__a.cypher': BREAKS, 'V10__b.cypher': MENDS };
  const report = await runGate(files, KB, { base: {} });
  expect([report.verdict, report.warnings]).toEqual([verdict, []]);
});

test.each([
  ['V0__late.cypher', 'morpheus', ['V0__late skipped'], 'violated'],
  ['V0__late.cypher', 'neo4j-migrations', ['V0__late refused'], 'unknown'],
  ['V1__twin.cypher', 'neo4j-migrations', ['V1__twin refused'], 'unknown'],
  ['V0__late.cypher', undefined, [], 'preserved'],
])('%s after V1, under %s', async (name, runner, faults, verdict) => {
  const report = await adding({ [name]: MENDS }, { runner });
  expect([await faultsOf(report), report.verdict]).toEqual([faults, verdict]);
});

test.each([
  ['neo4j-migrations', 'preserved'],
  ['morpheus', 'violated'],
  ['cypher-shell', 'violated'],
])('%s and a precondition', async (runner, verdict) => {
  const files = { 'V1__a.cypher': `// assert q' RETURN false\n${BREAKS}` };
  expect((await runGate(files, KB, { runner })).verdict).toBe(verdict);
});

describe('afterMigrate', () => {
  const TAG = { 'afterMigrate.cypher': 'MATCH (c:C) SET c:A;' };
  const runner = 'neo4j-migrations';

  test('also runs on a start with nothing new', async () => {
    const report = runGate({ ...TAG, 'V2__fill.cypher': 'MATCH (c:C) SET c:B;' }, KB, { runner, base: {} });
    expect(await outline(report)).toEqual(['V2__fill c0 preserved', 'afterMigrate c0 violated']);
    const relaxed = runGate(TAG, KB, { runner, base: { kb: [...KB, 'no C'], files: TAG } });
    expect(await outline(relaxed)).toEqual(['afterMigrate c0 violated']);
  });

  test('also runs after an `assert` has failed, before the new rules hold', async () => {
    const files = { ...TAG, 'V2__fill.cypher': "// assert q' MATCH (c:C) RETURN count(c) = 0\nRETURN 1;" };
    const { results } = await runGate(files, [...KB, 'no C'], { runner, base: { kb: KB } });
    expect(results.find(({ verdict }) => verdict === 'violated')).toMatchObject({
      action: 'afterMigrate',
      constraint: 'c0',
      counterexample: { skipped: ['V2__fill'] },
    });
  });
});

describe('a file that cannot be read', () => {
  const files = {
    'V1__a.cypher': BREAKS,
    'V2__b.cypher': 'MATCH (n {k: {old}})',
    'V3__c.act': 'label',
    'V4__d.cypher': SAFE,
  };

  test('hides no other verdict', async () => {
    const report = await runGate(files, KB);
    expect(await outline(report)).toEqual([
      'V2__b (runs) unknown',
      'V3__c (runs) unknown',
      'V1__a c0 violated',
      'V4__d c0 preserved',
    ]);
    expect(report.errors.map(({ location }) => location.file)).toEqual(['m/V2__b.cypher', 'm/V3__c.act']);
  });

  test('is accepted by a baseline until it changes', async () => {
    const { baseline } = await runGate(files, KB, { update: true });
    expect(await runGate(files, KB, { baseline })).toMatchObject({
      errors: [],
      gate: { passed: true, stale: [] },
    });
    expect((await runGate({ ...files, 'V2__b.cypher': 'MATCH (' }, KB, { baseline })).errors).toHaveLength(1);
  });

  test('leaves a deployment no sequence, and no new rule established', async () => {
    const some = {
      'V1__a.cypher': BREAKS,
      'V2__b.cypher': 'MATCH (',
      'V3__c.cypher': `${MENDS}\nMATCH (c:C) REMOVE c:C;`,
    };
    expect(await outline(runGate(some, [...KB, 'no C'], { base: { kb: KB } }))).toEqual([
      'V2__b (runs) unknown',
      'V2__b c1 unknown',
      'V1__a c0 violated',
      'V3__c c0 preserved',
    ]);
  });
});

describe('a catalog of neo4j-migrations', () => {
  const catalog = (body) => ({
    'V1__a.xml': `<?xml version="1.0"?>\n<migration xmlns="https://michael-simons.github.io/neo4j-migrations">\n${body}\n</migration>`,
  });
  const key = (type, property = '<property>k</property>') =>
    `<constraint name="c" type="${type}"><label>A</label><properties>${property}</properties></constraint>`;
  const refactor = (type, parameters) =>
    `<refactor type="${type}"><parameters>${Object.entries(parameters)
      .map(([name, value]) => `<parameter name="${name}">${value}</parameter>`)
      .join('')}</parameters></refactor>`;
  const HAS = 'every A is has(.k)';

  test.each([
    [`<create>${key('exists')}</create>`, HAS, 'preserved'],
    [`<create>${key('unique')}</create>`, HAS, 'violated'],
    [`<create>${key('unique')}</create>`, 'unique A by .k', 'preserved'],
    [
      `<create>${key('property_type', '<property type="STRING">k</property>')}</create>`,
      'every A & has(.k) is .k :: string',
      'preserved',
    ],
    [`<catalog><constraints>${key('key')}</constraints></catalog><create item="c"/>`, HAS, 'preserved'],
    [`<catalog><constraints>${key('key')}</constraints></catalog><apply/>`, HAS, 'preserved'],
    [`<catalog><constraints>${key('key')}</constraints></catalog>`, HAS, 'violated'],
    [`<?assume that edition is enterprise ?><create>${key('exists')}</create>`, HAS, 'violated'],
    [refactor('rename.label', { from: 'A', to: 'C', batchSize: 5 }), 'no A', 'preserved'],
    [
      refactor('rename.label', { from: 'A', to: 'C', customQuery: 'MATCH (n:A:B) RETURN n' }),
      'no A',
      'violated',
    ],
    [refactor('rename.type', { from: 'r', to: 's' }), 'no some(r)', 'preserved'],
    [refactor('rename.nodeProperty', { from: 'k', to: 'j' }), 'no has(.k)', 'preserved'],
    [refactor('addSurrogateKeyTo.nodes', { labels: '<value>A</value>', property: 'k' }), HAS, 'preserved'],
    [
      refactor('normalize.asBoolean', {
        property: 'k',
        trueValues: '<value>y</value>',
        falseValues: '<value>null</value>',
      }),
      'every any is .k :: boolean',
      'preserved',
    ],
    [refactor('listToVectorOn.nodes', { labels: '<value>A</value>' }), HAS, 'unknown'],
  ])('%s and the new rule %s', async (body, rule, verdict) => {
    expect((await runGate(catalog(body), [rule], { base: { kb: ['no none'] } })).verdict).toBe(verdict);
  });

  test('a finding is at the refactoring', async () => {
    const { results } = await runGate(catalog(`\n${refactor('rename.label', { from: 'B', to: 'C' })}`), KB, {
      repair: true,
    });
    expect([results[0].counterexample.step.line, results[0].repair]).toEqual([4, undefined]);
  });
});

test.each([
  ['an edit', { 'V1__old.cypher': MENDS }, 'V1__old refused'],
  ['a deletion', { 'V2__new.cypher': SAFE }, 'V1__old refused'],
  [
    'a twin that only one precondition sets apart',
    { ...OLD, 'V1__b.cypher': `// assume that edition is community\n${SAFE}` },
    'V1__b refused',
  ],
  ['a program', { ...OLD, 'V2__b.ts': `export const up = (tx) => tx.run('${SAFE}')` }, 'V2__b skipped'],
])('neo4j-migrations does not take %s', async (_, files, fault) => {
  expect(
    await faultsOf(runGate(files, KB, { runner: 'neo4j-migrations', embedded: true, base: { files: OLD } })),
  ).toEqual([fault]);
});

test('a `.down` file is no part of the deployment', async () => {
  const report = runGate({ '1_a.up.cypher': SAFE, '1_a.down.cypher': MENDS }, KB, {
    base: { kb: ['no none'] },
  });
  expect(await outline(report)).toEqual(['1_a.up c0 violated']);
});
