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
});
