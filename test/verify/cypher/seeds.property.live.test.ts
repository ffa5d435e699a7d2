import { expect, test } from 'vitest';
import { Budget } from '../../../src/solver/budget.js';
import { LoadedData } from '../../../src/verify/cypher/by-running.js';
import { Premises } from '../../../src/verify/premises.js';
import { partsOf } from '../../support/cypher/graphs.js';
import { Random } from '../../support/cypher/random.js';
import { fileOf } from '../../support/cypher/seed-files.js';
import { cypher, describeLive, resetTo } from '../../support/database.js';
import { parsed } from '../../support/facts/proved.js';
import { seeds } from '../../support/seeds.js';

const NODE = (name) =>
  `[[l IN ['A', 'B'] WHERE l IN labels(${name})], toString(${name}.k), toString(${name}.j)]`;
const CONTENTS = `MATCH (a) RETURN ${NODE('a')} AS node, COLLECT { MATCH (a)-[e]->(b) RETURN [type(e), toString(e.w), ${NODE('b')}] } AS edges`;

const textOf = (value) => (typeof value === 'number' ? value.toFixed(1) : (value?.toString() ?? null));
const sorted = (rows) =>
  rows
    .map(({ node, edges }) => JSON.stringify([node, edges.map((edge) => JSON.stringify(edge)).sort()]))
    .sort();

function contentsOf(graph) {
  const { nodes, edges } = partsOf(graph);
  const shown = nodes.map(({ labels, properties }) => [
    labels.toSorted(),
    ...['k', 'j'].map((key) => textOf(properties.get(key))),
  ]);
  return shown.map((node, at) => ({
    node,
    edges: edges.flatMap(({ from, type, to, properties }) =>
      from === at ? [[type, textOf(properties.get('w')), shown[to]]] : [],
    ),
  }));
}

describeLive('a load', () => {
  test('makes on the server the graph that proofs about it rest on', async () => {
    let compared = 0;
    await resetTo();
    for (const seed of seeds(40)) {
      const random = new Random(seed);
      const text = [fileOf(random, [2, 3]), fileOf(random, [1, 2])].join(';\n');
      const loaded = LoadedData.of(parsed(text), new Premises([]), new Budget());
      if (loaded === undefined || text.includes('timestamp')) continue;
      const found = await cypher('MATCH (n) DETACH DELETE n', ...text.split(';'), CONTENTS);
      expect(sorted(found), `seed ${seed}:\n${text}`).toEqual(sorted(contentsOf(loaded.graph)));
      compared++;
    }
    expect(compared).toBeGreaterThan(10);
  });
});
