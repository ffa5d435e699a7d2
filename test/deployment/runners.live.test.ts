// What the server does with what runners send, and the commands that meet a runner's records or files.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseCypher } from '../../src/cypher/parse/parse.js';
import { refusedInOneTransaction } from '../../src/deployment/runners/refusals.js';
import { command, folderWith } from '../support/command.js';
import { connected, cypher, describeLive, liveCommand, resetTo } from '../support/database.js';

const STATEMENTS = [
  'CREATE INDEX i IF NOT EXISTS FOR (a:A) ON (a.k)',
  'DROP CONSTRAINT gone IF EXISTS',
  'MATCH (a:Nothing) SET a.k = 1',
  'MATCH (a) RETURN a',
  'SHOW INDEXES',
  'UNWIND [1] AS i CALL (i) { CREATE (:A) } IN TRANSACTIONS',
];

describeLive('runners and the server', () => {
  test('two statements are refused in one transaction exactly where the server refuses them', async () => {
    await resetTo();
    const pairs = STATEMENTS.flatMap((first) => STATEMENTS.map((second) => [first, second]));
    const differences = await connected(async (database) => {
      const found = [];
      for (const pair of pairs) {
        const { statements } = parseCypher({ name: '', text: pair.join(';') });
        const error = await database
          .rolledBack(async (run) => {
            for (const text of pair) await run(text, {}, () => {});
          })
          .catch((thrown) => thrown);
        if ((error === undefined) !== (refusedInOneTransaction(statements, '', '') === undefined))
          found.push(`${pair}: ${error?.message}`);
      }
      return found;
    });
    expect(differences).toEqual([]);
    await expect(cypher('RETURN 1; RETURN 2')).rejects.toThrow('exactly one statement');
  });

  test("`check` leaves out a runner's own nodes, unless a rule names them", async () => {
    await resetTo(
      'CREATE (:A), (:__Neo4jMigration)-[:MIGRATED_TO]->(:__Neo4jMigration), (:__LiquibaseChangeLog)',
    );
    const status = (rule) =>
      liveCommand('check --kb k.kb', { cwd: folderWith({ 'k.kb': `constraint c: ${rule}` }) }).status;
    expect([status('every any is A'), status('no __Neo4jMigration')]).toEqual([0, 1]);
  });

  test.each([
    ['CREATE CONSTRAINT FOR (a:A) REQUIRE a.k IS UNIQUE', 1, 0],
    ['MATCH (a:A) SET a.k = 1; CREATE CONSTRAINT FOR (a:A) REQUIRE a.k IS UNIQUE', 1, 0],
    ['MATCH (a:A) DELETE a', 1, 0],
    ['MATCH (a:A) DETACH DELETE a', 0, 0],
  ])('`preflight --also completes` of %s', async (text, ...expected) => {
    const statuses = [];
    for (const data of ['CREATE (:A {k: 1})-[:r]->(:A {k: 1})', 'CREATE (:A {k: 1})']) {
      await resetTo(data);
      statuses.push(
        liveCommand('preflight a.cypher --also completes', { cwd: folderWith({ 'a.cypher': text }) }).status,
      );
    }
    expect(statuses).toEqual(expected);
  });

  test('`replay` reads changelogs and programs, and keeps to the constraints of the report', async () => {
    await resetTo();
    const change = (id, body) => `<changeSet id="${id}" author="a">${body}</changeSet>`;
    const cwd = folderWith({
      'k.kb': 'import "rules.kb"',
      'rules.kb': 'constraint c: every A is B\nconstraint d: no some(s)',
      'm/log.xml': `<databaseChangeLog>${change(1, '<sql>MATCH (a:A) WHERE a.k &lt; 1 REMOVE a:B</sql>')}${change(2, '<renameType from="r" to="s"/>')}</databaseChangeLog>`,
      'm/app.py': `def f(tx, name):\n    tx.run(f"CREATE (:A {{name: '{name}'}})")\n`,
    });
    writeFileSync(join(cwd, 'report.json'), command('m --kb k.kb --embedded --format json', { cwd }).stdout);
    writeFileSync(join(cwd, 'k.kb'), 'constraint other: no any');
    const { results } = JSON.parse(
      liveCommand('replay report.json m --kb k.kb --embedded --format json', { cwd }).stdout,
    );
    expect(results.map(({ action, verdict }) => `${action} ${verdict}`)).toEqual([
      'f reproduced',
      'a:1 reproduced',
      'a:2 reproduced',
    ]);
  });
});
