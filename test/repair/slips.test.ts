import { expect, test } from 'vitest';
import { advise } from '../../src/repair/advise.js';
import { Budget } from '../../src/solver/budget.js';
import { read } from '../support/library.js';
import { edited, findingsOf, patientsOf } from './advice.js';
import { ACT_SLIPS, CYPHER_SLIPS } from './slips.js';

const kindsOf = (name, text, kb, options) =>
  patientsOf(name, text, kb, options)[0].verdicts.map(({ kind }) => kind);

test.each([
  ['m.cypher', CYPHER_SLIPS],
  ['s.act', ACT_SLIPS],
])(
  'each usual slip in %s gets one repair, after which everything is proved, or a decision',
  async (name, slips) => {
    const shown = slips.map(([slip, kb, script, post]) => {
      const findings = findingsOf(patientsOf(name, script, kb, { post })[0]);
      const repairs = new Set(findings.map(({ repair }) => repair));
      const [repair] = repairs;
      if (repair === undefined) {
        expect([slip, findings[0].decision]).toEqual([slip, expect.any(String)]);
        return `# ${slip}: ${findings[0].decision}\n`;
      }
      expect([slip, repairs.size, repair.edits.length > 0]).toEqual([slip, 1, true]);
      expect(repair.description).not.toMatch(/(also|first) (delete|remove)|default|UUID/);
      const text = edited(script, repair.edits);
      expect([slip, ...new Set(kindsOf(name, text, kb, { post }))]).toEqual([slip, 'proved']);
      if (script.includes('\r\n')) expect(text).not.toMatch(/(?<!\r)\n/);
      return `# ${slip} (${repair.kind}): ${repair.description}\n${repair.diff}\n`;
    });
    await expect(shown.join('\n')).toMatchFileSnapshot(`__snapshots__/${name}.snap`);
  },
);

test.each([
  ['m.cypher', 'MATCH (u:User) REMOVE u.name', ['every User is has(.name)']],
  ['m.cypher', 'MATCH (u:User) SET u.state = "gone"', ['every User is .state in ["new", "old"]']],
  ['s.act', 'label Flag += A', ['no Flag']],
  ['s.act', 'label A += B', ['every A is C', 'disjoint(B, C)']],
  ['s.act', 'label D += any; label A += B; label A += C', ['every A is C', 'disjoint(B, C)']],
])('%s: `%s` can only be made safe by doing nothing, so it gets a query', (name, script, kb) => {
  const findings = findingsOf(patientsOf(name, script, kb)[0]);
  expect(findings).not.toEqual([]);
  for (const { repair, precondition } of findings) {
    expect(repair).toBeUndefined();
    expect(precondition.cypher).toMatch(/RETURN node$/);
  }
});

test('a cascade is described in full, and is no edit', () => {
  const kb = [
    'every Card is some(^HAS)',
    'every Stamp is some(ON)',
    'edge ON: Stamp -> Card',
    'edge HAS: any -> Card',
  ];
  const script = 'edge HAS -= HAS';
  const [{ repair, decision }] = findingsOf(patientsOf('s.act', script, kb)[0]);
  expect([repair, decision]).toEqual([
    undefined,
    expect.stringMatching(/delete each `Card`.*delete each `Stamp`/),
  ]);
});

test('accepted findings get no advice, and do not stand in the way of the others', () => {
  const wanted = ({ name }) => name === 'c1';
  const [patient] = patientsOf('s.act', 'label A += B', ['no A', 'every A is C | D'], { wanted });
  expect(findingsOf(patient).map(Object.keys)).toEqual([['goal'], ['goal', 'repair']]);
});

test('past the deadline there is no advice, and no error', () => {
  const [patient] = patientsOf('s.act', 'label A += B', ['every A is C']);
  expect(advise(patient, new Budget(0))).toEqual([undefined]);
});

const GRANT = 'MATCH (u)-[:OWNS]->(d) MERGE (u)-[:CAN_WRITE]->(d)';
const ACCESS = ['path CAN_WRITE within CAN_READ'];
const COMPANION = 'MATCH (n)-[:CAN_WRITE]->(n2) MERGE (n)-[:CAN_READ]->(n2)';

test('where each statement has to keep the constraints, the clean-up is part of the statement', () => {
  const script = `${GRANT};\nMATCH (n:Log) SET n.seen = true;\n`;
  const [{ repair }] = findingsOf(patientsOf('m.cypher', script, ACCESS, { perStatement: true })[0]);
  expect(edited(script, repair.edits)).toBe(script.replace(';', ` WITH count(*) AS done ${COMPANION};`));
});

test('a clean-up stays in the changeset of its statement', () => {
  const changesets = (first) =>
    `--liquibase formatted cypher\n--changeset me:1\n${first}\n--rollback RETURN 1\n--changeset me:2\nMATCH (n:Log) SET n.seen = true\n`;
  const [{ repair }] = patientsOf('m.cypher', changesets(GRANT), ACCESS).flatMap(findingsOf);
  expect(edited(changesets(GRANT), repair.edits)).toBe(changesets(`${GRANT};\n${COMPANION};`));
});

test.each([
  [
    'MATCH (s:Seller)-[r:SELLS]->(p) CREATE (s)-[:OFFERS]->(p) DELETE r',
    'every Product is some(^SELLS)',
    '`SELLS` to `OFFERS`',
  ],
  [
    "CALL apoc.refactor.rename.type('SELLS', 'OFFERS')",
    'every Product is some(^SELLS)',
    '`SELLS` to `OFFERS`',
  ],
  ['MATCH (n:Client) SET n:Customer REMOVE n:Client', 'edge PLACED: Client -> any', '`Client` to `Customer`'],
  ['MATCH (a:A) SET a.code = a.zip REMOVE a.zip', 'every A is .zip :: string', '`zip` to `code`'],
])('`%s` is known for a rename, and gets no edit', (script, rule, words) => {
  const [{ repair, decision }] = findingsOf(patientsOf('m.cypher', script, [rule])[0]);
  expect([repair, decision]).toEqual([
    undefined,
    `this renames ${words}, so rename it in these constraints: \`c0\``,
  ]);
});

test.each([
  ['MATCH (c:Cart) DETACH DELETE c', ['every Carts is some(^OWNS)'], /in the place of/],
  ['MATCH (a)-[r:R]->(), (b {id: $b}) CREATE (a)-[:R {v: r.v}]->(b) DELETE r', ['no parallel R'], /MERGE/],
  ['MERGE (u:User {email: $e, name: $n}) SET u.pw = $pw', ['unique User by .email'], /MERGE/],
  ['CREATE (u:User {email: $e}) WITH u AS v SET v.role = 1', ['unique User by .email'], /MERGE/],
  [
    'MATCH (u:User) CREATE (:Post {author: u.id})',
    ['every User is has(.name)', 'every Post is has(.name)'],
    /copy/,
  ],
])('`%s` gets no correction that would harm data', (script, kb, harmful) => {
  const [{ repair }] = findingsOf(patientsOf('m.cypher', script, kb)[0]);
  expect(repair?.description ?? '').not.toMatch(harmful);
});

test('one repair mends the three findings of a long script', () => {
  const [script, kb] = ['script.act', 'pre.kb'].map((name) => read(`fixtures/workloads/paths-1000/${name}`));
  const repairs = findingsOf(patientsOf('s.act', script, kb)[0]).map(({ repair }) => repair);
  expect(repairs).toEqual([repairs[0], repairs[0], repairs[0]]);
  expect(new Set(kindsOf('s.act', edited(script, repairs[0].edits), kb))).toEqual(new Set(['proved']));
});

test.each([
  ['MATCH (n:A) WHERE $p IS NOT NULL SET n.k = $p', 'proved'],
  ['MATCH (n:A) WHERE $p = 1 SET n.k = $p', 'proved'],
  ['MATCH (n:A) WHERE $q IS NOT NULL SET n.k = $p', 'refuted'],
  ['MATCH (n:A) WHERE $p.a IS NOT NULL SET n.k = $p.b', 'refuted'],
  ['MATCH (n:A) WHERE $p IS NULL SET n.k = $p', 'refuted'],
  ['MATCH (n:A) WHERE $p IS NOT NULL SET n.j = 1; MATCH (n:A) SET n.k = $p', 'refuted'],
  ['MATCH (n) WHERE $p IS NOT NULL DETACH DELETE n; CREATE (:A {k: $p})', 'refuted'],
])('a condition on a parameter speaks of that parameter alone: `%s` is %s', (script, kind) => {
  const constraint = script.includes('= 1 SET') ? 'every A is .k = 1' : 'every A is has(.k)';
  expect(kindsOf('m.cypher', script, [constraint])).toEqual([kind]);
});
