// The reports are written here, so that replay is also tried on counterexamples that are false.
import { beforeAll, expect, test } from 'vitest';
import { replayReport } from '../../src/api/replay.js';
import { elementIdOf } from '../../src/cypher/run/ids.js';
import { PROCEDURES } from '../../src/cypher/server/procedures/catalog.js';
import { connected, contents, describeLive, resetTo } from '../support/database.js';
import { kbFile } from '../support/library.js';

const node = (id, labels, k) => ({ id, labels, properties: { k, list: [k] } });
const BEFORE = {
  nodes: [node('n1', ['B'], 1), node('n2', ['C'], 2)],
  edges: [{ from: 'n1', type: 'T', to: 'n2' }],
};

/** The constraint is that no node has the label `Bad`. */
async function replayed(script, counterexample = {}) {
  const result = {
    file: 'm.cypher',
    action: 'm',
    constraint: 'c0',
    verdict: 'violated',
    counterexample: { params: {}, before: BEFORE, after: BEFORE, ...counterexample },
  };
  const data = await contents();
  const { results } = await replayReport({
    report: {
      name: 'report.json',
      content: JSON.stringify({ version: 1, verdict: 'violated', results: [result], warnings: [] }),
    },
    listing: { scripts: [{ path: 'm.cypher' }], read: (name) => ({ name, content: script }) },
    kb: kbFile(['not exists Bad']),
    keep: false,
    connect: (_, work) => connected(work),
    progress() {},
  });
  expect(await contents()).toEqual(data);
  return [results[0].verdict, results[0].reason ?? []].flat().join(': ');
}

const iterate = (source, action, options = '{}') =>
  `CALL apoc.periodic.iterate("${source}", "${action}", ${options})`;
const FILES = { 'file:///a.csv': 'k,name\n1,\n2,"x,y"\n', 'file:///b.csv': '2;z' };
const LOAD = "LOAD CSV WITH HEADERS FROM 'file:///a.csv' AS row";
const MARK = 'MATCH (b {k: toInteger(row.k)}) WHERE row.name IS NULL SET b:Bad';

const EDGE = 'MATCH (b:B)-[r]->(c) CALL';
/** A call that makes a change, for each procedure that might write. */
const CALLS = `
  apoc.create.addLabels(b, ['X']); apoc.create.removeLabels(b, ['B']); apoc.create.setLabels(b, ['X']);
  apoc.create.setProperty(b, 'x', 1); apoc.create.setRelProperty(r, 'x', 1); apoc.create.setProperties(b, ['x'], [1]);
  apoc.create.setRelProperties(r, ['x'], [1]); apoc.create.removeProperties(b, ['k']);
  apoc.create.removeRelProperties(r, ['k']); apoc.create.node(['X'], {}); apoc.create.nodes(['X'], [{}]);
  apoc.create.relationship(b, 'X', {}, c); apoc.nodes.link([b, c], 'X'); apoc.merge.node(['X'], {k: 1});
  apoc.merge.relationship(b, 'X', {}, {}, c); apoc.atomic.add(b, 'k', 1); apoc.atomic.subtract(b, 'k', 1);
  apoc.atomic.concat(b, 'k', 'x'); apoc.atomic.insert(b, 'k', 0, 1); apoc.refactor.setType(r, 'X');
  apoc.refactor.invert(r); apoc.refactor.to(r, b); apoc.refactor.from(r, c); apoc.refactor.cloneNodes([b]);
  apoc.refactor.collapseNode([b], 'X'); apoc.refactor.normalizeAsBoolean(b, 'k', [1], [2]);
  apoc.refactor.mergeRelationships([r]); apoc.convert.setJsonProperty(b, 'x', 1);
  apoc.merge.node.eager(['X'], {k: 1}); apoc.merge.relationship.eager(b, 'X', {}, {}, c);
  apoc.merge.nodeWithStats(['X'], {k: 1}); apoc.merge.relationshipWithStats(b, 'X', {}, {}, c);
  apoc.merge.nodeWithStats.eager(['X'], {k: 1}); apoc.merge.relationshipWithStats.eager(b, 'X', {}, {}, c);
  apoc.atomic.remove(c, 'list', 0); apoc.atomic.update(b, 'k', 'n.k + 1'); db.create.setVectorProperty(b, 'x', [1.0]);
  db.create.setNodeVectorProperty(b, 'x', [1.0]); db.create.setRelationshipVectorProperty(r, 'x', [1.0]);
  apoc.refactor.mergeNodes([b, c]); apoc.do.when(true, 'CREATE (:X) RETURN 1', '');
  apoc.do.case([true, 'CREATE (:X) RETURN 1']); apoc.cypher.doIt('CREATE (:X) RETURN 1', {});
  apoc.cypher.runWrite('CREATE (:X) RETURN 1', {})`
  .split(';')
  .map((call) => call.trim());

const REFUSED = [
  "apoc.refactor.extractNode([r], ['X'], 'IN', 'OUT')",
  'apoc.nodes.delete([c], 1)',
  "apoc.refactor.rename.label('B', 'X')",
  "apoc.refactor.rename.type('T', 'X')",
  "apoc.refactor.rename.nodeProperty('k', 'x')",
  "apoc.refactor.rename.typeProperty('k', 'x')",
  "apoc.refactor.categorize('k', 'X', true, 'X', 'k', [], 1)",
  "apoc.periodic.iterate('RETURN 1 AS x', 'CREATE (:X)', {})",
  "apoc.periodic.commit('WITH 1 AS x LIMIT 1 CREATE (:X) RETURN 0')",
  `apoc.do.when(true, "CALL apoc.periodic.commit('WITH 1 AS x LIMIT 1 CREATE (:X) RETURN 0')", '')`,
  "apoc.cypher.doIt('CALL () { CREATE (:X) } IN TRANSACTIONS', {})",
  'apoc.cypher.doIt(b.query, {})',
  'apoc.schema.assert({}, {})',
  "db.createLabel('X')",
];

function thenBreaking(call) {
  const [field] = PROCEDURES.get(call.slice(0, call.indexOf('(')))?.fields ?? [];
  return `${EDGE} ${call} ${field ? `YIELD \`${field}\` AS result` : ''} WITH count(*) AS rows CREATE (:Bad)`;
}

test('every procedure that may write is tried here, as one that replay runs or refuses', () => {
  const tried = [...CALLS, ...REFUSED].map((call) => call.slice(0, call.indexOf('(')));
  expect(
    [...PROCEDURES.keys()].filter((name) => !tried.includes(name) && !name.startsWith('apoc.util.')),
  ).toEqual([]);
});

describeLive('replay of a Cypher file', () => {
  beforeAll(() => resetTo('CREATE (:B {k: 1})-[:T]->(:C {k: 2}), (), ()'));

  test.each([
    `${LOAD} ${MARK}`,
    `${LOAD} CALL (row) { ${MARK} } IN TRANSACTIONS OF size([{a: 1}]) ROWS`,
    `${LOAD} LOAD CSV FROM 'file:///' + 'b.csv' AS other FIELDTERMINATOR ';' WITH * WHERE other[0] = row.k CREATE (:Bad)`,
    iterate(`${LOAD} RETURN row`, MARK),
  ])('gives the rows of the report to %s', async (script) => {
    const files = script.includes('b.csv') ? { ...FILES, 'file:///a.csv': 'k\n2' } : FILES;
    expect(await replayed(script, { files })).toBe('reproduced');
    expect(await replayed(script, { files: { ...FILES, 'file:///a.csv': 'k\n7' } })).toMatch(
      /^not-reproduced/,
    );
  });

  test.each([
    [`${LOAD} CREATE (:Bad)`, {}, /lacks the text/],
    [`${LOAD} CREATE (:Bad {line: linenumber()})`, { files: FILES }, /linenumber/],
    [`CALL apoc.cypher.doIt("${LOAD} CREATE (:Bad)", {})`, { files: FILES }, /real file/],
    [
      'CREATE (:Bad)',
      { lostBatch: { file: 'm.cypher', line: 1, column: 1, endLine: 1, endColumn: 2, text: 'C' } },
      /deadlock/,
    ],
    [
      'UNWIND [0] AS x CALL (x) { CREATE ({k: 1 / x}) } IN TRANSACTIONS ON ERROR CONTINUE; CREATE (:Bad)',
      {},
      /a batch fails/,
    ],
    ['MATCH (n) WHERE id(n) < 0 SET n:Bad', {}, /ids/],
  ])('cannot tell for %s', async (script, counterexample, reason) => {
    const answer = await replayed(script, counterexample);
    expect(answer).toMatch(/^unknown/);
    expect(answer).toMatch(reason);
  });

  test.each([
    ['MATCH (n:C) WHERE elementId(n) = $id SET n:Bad', { id: elementIdOf(1) }],
    ['MATCH (n:C) WHERE id(n) = $id AND n.k = $k + 1 SET n:Bad', { id: 1, k: 1 }],
    ['UNWIND $ids AS id MATCH (n:B) WHERE id(n) = id SET n:Bad', { ids: [0] }],
    [
      'UNWIND $rows AS row MATCH (n:B {k: row.k}) WHERE id(n) = row.node SET n:Bad',
      { rows: [{ node: 0, k: 1 }] },
    ],
  ])('finds the loaded node for %s', async (script, params) => {
    expect(await replayed(script, { params })).toBe('reproduced');
  });

  test('runs the procedures that stay in its transaction', async () => {
    for (const call of CALLS)
      expect([call, await replayed(thenBreaking(call))]).toEqual([call, 'reproduced']);
  });

  test.each(REFUSED)('never runs %s', async (call) => {
    expect(await replayed(thenBreaking(call))).toMatch(/^unknown: .* might not be rolled back/);
  });

  test.each([
    [iterate('MATCH (b:B) RETURN b', 'SET b:Bad'), /^reproduced/],
    [iterate('MATCH (b:B) RETURN b', 'SET b:Bad', "{batchMode: 'SINGLE'}"), /^reproduced/],
    [iterate('MATCH (b {k: $k}) RETURN b', 'SET b:Bad', '{params: {k: $p}}'), /^reproduced/],
    [
      iterate('MATCH (b) RETURN b', 'WITH count(*) AS n WHERE n = 2 CREATE (:Bad)', "{batchMode: 'SINGLE'}"),
      /^not-reproduced/,
    ],
    // The real procedure changes nothing in any of these.
    [
      iterate('MATCH (b) RETURN b', 'WITH count(*) AS n WHERE n = 2 CREATE (:Bad)', '{batchSize: 1}'),
      /^unknown/,
    ],
    [iterate('MATCH (b:B) RETURN b', 'SET b:Bad', "{batchMode: 'BATCH_SINGLE'}"), /^unknown/],
    [iterate('MATCH (b:B) RETURN b', 'SET b:Bad, b.k = $p'), /^unknown/],
    [iterate('MATCH (b:B) RETURN b', 'SET b:Bad, b.k = 1 / (b.k - b.k)'), /^unknown/],
  ])('claims no more than APOC would do for %s', async (script, answer) => {
    expect(await replayed(script, { params: { p: 1 } })).toMatch(answer);
  });
});
