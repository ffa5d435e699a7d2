// Changelogs, as the sources of Liquibase and of its Neo4j extension read them.
import { describe, expect, test } from 'vitest';
import { stringify } from 'yaml';
import { outline, runGate, warningsOf } from '../support/gate.js';
import { errorOf } from '../support/library.js';

const KB = ['every A is B'];
const SAFE = 'MATCH (a:A) SET a.seen = true';
const BREAKS = 'MATCH (a:A) REMOVE a:B';
const MENDS = 'MATCH (a:A) SET a:B';

const xml = (...lines) =>
  `<databaseChangeLog xmlns="http://www.liquibase.org/xml/ns/dbchangelog">\n${lines.join('\n')}\n</databaseChangeLog>\n`;
const set = (id, body, attributes = '') =>
  `<changeSet id="${id}" author="a" ${attributes}>${body}</changeSet>`;
const cypher = (id, text, attributes) => set(id, `<neo4j:cypher>${text}</neo4j:cypher>`, attributes);
const include = (file, more = '') => `<include file="${file}" relativeToChangelogFile="true" ${more}/>`;
const formatted = (id, ...lines) =>
  ['--liquibase formatted cypher', `--changeset a:${id}`, ...lines].join('\n');
const actions = async (report) =>
  (await report).results.map(({ action, fault }) => (fault ? `${action} ${fault}` : action)).join(', ');
const establishing = (files, rule = KB[0]) => runGate(files, [rule], { base: { kb: ['no none'] } });

describe('from the master down', () => {
  test('changesets run in its order, and `includeAll` sorts as text', async () => {
    const files = {
      'master.xml': xml(
        cypher('last', SAFE, 'runOrder="last"'),
        include('z.yaml'),
        cypher('own', SAFE),
        '<includeAll path="classpath:m/all"/>',
        include('off.cypher', 'ignore="true"'),
      ),
      'z.yaml': stringify({
        databaseChangeLog: [{ changeSet: { id: 'yaml', author: 'a', changes: [{ cypher: SAFE }] } }],
      }),
      'all/9-x.cypher': formatted(9, SAFE),
      'all/10-y.cypher': SAFE,
      'off.cypher': BREAKS,
      'forgotten.cypher': formatted('lost', SAFE),
    };
    expect(await actions(runGate(files, KB))).toBe(
      'a:lost skipped, a:lost, a:yaml, a:own, 10-y, a:9, a:last',
    );
  });

  test('a master beside the folder is found', async () => {
    const files = {
      '../db.changelog-master.xml': xml(include('m/b.cypher'), include('m/a.cypher')),
      'a.cypher': formatted(1, BREAKS),
      'b.cypher': formatted(2, MENDS),
    };
    expect((await runGate(files, KB, { base: {} })).verdict).toBe('violated');
  });

  test('a changelog that is not included establishes nothing, and is new once it is', async () => {
    const before = {
      'master.xml': xml(include('a.cypher')),
      'a.cypher': formatted(1, SAFE),
      'b.cypher': formatted(2, MENDS),
    };
    expect((await establishing(before)).verdict).toBe('violated');
    const after = { ...before, 'master.xml': xml(include('a.cypher'), include('b.cypher')) };
    expect(await outline(runGate(after, KB, { base: { kb: ['no none'], files: before } }))).toEqual([
      'a:2 c0 preserved',
    ]);
  });

  test('a changeset runs again if it has moved, unless it has a path of its own', async () => {
    const moved = (attributes) => {
      const at = (name) => ({ 'master.xml': xml(include(name)), [name]: xml(cypher(1, BREAKS, attributes)) });
      return actions(runGate(at('new.xml'), KB, { base: { files: at('old.xml') } }));
    };
    expect([await moved(''), await moved('logicalFilePath="x"')]).toEqual(['a:1', '']);
  });

  test('a `runOnChange` changeset runs again if its file or its property has changed', async () => {
    const files = (text, label) => ({
      'master.xml': xml(
        `<property name="l" value="${label}"/>`,
        set(1, '<sqlFile path="q.cypher" relativeToChangelogFile="true"/>', 'runOnChange="true"'),
        cypher(2, 'MATCH (a:A) SET a:${l}', 'runOnChange="true"'),
      ),
      'q.cypher': text,
    });
    const since = (now) => actions(runGate(now, KB, { base: { files: files(SAFE, 'B') } }));
    expect([
      await since(files(SAFE, 'B')),
      await since(files(MENDS, 'B')),
      await since(files(SAFE, 'C')),
    ]).toEqual(['', 'a:1', 'a:2']);
  });

  test.each([
    [include('a.xml', 'context="prod"'), 'violated'],
    [include('a.xml', 'ignore="true"'), 'violated'],
    [`<preConditions onFail="MARK_RAN"><dbms type="h2"/></preConditions>${include('a.xml')}`, 'violated'],
    [`<preConditions><dbms type="neo4j"/></preConditions>${include('a.xml')}`, 'preserved'],
  ])('%s', async (entry, verdict) => {
    expect((await establishing({ 'master.xml': xml(entry), 'a.xml': xml(cypher(1, MENDS)) })).verdict).toBe(
      verdict,
    );
  });
});

describe('a changeset', () => {
  const check = (options) =>
    `<preConditions ${options}><neo4j:cypherCheck expectedResult="0">MATCH (c:C) RETURN count(c)</neo4j:cypherCheck></preConditions>`;
  const TAG = '<sql>MATCH (c:C) SET c:A</sql>';

  test.each([
    [set(1, check('') + TAG), 'preserved'],
    [set(1, check('onFail="MARK_RAN"') + TAG), 'preserved'],
    [set(1, check('onFail="WARN"') + TAG), 'violated'],
    [
      set(
        1,
        `<preConditions><not><sqlCheck expectedResult="0">MATCH (c:C) RETURN count(c)</sqlCheck></not></preConditions>${TAG}`,
      ),
      'violated',
    ],
    [set(1, `<comment>x</comment><sql>${SAFE};\n${SAFE}</sql><rollback>${BREAKS}</rollback>`), 'preserved'],
    [cypher(1, '<![CDATA[MATCH (a:A)<--(b)]]> WHERE a.k &lt; 1 REMOVE a:B'), 'violated'],
    [cypher(1, 'DELETE FROM a', 'dbms="postgresql"') + cypher(1, SAFE, 'dbms="neo4j"'), 'preserved'],
    [set(1, '<loadData file="x.csv" tableName="A"/>'), 'unknown'],
    [set(1, `<sql>${SAFE}</sql><modifySql><append value=" REMOVE a:B"/></modifySql>`), 'unknown'],
    [
      `<property name="L" value="B"/><property name="l" value="C"/>${cypher(1, 'MATCH (a:A) REMOVE a:${l}')}`,
      'violated',
    ],
    [
      `<property name="l" value="B" context="x"/><property name="l" value="C"/>${cypher(1, 'MATCH (a:A) REMOVE a:${l}')}`,
      'unknown',
    ],
    [set(1, '<neo4j:renameLabel from="${l}" to="C"/>'), 'unknown'],
  ])('%s', async (entry, verdict) => {
    expect((await runGate({ 'log.xml': xml(entry) }, KB)).verdict).toBe(verdict);
  });

  test.each([
    [{ renameLabel: { from: 'A', to: 'C' } }, 'no A', 'preserved'],
    [{ renameLabel: { from: 'A', to: 'C', fragment: '(n:B)', outputVariable: 'n' } }, 'no A', 'violated'],
    [
      { renameLabel: { from: 'A', to: 'C', fragment: '(n:B)', outputVariable: 'n' } },
      'no A & B',
      'preserved',
    ],
    [{ renameType: { from: 'r', to: 's' } }, 'no some(r)', 'preserved'],
    [{ renameProperty: { from: 'k', to: 'j' } }, 'no has(.k)', 'preserved'],
    [{ renameProperty: { from: 'k', to: 'j', entityType: 'RELATIONSHIP' } }, 'no has(.k)', 'violated'],
    [
      { normalizeBoolean: { property: 'k', trueValues: 'y, 1', falseValues: 'n', deleteUnmatched: true } },
      'every has(.k) is .k :: boolean',
      'preserved',
    ],
    [
      { normalizeBoolean: { property: 'k', trueValues: 'y', falseValues: 'n' } },
      'every has(.k) is .k :: boolean',
      'violated',
    ],
    [
      { insert: { labelName: 'A', columns: [{ column: { name: 'k', valueNumeric: 2 } }] } },
      'exists A & .k = 2',
      'preserved',
    ],
    [
      { insert: { labelName: 'A', columns: [{ column: { name: 'k', value: 2 } }] } },
      'exists A & .k = 2',
      'violated',
    ],
    [
      { insert: { labelName: 'A', columns: [{ column: { name: 'k', valueComputed: 'now' } }] } },
      'exists A',
      'unknown',
    ],
    [
      {
        extractProperty: {
          fromNodes: '(n:A)',
          nodesNamed: 'n',
          property: 'k',
          toNodes: {
            withLabel: 'K',
            withProperty: 'k',
            linkedFromSource: { withType: 'r', withDirection: 'INCOMING' },
          },
        },
      },
      'every A is some(^r, K) & !has(.k)',
      'preserved',
    ],
    [
      {
        mergeNodes: {
          fragment: '(n:A)',
          outputVariable: 'n',
          propertyPolicies: [{ propertyPolicy: { nameMatcher: '.*', mergeStrategy: 'KEEP_FIRST' } }],
        },
      },
      'no A & B',
      'violated',
    ],
    [{ mergeNodes: { fragment: '(n:A)-->()', outputVariable: 'n' } }, 'no A & B', 'unknown'],
  ])('%j and the new rule %s', async (change, rule, verdict) => {
    const changelog = { databaseChangeLog: [{ changeSet: { id: 1, author: 'a', changes: [change] } }] };
    for (const files of [{ 'log.json': JSON.stringify(changelog) }, { 'log.yaml': stringify(changelog) }])
      expect((await establishing(files, rule)).verdict).toBe(verdict);
  });

  test.each([
    [cypher(1, `CREATE INDEX i FOR (a:A) ON (a.k);\n${SAFE}`), 'a:1 refused, a:1'],
    [cypher(1, `CREATE INDEX i FOR (a:A) ON (a.k);\n${SAFE}`, 'runInTransaction="false"'), 'a:1'],
    [set(1, '<neo4j:renameLabel from="X" to="Y" enableBatchImport="true"/>'), 'a:1 refused, a:1'],
    [cypher(1, `MATCH (a)--&gt;(b) SET a.k = 1;\n${SAFE}`), 'a:1 refused, a:1'],
    [cypher(1, 'MATCH (') + cypher(2, SAFE), 'a:1 unreadable, a:2'],
  ])('%s gives %s', async (entry, expected) => {
    expect(await actions(runGate({ 'log.xml': xml(entry) }, KB))).toBe(expected);
  });
});

test.each([
  ['log.xml', xml(set(1, `\n<sql>\n${SAFE} &#x20;;\n<!-- 😀 -->\n${BREAKS}\n</sql>`)), 6],
  [
    'log.yaml',
    `databaseChangeLog:\n- changeSet:\n    id: 1\n    author: a\n    changes:\n    - sql:\n        sql: >\n          ${SAFE};\n\n          ${BREAKS}\n`,
    10,
  ],
  [
    'log.json',
    JSON.stringify(
      {
        databaseChangeLog: [
          { changeSet: { id: 1, author: 'a', changes: [{ cypher: `${SAFE};\n${BREAKS}` }] } },
        ],
      },
      undefined,
      1,
    ),
    9,
  ],
])('a finding in %s is at its line, however the file is saved', async (name, text, line) => {
  for (const saved of [
    text,
    `\uFEFF${text.replaceAll('\n', '\r\n')}`,
    text.replaceAll('\n', '\r'),
    Buffer.from(`\uFEFF${text}`, 'utf16le'),
  ]) {
    const { results } = await runGate({ [name]: saved }, KB);
    expect(results[0].counterexample.step).toMatchObject({ file: `m/${name}`, line, text: BREAKS });
  }
});

test('XML is read in the Latin encoding that it declares', async () => {
  const text = `<?xml version="1.0" encoding="ISO-8859-1"?>
    <databaseChangeLog><changeSet id="1" author="a"><sql>CREATE (:Café)</sql></changeSet></databaseChangeLog>`;
  expect((await runGate({ 'a.xml': Buffer.from(text, 'latin1') }, ['no Café'])).verdict).toBe('violated');
});

describe('formatted Cypher', () => {
  const CUT = ['MATCH (n:B)-->(:Depot) WHERE NOT n:A', 'REMOVE n:B'];

  test('loses what follows `--`, unless it is told not to', async () => {
    const report = await runGate({ 'a.cypher': formatted(1, ...CUT) }, KB);
    expect([report.verdict, await warningsOf(report)]).toEqual([
      'violated',
      [expect.stringContaining('strips it')],
    ]);
    expect((await runGate({ 'a.cypher': formatted('1 stripComments:false', ...CUT) }, KB)).verdict).toBe(
      'preserved',
    );
    expect(await errorOf(runGate({ 'a.cypher': formatted(1, CUT.join(' ')) }, KB))).toContain('strips it');
    expect(
      (await runGate({ 'a.cypher': formatted(1, "MATCH (n:B) WHERE n.k = '--' AND NOT n:A", CUT[1]) }, KB))
        .verdict,
    ).toBe('preserved');
  });

  test('runs the rest of a `//` comment after a `;`', async () => {
    expect((await runGate({ 'a.cypher': formatted(1, `${SAFE} // was; ${BREAKS}`) }, KB)).verdict).toBe(
      'violated',
    );
  });

  test('has properties and includes', async () => {
    const files = {
      'master.cypher':
        '--liquibase formatted cypher\n--property name:l value:B\n--include file:a.cypher relativeToChangelogFile:true',
      'a.cypher': formatted(1, 'MATCH (a:A) REMOVE a:${l}'),
    };
    expect(await outline(runGate(files, KB))).toEqual(['a:1 c0 violated']);
  });
});

test('Liquigraph', async () => {
  const changeset = (id, body) => `<changeset id="${id}" author="a">${body}</changeset>`;
  const files = {
    'changelog.xml': `<changelog>${changeset(1, `<query>${BREAKS}</query><query>${MENDS}</query>`)}<import resource="more.xml"/></changelog>`,
    'more.xml': `<changelog>${changeset(2, '<precondition if-not-met="CONTINUE"><query>MATCH (c:C) RETURN count(c) = 0 AS result</query></precondition><query>MATCH (c:C) SET c:A</query>')}${changeset(3, `<query>${BREAKS}</query>`)}</changelog>`,
  };
  expect(await outline(runGate(files, KB))).toEqual([
    'a:1 c0 preserved',
    'a:2 c0 preserved',
    'a:3 c0 violated',
  ]);
});

const aliases = Array.from(
  { length: 9 },
  (_, index) => `a${index + 1}: &a${index + 1} [${Array(9).fill(`*a${index}`)}]`,
);

test.each(
  [
    ['log.xml', `<!DOCTYPE x [<!ENTITY e "y">]>${xml()}`, 'DOCTYPE'],
    ['log.xml', xml(cypher(1, '&e;')), "entity isn't defined"],
    ['log.xml', xml('<changeSet>'), 'log.xml:3'],
    ['log.xml', xml(include('gone.xml')), 'cannot find `gone.xml`'],
    ['log.xml', xml(include('log.xml')), 'includes itself'],
    ['log.xml', xml('<include file="https://example.invalid/a.xml"/>'), 'is not fetched'],
    ['log.xml', xml('<a>'.repeat(20_000) + '</a>'.repeat(20_000)), 'nested more than 256'],
    ['log.xml', xml(' '.repeat(5 * 2 ** 20)), 'larger than 4 MiB'],
    ['log.yaml', `databaseChangeLog: ${'['.repeat(20_000)}${']'.repeat(20_000)}`, 'nested more than 256'],
    ['log.yaml', `databaseChangeLog:\na0: &a0 x\n${aliases.join('\n')}`, 'aliases stand for more'],
    ['log.yaml', 'databaseChangeLog:\n- cypher: CREATE (:A {k: 1})', 'log.yaml:2'],
    ['log.json', '{"databaseChangeLog": [}', 'log.json:1'],
  ].map(([name, text, message]) => [message, name, text]),
)('%s', async (message, name, text) => {
  expect(await errorOf(runGate({ [name]: text }, KB))).toContain(message);
});

test.each([
  [{ 'master.xml': xml(cypher(0, SAFE)), '2.xml': xml(cypher(1, MENDS)) }],
  [{ 'master.xml': xml(cypher(0, SAFE)), '2.xml': xml(include('3.xml')), '3.xml': xml(cypher(1, MENDS)) }],
  [{ 'root.xml': xml(include('V1__a.cypher')), 'V1__a.cypher': SAFE, 'V2__b.cypher': MENDS }],
  [{ 'root.xml': xml(cypher(0, SAFE), include('2.cql')), '2.cql': MENDS }],
])('what Liquibase does not come to establishes nothing: %j', async (files) => {
  expect((await establishing(files)).gate.passed).toBe(false);
});

test('a changelog that loses its context is verified again', async () => {
  const files = (more) => ({ 'master.xml': xml(include('a.xml', more)), 'a.xml': xml(cypher(1, BREAKS)) });
  expect(await outline(runGate(files(''), KB, { base: { files: files('context="test"') } }))).toEqual([
    'a:1 c0 violated',
  ]);
});
