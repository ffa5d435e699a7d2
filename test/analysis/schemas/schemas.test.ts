import { describe, expect, test } from 'vitest';
import { conformance } from '../../../src/analysis/schemas/conformance.js';
import { readSchema } from '../../../src/analysis/schemas/parser.js';
import * as api from '../../../src/api/schema.js';
import { Graph } from '../../../src/graph/graph.js';
import { range } from '../../../src/logic/collections.js';
import { Budget } from '../../../src/solver/budget.js';
import { valid } from '../../support/library.js';

const file = (content, name = 'a.schema') => ({ name, content });

/** Edges are written `from type to`, and the root is `r`. */
async function conforms(schema, edges, bidirectional = false) {
  const triples = edges.map((edge) => edge.split(' '));
  const graph = {
    nodes: [...new Set(['r', ...triples.flatMap(([from, , to]) => [from, to])])].map((id) => ({ id })),
    edges: triples.map(([from, type, to]) => ({ from, type, to })),
  };
  const inputs = { schema: file(schema), graph: file(JSON.stringify(graph), 'g.json'), root: 'r' };
  return valid(await api.conforms({ ...inputs, bidirectional }), 'schemaConforms');
}

const consistent = async (schema, bidirectional = false) =>
  valid(await api.consistent({ schema: file(schema), bidirectional }), 'schemaConsistent');

const subsumes = async (old, next, bidirectional = false, timeoutSeconds = 60) =>
  valid(
    await api.subsumes({ old: file(old), new: file(next), bidirectional, timeoutSeconds }),
    'schemaSubsumes',
  );

describe('Calì, Calvanese and Lenzerini', () => {
  // Figure 1, from its description in Example 1.
  const university = (faculty = '', student = '', department = '') => `root u1
    node u1 { Faculty -> u2 }
    node u2 { Student -> u3  Department -> u4  ${faculty} }
    node u3 { Tutor -> u5  Exam -> u6  ${student} }
    node u4 { Professor -> u5  ${department} }
    node u5 {}  node u6 {}`;
  const staffed = (student) =>
    university('require some(Student) and some(Department)', `require ${student}`, 'require some(Professor)');
  const EXAMPLES = [
    university(),
    staffed('atmost(1, Tutor)'),
    staffed('atmost(1, Tutor) and atmost(25, Exam)'),
    staffed('atleast(5, Exam) or atleast(1, Tutor) and atmost(1, Tutor)'),
  ];
  const base = ['r Faculty f', 'f Student s', 'f Department d', 'd Professor p'];
  const exams = (count) => range(count).map((number) => `s Exam e${number}`);

  test.each([
    [[...base, 's Tutor p'], '++++'],
    [['r Faculty f'], '+---'],
    [[...base, 's Tutor p', 's Tutor q'], '+---'],
    [[...base, ...exams(4)], '+++-'],
    [[...base, ...exams(25)], '++++'],
    [[...base, ...exams(26)], '++-+'],
    [[...base, 'p Exam e'], '----'],
  ])('Examples 1 to 4: graph %#', async (edges, expected) => {
    const reports = await Promise.all(EXAMPLES.map((schema) => conforms(schema, edges)));
    expect(reports.map(({ verdict }) => (verdict === 'conforms' ? '+' : '-')).join('')).toBe(expected);
  });

  test.each([false, true])('Examples 1 to 4 against each other, bidirectional: %s', async (bidirectional) => {
    const rows = [];
    for (const old of EXAMPLES) {
      expect((await consistent(old, bidirectional)).verdict).toBe('consistent');
      const reports = await Promise.all(EXAMPLES.map((next) => subsumes(old, next, bidirectional)));
      rows.push(reports.map(({ verdict }) => verdict[0]).join(''));
    }
    // Example 4 is said to add to Example 3, but its formula drops both upper bounds.
    expect(rows).toEqual(['crrr', 'ccrr', 'cccr', 'crrc']);
  });

  test('Example 6 has only infinite graphs', async () => {
    const tree = 'root u node u { any -> u require some(p) and some(!p) and atmost(1, ^any) }';
    expect(await consistent(tree, true)).toMatchObject({ verdict: 'unknown', obstacle: { text: '^any' } });
    expect((await conforms(tree, ['r p r', 'r q r'], true)).failure.counts).toContainEqual({
      edges: '^any',
      count: 2,
    });
    expect((await subsumes(tree, 'root u node u { any -> u require atleast(2, any) }', true)).verdict).toBe(
      'compatible',
    );
  });

  test('a node is inconsistent through its successors, which Theorem 1 does not look at', async () => {
    const report = await consistent('root A node A { a -> B require some(a) } node B { require some(any) }');
    expect([report.verdict, report.impossible.length]).toEqual(['inconsistent', 2]);
  });

  test.each([
    ['a -> Y | Z } node Y { b -> L require some(b) } node Z {', 'a -> X } node X { b -> L'],
    ['a -> Y | Z } node Y { b -> L } node Z { c -> L', 'a -> X } node X { b | c -> L require atmost(1, any)'],
  ])('subsumption holds without a simulation between the schemas: %s', async (next, old) => {
    const schema = (text) => `root R node L {} node R { ${text} }`;
    expect((await subsumes(schema(old), schema(next))).verdict).toBe('compatible');
  });
});

test('one neighbour must break both alternatives where there is room for only one', async () => {
  const old = (limit) => `root R node R { a -> X } node X { b -> Y require atmost(${limit}, b) }
    node Y { c | d -> L require atmost(1, any) } node L {}`;
  const next = `root R node R { a -> P | Q } node P { b -> C } node Q { b -> D }
    node C { c -> L } node D { d -> L } node L {}`;
  expect((await subsumes(old(1), next)).verdict).toBe('compatible');
  expect((await subsumes(old(2), next)).verdict).toBe('refuted');
  expect((await subsumes(old(1).replace('atmost(1, any)', 'atmost(2, any)'), next)).verdict).toBe('refuted');
});

test('edge types that no file mentions exist', async () => {
  const { counterexample } = await subsumes('root A node A { any -> A }', 'root A node A { OTHER -> A }');
  expect(counterexample.edges.map(({ type }) => type)).toEqual(['OTHER_']);
});

test('parallel edges count once, and nodes out of reach are reported', async () => {
  const schema = 'root root node root { node -> node require exactly(1, node) } node node {}';
  const edges = ['r node x', 'r node x', 'y b x'];
  expect(await conforms(schema, edges)).toMatchObject({
    verdict: 'conforms',
    uncheckedNodes: 1,
    warnings: [{}],
  });
  expect((await conforms(schema, edges, true)).failure).toMatchObject({
    node: 'x',
    path: [{ from: 'r', type: 'node', to: 'x' }],
    edge: { from: 'y', type: 'b', to: 'x' },
  });
});

test('counts on incoming edges are met by sharing nodes, or proved impossible', async () => {
  const schema = (rule) => `root A node A { a -> B require exactly(2, a) } node B { require ${rule} }`;
  expect((await consistent(schema('exactly(3, ^a)'), true)).model.nodes).toHaveLength(5);
  expect((await consistent(schema('not some(^a)'), true)).verdict).toBe('inconsistent');
});

test('large numbers are cheap to prove, and no graph is claimed that was not built', async () => {
  const schema = (rule) => `root A node A { any -> B require ${rule} } node B {}`;
  const old = schema('atmost(1000000000, a) and atmost(1000000000, b)');
  expect((await subsumes(old, schema('atmost(2000000000, a | b)'))).verdict).toBe('compatible');
  expect((await subsumes(old, schema('atmost(1999999999, a | b)'))).reason).toMatch(/too large/);
});

test('the time limit gives unknown', async () => {
  const schema = 'root A node A { a -> A }';
  expect((await subsumes(schema, schema, false, 1e-9)).reason).toMatch(/time limit/);
});

test('a deep chain needs no stack', () => {
  const graph = Graph.withNodes(20_001);
  for (const from of range(20_000)) graph.addEdge({ from, type: 'a', to: from + 1 });
  const { schema } = readSchema({ name: 'a', text: 'root A node A { a -> A require some(a) }' });
  expect(conformance(graph, 0, schema, false, new Budget()).mismatch.path.length).toBe(20_000);
});

test.each([
  ['', 1, 'expected `root` or `node`, found the end of the file'],
  ['node A {}', 6, 'the schema has no root'],
  ['root A root A node A {}', 13, 'the schema has a second root'],
  ['root A node A {} node A {}', 23, 'the node `A` is declared twice'],
  ['root A node A { a -> B }', 22, 'the node `B` is not declared'],
  ['root A node A { in -> A }', 17, 'expected an edge type, found `in`'],
  ['root A node A { require some(^a | b) }', 33, 'expected `)`, found `|`'],
  ['root A node A { require some(a, A) }', 31, 'expected `)`, found `,`'],
  ['root A node A { require atmost(-1, a) }', 32, '`-1` is not a count'],
  [
    'root A node A { require some(^a) }',
    30,
    '`^a` counts incoming edges, but only outgoing edges are followed',
  ],
])('an error has its place: %s', async (text, column, message) => {
  await expect(consistent(text)).rejects.toMatchObject({ message, location: { column } });
});
