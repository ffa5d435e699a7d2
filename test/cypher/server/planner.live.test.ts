// The planner holds rows back between a write and a read that it knows to depend on it. Where it does not, the facts must
// allow for rows that see each other's work.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { translate } from '../../../src/cypher/translate/translate.js';
import { signsIn } from '../../../src/logic/facts/formula.js';
import { Server } from '../../support/cypher/link/server.js';
import { describeLive, resetTo, SERVER } from '../../support/database.js';
import { SETTING } from '../../support/facts/link.js';
import { parsed } from '../../support/facts/proved.js';

// Each write is of `a` or `e`, and each read of `b` or `f`, which other rows may have as those.
const KINDS = {
  labels: {
    writes: [
      'SET a:C',
      'REMOVE a:C',
      "SET a:$('C')",
      'MERGE (a)-[:u]->(:U) ON CREATE SET a:C',
      'FOREACH (x IN [a] | SET x:C)',
    ],
    reads: [
      ...[
        'b:C',
        'b:!C',
        'b:B|C',
        'b:B&C',
        'b:(B|C)&D',
        'b:!(B&C)',
        'b:!(!B&!C)',
        'b:B OR b:C',
        'b:B XOR b:C',
        'b:%',
      ],
      ...['(b:C AND b.z = 1) OR b:B', 'NOT (NOT b:B AND NOT b:C)', "'C' IN labels(b)", 'size(labels(b)) = 1'],
      ...['CASE WHEN b:C THEN true END', 'any(x IN [b] WHERE x:C)', 'coalesce(b, a):C', '[b][0]:C', 'b IS C'],
      ...[
        '(b)-->(:C)',
        '(b)-->(:B|C)',
        'EXISTS { (:C) }',
        'COUNT { (:C) } = 1',
        'COUNT { (:C)-->() } = 1',
        'COUNT { (b)-->(:C) } = 1',
      ],
      ...['EXISTS { (b)-[*1..2]->(:C) }', 'EXISTS { (b)(()-->(:C))+() }', 'size([(b)-->(x:C) | x]) = 1'],
    ],
  },
  properties: {
    writes: [
      'SET a.k = 1',
      'REMOVE a.k',
      'SET a += {k: 1}',
      'SET a = {j: 1}',
      "SET a[toLower('K')] = 1",
      'SET a.k = 1, a.j = 2',
      'MERGE (a)-[:u]->(:U) ON MATCH SET a.k = 1',
    ],
    reads: [
      ...[
        'b.k = 1',
        'b.k IS NULL',
        'b.k IS NOT NULL',
        'b.k IN [1, 2]',
        '0 < b.k < 2',
        "b['k'] = 1",
        "b[toLower('K')] = 1",
      ],
      ...[
        "b.k STARTS WITH 'a'",
        'b.k IS :: STRING',
        'b.k = 1 OR b.j = 1',
        'b {.k} = {k: 1}',
        'b {.*} = {k: 1}',
        'properties(b).k = 1',
      ],
      ...[
        "'k' IN keys(b)",
        'coalesce(b, a).k = 1',
        '[b][0].k = 1',
        '{n: b}.n.k = 1',
        'any(x IN [b] WHERE x.k = 1)',
        'endNode(f).k = 1',
      ],
      ...[
        '(b)-->({k: 1})',
        'EXISTS { (x {k: 1}) }',
        'EXISTS { (b)(()-->({k: 1}))+() }',
        'COLLECT { MATCH (b)-->(x) RETURN x.k } = [1]',
      ],
      ...["apoc.map.get(b, 'k', 0) = 1", 'isEmpty(b)'],
    ],
  },
  'properties of edges': {
    writes: ['SET e.k = 1', 'REMOVE e.k', 'SET e += {k: 1}', 'SET e = {j: 1}'],
    reads: [
      'f.k = 1',
      'f.k IS NULL',
      "f['k'] = 1",
      'f {.k} = {k: 1}',
      '(b)-[{k: 1}]->()',
      '(b)-[*1..2 {k: 1}]->()',
      'any(x IN [f] WHERE x.k = 1)',
    ],
  },
  edges: {
    writes: [
      'CREATE (a)-[:r]->(a)',
      'MERGE (a)-[:r]->(a)',
      "CREATE (a)-[:$('r')]->(a)",
      'DELETE e',
      'DETACH DELETE a',
    ],
    reads: [
      ...[
        '(b)-[:r]->()',
        '(b)-->()',
        '(b)-[:r|s]-()',
        '(b)-[:!s]->()',
        '(b)-[:r]->(b)',
        '(b)-[:r*1..2]->()',
        'EXISTS { (b)-[:r]->+() }',
      ],
      ...[
        'COUNT { (b)-[:r]->() } > 1',
        'COUNT { (b)--() } = 2',
        'COUNT { ()-[:r]->() } = 1',
        'COUNT { ()-->() } = 1',
        'size([(b)-[x:r]->() | x]) = 1',
      ],
      ...['shortestPath((b)-[:r*]->(a)) IS NULL', 'apoc.node.degree(b) = 1'],
    ],
  },
  nodes: {
    writes: ['CREATE (:C)', 'MERGE (:C)', 'CREATE (a)-[:u]->(:C)', "CREATE (:$('C'))", 'DETACH DELETE a'],
    reads: [
      'EXISTS { (:C) }',
      'EXISTS { (:B|C) }',
      'EXISTS { (:!B) }',
      'EXISTS { (:%) }',
      'COUNT { (:C) } = 1',
      'COUNT { () } = 1',
      'EXISTS { MATCH (x) WHERE x:B OR x:C }',
    ],
  },
};

const START = 'MATCH (a:A)-[e:r]->(b:A) MATCH (b)-[f:r]->(:A)';
const formsOf = (write, read) => [
  `${START} WHERE ${read} ${write}`,
  `${START} ${write} WITH * WHERE ${read} CREATE (:Z)`,
  `${START} ${write} WITH *, ${read.startsWith('(b)') ? `exists(${read})` : read} AS v CREATE (:Z {v: v})`,
];

/** A scan for labels at the start gives the nodes that had them then. */
const holdsBack = (plan) =>
  /^(Eager|SubtractionNodeByLabelsScan)(@|$)/.test(plan.operatorType) || plan.children.some(holdsBack);

/** Whether the facts leave the read open, or let another row's write decide it. */
function allowsForIt(text) {
  const { tables, history, opaque } = translate(parsed(text), SETTING);
  const last = history.writes.at(-1);
  const roots = [
    ...tables.map((table) => table.of()),
    last.propertyOf?.(last.target, 'v') ?? last.rows.holds,
  ];
  const isOpen = ({ name, theory }) =>
    /^(interferes|value|read\.)/.test(name) || (/^(matched|rows)/.test(name) && !theory.definition);
  return opaque.length > 0 || [...signsIn(roots, () => true)].some(isOpen);
}

describeLive('the gaps in the planner are known', () => {
  let server;
  beforeAll(async () => {
    await resetTo();
    server = new Server(SERVER);
  });
  afterAll(() => server.close());

  test.each(Object.keys(KINDS))('between writes and reads of %s', async (kind) => {
    const { writes, reads } = KINDS[kind];
    const texts = writes.flatMap((write) => reads.flatMap((read) => formsOf(write, read)));
    const trusted = texts.filter((text) => !allowsForIt(text));
    const gaps = [];
    for (const text of trusted)
      if (!holdsBack((await server.session.run(`EXPLAIN ${text}`)).summary.plan)) gaps.push(text);
    expect(trusted.length).toBeGreaterThan(texts.length / 4);
    expect(gaps).toEqual([]);
  });
});
