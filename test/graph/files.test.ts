import { expect, test } from 'vitest';
import { apply, check, errorOf, verdictsOf } from '../support/library.js';

const withValues = (...values) =>
  `{"nodes": [${values.map((value, index) => `{"id": "n${index}", "properties": {"k": ${value}}}`)}]}`;

test.each([
  ['1', 1],
  ['1.0', { float: '1.0' }],
  ['1e2', { float: '100.0' }],
  ['-0.0', { float: '-0.0' }],
  ['0.1', 0.1],
  ['1e300', { float: '1e+300' }],
  ['9007199254740993', { integer: '9007199254740993' }],
  ['{"integer": "-9223372036854775808"}', { integer: '-9223372036854775808' }],
  ['{"float": "NaN"}', { float: 'NaN' }],
  ['{"float": "2"}', { float: '2.0' }],
  ['[1, 2.0, "a", {"date": "2024-02-29"}]', [1, { float: '2.0' }, 'a', { date: '2024-02-29' }]],
  [
    '{"datetime": "2024-01-31T12:00+01:00[Europe/Berlin]"}',
    { datetime: '2024-01-31T12:00+01:00[Europe/Berlin]' },
  ],
  ['{"duration": "P1DT2.5S"}', { duration: 'P1DT2.5S' }],
  ['"e\\u0301"', 'e\u0301'],
  ['null', undefined],
])('the value %s survives a run and a copy', async (written, expected) => {
  const { graph } = await apply('set .copy = .k on any', withValues(written));
  expect(graph.nodes[0].properties).toEqual({ k: expected, copy: expected });
  expect((await apply('label A -= A', graph)).graph).toEqual(graph);
});

test('a whole float is a float', async () => {
  expect(
    await verdictsOf(
      check(['exists .k :: float', 'exists .k :: integer', 'exists .k = 1'], withValues('1.0')),
    ),
  ).toEqual(['holds', 'violated', 'holds']);
});

test.each([
  ['1', '1.0', true],
  ['[1, 2]', '[1.0, 2]', true],
  ['{"time": "10:00Z"}', '{"time": "10:00:00.000+00:00"}', true],
  ['{"duration": "PT90M"}', '{"duration": "PT1H30M"}', true],
  ['{"duration": "PT24H"}', '{"duration": "P1D"}', false],
  ['{"date": "2024-01-31"}', '"2024-01-31"', false],
  ['9007199254740993', '9007199254740992.0', false],
  ['{"float": "NaN"}', '{"float": "NaN"}', false],
  ['1', '"1"', false],
  ['null', 'null', false],
])('%s and %s agree as keys: %s', async (first, second, agree) => {
  expect((await check(['unique any by .k'], withValues(first, second))).verdict).toBe(
    agree ? 'violated' : 'holds',
  );
});

test('a run keeps what it does not touch, and gives a new node an unused id', async () => {
  const edges = [
    { from: 'n1', type: 'r', to: '__proto__', properties: { since: 2020 } },
    { from: 'n1', type: 'r', to: '__proto__' },
  ];
  const nodes = JSON.parse(
    '[{"id": "n1", "labels": [], "properties": {"__proto__": 1}}, {"id": "__proto__", "labels": ["X"], "properties": {}}]',
  );
  const { graph } = await apply('create $n', { nodes, edges, names: { constructor: 'n1' } });
  expect(JSON.stringify(graph)).toBe(
    JSON.stringify({
      nodes: [...nodes, { id: 'n2', labels: [], properties: {} }],
      edges,
      names: { constructor: 'n1' },
    }),
  );
  expect((await check(['every any is atmost(1, r)'], graph)).verdict).toBe('holds');
});

test.each([
  '',
  '[]',
  '{"nodes": [{"id": "a"},]}',
  "{'nodes': []}",
  '{"nodes": [], "relationships": []}',
  '{"version": 2, "nodes": []}',
  '{"nodes": [{"id": 1}]}',
  '{"nodes": [{"labels": []}]}',
  '{"nodes": [{"id": "a", "labels": "A"}]}',
  '{"nodes": [{"id": "a", "labels": ["A"], "labels": []}]}',
  '{"nodes": [{"id": "a"},\n {"id": "a"}]}',
  '{"nodes": [{"id": "a"}],\n "edges": [{"from": "a", "type": "r", "to": "b"}]}',
  '{"nodes": [], "names": {"root": "a"}}',
  '{"nodes": [], "names": {"root": 1}}',
  '{"nodes": []}',
  withValues('{"a": 1}'),
  withValues('[[1]]'),
  withValues('{"date": "2023-02-29"}'),
  withValues('99999999999999999999'),
])('the graph file %j is an error with a place', async (text) => {
  expect(await errorOf(check(['root is any'], text))).toMatchSnapshot();
});
