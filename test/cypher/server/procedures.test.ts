import { expect, test } from 'vitest';
import { partsOf, syntaxIn } from '../../../src/cypher/parse/walk.js';
import { runCypher } from '../../../src/cypher/run/run.js';
import { behaviourOf, PROCEDURES } from '../../../src/cypher/server/procedures/catalog.js';
import { EVERYDAY, REFUSED, verdictOn } from '../../support/inner-queries.js';
import { CALLS, GRAPH, parsed } from '../../support/procedure-calls.js';

const callIn = (text) =>
  parsed(text)
    .statements.at(-1)
    .query.parts[0].find(({ kind }) => kind === 'call');
const described = (call) => behaviourOf(callIn(`CALL ${call}`));
const run = (text, trace = undefined) => runCypher(parsed(text), GRAPH, { parameters: new Map(), trace });

test('each procedure that writes has a call that is compared with the server', () => {
  const called = new Set(CALLS.map((text) => callIn(text).name));
  expect([...PROCEDURES.keys()].filter((name) => !called.has(name))).toEqual(['apoc.util.sleep']);
});

test('a call keeps its syntax, shares none with another, and has all of it at its own place', () => {
  for (const text of CALLS) {
    const [call, twin] = [callIn(text), callIn(text)];
    const behaviour = behaviourOf(call);
    expect(behaviourOf(call)).toBe(behaviour);
    const others = new Set(partsOf(behaviourOf(twin)));
    expect(syntaxIn(behaviour).filter((part) => others.has(part))).toEqual([]);
    for (const { span = call.span } of syntaxIn(behaviour))
      expect(span.start >= call.span.start && span.end <= call.span.end).toBe(true);
  }
});

test.each([
  "apoc.create.addlabels(1, ['A'])",
  'apoc.create.addLabels',
  "apoc.create.addLabels(1, ['A']) YIELD output RETURN output",
  "apoc.merge.node(['A`:`B'], {k: 1})",
  "apoc.atomic.update(1, 'k', '1 DETACH DELETE n')",
  "apoc.do.when(true, 'MATCH (n) DELETE n', '', $map)",
  'apoc.cypher.doIt($text, {})',
  'apoc.refactor.mergeNodes($all, $options)',
  'apoc.refactor.mergeNodes($all, {preserveExistingSelfRels: false})',
  "apoc.cypher.doIt('CALL () { CREATE () } IN TRANSACTIONS', {})",
  "apoc.cypher.runSchema('CREATE ()', {})",
  "apoc.periodic.submit('job', 'CREATE ()')",
  "apoc.trigger.install('neo4j', 'each', 'CREATE ()', {})",
  "apoc.periodic.iterate('MATCH (n) SET n:A RETURN n', 'DELETE n', {})",
  "apoc.periodic.iterate('MATCH (n) RETURN n', 'DELETE n', {batchMode: $mode})",
  "apoc.periodic.iterate('MATCH (n) RETURN n', 'DELETE n', $options)",
  "apoc.refactor.rename.type('A', 'B', [], {batchMode: 'BATCH_SINGLE'})",
])('%s may do anything', (call) => {
  expect(described(call).kind).toBe('unknown');
});

test.each([
  ['db.awaitIndexes', { kind: 'reads', isVoid: true }],
  ['db.labels()', { kind: 'reads', isVoid: false }],
  ['apoc.refactor.mergeNodes($all)', { mayCombine: false, mayDropLoops: false, mayMergeEdges: false }],
  [
    'apoc.refactor.mergeNodes($all, {properties: $how, produceSelfRel: $is, mergeRels: $is})',
    { mayCombine: true, mayDropLoops: true, mayMergeEdges: true },
  ],
  ["apoc.refactor.mergeNodes($all, {properties: {k: 'discard', j: 'Discard'}})", { mayCombine: true }],
  ["apoc.refactor.mergeNodes($all, {properties: 'discard', mergeRels: true})", { mayCombine: false }],
  ["apoc.refactor.rename.label('A', 'B')", { mayBeParallel: false }],
  ["apoc.refactor.rename.type('A', 'B')", { mayBeParallel: true, size: 100_000 }],
  [
    "apoc.periodic.iterate('RETURN 1 AS k', 'CREATE ()', {batchSize: $size, parallel: $is})",
    { size: undefined, mayBeParallel: true },
  ],
  ["apoc.periodic.iterate('RETURN 1 AS k', 'CREATE ({k: $j})', {params: $all})", { compiles: 'maybe' }],
  [
    "apoc.periodic.iterate('RETURN 1 AS k', 'WITH $k AS j CREATE ()', {})",
    { runs: 'row', bindsColumns: false },
  ],
  ["apoc.periodic.commit('MATCH (n) WITH n LIMIT 1 DELETE n RETURN n.k')", { compiles: 'maybe' }],
])('%s is described', (call, expected) => {
  expect(described(call)).toMatchObject(expected);
});

test.each(EVERYDAY)('the action %s is sure to compile', (action) => {
  expect(verdictOn(action)).toBe('yes');
});

test.each([
  ...REFUSED,
  'CALL (n) { SET n:A } IN TRANSACTIONS',
  'CALL apoc.do.when(true, "WITH n WHERE exists(n.k) DELETE n", "", {n: n}) YIELD value RETURN 1',
])('the action %s is not', (action) => {
  expect(['no', 'maybe']).toContain(verdictOn(action));
});

test.each([
  "MATCH ()-[r:R]-() WITH r, count(*) AS ends UNWIND [1, 2] AS x CALL apoc.refactor.setType(r, 'S') YIELD output FINISH",
  "MATCH ()-[r:R]->() CALL apoc.refactor.setType(r, '') YIELD output FINISH",
  "CALL apoc.create.node(['A'], {k: [1, 0.5]})",
  "CALL apoc.periodic.iterate('MATCH (n) RETURN n', 'SET n.k = toLower(1)', {})",
])('a run stops where it cannot do what APOC does: %s', (text) => {
  expect(run(text).kind).toBe('unsupported');
});

test('only the rows of batches that commit are started, each with the position of its batch', () => {
  const trace = [];
  run(
    "CALL apoc.periodic.iterate('UNWIND [1, 0, 2] AS k RETURN k', 'CREATE ({k: 2 / k})', {batchSize: 1})",
    trace,
  );
  const started = trace.filter(({ stage }) => stage === 'started');
  expect(started.map(({ row, origin, syntax }) => [row.get('k'), origin.get(syntax)])).toEqual([
    [1n, 0n],
    [2n, 2n],
  ]);
});

test.each([
  'MATCH (n) WITH DISTINCT n.k AS k WHERE n.j = 1 RETURN k',
  'MATCH (n) RETURN count(*) AS rows ORDER BY n.k',
  "CALL apoc.do.when(true, 'RETURN n AS m UNION RETURN n AS m', '', {n: 1})",
])('a variable is out of reach in %s', (text) => {
  expect(() => parsed(text)).toThrow('variable `n` is not defined');
});

test.each([
  'MATCH (n) WITH DISTINCT n.k AS k WHERE n.k + 1 = 2 RETURN k',
  'MATCH (n) CALL (n) { WITH count(*) AS rows WHERE n.k = rows RETURN rows } RETURN rows',
  'MATCH (n) WHERE any(m IN [n] WHERE m:A|B) RETURN n',
  "CALL apoc.periodic.iterate('RETURN 1 AS row', 'UNWIND $_batch AS row CREATE ()', {})",
])('%s is read', (text) => {
  expect(parsed(text).statements).toHaveLength(1);
});
