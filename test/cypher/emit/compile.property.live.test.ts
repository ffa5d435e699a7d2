import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { AS_WRITTEN } from '../../../src/cypher/emit/query.js';
import { Evaluator } from '../../../src/graph/evaluate.js';
import { Graph } from '../../../src/graph/graph.js';
import { run as runInMemory } from '../../../src/graph/run.js';
import { Inputs } from '../../../src/inputs/inputs.js';
import { Inspection } from '../../../src/neo4j/inspection.js';
import { LiveGraph } from '../../../src/neo4j/live-graph.js';
import { elementIdsOfNames, loadGraph } from '../../../src/neo4j/load.js';
import { ISOLATED, runCompiled } from '../../../src/neo4j/replay.js';
import { rowsOf } from '../../../src/neo4j/session.js';
import { asAction, asConstraints, graphs, steps, terms } from '../../support/arbitraries.js';
import { connected, describeLive, resetTo } from '../../support/database.js';
import { forAll } from '../../support/property.js';

const AWKWARD = {
  labels: ['a`b', '\\u0060) DETACH DELETE n //', '\'"\n\\'],
  edges: ['r`]->()', 'ü \\'],
  keys: ['k.j', '$x\\u0027'],
};

/** Some edges are doubled, which must make no difference. */
const multigraphs = (words) =>
  fc.tuple(graphs({ ...words, maxNodes: 5 }), fc.nat(3)).map(([graph, doubled]) => {
    for (const edge of graph.allEdges().slice(0, doubled))
      graph.addParallelEdge(edge, new Map([['copy', true]]));
    return graph;
  });
const several = (arbitrary, count) => fc.array(arbitrary, { minLength: count, maxLength: count });

function loaded(database, graph, naming, work) {
  return database.rolledBack(async (run) => {
    const ids = await loadGraph(run, graph, naming);
    const names = elementIdsOfNames(graph, ids);
    return work({ run, ids, names, live: new LiveGraph(run, naming, names) });
  });
}

/** Old nodes are told apart by a property of their own; created ones by what they have and touch. */
function shapeOf(graph) {
  const edges = graph.allEdges();
  const own = (node) =>
    fc.stringify([
      [...graph.labels]
        .filter(([, members]) => members.has(node))
        .map(([label]) => label)
        .sort(),
      [...graph.properties.keys()]
        .sort()
        .flatMap((key) => (graph.valueOf(node, key) === undefined ? [] : [key, graph.valueOf(node, key)])),
    ]);
  const around = (node) =>
    edges
      .filter(({ from }) => from === node)
      .map(({ type, to }) => `${type} ${to === node ? 'self' : own(to)}`);
  return [...graph.nodes].map((node) => [own(node), ...around(node).sort()].join('\n')).sort();
}

async function download(run) {
  const rows = await rowsOf(
    run,
    'MATCH (n) RETURN elementId(n) AS id, labels(n) AS labels, properties(n) AS properties, [(n)-[r]->(m) | [type(r), elementId(m)]] AS edges',
  );
  const graph = Graph.withNodes(rows.length);
  rows.forEach(({ labels, properties, edges }, from) => {
    for (const label of labels) graph.addLabel(from, label);
    for (const [key, value] of Object.entries(properties)) graph.setProperty(from, key, value);
    for (const [type, end] of edges)
      graph.addEdge({ from, type, to: rows.findIndex(({ id }) => id === end) });
  });
  return graph;
}

describeLive('on a real server', () => {
  beforeAll(() => resetTo());

  test.each([
    ['plain', {}, 15],
    ['awkward', AWKWARD, 4],
  ])('compiled constraints agree with the evaluator (%s names)', (_, words, runs) =>
    connected((database) =>
      forAll(
        runs,
        [terms(words).statement(2), terms(words).concept(3), several(multigraphs(words), 3)],
        async (statement, concept, samples) => {
          for (const graph of samples) {
            await loaded(database, graph, AS_WRITTEN, async ({ live, ids }) => {
              const now = new Evaluator(graph);
              expect(await live.holds(statement)).toBe(now.holds(statement));
              const { first } = await live.nodes(concept, 100);
              expect(first.map(({ id }) => id).sort()).toEqual(
                [...now.nodes(concept)].map((node) => ids.get(node)).sort(),
              );
            });
          }
        },
      ),
    ),
  );

  test.each([
    ['plain', {}, 10],
    ['awkward', AWKWARD, 4],
  ])('compiled scripts agree with `apply` (%s names)', (_, words, runs) =>
    connected((database) =>
      forAll(runs, [steps(words), several(multigraphs(words), 3)], async (list, samples) => {
        for (const graph of samples) {
          for (const node of graph.nodes) graph.setProperty(node, 'original', BigInt(node));
          const expected = runInMemory(list, graph);
          await loaded(database, graph, AS_WRITTEN, async ({ run, names }) => {
            expect(await runCompiled(run, asAction(list), AS_WRITTEN, names)).toBe(
              expected.kind === 'completed',
            );
            if (expected.kind === 'completed')
              expect(shapeOf(await download(run))).toEqual(shapeOf(expected.after));
          });
        }
      }),
    ),
  );

  test('preflight agrees with running and then checking', async () => {
    const counts = { holds: 0, violated: 0, unknown: 0 };
    await connected((database) =>
      forAll(
        30,
        [steps(), terms().statement(1), several(multigraphs(), 2)],
        async (list, statement, samples) => {
          for (const graph of samples) {
            // Each name is bound as a user would bind it: by a label and a key.
            const bindings = new Map(
              [...graph.names].map(([name, node]) => [
                name,
                { label: 'Bound', key: 'id', value: BigInt(node) },
              ]),
            );
            for (const node of graph.nodes) graph.addLabel(node, 'Bound');
            for (const node of graph.nodes) graph.setProperty(node, 'id', BigInt(node));
            await loaded(database, graph, AS_WRITTEN, async ({ run, names, live }) => {
              const inspection = new Inspection({ read: run }, bindings, new Inputs({}), () => {});
              const [{ verdict }] = await inspection.preflight(
                [asAction(list)],
                [],
                asConstraints([statement]),
              );
              const holds =
                !(await runCompiled(run, asAction(list), AS_WRITTEN, names)) || (await live.holds(statement));
              counts[verdict]++;
              if (verdict !== 'unknown') expect(verdict).toBe(holds ? 'holds' : 'violated');
            });
          }
        },
      ),
    );
    expect(Math.min(counts.holds, counts.violated)).toBeGreaterThan(10 * counts.unknown + 10);
  });

  test('an isolated graph does not see the data around it', () =>
    connected((database) =>
      forAll(6, [steps(), terms().statement(2), graphs(), graphs()], (list, statement, graph, other) =>
        loaded(database, graph, ISOLATED, async ({ run, names, live }) => {
          await loadGraph(run, other, AS_WRITTEN);
          const expected = runInMemory(list, graph);
          expect(await runCompiled(run, asAction(list), ISOLATED, names)).toBe(expected.kind === 'completed');
          if (expected.kind === 'completed')
            expect(await live.holds(statement)).toBe(new Evaluator(expected.after).holds(statement));
        }),
      ),
    ));
});
