import { describe, expect, test } from 'vitest';
import { verifyText } from '../../src/report/verify-text.js';
import { outline, runGate, warningsOf } from '../support/gate.js';
import { errorOf, verdictsOf, verifyCypher } from '../support/library.js';

const KB = ['every A is B'];
const SAFE = 'MATCH (a:A) SET a.seen = true;';
const BREAKS = 'MATCH (a:A) REMOVE a:B;';
const MENDS = 'MATCH (a:A) SET a:B;';
const actions = async (report) => (await report).results.map(({ action }) => action);
const folder = (...names) => Object.fromEntries(names.map((name) => [name, SAFE]));

describe('a folder', () => {
  const files = folder(
    ...['afterMigrate', 'R__views', 'V10__add-index', 'V2__b', 'V1_10__c', 'V1.2__d', 'R3__seed'].map(
      (stem) => `${stem}.cypher`,
    ),
    ...['beforeMigrate__log.cql', 'beforeFirstUse.cypher', 'afterClean.cypher', 'README.md', 'data.csv'],
  );

  test('runs in the order of its runner', async () => {
    expect((await actions(runGate(files, KB))).join(' ')).toBe(
      'beforeFirstUse beforeMigrate__log V1.2__d V1_10__c V2__b R3__seed V10__add-index R__views afterMigrate afterClean',
    );
    expect(await actions(runGate(folder('b/1.cypher', 'a/10-x.cypher', 'a/9-y.cypher'), KB))).toEqual([
      '9-y',
      '10-x',
      '1',
    ]);
  });

  test.each([
    [{ latest: 2 }, 'R3__seed V10__add-index'],
    [{ after: '2' }, 'R3__seed V10__add-index'],
    [{ after: 'V1_2' }, 'V1_10__c V2__b R3__seed V10__add-index'],
    [{ after: 'V3.0__x.cypher', latest: 5 }, 'V10__add-index'],
    [{ after: '10' }, ''],
  ])('%j selects by version', async (options, expected) => {
    expect((await actions(runGate(files, KB, options))).join(' ')).toBe(expected);
  });

  test('an old file that is not selected is not read, and a misnamed one is not lost', async () => {
    const some = { 'V1__a.cypher': 'MATCH (n {k: {old}})', ...folder('V2__b.cypher', 'V3_c.cypher') };
    expect(await actions(runGate(some, KB, { latest: 1 }))).toEqual(['V2__b', 'V3_c']);
  });

  test('what selects nothing is said', async () => {
    expect(await errorOf(runGate({ 'README.md': '' }, KB))).toContain('`m` has no script');
    expect(await errorOf(runGate(files, KB, { after: 'x' }))).toContain('`x` is not a version');
    expect(await errorOf(runGate(folder('a.cypher'), KB, { after: '1' }))).toContain('has no version');
    expect(await warningsOf(runGate(files, KB, { after: '10' }))).toEqual([
      'no migration is selected, so none was verified',
    ]);
  });

  test('a migration in another language does not pass, unless it changes no data', async () => {
    const others = {
      'V1__Code.java': 'class V1__Code {}',
      'V2__index.xml': '<migration><create item="x"/></migration>',
      'V3__rename.xml': '<migration>\n<refactor type="listToVectorOn.nodes"/></migration>',
      'V4__empty.cypher': '// to be written',
      'Helper.java': '',
      'more.adoc': '[source,cypher,id=V5__x]\n----\nCREATE (:A);\n----',
      'README.md': 'Name it like V5__x.',
    };
    expect(await outline(runGate(others, KB))).toEqual([
      'V1__Code c0 unknown',
      'V2__index c0 preserved',
      'V3__rename c0 unknown',
      'V4__empty c0 preserved',
      'more c0 unknown',
    ]);
  });
});

describe('neo4j-migrations', () => {
  const one = (text, kb = KB, options = {}) => runGate({ 'V1__a.cypher': text }, kb, options);
  const TAG = 'MATCH (c:C) SET c:A;';

  test.each([
    ["assert q' MATCH (c:C) WHERE NOT c:B RETURN count(c) = 0", 'preserved'],
    ["assume q' MATCH (c:C) WITH count(*) AS found RETURN 1 > found", 'preserved'],
    ["assume in target q' RETURN NOT EXISTS { MATCH (:C) }", 'preserved'],
    ["assume in schema q' RETURN NOT EXISTS { MATCH (:C) }", 'violated'],
    ["assert q' MATCH (c:C) RETURN count(c) < 2", 'violated'],
    ["assert q' MATCH (c:C) RETURN count(c.k) = 0", 'violated'],
    ["assert q' OPTIONAL MATCH (c:D) RETURN count(c) = 0", 'violated'],
    ["assert q' RETURN false", 'preserved'],
    ['assume that edition is enterprise', 'violated'],
    ['assert that version is 4.4, 5', 'violated'],
    ["a header\n\n// assert q' MATCH (c:C) RETURN count(c) = 0", 'violated'],
  ])('// %s', async (line, verdict) => {
    expect(await verdictsOf(one(`// ${line}\n${TAG}`))).toEqual([verdict]);
    expect(await verdictsOf(one(`// ${line}\n${TAG}`.replaceAll('\n', '\r\n')))).toEqual([verdict]);
  });

  test.each([
    ['assume that edition is enterprise', 'violated'],
    ['assert that edition is enterprise', 'preserved'],
    ["assume q' MATCH (c:C) RETURN count(c) > 0", 'violated'],
    ["assume q' MATCH (a:A) RETURN count(a) > 0", 'preserved'],
    ["assert q' MATCH (c:C) RETURN count(c) > 0", 'preserved'],
  ])('a file that is skipped establishes nothing: // %s', async (line, verdict) => {
    const { results } = await verifyCypher(`// ${line}\n${MENDS}`, ['no none'], { post: KB });
    expect(results).toMatchObject([
      verdict === 'violated' ? { verdict, counterexample: { skipped: ['m'] } } : { verdict },
    ]);
  });

  test('a precondition that holds on the empty graph does not rule that out', async () => {
    const report = one("// assert q' RETURN 1 = 1\nMATCH (n) SET n:A;", ['no none'], { post: ['exists A'] });
    expect(await verdictsOf(report)).toEqual(['violated']);
  });

  test.each([
    ['edition is enterprise', 'edition is community', 'preserved'],
    ['version is lt 5.0', 'version is ge 5.0', 'preserved'],
    ['version is lt 4.4', 'version is ge 5', 'violated'],
    ['version is 4.4', 'version is ge 5', 'violated'],
  ])('alternatives for %s and %s', async (first, second, verdict) => {
    const files = {
      'a/V1__x.cypher': `// assume that ${first}\n${MENDS}`,
      'b/V1__x.cypher': `// assume that ${second}\n${MENDS}`,
    };
    expect((await runGate(files, KB, { base: { kb: ['no none'] } })).verdict).toBe(verdict);
  });

  test('an `assume` that is commented out once more still skips the file', async () => {
    const report = one(`// // assume q' RETURN false\n${MENDS}`, ['no none'], { post: KB });
    expect(await verdictsOf(report)).toEqual(['violated']);
    expect(await warningsOf(report)).toContain('neo4j-migrations still reads this as a precondition');
  });

  test('a callback has no preconditions', async () => {
    expect(
      await verdictsOf(runGate({ 'afterMigrate.cypher': `// assert q' RETURN false\n${TAG}` }, KB)),
    ).toEqual(['violated']);
  });

  test('a precondition that the runner would not read is pointed out, and one that writes is refused', async () => {
    expect(
      await warningsOf(one(`// assume that all is well\n${SAFE} \n// assert that edition is community`)),
    ).toEqual([
      'this is read as a comment, not as a precondition',
      'neo4j-migrations does not read a precondition here',
    ]);
    expect(await errorOf(one(`// assert q' CREATE (n) RETURN true\n${SAFE}`))).toContain('V1__a.cypher:1:13');
  });

  test.each([
    [`:use other;\n${SAFE}`, '`:use` at m/V1__a.cypher:1:1'],
    ["MATCH (a:A)\nSET a.k = '${nm:value}';", 'the placeholder `${nm:value}` at m/V1__a.cypher:2:12'],
    [
      `${MENDS.slice(0, -1)}\n// SET a.k = 1;\nCREATE (:A);`,
      'a comment that ends in `;` at m/V1__a.cypher:2:1',
    ],
    ['MATCH (a:${nm:label}) SET a:B;', 'the placeholder `${nm:label}`'],
  ])('%s is unknown', async (text, reason) => {
    expect((await one(text)).reason).toContain(reason);
  });

  test('one reason for many constraints is printed once', async () => {
    expect(verifyText(await one(':use other', [...KB, 'no C']), 0)).toMatchInlineSnapshot(`
      "unknown: cannot tell whether V1__a keeps c0, c1
        reason: \`:use\` at m/V1__a.cypher:1:1 may do anything
        help: move it to a file of its own, and review that by hand

      verified 1 of 1 file
      0 preserved, 0 violated, 2 unknown in 0.0 s
      "
    `);
  });
});

describe('Liquibase', () => {
  const changelog = (...lines) => ({ 'log.cypher': ['--liquibase formatted cypher', ...lines].join('\n') });

  test('each changeset is an action, and rollbacks are not run', async () => {
    const files = changelog(
      ...[
        '',
        '-- changeset ann:1 runAlways:true',
        '-- comment: no `;`',
        'MATCH (a:A)',
        '-[]->(b) SET a.k = 1',
        `--rollback ${BREAKS}`,
      ],
      ...[
        '--changeset "b c":two',
        SAFE,
        '/* liquibase rollback',
        BREAKS,
        '*/',
        '-- ignoreLines:1',
        BREAKS,
        BREAKS,
      ],
      ...['-- changeset ann:3 ignore:true', BREAKS],
    );
    const report = await runGate(files, KB);
    expect(await outline(report)).toEqual([
      'ann:1 c0 preserved',
      'b c:two c0 violated',
      'ann:3 c0 preserved',
    ]);
    expect(report.results[1].counterexample.step).toMatchObject({
      file: 'm/log.cypher',
      line: 15,
      column: 1,
      text: BREAKS.slice(0, -1),
    });
    expect(await actions(runGate(files, KB, { latest: 2 }))).toEqual(['b c:two', 'ann:3']);
  });

  test.each([
    ['', [], 'preserved'],
    ['context:prod', [], 'violated'],
    ['labels:"a or b"', [], 'violated'],
    ['dbms:neo4j', [], 'preserved'],
    ['failOnError:false', [], 'violated'],
    ['runWith:shell', [], 'unknown'],
    ['', ['-- precondition-sql-check expectedResult:0 MATCH (c:C) RETURN count(c)'], 'preserved'],
    [
      '',
      [
        '-- preconditions onFail:MARK_RAN',
        '-- precondition-sql-check expectedResult:0 MATCH (c:C) RETURN count(c)',
      ],
      'violated',
    ],
    [
      '',
      [
        '-- preconditions onFail:WARN',
        '-- precondition-sql-check expectedResult:0 MATCH (c:C) RETURN count(c)',
      ],
      'preserved',
    ],
    ['', ["MATCH (a:A) SET a.k = '${value}';"], 'unknown'],
  ])(
    'a changeset with %s %j establishes a rule only if it is sure to run',
    async (attributes, lines, verdict) => {
      const files = changelog(`-- changeset a:1 ${attributes}`, ...lines, MENDS);
      expect(await verdictsOf(runGate(files, ['no none'], { post: KB }))).toEqual([verdict]);
    },
  );

  const NO_C = '--precondition-sql-check expectedResult:0 MATCH (c:C) RETURN count(c)';
  const TAG = 'MATCH (c:C) SET c:A;';
  const SKIPS = [
    '--preconditions onFail:MARK_RAN',
    "--precondition-sql-check expectedResult:y MATCH (:B) RETURN 'y'",
  ];

  test.each([
    [[NO_C, `${TAG} -- why`], 'preserved'],
    [['--preconditions onFail:WARN,onError:HALT', NO_C, TAG], 'violated'],
    [[NO_C, '--preconditions onFail:HALT', TAG], 'violated'],
    [['--preconditions onFail:HALT', '--preconditions onFail:WARN', NO_C, TAG], 'violated'],
    [[...SKIPS, BREAKS, '--changeset a:2', ...SKIPS, MENDS], 'violated'],
    [
      [BREAKS, '--changeset a:2', '--preconditions onError:WARN', NO_C, SAFE, '--changeset a:3', MENDS],
      'violated',
    ],
  ])('%j is read as Liquibase reads it', async (lines, verdict) => {
    expect((await runGate(changelog('--changeset a:1', ...lines), KB, { base: {} })).verdict).toBe(verdict);
  });

  test('a changeset that is added to an old changelog is new, and the others are not', async () => {
    const old = [
      '-- changeset a:1',
      BREAKS,
      '-- changeset a:2 runOnChange:true',
      SAFE,
      '-- changeset a:3 (runAlways:true)',
      SAFE,
    ];
    const now = changelog(...old.with(3, MENDS), '', '-- changeset a:4', SAFE);
    expect(await actions(runGate(now, KB, { base: { files: changelog(...old) } }))).toEqual([
      'a:2',
      'a:3',
      'a:4',
    ]);
  });

  test('a changeset that is there twice is an error, after the first', async () => {
    const { errors } = await runGate(changelog('-- changeset a:1', SAFE, '-- changeset a:1', SAFE), KB);
    expect(errors[0].message).toContain('duplicate changeset');
  });

  test.each([
    [[SAFE], 'log.cypher:2:1'],
    [['--include file:other.cypher'], 'cannot find `other.cypher`'],
    [['-- changeset a', SAFE], 'needs an author and an id'],
    [['-- changeset a:1', '-- ignoreLines:start', SAFE], 'never ends'],
    [['-- changeset a:1', '-- comment: x', 'MATCH (a) SET b.k = 1'], 'log.cypher:4:15'],
  ])('%j is refused', async (lines, message) => {
    expect(await errorOf(runGate(changelog(...lines), KB))).toContain(message);
  });
});
