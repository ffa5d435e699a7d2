import { Ajv } from 'ajv';
import { expect, test } from 'vitest';
import schema from '../../src/json-schemas/baseline.schema.json';
import { runGate } from '../support/gate.js';
import { errorOf, read } from '../support/library.js';

const KB =
  'define label Staff = Employee | Intern\nconstraint staff: every Manager is Staff\nconstraint none_lost: no Lost\n';
const FILES = {
  'V1__promote.cypher': 'MATCH (p:Person)\nSET p:Manager;\n',
  'V2__call.cypher': 'CALL my.procedure();\n',
  'V3__demote.act': 'label Intern -= Staff\n',
};
/** As the first release with baselines wrote it, and a person then edited it. It must stay accepted. */
const STORED = read('fixtures/baseline-1.json');
const whys = async (report) =>
  (await report).gate.stale.map(({ action, constraint, why }) => `${action} ${constraint}: ${why}`);

test('a baseline accepts its findings, and the verdicts stay as they are', async () => {
  const report = await runGate(FILES, KB, { baseline: STORED });
  expect(report).toMatchObject({ verdict: 'violated', gate: { passed: true, stale: [] }, warnings: [] });
  expect(report.results.map(({ accepted }) => accepted)).toEqual([
    { reason: 'all were employees' },
    undefined,
    {},
    {},
    {},
    undefined,
  ]);
  expect(new Ajv().validate(schema, JSON.parse(STORED))).toBe(true);
});

test('updating writes every finding, keeps the reasons, and keeps what it did not look at', async () => {
  expect((await runGate(FILES, KB, { update: true })).baseline).toBe(
    STORED.replace('all were employees', ''),
  );
  for (const options of [{}, { latest: 1 }, { shard: { index: 2, count: 2 } }, { base: { files: FILES } }])
    expect((await runGate(FILES, KB, { baseline: STORED, update: true, ...options })).baseline).toBe(STORED);
});

test('layout does not make an entry lapse', async () => {
  const saved = (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}\r\n`;
  const files = Object.fromEntries(Object.entries(FILES).map(([name, text]) => [name, saved(text)]));
  const kb = saved(KB.replace('every', '// why\n  every'));
  expect((await runGate(files, kb, { baseline: saved(STORED) })).gate).toMatchObject({
    passed: true,
    stale: [],
  });
});

test.each([
  [
    { 'V1__promote.cypher': 'MATCH (p) SET p:Manager;' },
    KB,
    false,
    ['V1__promote staff: the migration has changed'],
  ],
  [
    { 'V2__call.cypher': undefined },
    KB,
    true,
    ['V2__call none_lost: there is no such migration', 'V2__call staff: there is no such migration'],
  ],
  [{}, KB.replace('no Lost', 'no Lost | Gone'), false, ['V2__call none_lost: the constraint has changed']],
  [{}, KB.replace('none_lost', 'renamed'), false, ['V2__call none_lost: there is no such constraint']],
  [
    {},
    `${KB}constraint people: every Person is Employee`,
    false,
    ['V1__promote staff: the constraint is preserved now'],
  ],
  [
    {},
    KB.replace('| Intern', '| Intern | Temp'),
    false,
    ['V1__promote', 'V2__call', 'V3__demote'].map((action) => `${action} staff: the constraint has changed`),
  ],
])('an entry lapses: %j %j', async (changed, kb, passed, stale) => {
  const files = Object.fromEntries(Object.entries({ ...FILES, ...changed }).filter(([, text]) => text));
  const report = await runGate(files, kb, { baseline: STORED });
  expect(await whys(report)).toEqual(stale);
  expect(report.gate.passed).toBe(passed);
  expect(report.warnings[0].location.file).toBe('baseline.json');
  const { baseline } = await runGate(files, kb, { baseline: STORED, update: true });
  expect((await runGate(files, kb, { baseline })).gate).toMatchObject({ passed: true, stale: [] });
});

test('an accepted `unknown` does not cover a violation', async () => {
  const baseline = STORED.replace('"violated"', '"unknown"');
  expect((await runGate(FILES, KB, { baseline })).gate.passed).toBe(false);
});

test('an accepted migration does not cover the next one in its pull request', async () => {
  const files = {
    'V1__promote.cypher': FILES['V1__promote.cypher'],
    'V4__more.cypher': 'MATCH (m:Manager) SET m.k = 1;',
  };
  expect((await runGate(files, KB, { baseline: STORED, base: {} })).gate.passed).toBe(true);
  files['V4__more.cypher'] = 'CREATE (:Manager);';
  expect((await runGate(files, KB, { baseline: STORED, base: {} })).gate.passed).toBe(false);
});

test('a new rule that the data keeps already can be accepted, until it is no longer new', async () => {
  const files = { 'V1__a.cypher': 'RETURN 1' };
  const options = { base: { kb: ['no none'], files } };
  const { baseline } = await runGate(files, KB, { ...options, update: true });
  expect((await runGate(files, KB, { ...options, baseline })).gate).toMatchObject({
    passed: true,
    stale: [],
  });
  expect(await whys(runGate(files, KB, { baseline }))).toContain(
    '(no migration) staff: the constraint is no longer new',
  );
});

test('whether `unknown` fails is a setting', async () => {
  const gateOn = async (name) =>
    (await runGate({ [name]: FILES[name] }, KB, { failOnUnknown: false })).gate.passed;
  expect([await gateOn('V2__call.cypher'), await gateOn('V1__promote.cypher')]).toEqual([true, false]);
});

test.each([
  ['"version": 1', '"version": 2', 'upgrade verify-action'],
  ['"reason"', '"raeson"', 'baseline.json:9:7'],
  ['"accepted": [', '"accepted": [\n<<<<<<< HEAD', 'baseline.json:4:1'],
])('a baseline with %s as %s is refused', async (old, text, message) => {
  expect(await errorOf(runGate(FILES, KB, { baseline: STORED.replace(old, text), update: true }))).toContain(
    message,
  );
});
