import { existsSync, readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { verifyText } from '../../src/report/verify-text.js';
import { command, folderWith } from '../support/command.js';
import { runGate } from '../support/gate.js';
import { errorOf, read, valid, verify, verifyCypher } from '../support/library.js';

test.each(readdirSync('fixtures/cases/everyday'))('the everyday case %s gets its answers', (name) => {
  const cwd = `fixtures/cases/everyday/${name}`;
  const answers = Object.entries(JSON.parse(read(`${cwd}/violated.json`)));
  const post = existsSync(`${cwd}/post.kb`) ? '--post post.kb' : '';
  for (const [script, violated] of answers) {
    const { stdout } = command(
      `${script}.cypher --kb pre.kb ${read(`${cwd}/flags`).trim()} --format json ${post}`.trim(),
      { cwd },
    );
    const open = valid(JSON.parse(stdout), 'verify').results.filter(({ verdict }) => verdict !== 'preserved');
    expect(open.map(({ constraint, verdict }) => [constraint, verdict])).toEqual(
      Object.keys(violated).map((each) => [each, 'violated']),
    );
    expect(open.map(({ repair }) => repair?.description ?? '').join()).not.toMatch(/delete|default/);
  }
});

/** The assumptions of the last result, or its verdict if it is not `preserved`. */
async function outcome(report) {
  const { verdict, assumes = [] } = (await report).results.at(-1);
  return verdict === 'preserved' ? assumes : verdict;
}
const ALL = { assume: ['all'] };
const AUTHOR = 'every Post is some(^WROTE, User)';

describe('what is assumed', () => {
  test.each([
    ['MATCH (t:Token) SET t.email = null', ['every User is has(.email)'], ['disjoint(Token, User)']],
    ['MATCH (t:Token:User) SET t.email = null', ['every User is has(.email)'], 'violated'],
    ['MATCH (t:Token) WHERE t:User SET t.email = null', ['every User is has(.email)'], 'violated'],
    [
      'MATCH (t:Token) MATCH (u:User) WHERE t = u SET t.email = null',
      ['every User is has(.email)'],
      'violated',
    ],
    [
      'MATCH (a:Admin) SET a.email = null',
      ['every Admin is Staff', 'every Staff is User', 'every User is has(.email)'],
      'violated',
    ],
    [
      'MATCH ()-[:OWNS]->(c:Car) SET c.k = null',
      ['edge OWNS: any -> Thing', 'every Thing is has(.k)'],
      'violated',
    ],
    ['MATCH (n) SET n:Old; MATCH (n:Old) REMOVE n.k', ['every A is has(.k)'], 'violated'],
    [
      'MATCH (:User)-[:USES]->(:Device) RETURN 1; MATCH ()-[:USES]->(d) REMOVE d.k',
      ['every User is has(.k)'],
      ['edge USES: User -> Device', 'disjoint(Device, User)'],
    ],
    [
      'MATCH (:User)-[:USES]-(:Device) RETURN 1; MATCH ()-[:USES]->(d) REMOVE d.k',
      ['every User is has(.k)'],
      'violated',
    ],
    [
      'MATCH (p:Post {id: $id}) SET p.title = $title, p.n = $n',
      ['every Post is .n :: integer', 'every Post is .title :: string'],
      ['parameter $title :: string'],
    ],
    [
      'UNWIND $rows AS row CREATE (:A {k: row.k})',
      ['every A is .k :: date'],
      ['parameter $rows :: list<{k: date}>'],
    ],
    [
      'CREATE (a:Admin:User) SET a = $map',
      ['every User is .k :: list<string>'],
      ['parameter $map :: {k: list<string>}'],
    ],
    ['MATCH ()-[r:R]->() SET r.at = $at', ['every edge R is .at :: date'], ['parameter $at :: date']],
    [
      "MATCH (t:Token) REMOVE t.k; CALL apoc.create.node(['Token', 'User'], {k: 1})",
      ['every User is has(.k)'],
      'violated',
    ],
    ["MATCH (t:Token) REMOVE t.k; MATCH (u:User) SET u:$('Token')", ['every User is has(.k)'], 'violated'],
    [
      "MATCH (t:Token) REMOVE t.k; MATCH (u:User) WHERE 'Token' IN labels(u) SET u.j = 1",
      ['every User is has(.k)'],
      'violated',
    ],
    [
      'MATCH (t:Token) REMOVE t.k',
      ['match ?x is Token, ?x -[R]-> ?y then ?x is User', 'every User is has(.k)'],
      'violated',
    ],
    [
      'MATCH (a:A) SET a.k = $k WITH a WHERE $k IS NULL DETACH DELETE a',
      ['every A is .k :: string'],
      ['parameter $k :: string?'],
    ],
    ['CREATE (:A {k: $x, j: $x})', ['every A is .k :: integer & .j :: string'], 'violated'],
    ['CREATE (:A {k: $x})', ['every A is .k in ["a", "b"]'], 'violated'],
  ])('%s under %j', async (text, kb, expected) =>
    expect(await outcome(verifyCypher(text, kb, ALL))).toEqual(expected),
  );

  test('a declared type is not replaced', async () =>
    expect(
      await outcome(
        verifyCypher(
          'CREATE (:A {k: $k})',
          'parameter $k :: string? constraint c: every A is .k :: string',
          ALL,
        ),
      ),
    ).toBe('violated'));

  const TYPED = 'every A is .k :: string';
  test.each([
    ['MATCH (a:A) WHERE a.k IS NULL SET a.k = "x"', TYPED, ['no has(.k)']],
    ['MATCH (a:A) SET a.k = coalesce(a.k, "x")', TYPED, ['no has(.k)']],
    ['MATCH (a:A) WHERE a.k IS NULL SET a.k = "x"; MATCH (a {k: "x"}) SET a.j = 1', TYPED, ['no has(.k)']],
    [
      'MATCH (a:A) WHERE a.k IS NOT NULL SET a.j = 1; MATCH (a:A) WHERE a.k IS NULL SET a.k = "x"',
      TYPED,
      'violated',
    ],
    ['MATCH (a:A) WHERE a.k IS NULL OR a.k = 0 SET a.k = "x"', TYPED, 'violated'],
    ['MERGE (:New {k: 1})', 'every New is .k = 1', ['no New']],
    ['MATCH (a:A) WHERE NOT (a)-[:R]->() CREATE (a)-[:R]->(:B)', 'every A is some(R, B)', ['no some(R)']],
    [
      'MATCH (a:A) OPTIONAL MATCH (a)-[r:R]->() WITH a, r WHERE r IS NULL CREATE (a)-[:R]->(:B)',
      'every A is some(R, B)',
      ['no some(R)'],
    ],
    [
      'MATCH ()-[r:R]->() WHERE r.k IS NULL SET r.k = 1',
      'every edge R is .k = 1',
      ['every edge R is !has(.k)'],
    ],
    ['RETURN 1', 'every New is .k = 1', 'violated'],
    ['MATCH (a:A {id: 1}) REMOVE a.k', 'no A & has(.k)', 'violated'],
    [
      'MATCH (a:A) WHERE "k" IN keys(a) SET a.j = 1; MATCH (a:A) WHERE a.k IS NULL SET a.k = "x"',
      TYPED,
      'violated',
    ],
    [
      'CREATE CONSTRAINT s FOR (a:A) REQUIRE a.j IS UNIQUE; CREATE CONSTRAINT s IF NOT EXISTS FOR (a:A) REQUIRE a.k IS UNIQUE',
      'unique A by .k',
      'violated',
    ],
  ])('%s establishes `%s`', async (text, rule, expected) =>
    expect(await outcome(verifyCypher(text, ['no none'], { post: [rule], assume: ['new-words'] }))).toEqual(
      expected,
    ),
  );

  test.each([
    ['MATCH (a:A) SET a.j = 1;', ['no has(.k)']],
    ['MATCH (a:A) SET a.k = 1;', 'violated'],
  ])('after the migration %s', async (earlier, expected) => {
    const old = { 'V1__a.cypher': earlier };
    const files = { ...old, 'V2__b.cypher': 'MATCH (a:A) WHERE a.k IS NULL SET a.k = "x";' };
    expect(await outcome(runGate(files, [TYPED], { base: { kb: ['no none'], files: old }, ...ALL }))).toEqual(
      expected,
    );
  });

  test.each([
    ['delete Token', ['disjoint(Token, User)']],
    ['delete Token & User', 'violated'],
  ])('the action `%s`', async (script, expected) =>
    expect(await outcome(verify(script, [AUTHOR], ALL))).toEqual(expected),
  );

  test('only what is asked for', async () => {
    expect(
      await outcome(
        verifyCypher('MATCH (t:Token) DETACH DELETE t', [AUTHOR], { assume: ['edge-ends,new-words'] }),
      ),
    ).toBe('violated');
    expect(await errorOf(verifyCypher('RETURN 1', [AUTHOR], { assume: ['labels'] }))).toContain(
      'no assumption `labels`',
    );
  });
});

describe('without assumptions', () => {
  test('a finding that needs something odd says what, and the lines that it gives remove it', async () => {
    const text = 'MATCH (t:Token) DETACH DELETE t';
    const report = await verifyCypher(text, [AUTHOR]);
    const [, line] =
      /this needs a node that is both `Token` and `User`.*`--assume separate-labels`.*\n +(.*)/.exec(
        verifyText(report, 0),
      );
    expect(report.verdict).toBe('violated');
    expect((await verifyCypher(text, `constraint c: ${AUTHOR}\n${line}`)).verdict).toBe('preserved');
  });

  test('a counterexample with nothing odd is preferred', async () => {
    const [{ counterexample, needs }] = (
      await verifyCypher('MATCH (u:User) DETACH DELETE u', ['every Post is some(^WROTE)'])
    ).results;
    expect([needs, counterexample.before.nodes.map(({ labels }) => labels).sort()]).toEqual([
      undefined,
      [['Post'], ['User']],
    ]);
  });

  test('one statement that breaks three constraints is one finding, and three results', async () => {
    const report = await verifyCypher(
      'MATCH (u:User) DETACH DELETE u',
      ['A', 'B', 'C'].map((label) => `every ${label} is some(R, User)`),
    );
    expect([report.results.length, verifyText(report, 0).match(/^violated:|it can also break.*/gm)]).toEqual([
      3,
      ['violated:', 'it can also break c1, c2'],
    ]);
  });

  test.each([
    ['MATCH (a:A) WHERE a.name IS NULL SET a.title = "x"', 1],
    ['MATCH (a:A) WHERE a.title IS NULL SET a.title = "x"', 0],
    ['CREATE (:A); MATCH (a:A) WHERE a.name IS NULL SET a.name = "x"', 0],
  ])('%s has %i writes that can never happen', async (text, count) => {
    const { warnings } = await verifyCypher(text, ['every A is has(.name)']);
    expect(
      warnings.filter(({ message }) => message.includes('can never happen on a database that keeps `c0`')),
    ).toHaveLength(count);
  });
});

test('`check` tests the assumptions that the scripts need', () => {
  const cwd = folderWith({
    'k.kb': `constraint c: ${AUTHOR}`,
    'm.cypher': 'MATCH (t:Token) DETACH DELETE t',
    'g.json': '{"nodes": [{"id": "a", "labels": ["Token", "User"]}]}',
  });
  const { status, stdout } = command('check m.cypher --kb k.kb --graph g.json --assume all', { cwd });
  expect([status, stdout]).toEqual([1, expect.stringContaining('violated: (assumed) disjoint(Token, User)')]);
  expect(command('check m.cypher --kb k.kb --graph g.json', { cwd }).status).toBe(2);
  expect(command('check --kb k.kb --graph g.json --assume all', { cwd }).status).toBe(2);
});
