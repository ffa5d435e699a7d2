import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseCypher } from '../../src/cypher/parse/parse.js';
import { runCypher } from '../../src/cypher/run/run.js';
import { writeGraph } from '../../src/graph/write.js';
import { verifyText } from '../../src/report/verify-text.js';
import { propertyGraphs } from '../support/cypher/arbitraries.js';
import { outline, runGate, warningsOf } from '../support/gate.js';
import { check, repeat, verdictsOf } from '../support/library.js';
import { forAll } from '../support/property.js';

const KB = ['every A is B'];
const SAFE = 'MATCH (a:A) SET a.seen = true;';
const BREAKS = 'MATCH (a:A) REMOVE a:B;';
const MENDS = 'MATCH (a:A) SET a:B;';
const OLD = { 'V1__old.cypher': BREAKS };
const since = (added, kb = KB, before = kb, options = {}) =>
  runGate({ ...OLD, ...added }, kb, { base: { kb: before, files: OLD }, ...options });

describe('since a commit', () => {
  test('the new migrations are one run, in numeric order', async () => {
    const report = since({ 'V10__c.cypher': MENDS, 'V2__b.cypher': BREAKS });
    expect(await outline(report)).toEqual(['V2__b c0 preserved', 'V10__c c0 preserved']);
    expect(await warningsOf(report)).toEqual([]);
    expect(await outline(since({}))).toEqual([]);
  });

  test('a finding is at the migration that breaks the constraint, and hides no other', async () => {
    const report = await since({
      'V2__b.cypher': `${SAFE}\n${BREAKS}`,
      'V3__c.cypher': SAFE,
      'V4__d.cypher': 'CREATE (:A);',
    });
    expect(await outline(report)).toEqual(['V2__b c0 violated', 'V3__c c0 preserved', 'V4__d c0 violated']);
    expect(verifyText(await since({ 'V2__b.cypher': `${SAFE}\n${BREAKS}`, 'V3__c.cypher': SAFE }), 0))
      .toMatchInlineSnapshot(`
        "violated: V2__b (m/V2__b.cypher) can break c0
          --> k.kb:1:1
           | constraint c0: every A is B
          broken by m/V2__b.cypher:2:1
           | MATCH (a:A) REMOVE a:B
          in a run of V2__b, V3__c

          before       after
            (n1:A:B)     (n1:A {seen: true})   changed  <- fails

          to build the first graph:
            CREATE (n1:A:B);

          help: rule this case out with WHERE, or add a statement that repairs it

        verified 2 of 3 files
        1 preserved, 1 violated, 0 unknown in 0.0 s
        "
      `);
  });

  test('a rule that is tightened must be established', async () => {
    const [tight, loose] = [[...KB, 'every A is has(.seen)'], KB];
    expect((await since({ 'V2__b.cypher': SAFE, 'V3__c.cypher': MENDS }, tight, loose)).verdict).toBe(
      'preserved',
    );
    expect(await outline(since({ 'V2__b.cypher': MENDS }, tight, loose))).toEqual([
      'V2__b c0 preserved',
      'V2__b c1 violated',
    ]);
    expect(verifyText(await since({}, tight, loose), 0)).toMatchInlineSnapshot(`
      "violated: c1 is new, and no migration establishes it
        --> k.kb:2:1
         | constraint c1: every A is has(.seen)

        before       after
          (n1:A:B)     (n1:A:B)   <- fails

        help: add a migration that makes it hold; if the data keeps it already, accept this in a baseline

      verified 0 of 1 file
      1 preserved, 1 violated, 0 unknown in 0.0 s
      "
    `);
    expect((await since({}, ['every A is B | C'], KB)).verdict).toBe('preserved');
    expect((await since({ 'V2__b.cypher': MENDS }, KB, '// no rules yet')).verdict).toBe('preserved');
  });

  test('only what will run can establish it', async () => {
    const established = async (files, earlier = {}) =>
      (await runGate(files, KB, { base: { kb: ['no none'], files: earlier } })).verdict;
    expect(await established({ 'V1__a.cypher': MENDS }, { 'V1__a.cypher': SAFE })).toBe('violated');
    expect(await established({ 'V1__a.cypher': SAFE, 'V2_typo.cypher': MENDS })).toBe('violated');
    expect(await established({ 'afterClean.cypher': MENDS })).toBe('violated');
    expect(await established({ 'R__a.cypher': MENDS }, { 'R__a.cypher': MENDS })).toBe('violated');
    expect(await established({ 'R__a.cypher': MENDS }, { 'R__a.cypher': SAFE })).toBe('preserved');
    const callback = { 'afterMigrate.cypher': BREAKS };
    expect(await established({ 'V1__a.cypher': MENDS, ...callback }, callback)).toBe('violated');
  });

  test('an old migration that was edited is verified, and line endings are no edit', async () => {
    const edited = (text) =>
      runGate({ 'V1__a.cypher': text }, KB, { base: { files: { 'V1__a.cypher': `${SAFE}\n${SAFE}` } } });
    expect(await outline(edited(BREAKS))).toEqual(['V1__a c0 violated']);
    expect(await warningsOf(edited(SAFE))).toEqual([
      '`V1__a` has been edited since `main`, and will not run again where it has run',
    ]);
    expect(await outline(edited(`${SAFE}\r\n${SAFE}\r\n`))).toEqual([]);
    expect(await warningsOf(since({ 'V0_9__b.cypher': SAFE }))).toEqual([
      '`V0_9__b` does not come after `m/V1__old.cypher`, which `main` already has',
    ]);
  });

  test.each([
    ['CREATE CONSTRAINT FOR (a:A) REQUIRE a.k IS UNIQUE', 'unique A by .k', 'preserved'],
    [
      'CREATE CONSTRAINT fresh IF NOT EXISTS FOR (a:A) REQUIRE (a.k, a.j) IS NODE KEY',
      'every A is has(.j)',
      'preserved',
    ],
    ['CREATE CONSTRAINT FOR (a:A) REQUIRE (a.k, a.j) IS UNIQUE', 'unique A by .k', 'violated'],
    [
      'CREATE CONSTRAINT x FOR (a:A) REQUIRE a.k IS :: STRING',
      'every A & has(.k) is .k :: string',
      'preserved',
    ],
    ['CREATE CONSTRAINT FOR ()-[a:A]-() REQUIRE a.k IS NOT NULL', 'every A is has(.k)', 'violated'],
    ['CREATE CONSTRAINT taken IF NOT EXISTS FOR (a:A) REQUIRE a.k IS UNIQUE', 'unique A by .k', 'violated'],
    [
      '// k is the key\nCREATE CONSTRAINT k IF NOT EXISTS FOR (a:A) REQUIRE a.k IS UNIQUE\n// undo: DROP CONSTRAINT k',
      'unique A by .k',
      'preserved',
    ],
    [
      'DROP CONSTRAINT taken; CREATE CONSTRAINT taken IF NOT EXISTS FOR (a:A) REQUIRE a.k IS UNIQUE',
      'unique A by .k',
      'preserved',
    ],
  ])('%s, for %s', async (text, rule, verdict) => {
    const files = { 'V1__a.cypher': 'CREATE CONSTRAINT taken FOR (b:B) REQUIRE b.k IS UNIQUE' };
    expect(
      (await runGate({ ...files, 'V2__b.cypher': text }, [rule], { base: { kb: KB, files } })).verdict,
    ).toBe(verdict);
  });

  test('a later migration that aborts excuses nothing that an earlier one committed', async () => {
    const key = ['unique A by .k'];
    const declared = {
      'V2__b.cypher': 'MATCH (a:A) SET a.k = 1;',
      'V3__c.cypher': 'CREATE CONSTRAINT FOR (a:A) REQUIRE a.k IS UNIQUE',
    };
    expect((await since(declared, [...key, 'no none'], key)).verdict).toBe('violated');
    const asserted = [
      '--liquibase formatted cypher',
      '--changeset a:1',
      BREAKS,
      '--changeset a:2',
      '--precondition-sql-check expectedResult:0 MATCH (a:A) RETURN count(a)',
      SAFE,
    ];
    expect((await runGate({ 'log.cypher': asserted.join('\n') }, KB, { base: {} })).results[0]).toMatchObject(
      { verdict: 'violated', counterexample: { stoppedAfter: { line: 3 } } },
    );
    expect(
      (await runGate({ '1.act': 'label B -= A', '2.act': 'require every A is B' }, KB, { base: {} })).verdict,
    ).toBe('violated');
  });

  test('neo4j-migrations tests every precondition before it applies any migration', async () => {
    const files = {
      'V2__b.cypher': 'CREATE (:A);',
      'V3__c.cypher': `// assume q' MATCH (a:A) RETURN count(a) > 0\n${MENDS}`,
    };
    expect((await since(files)).results[0]).toMatchObject({
      verdict: 'violated',
      counterexample: { skipped: ['V3__c'] },
    });
  });

  test('scripts that cannot be one run are verified one by one', async () => {
    const verdictOf = async (files) => (await runGate(files, KB, { base: {} })).verdict;
    expect(await verdictOf({ '1.act': 'label B -= {$x}', '2.act': 'label B += A' })).toBe('preserved');
    expect(await verdictOf({ '1.act': 'label B -= {$x}', '2.act': 'label B += {$x}' })).toBe('violated');
    expect(
      await verdictOf({
        '1.cypher': 'MATCH (a {k: $k}) REMOVE a:B',
        '2.cypher': 'MATCH (a {k: $k}) SET a:B',
      }),
    ).toBe('violated');
    expect(await verdictOf({ '1.act': 'label B -= A', '2.cypher': MENDS })).toBe('violated');
  });

  test('one by one, a precondition says nothing of what earlier migrations leave', async () => {
    const files = {
      'V2__b.cypher': 'CREATE (:C {k: $k});',
      'V3__c.cypher': "// assert q' MATCH (c:C) RETURN count(c) = 0\nMATCH (c:C {k: $k}) SET c:A;",
    };
    expect(await outline(since(files))).toEqual(['V2__b c0 preserved', 'V3__c c0 violated']);
  });

  test('a finding on a new rule hides no migration that breaks it', async () => {
    const files = {
      'V2__Code.java': 'class V2__Code {}',
      'V3__c.cypher': 'CREATE (:A);',
      'V4__d.cypher': SAFE,
    };
    expect(await outline(since(files, KB, ['no none']))).toEqual([
      'V2__Code c0 unknown',
      'V3__c c0 violated',
    ]);
  });

  test('too many preconditions are unknown', async () => {
    const files = Object.fromEntries(
      [2, 3, 4, 5, 6, 7, 8].map((n) => [
        `V${n}__x.cypher`,
        `// assume q' RETURN EXISTS { (:L${n}) }\n${MENDS}`,
      ]),
    );
    expect((await since(files, KB, ['no none'])).reason).toContain('more than 64 ways');
  });

  test('`--latest` with `--post` is one run too', async () => {
    const files = { 'V1__a.cypher': BREAKS, 'V2__b.cypher': MENDS, 'V3__c.cypher': SAFE };
    expect(await outline(runGate(files, ['no none'], { post: KB, latest: 2 }))).toEqual([
      'V2__b c0 preserved',
      'V3__c c0 preserved',
    ]);
  });
});

describe('after every statement', () => {
  const strict = (text, name = 'V1__a.cypher', options = {}) =>
    runGate({ [name]: text }, KB, { perStatement: true, ...options });

  test('what a later statement mends is a violation', async () => {
    expect((await runGate({ 'V1__a.cypher': `${BREAKS}\n${MENDS}` }, KB)).verdict).toBe('preserved');
    expect(verifyText(await strict(`${SAFE}\n${BREAKS}\n${MENDS}`), 0)).toMatchInlineSnapshot(`
      "violated: V1__a can break c0
        --> k.kb:1:1
         | constraint c0: every A is B
        broken by m/V1__a.cypher:2:1
         | MATCH (a:A) REMOVE a:B
        where the run ends after m/V1__a.cypher:2:1

        before       after
          (n1:A:B)     (n1:A {seen: true})   changed  <- fails

        to build the first graph:
          CREATE (n1:A:B);

        help: rule this case out with WHERE, or repair it before the next commit

      verified 1 of 1 file
      0 preserved, 1 violated, 0 unknown in 0.0 s
      "
    `);
    expect((await strict('label B -= A\nlabel B += A', 'a.act')).verdict).toBe('violated');
    const long = `${repeat(30, () => SAFE)}\n${BREAKS}\n${MENDS}`;
    expect((await strict(long)).results[0].counterexample.stoppedAfter.line).toBe(31);
  });

  test('a statement may rely on those before it, and a transaction is one statement', async () => {
    expect((await strict('MATCH (c:C) SET c:B;\nMATCH (c:C) SET c:A;')).verdict).toBe('preserved');
    expect((await strict(`:begin\n${BREAKS}\n${MENDS}\n:commit\n${SAFE}`)).verdict).toBe('preserved');
    expect((await strict(`:begin\n${BREAKS}\n:commit\n${MENDS}`)).verdict).toBe('violated');
  });

  test('a new rule is due only at the end', async () => {
    expect(
      (await strict(`${MENDS}\n${SAFE}`, 'a.cypher', { post: [...KB, 'every A is has(.seen)'] })).verdict,
    ).toBe('preserved');
  });
});

test('the shards together are the whole', async () => {
  const files = {
    'V2__b.cypher': BREAKS,
    'V3__c.cypher': 'MATCH (c:C) DELETE c;',
    'V4__d.cypher': 'CREATE (:C);',
  };
  const kb = [...KB, 'no C', 'every B is some(r)', 'disjoint(A, C)'];
  const sorted = (items) => items.map((item) => JSON.stringify(item)).sort();
  for (const options of [{}, { base: {} }, { latest: 1, repair: true }]) {
    const whole = await runGate(files, kb, options);
    for (const count of [2, 3, 5, 20]) {
      const shards = await Promise.all(
        Array.from({ length: count }, (_, index) =>
          runGate(files, kb, { ...options, shard: { index: index + 1, count } }),
        ),
      );
      expect(sorted(shards.flatMap(({ results }) => results))).toEqual(sorted(whole.results));
      expect(new Set(sorted(shards.flatMap(({ warnings }) => warnings)))).toEqual(
        new Set(sorted(whole.warnings)),
      );
    }
  }
});

const CONSTRAINTS = [
  'every A is has(.k)',
  'unique A by .k',
  'disjoint(A, B)',
  'edge r: A -> any',
  'every B is some(r | s)',
  'exists C',
  'no C',
];
const conditions = fc
  .tuple(
    fc.constantFrom(
      'MATCH (n:A)',
      'MATCH (n:B)-[:r]->()',
      'OPTIONAL MATCH (n:C)',
      'MATCH (n) WHERE n.k > 0',
      'MATCH (:A) OPTIONAL MATCH (n:B)',
    ),
    fc.constantFrom('count(n)', 'count(*)', 'count(n.k)', 'count(DISTINCT n.j)'),
    fc.constantFrom('= 0', '> 0', '<> 0', '<= 1', '= 1', '>= 2'),
    fc.nat(3),
  )
  .map(
    ([match, count, test, form]) =>
      [
        `${match} RETURN ${count} ${test}`,
        `${match} WITH ${count} AS c RETURN c ${test}`,
        `RETURN EXISTS { ${match} }`,
        `RETURN NOT EXISTS { ${match} }`,
      ][form],
  );
const statements = fc
  .tuple(
    fc.constantFrom('MATCH (n:A)', 'MATCH (n:B)', 'MATCH (n:C)', 'MATCH (n)-[:r]->()', 'MERGE (n:C)'),
    fc.constantFrom(
      'SET n:A',
      'SET n:B',
      'REMOVE n:A',
      'REMOVE n:B',
      'SET n.k = 1',
      'REMOVE n.k',
      'DETACH DELETE n',
      'MERGE (n)-[:s]->(n)',
    ),
  )
  .map((clauses) => `${clauses.join(' ')};`);
const bodies = fc
  .array(statements, { minLength: 1, maxLength: 3 })
  .map((lines) => ({ text: lines.join('\n') }));
const migrations = fc.tuple(fc.constantFrom('assume', 'assert', 'assume', ''), conditions, bodies);

test('nothing that a deployment breaks is preserved', async () => {
  const run = (text, graph, observe) =>
    runCypher(parseCypher({ name: 'x.cypher', text }), graph, { parameters: new Map(), observe });
  const isTrue = (query, graph) =>
    run(`CALL () { ${query} AS yes } WITH * WHERE yes CREATE (:Yes)`, graph).after.labels.has('Yes');
  const holding = (graph) => verdictsOf(check(CONSTRAINTS, JSON.stringify(writeGraph(graph))));
  let broken = 0;
  const runs = await forAll(
    60,
    [fc.array(migrations, { minLength: 1, maxLength: 2 }), propertyGraphs, fc.boolean()],
    async (scripts, graph, perStatement) => {
      if (scripts.some(([keyword, query]) => keyword === 'assert' && !isTrue(query, graph))) return;
      const applied = scripts.filter(([keyword, query]) => keyword === '' || isTrue(query, graph));
      const commits = [];
      const { after } = run(applied.map(([, , { text }]) => text).join('\n'), graph, (_, now) =>
        commits.push(now),
      );
      if (after === undefined) return;
      const [earlier, last] = [await holding(graph), await holding(after)];
      const between = perStatement ? await Promise.all(commits.map(holding)) : [];
      const kept = CONSTRAINTS.filter((_, index) => earlier[index] === 'holds');
      const lost = CONSTRAINTS.filter((constraint, index) =>
        [last, ...(kept.includes(constraint) ? between : [])].some((verdicts) => verdicts[index] !== 'holds'),
      );
      broken += lost.filter((constraint) => kept.includes(constraint)).length;
      const files = Object.fromEntries(
        scripts.map(([keyword, query, { text }], index) => [
          `V${index}__x.cypher`,
          `// ${keyword} q' ${query}\n${text}`,
        ]),
      );
      if (lost.length === 0) return;
      const { results } = await runGate(files, lost, { base: { kb: kept }, perStatement });
      const failing = results.filter(({ verdict }) => verdict !== 'preserved');
      expect(new Set(failing.map(({ constraint }) => constraint)).size).toBe(lost.length);
    },
  );
  expect(broken).toBeGreaterThan(runs / 10);
});

test.each([
  ['keep A', 'REMOVE n:A SET n:Old', 'unknown'],
  ['keep .k on A', 'REMOVE n:A SET n:Old', 'unknown'],
  ['keep A', 'SET n:Old', 'preserved'],
])(
  'migrations that are verified one by one cannot slip a node past `%s` with %s',
  async (rule, change, verdict) => {
    const report = since(
      {
        'V2__b.cypher': `MATCH (n:A {id: $id}) ${change};`,
        'V3__c.cypher': 'MATCH (n:Old {id: $id}) WHERE NOT n:A SET n.k = 1 DETACH DELETE n;',
      },
      [rule],
    );
    expect(await verdictsOf(report)).toEqual([verdict, 'preserved']);
  },
);

test('the rules that a change drops or weakens are listed, and those that it tightens are not', async () => {
  const report = await since(
    {},
    ['every A is B | C', 'every A is D & E'],
    ['every A is B', 'every A is D', 'keep A'],
  );
  expect(report.relaxed).toMatchObject([
    { constraint: 'c0', change: 'weakened' },
    { constraint: 'c2', change: 'dropped' },
  ]);
  expect(verifyText(report, 0)).toContain('rules dropped:\n  c2\n\nrules weakened:\n  c0');
});

test('a precondition that the proof cannot use says so', async () => {
  const text = `// assume q' CALL db.labels() YIELD label RETURN count(*) = 0\n${SAFE}`;
  expect(await warningsOf(since({ 'V2__b.cypher': text }))).toEqual([
    expect.stringContaining('only neo4j-migrations reads its preconditions'),
    expect.stringContaining('cannot use this precondition'),
  ]);
});
