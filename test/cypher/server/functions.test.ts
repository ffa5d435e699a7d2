// What teams write must run to its end. That each result is the server's is tested in functions.live.test.ts.
import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { parseCypher } from '../../../src/cypher/parse/parse.js';
import { elementIdOf, idOf, serialOf } from '../../../src/cypher/run/ids.js';
import * as digests from '../../../src/cypher/run/library/digest.js';
import { runCypher } from '../../../src/cypher/run/run.js';
import { Graph } from '../../../src/graph/graph.js';

const run = (text, graph = new Graph(), parameters = {}) =>
  runCypher(parseCypher({ name: 'test.cypher', text }), graph, {
    parameters: new Map(Object.entries(parameters)),
  });

test.each([
  ['toString(datetime())', '2025-01-01T12:00:00Z'],
  ["toString(date('2020-01-31') + duration({months: 1}))", '2020-02-29'],
  ["toString(datetime({epochMillis: 1500, timezone: '+01:00'}))", '1970-01-01T01:00:01.5+01:00'],
  ["toString(datetime('2021-07-01T10:00[Europe/Berlin]'))", '2021-07-01T10:00:00+02:00[Europe/Berlin]'],
  ["toString(date.truncate('month', datetime() - duration('P1D')))", '2024-12-01'],
  ["duration.between(date('2000-06-15'), date()).years", 24n],
  ["date('2020-01-01') < date({year: 2020, month: 2})", true],
  ['point({latitude: 1, longitude: 2}).x', 2],
  ['round(2.345, 2)', 2.35],
  ["toIntegerList(split('1,2', ','))", [1n, 2n]],
  ["apoc.text.replace(' a  é ', '\\\\s+', '-')", '-a-é-'],
  ["apoc.text.lpad(toString(7), 3, '0')", '007'],
  ["apoc.text.join(apoc.coll.sort(apoc.coll.toSet(['b', 'a', 'b'])), '')", 'ab'],
  ["apoc.convert.toJson(apoc.map.clean({a: 1, b: '', c: null}, [], ['']))", '{"a":1}'],
  ['apoc.convert.fromJsonMap(\'{"a": 1.0}\').a', 1],
  ["apoc.date.format(apoc.date.parse('31/12/1999', 's', 'dd/MM/yyyy'), 's', 'yyyy-MM-dd')", '1999-12-31'],
  ["apoc.util.md5(['a'])", '0cc175b9c0f1b6a831c399e269772661'],
])('%s', (expression, value) => {
  const outcome = run(`CREATE ({k: ${expression}})`);
  expect(outcome.kind).toBe('completed');
  expect([...outcome.after.properties.get('k').values()]).toEqual([value]);
});

test.each(['md5', 'sha1', 'sha256'])('%s agrees with Node.js on texts of up to three blocks', (name) => {
  for (let length = 0; length < 140; length++) {
    const text = `é${'x'.repeat(length)}`;
    expect(digests[name](text)).toBe(createHash(name).update(text).digest('hex'));
  }
});

test('the nodes before a run have their positions as ids', () => {
  const script = 'MATCH (a), (b) WHERE id(a) = $a AND elementId(b) = $b SET a.k = toString(id(b))';
  const { after } = run(script, Graph.withNodes(3), { a: idOf(2), b: elementIdOf(1) });
  expect([...after.properties.get('k')]).toEqual([[2, '1']]);
  expect([elementIdOf(1), elementIdOf(1, 'relationship'), '1', -1n].map((id) => serialOf(id))).toEqual([
    1,
    undefined,
    undefined,
    undefined,
  ]);
});
