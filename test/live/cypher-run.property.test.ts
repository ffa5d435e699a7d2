import fc from 'fast-check';
import neo4j from 'neo4j-driver';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { parseCypher } from '../../src/cypher/parse/parse.js';
import { AS_WRITTEN } from '../../src/cypher/query.js';
import { runCypher } from '../../src/cypher/run/run.js';
import { Graph } from '../../src/graph/graph.js';
import { loadGraph } from '../../src/neo4j/load.js';
import { allows } from '../support/allowed.js';
import { awkwardScripts } from '../support/awkward-cypher.js';
import { describeLive, resetTo, SERVER } from '../support/database.js';
import { forAll } from '../support/property.js';
import { cypherScripts, propertyGraphs } from '../support/random-cypher.js';

// IN TRANSACTIONS and the check of DELETE need statements that commit themselves, which `Database` does not offer.
let driver;
let session;

async function run(text, parameters = {}, onRow = () => {}) {
  for (const record of (await session.run(text, parameters)).records) onRow(record.toObject());
}

/** A node that was loaded keeps its number. */
async function download(before, loaded) {
  const rows = [];
  const edges = '[(n)-[r]->(m) | [type(r), elementId(m), properties(r)]]';
  await run(`MATCH (n) RETURN n, ${edges} AS edges`, {}, (row) => rows.push(row));
  const numbers = new Map([...loaded].map(([node, id]) => [id, node]));
  for (const { n } of rows) if (!numbers.has(n.elementId)) numbers.set(n.elementId, numbers.size);
  const graph = Graph.withNodes(numbers.size);
  const present = new Set(rows.map(({ n }) => numbers.get(n.elementId)));
  graph.deleteNodes(new Set([...before.nodes].filter((node) => !present.has(node))));
  rows.forEach(({ n, edges }) => {
    const from = numbers.get(n.elementId);
    for (const label of n.labels) graph.addLabel(from, label);
    for (const [key, value] of Object.entries(n.properties)) graph.setProperty(from, key, value);
    for (const [type, end, properties] of edges)
      graph.addParallelEdge({ from, type, to: numbers.get(end) }, new Map(Object.entries(properties)));
  });
  return graph;
}

/** Each node by what it has and touches. */
function shapeOf(graph) {
  const shown = (entries) => entries.map(([key, value]) => `${key}: ${fc.stringify(value)}`).sort();
  const own = (node) => {
    const labels = [...graph.labels.keys()].filter((label) => graph.labels.get(label).has(node));
    const values = [...graph.properties].flatMap(([key, all]) =>
      all.has(node) ? [[key, all.get(node)]] : [],
    );
    return `(${labels.sort()} {${shown(values)}})`;
  };
  const touching = new Map([...graph.nodes].map((node) => [node, []]));
  for (const edge of graph.allEdges()) {
    for (const properties of graph.parallelEdges(edge)) {
      const middle = `-[${edge.type} {${shown([...properties])}}]-`;
      touching.get(edge.from).push(`${middle}>${edge.from === edge.to ? 'itself' : own(edge.to)}`);
      touching.get(edge.to).push(`<${middle}${own(edge.from)}`);
    }
  }
  return [...touching].map(([node, edges]) => [own(node), ...edges.sort()].join(' ')).sort();
}

async function onServer(text, parameters, graph) {
  await run('MATCH (n) DETACH DELETE n');
  const loaded = await loadGraph(run, graph, AS_WRITTEN);
  const plain = [...parameters].map(([name, value]) => [
    name,
    value instanceof Map ? Object.fromEntries(value) : value,
  ]);
  try {
    for (const statement of text.split(';').filter(Boolean)) await run(statement, Object.fromEntries(plain));
  } catch (error) {
    if (!error.code?.startsWith('Neo.ClientError') || error.code.endsWith('SyntaxError')) throw error;
    return undefined;
  }
  return download(graph, loaded);
}

function inMemory({ text, parameters }, graph) {
  const file = parseCypher({ name: 'random.cypher', text });
  const result = runCypher(file, graph, { parameters });
  if (result.kind !== 'completed') return { effect: result.kind, outcome: result.kind };
  const outcome = shapeOf(result.after);
  return {
    effect: `${outcome}` === `${shapeOf(graph)}` ? 'unchanged' : 'changed',
    outcome,
    file,
    after: result.after,
  };
}

/** Returns what the run did to the graph. */
async function compare(script, graph) {
  const { effect, outcome, file, after } = inMemory(script, graph);
  if (effect === 'unsupported') return effect;
  const real = await onServer(script.text, script.parameters, graph);
  expect(outcome).toEqual(real === undefined ? 'aborted' : shapeOf(real));
  if (real !== undefined) expect(allows(file, graph, after)).not.toBe(false);
  return effect;
}

describeLive('the run and the translation of Cypher agree with a real server', () => {
  beforeAll(async () => {
    await resetTo();
    const login = neo4j.auth.basic(SERVER.NEO4J_USERNAME, SERVER.NEO4J_PASSWORD);
    driver = neo4j.driver(SERVER.NEO4J_URI, login, { useBigInt: true });
    session = driver.session();
  });
  afterAll(async () => {
    await session.close();
    await driver.close();
    await resetTo();
  });

  test('on random files and graphs', async () => {
    const counts = { changed: 0, unchanged: 0, aborted: 0, unsupported: 0 };
    const samples = fc.array(propertyGraphs, { minLength: 1, maxLength: 30, size: 'max' });
    await forAll(40, [cypherScripts, samples], async (script, graphs) => {
      // Most random graphs have no match, so one that is changed gets a turn too.
      const changed = graphs.find((graph) => inMemory(script, graph).effect === 'changed');
      for (const graph of new Set([graphs[0], changed ?? graphs[0]])) counts[await compare(script, graph)]++;
    });
    expect(counts.changed).toBeGreaterThan(counts.unchanged / 3 + 3 * counts.unsupported);
  });

  test('where the order of rows matters, the translation allows the order that the server takes', async () => {
    // This server has no APOC, and takes no subquery in a MERGE.
    const runnable = awkwardScripts.filter(({ text }) => !/apoc|MERGE.*(EXISTS|COUNT)/.test(text));
    let allowed = 0;
    const runs = await forAll(50, [runnable, propertyGraphs], async ({ text, parameters }, graph) => {
      const real = await onServer(text, parameters, graph);
      const answer = real && allows(parseCypher({ name: 'awkward.cypher', text }), graph, real);
      expect(answer).not.toBe(false);
      if (answer) allowed++;
    });
    expect(allowed).toBeGreaterThan(runs / 2);
  });

  test.each([
    'CREATE (:A {k: 1, j: 2}); MATCH (n) SET n.k = n.j, n.j = n.k',
    'CREATE (:A {k: 1, j: 2}); MATCH (n) SET n.k = n.j, n:B, n.j = n.k',
    'CREATE (:A {k: 1}); MATCH (n) UNWIND [1, 2, 3] AS x SET n.k = n.k + 1, n:B, n.j = coalesce(n.j, 0) + n.k',
    'CREATE (:A {k: 1, j: 2}); MERGE (n:A) ON MATCH SET n.k = n.j, n.j = n.k',
    'CREATE (:A {k: 1, j: 2}); MATCH (n) FOREACH (x IN [1] | SET n.k = n.j, n.j = n.k)',
    'CREATE (:A {k: 1, j: 2}); MERGE (n:A) ON MATCH SET n.k = n.j ON MATCH SET n.j = n.k',
    "CREATE (:A {k: 1, j: 2}); MATCH (n) WITH [n] AS l SET (l[0])['k'] = l[0].j, (l[0]).j = l[0].k",
    'CREATE (:A), (:A); MATCH (a:A) CALL (a) { MATCH (b:A) CREATE (:A) }',
    'CREATE (:A)-[:r]->(); MATCH (n:A) DELETE n',
    'CREATE (n) SET n += null',
    'UNWIND [1, 0, 2, 4] AS x CALL (x) { CREATE (:A {k: 4 / x}) } IN TRANSACTIONS OF 2 ROWS ON ERROR CONTINUE',
    'UNWIND [1, 0, 2] AS x CALL (x) { CREATE (:A {k: 4 / x}) } IN TRANSACTIONS OF 1 ROW ON ERROR BREAK',
    `CREATE ({a: [1, 2.5], b: 'a' + 1.0 + 1e7, c: -7 / 2, d: -7 % 2, e: round(-1.5), f: round(-0.2), g: size('😀'),
      h: toInteger('1.7'), i: toInteger('x'), j: toBoolean(' TRUE '), k: 1 < 'a', l: [1, 2] < [1, 3], m: -2 ^ 2,
      n: split('a,', ','), o: right('abc', 5), p: [1, 2, 3][-2..], q: 'Ab' =~ '(?i)a.', r: toString(1e-4),
      s: reduce(t = 0, x IN range(9, 1, -3) | t + x), t: trim('\u00a0a\u2003'), u: [1, null] = [2, null]})`,
    'UNWIND [0.1, 0.7, 3, null] AS x WITH avg(x) AS a, sum(x) AS s CREATE ({a: a, s: s})',
  ])('on %s', async (text) => {
    expect(await compare({ text, parameters: new Map() }, new Graph())).not.toBe('unsupported');
  });
});
