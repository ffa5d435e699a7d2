import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { AS_WRITTEN } from '../../../src/cypher/emit/query.js';
import { Evaluator } from '../../../src/graph/evaluate.js';
import { readGraph } from '../../../src/graph/read.js';
import { run as runInMemory } from '../../../src/graph/run.js';
import { Inputs } from '../../../src/inputs/inputs.js';
import { equalityKey, typeOfValue } from '../../../src/logic/values.js';
import { Inspection } from '../../../src/neo4j/inspection.js';
import { LiveGraph } from '../../../src/neo4j/live-graph.js';
import { elementIdsOfNames, loadGraph } from '../../../src/neo4j/load.js';
import { nameOfNode, pinned } from '../../../src/neo4j/pinned.js';
import { ISOLATED, runCompiled } from '../../../src/neo4j/replay.js';
import { rowsOf } from '../../../src/neo4j/session.js';
import { propertiesOf } from '../../../src/neo4j/values.js';
import { asAction, asConstraints, graphs, steps, terms } from '../../support/arbitraries.js';
import { connected, describeLive, resetTo } from '../../support/database.js';
import { forAll } from '../../support/property.js';

const AWKWARD = {
  labels: ['a`b', '\\u0060) DETACH DELETE n //', '\'"\n\\'],
  edges: ['r`]->()', 'ü \\'],
  keys: ['k.j', '$x\\u0027'],
};

const DETAILS = { details: true, edges: ['r'] };

/** Some edges are doubled, which makes no difference to pairs. */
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

const typed = (value) => `${[value].flat().map(typeOfValue)} ${equalityKey(value)}`;
const textOf = (entries) =>
  entries
    .flatMap(([key, value]) => (value === undefined ? [] : `${key}: ${typed(value)}`))
    .sort()
    .join();

/** Old nodes are told apart by a property of their own; created ones by what they have and touch. */
function shapeOf(graph) {
  const edges = graph.allEdges();
  const own = (node) =>
    fc.stringify([
      [...graph.labels]
        .filter(([, members]) => members.has(node))
        .map(([label]) => label)
        .sort(),
      textOf([...graph.properties.keys()].map((key) => [key, graph.valueOf(node, key)])),
    ]);
  const around = (node) =>
    edges
      .filter(({ from }) => from === node)
      .flatMap((edge) =>
        graph
          .parallelEdges(edge)
          .map((each) => `${edge.type} ${textOf([...each])} ${edge.to === node ? 'self' : own(edge.to)}`),
      );
  return [...graph.nodes].map((node) => [own(node), ...around(node).sort()].join('\n')).sort();
}

async function download(run) {
  const rows = await rowsOf(
    run,
    'MATCH (n) RETURN elementId(n) AS id, labels(n) AS labels, properties(n) AS properties, [(n)-[r]->(m) | [type(r), elementId(m), properties(r)]] AS edges',
  );
  const written = (properties) => propertiesOf(properties, expect.fail);
  const nodes = rows.map(({ id, labels, properties }) => ({ id, labels, properties: written(properties) }));
  const edges = rows.flatMap(({ id, edges: own }) =>
    own.map(([type, to, properties]) => ({ from: id, type, to, properties: written(properties) })),
  );
  return readGraph({ name: 'downloaded.json', text: JSON.stringify({ nodes, edges }) });
}

describeLive('on a real server', () => {
  beforeAll(() => resetTo());

  test.each([
    ['plain', {}, 15],
    ['awkward', { ...AWKWARD, details: true }, 4],
    ['detailed', DETAILS, 15],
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
    ['awkward', { ...AWKWARD, details: true }, 4],
    ['detailed', DETAILS, 12],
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

  test.each([{}, DETAILS])('preflight agrees with running and then checking (%o)', async (words) => {
    const counts = { holds: 0, violated: 0, unknown: 0 };
    await connected((database) =>
      forAll(
        30,
        [
          steps(words),
          words.details ? fc.oneof(terms(words).statement(0), terms(words).keep) : terms().statement(1),
          several(multigraphs(words), 2),
        ],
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
            await loaded(database, graph, AS_WRITTEN, async ({ run, names, ids }) => {
              const live = new LiveGraph(
                run,
                AS_WRITTEN,
                new Map([...names, ...[...ids].map(([node, id]) => [nameOfNode(node), id])]),
              );
              const inspection = new Inspection({ read: run }, bindings, new Inputs({}), () => {});
              const [{ verdict }] = await inspection.preflight(
                [asAction(list)],
                [],
                asConstraints([statement]),
              );
              const holds =
                !(await runCompiled(run, asAction(list), AS_WRITTEN, names)) ||
                (await live.holds(pinned(statement, graph)));
              counts[verdict]++;
              if (verdict !== 'unknown') expect(verdict).toBe(holds ? 'holds' : 'violated');
            });
          }
        },
      ),
    );
    // What many steps make of twins can be too large for a server.
    expect(Math.min(counts.holds, counts.violated)).toBeGreaterThan(
      words.details ? counts.unknown / 2 : 10 * counts.unknown + 10,
    );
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
