// A repository for each runner and each language: a bad pull request fails at its line, and a good one passes.
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { command } from '../support/command.js';
import { CONFIG, configText, KB, repository } from './project.js';

const GOOD = 'MATCH (a:Account) SET a.seen = true';
const BAD = 'MATCH (a:Account) DETACH DELETE a';
const gate = (cwd, more = '') => {
  const { status, stdout, stderr } = command(`--git-base main --no-repair --format json${more}`, { cwd });
  return { status, stderr, ...JSON.parse(stdout) };
};

const changelog = (...sets) =>
  `<databaseChangeLog>\n${sets.map((text, id) => `<changeSet id="${id}" author="a">\n<sql>${text}</sql>\n</changeSet>\n`).join('')}</databaseChangeLog>`;
const second = (name, text) => (query) => ({ [`migrations/${name}`]: text(query) });
const plain = (query) => `// why\n${query};\n`;

test.each([
  [
    'neo4j-migrations',
    { 'pom.xml': '<artifactId>neo4j-migrations</artifactId>' },
    second('V2__b.cypher', plain),
    2,
  ],
  ['morpheus', { 'morpheus.json': '{}' }, second('V2__b-c.cypher', plain), 2],
  ['cypher-shell', { [CONFIG]: configText({ runner: 'cypher-shell' }) }, second('02.cql', plain), 2],
  ['liquibase', {}, second('log.xml', (query) => changelog(GOOD, query)), 6],
])('%s', (runner, project, change, line) => {
  const old =
    runner === 'liquibase' ? { 'migrations/log.xml': changelog(GOOD) } : { 'migrations/V1__a.cypher': GOOD };
  const { cwd, write } = repository({ [CONFIG]: configText(), 'app.kb': KB, ...old, ...project });
  write(change(BAD));
  const bad = gate(cwd);
  const { step } = bad.results.find(({ verdict }) => verdict === 'violated').counterexample;
  expect([bad.status, bad.scope.runner, step.file, step.line]).toEqual([
    1,
    runner,
    Object.keys(change(''))[0],
    line,
  ]);
  write(change(GOOD));
  expect(gate(cwd)).toMatchObject({ status: 0, stderr: '', scope: { verifiedFiles: 1 } });
});

test.each([
  ['2.js', (query) => `exports.up = async (tx) => {\n  await tx.run(\`\n    ${query}\`);\n};`],
  [
    '2.ts',
    (query) => `export class M {\n  async up(tx: Tx): Promise<void> {\n    await tx.run('${query}');\n  }\n}`,
  ],
  ['2.py', (query) => `def up(tx):\n    tx.run("""\n        ${query}\n    """)\n`],
  [
    'V2__M.java',
    (query) =>
      `class V2__M {\n  public void apply(Context c) { c.getSession().run("""\n    ${query}\n  """); }\n}`,
  ],
  ['2.go', (query) => `package m\nfunc Up(tx Tx) {\n  tx.Run(ctx, "${query}", nil)\n}`],
  ['2.json', (query) => JSON.stringify([GOOD, query], undefined, 2)],
  ['2.yaml', (query) => `up:\n  - ${GOOD}\n  - ${query}\n`],
])('%s', (name, text) => {
  const { cwd, write } = repository({
    [CONFIG]: configText({ embedded: true }),
    'app.kb': KB,
    'migrations/1.cypher': GOOD,
  });
  write({ [`migrations/${name}`]: text(BAD) });
  const { status, results } = gate(cwd);
  const { step } = results.find(({ verdict }) => verdict === 'violated').counterexample;
  expect([status, step.line, step.text]).toEqual([1, 3, BAD]);
  write({ [`migrations/${name}`]: text(GOOD) });
  expect(gate(cwd)).toMatchObject({ status: 0, stderr: '', scope: { verifiedFiles: 1 } });
});

const PROJECT = {
  [CONFIG]: configText(),
  'app.kb': KB,
  'morpheus.json': '{}',
  'migrations/V1__a.cypher': GOOD,
};

test('a file that does not run fails the gate with its reason, beside the other verdicts', () => {
  const { cwd, write } = repository(PROJECT);
  write({ 'migrations/V2__b.cql': GOOD });
  const skipped = command('--on-unknown warn', { cwd });
  expect([skipped.status, skipped.stdout]).toEqual([
    1,
    expect.stringContaining('morpheus skips `V2__b.cql`'),
  ]);
  expect(skipped.stdout).toContain('verified 2 of 2 files; runner: morpheus, detected in morpheus.json');
  rmSync(join(cwd, 'migrations/V2__b.cql'));
  write({ 'migrations/V2__b.cypher': 'MATCH (n {k: {old}})', 'migrations/V3__c.cypher': BAD });
  const { status, stdout, stderr } = command('--no-repair', { cwd });
  expect([status, stdout, stderr]).toEqual([
    2,
    expect.stringContaining('violated: V3__c'),
    expect.stringContaining('V2__b.cypher:1'),
  ]);
  expect(
    ['--update-baseline', '--no-repair'].map((flag) => command(`--baseline b.json ${flag}`, { cwd }).status),
  ).toEqual([0, 0]);
});

test('a file that the runner has skipped is new once it is renamed', () => {
  const { cwd, git } = repository({ ...PROJECT, 'migrations/V2__b.cql': BAD });
  git('mv', 'migrations/V2__b.cql', 'migrations/V2__b.cypher');
  expect(gate(cwd).status).toBe(1);
});

test('Liquibase runs a file without a header again once it has moved', () => {
  const { cwd, git, write } = repository({
    [CONFIG]: configText(),
    'app.kb': KB,
    'migrations/a.cypher': BAD,
  });
  write({ 'migrations/old/README.md': '' });
  git('mv', 'migrations/a.cypher', 'migrations/old/a.cypher');
  expect([gate(cwd, ' --runner liquibase').status, gate(cwd, ' --runner cypher-shell').status]).toEqual([
    1, 0,
  ]);
});

test('`init` records the runner, and asks for `embedded` where there is nothing else', () => {
  const configOf = (files) => {
    const { cwd } = repository(files);
    expect(command('init', { cwd }).status).toBe(0);
    return JSON.parse(readFileSync(join(cwd, CONFIG), 'utf8'));
  };
  expect(configOf({ 'morpheus.json': '{}', 'migrations/V1__a.cypher': GOOD }).runner).toBe('morpheus');
  expect(configOf({ 'db/migrations/1.py': `def up(tx):\n    tx.run("${GOOD}")\n` })).toMatchObject({
    scripts: ['db/migrations'],
    embedded: true,
  });
});

describe('a branch that is behind its base', () => {
  const CLOSED = 'constraint open: no Account & .closed = true\n';
  const CLOSES = { 'migrations/V2__b.cypher': 'MATCH (a:Account) SET a.closed = true' };
  function behind(first, onMain, onBranch) {
    const { cwd, git, commit } = repository({ ...PROJECT, ...first });
    git('branch', 'work');
    commit(onMain);
    git('switch', '--quiet', 'work');
    commit(onBranch);
    return gate(cwd);
  }

  test("keeps the base's new rules, beside its own", () => {
    expect(behind({}, { 'app.kb': KB + CLOSED }, CLOSES).status).toBe(1);
    const both = behind(
      {},
      { 'app.kb': `import "more.kb"\n${KB}${CLOSED}`, 'more.kb': 'constraint x: no X' },
      { ...CLOSES, 'app.kb': `${KB}constraint y: no none\n` },
    );
    expect(
      both.results
        .map(({ constraint }) => constraint)
        .sort()
        .join(),
    ).toBe('billed,billed_ends,kinds,open,x,y');
  });

  test('need not establish a rule that the base has dropped', () => {
    expect(behind({ 'app.kb': KB + CLOSED }, { 'app.kb': KB }, CLOSES).status).toBe(0);
  });

  test("comes after the base's new migrations", () => {
    const { status, results } = behind(
      {},
      { 'migrations/V2__main.cypher': GOOD },
      { 'migrations/V2__b.cypher': GOOD },
    );
    expect([status, results[0].fault]).toEqual([1, 'refused']);
  });
});
