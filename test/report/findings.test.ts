import { expect, test } from 'vitest';
import { findingsOf, fingerprintsOf, placeText } from '../../src/report/formats/findings.js';
import { findingText } from '../../src/report/formats/plain-text.js';
import { sceneOf } from '../../src/report/formats/scene.js';
import { findingSentences } from '../../src/report/formats/sentences.js';
import { summaryOf } from '../../src/report/formats/summary.js';
import { verifyText } from '../../src/report/verify-text.js';
import { at, CONTEXT, mixedReport, reportOf, SCRIPT, star, tangle } from './reports.js';

const findings = (results, rest) => findingsOf(reportOf(results, rest), CONTEXT);
const unknown = (constraint, reason, rest) => ({
  file: SCRIPT,
  action: 'V2',
  constraint,
  verdict: 'unknown',
  reason,
  ...rest,
});

test('findings point at their statements, the most urgent first', async () => {
  expect(
    findingsOf(await mixedReport(), CONTEXT).map(({ kind, standing, place }) => [
      kind,
      standing,
      place && placeText(place),
    ]),
  ).toEqual([
    ['violated', 'failing', 'db/V2__close account.cypher:2'],
    ['violated', 'failing', 'db/move.act:4'],
    ['unknown', 'failing', 'db/V3__call.cypher:2'],
    ['warning', 'warning', 'db/V2__close account.cypher:2'],
    ['warning', 'warning', undefined],
    ['violated', 'accepted', 'db/V1__lower.cypher:1'],
  ]);
});

test('an obstacle outside the script leaves the finding at the start of the script', () => {
  const [finding] = findings([unknown('a', 'hard', { obstacle: at('/repo/app.kb', 7, 'acyclic R') })]);
  expect(finding.place).toEqual({ path: 'db/V2__close account.cypher', line: 1 });
  expect(findingText(finding, CONTEXT)).toContain('`app.kb:7`\n   | acyclic R');
});

test('unknowns with one cause in one file are one finding, which says only what is true of all', () => {
  const found = findings([
    unknown('a', 'time is up; none has 2 nodes'),
    unknown('b', 'time is up; none has 3 nodes'),
    unknown('c', 'memory is full'),
    unknown('d', 'time is up', { accepted: {} }),
    unknown('a', 'time is up', { file: 'other.cypher' }),
  ]);
  expect(found.map(({ results }) => results.map(({ constraint }) => constraint).join())).toEqual([
    'a,b',
    'c',
    'a',
    'd',
  ]);
  expect(findingText(found[0], CONTEXT)).toMatch(/Reason: time is up$/);
});

test('the illustration is shown, with how its run went', () => {
  const result = tangle();
  const illustration = {
    ...result.counterexample,
    step: at(SCRIPT, 9, 'DELETE n'),
    stoppedAfter: at(SCRIPT, 11, 'RETURN 1'),
    skipped: ['V1'],
  };
  const sequence = ['V1', 'V2'].map((action) => ({ file: SCRIPT, action }));
  const [finding] = findings([{ ...result, illustration, sequence }]);
  expect(finding.place.line).toBe(9);
  expect(findingText(finding, CONTEXT)).toMatch(
    /a run of `V1` and `V2`, .*skips `V1`, .*account.cypher:11`[^]*before the next commit/,
  );
});

test('the files that a run loads and the batch that it loses are shown', () => {
  const result = tangle();
  const files = { 'file:///a.csv': 'id,name\r\n1,<b>\r\n', 'file:///b.csv': '' };
  const counterexample = { ...result.counterexample, files, lostBatch: at(SCRIPT, 11, 'CALL {') };
  const report = reportOf([{ ...result, counterexample }]);
  const [finding] = findingsOf(report, CONTEXT);
  for (const text of [
    verifyText(report, 0),
    findingText(finding, CONTEXT),
    findingSentences(finding, CONTEXT),
  ]) {
    expect(text).toMatch(/a\.csv`? holds[^]*id,name[^\\]*1,<b>[^]*b\.csv`? is empty/);
    expect(text).toMatch(/a deadlock loses one of the batches at .*account.cypher:11/);
  }
});

test('a long statement and a large graph leave room for the repair', () => {
  const result = star(3000, { repair: { description: 'stop', edits: [], diff: '+WHERE false' } });
  result.counterexample.step.text = result.location.text = 'SET n.long = 1\n'.repeat(500);
  const text = findingText(findings([result])[0], CONTEXT);
  expect(text.length).toBeLessThanOrEqual(4096);
  expect(text).toMatch(/more lines[^]*\+WHERE false$/);
});

test('fingerprints all differ, and stay when lines shift', async () => {
  const prints = (report) => fingerprintsOf(findingsOf(report, CONTEXT), CONTEXT);
  expect(await prints(await mixedReport(5))).toEqual(await prints(await mixedReport()));
  const later = tangle();
  later.counterexample.step.line++;
  expect(new Set(await prints(reportOf([tangle(), later]))).size).toBe(2);
});

test('the headline follows the gate', () => {
  const headline = (results, rest) => summaryOf(reportOf(results, rest)).headline;
  expect(headline([])).toBe('Nothing to verify');
  expect(headline([{ verdict: 'preserved' }])).toBe('Every constraint is preserved');
  expect(headline([tangle(), unknown('a', 'hard')])).toBe('1 constraint can be broken');
  expect(headline([{ ...tangle(), accepted: {} }, unknown('a', 'hard')])).toBe(
    '1 constraint could not be verified',
  );
  expect(headline([unknown('a', 'hard')], { gate: { failOnUnknown: false, stale: [] } })).toBe(
    'No finding fails the gate',
  );
});

test('of a large graph, the part around the failure is drawn', () => {
  const { nodes, edges, omission } = sceneOf(star(3000).counterexample);
  expect(nodes.filter(({ fails }) => fails)).toMatchObject([{ title: 'n3000' }]);
  expect(edges.filter(({ change }) => change === 'removed')).toHaveLength(1);
  expect(omission).toContain('12 of 3001 nodes and 11 of 3000 edges');
});
