import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { command, folderWith } from '../support/command.js';
import { contents, describeLive, liveCommand, resetTo } from '../support/database.js';
import { read, valid, verdictsOf } from '../support/library.js';

describeLive('Cypher files and a database', () => {
  test.each(readdirSync('fixtures/cases/cypher'))(
    'replay reproduces every counterexample of %s, among other data',
    async (name) => {
      await resetTo("CREATE (:Book {isbn: 'a'})-[:ON]->(:Shelf)");
      const [folder, before] = [`fixtures/cases/cypher/${name}`, await contents()];
      const violations = Object.entries(JSON.parse(read(`${folder}/violated.json`))).flatMap(
        ([script, constraints]) => Object.keys(constraints).map(() => `${folder}/${script}.cypher`),
      );
      const files = [...new Set(violations), '--kb', `${folder}/pre.kb`, '--format', 'json'];
      const report = join(folderWith(), 'report.json');
      writeFileSync(report, command(files).stdout);
      const { results } = valid(JSON.parse(liveCommand(['replay', report, ...files]).stdout), 'replay');
      expect(results.map(({ verdict, reason }) => reason ?? verdict)).toEqual(
        violations.map(() => 'reproduced'),
      );
      expect(await contents()).toEqual(before);
    },
  );

  const [BREAKS, MENDS] = ['MATCH (a:A) REMOVE a:B;', 'MATCH (a:A) SET a:B;'];
  test.each([
    ['a sequence', ['CREATE (:C);', 'MATCH (c:C) SET c:A;'], '--post k.kb', { sequence: [{}, {}] }],
    [
      'a run that ends early',
      [`${BREAKS}\n${MENDS}`],
      '--per-statement',
      { counterexample: { stoppedAfter: { line: 1 } } },
    ],
    [
      'a skipped file',
      [BREAKS, `// assume that edition is enterprise\n${MENDS}`],
      '--post k.kb',
      { counterexample: { skipped: ['V1__m'] } },
    ],
  ])('replay reproduces the counterexample of %s', async (_, texts, flags, expected) => {
    await resetTo();
    const scripts = Object.fromEntries(texts.map((text, index) => [`m/V${index}__m.cypher`, text]));
    const cwd = folderWith({
      'k.kb': 'constraint c: every A is B',
      'm/R__old.cypher': 'RETURN {old}',
      ...scripts,
    });
    const { stdout } = command(`m --kb k.kb --latest 2 ${flags} --format json`, { cwd });
    expect(JSON.parse(stdout).results.filter(({ verdict }) => verdict === 'violated')).toMatchObject([
      expected,
    ]);
    writeFileSync(join(cwd, 'report.json'), stdout);
    const replayed = liveCommand('replay report.json m --kb k.kb --format json', { cwd });
    expect(replayed.stderr).toBe('');
    expect(JSON.parse(replayed.stdout).results).toMatchObject([{ verdict: 'reproduced' }]);
  });

  test('preflight answers for the data that is there, and changes nothing', async () => {
    await resetTo("CREATE (:Book {title: 'a', state: 'old'}), (:Book {title: 'b', state: 'new', name: 'B'})");
    const before = await contents();
    const cwd = folderWith({
      'k.kb': 'constraint titled: every Book is has(.title)',
      'rename.cypher': 'MATCH (b:Book {state: $state}) SET b.title = b.name',
      'lower.cypher': 'MATCH (b:Book) WITH b LIMIT 1 SET b.title = toLower(b.title)',
      'some.cypher': 'MATCH (b:Book) WITH b LIMIT 1 SET b.title = b.name',
    });
    const run = (args) => liveCommand(`preflight ${args} --kb k.kb --format json`, { cwd });
    const verdicts = (args) => verdictsOf(valid(JSON.parse(run(args).stdout)));
    expect(await verdicts('rename.cypher --param state=new')).toEqual(['holds']);
    expect(await verdicts('rename.cypher --param state=old')).toEqual(['violated']);
    expect(await verdicts('lower.cypher')).toEqual(['holds']);
    expect(await verdicts('some.cypher')).toEqual(['unknown']);
    expect(await contents()).toEqual(before);
  });

  test('preflight reads single edges, and a parameter that a constraint compares with', async () => {
    await resetTo(`CREATE (a:User {id: 1, tenant: 'x'})-[:OWNS {active: true}]->(b:Car), (a)-[:OWNS {active: false}]->(b),
                          (:User {id: 2, tenant: 'y'})-[:OWNS {active: false}]->(b)`);
    const cwd = folderWith({
      'k.kb': 'constraint one: no parallel OWNS{.active = true}',
      'tenant.kb': 'parameter $t :: string constraint own: every User & has(.seen) is .tenant = $t',
      'on.cypher': 'MATCH (:User {id: $id})-[o:OWNS]->() SET o.active = true',
      'see.cypher': 'MATCH (u:User {id: 1}) SET u.seen = true',
    });
    const run = (args) => liveCommand(`preflight ${args} --format json`, { cwd });
    const verdicts = (args) => verdictsOf(valid(JSON.parse(run(args).stdout)));
    expect(await verdicts('on.cypher --kb k.kb --param id=1')).toEqual(['violated']);
    expect(await verdicts('on.cypher --kb k.kb --param id=2')).toEqual(['holds']);
    expect(await verdicts('see.cypher --kb tenant.kb --param t=x')).toEqual(['holds']);
    expect(await verdicts('see.cypher --kb tenant.kb --param t=y')).toEqual(['violated']);
    expect(run('see.cypher --kb tenant.kb')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(
        'without its value, `preflight` cannot use a comparison with the parameter `$t`',
      ),
    });
    expect(run('see.cypher --kb tenant.kb --param t=1')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('does not have the type that is declared for `$t`'),
    });
  });

  test.each([
    [
      'parameter $day :: date constraint c: every edge r is .from <= .to',
      'MATCH ()-[e:r]->() SET e.to = $day',
    ],
    ['parameter $at :: point constraint c: no .k :: point', 'MATCH (n) SET n.k = $at'],
    [
      'parameter $rows :: list<{id: string, for: duration?}> constraint c: every A is has(.for)',
      'UNWIND $rows AS row CREATE (:A {for: row.for})',
    ],
    ['parameter $t :: string constraint c: keep .k on !(.tenant = $t)', 'MATCH (n:A) SET n.k = 1'],
    ['constraint c: keep A', 'MATCH (n:B) DETACH DELETE n CREATE (:A)'],
    ['constraint c: keep edge r{.k = 1}', 'MATCH ()-[e:r]->() SET e.k = 2'],
    ['constraint c: unique edge r by .k', 'MATCH ()-[e:r]->() SET e.k = e.m'],
  ])('replay reproduces the counterexample to `%s`', async (kb, text) => {
    await resetTo();
    const cwd = folderWith({ 'k.kb': kb, 'm.cypher': text });
    writeFileSync(join(cwd, 'report.json'), command('m.cypher --kb k.kb --format json', { cwd }).stdout);
    const { stdout } = liveCommand('replay report.json m.cypher --kb k.kb --format json', { cwd });
    expect(JSON.parse(stdout).results).toMatchObject([{ verdict: 'reproduced' }]);
  });

  test('check, preflight and the cross-check test what was assumed', async () => {
    const cwd = folderWith({
      'k.kb': 'constraint c: every User is has(.k)',
      'm.cypher': 'MATCH (t:Token {old: true}) REMOVE t.k',
    });
    const statuses = () =>
      ['check m.cypher', 'preflight m.cypher', 'm.cypher --cross-check'].map(
        (line) => liveCommand(`${line} --kb k.kb --assume all`, { cwd }).status,
      );
    await resetTo('CREATE (:Token), (:User {k: 1})');
    expect(statuses()).toEqual([0, 0, 0]);
    await resetTo('CREATE (:Token:User {k: 1})');
    expect(statuses()).toEqual([1, 1, 1]);
  });
});
