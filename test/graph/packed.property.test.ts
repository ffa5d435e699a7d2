// The packed reader must give what the plain one gives, in the same order, and accept nothing that it refuses.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readPackedGraph } from '../../src/graph/packed/read.js';
import { readGraph } from '../../src/graph/read.js';
import { asUtf8, decode } from '../../src/language/decode.js';
import { InputProblem } from '../../src/logic/errors.js';
import { check, errorOf, verdictsOf } from '../support/library.js';
import { forAll } from '../support/property.js';
import { textsWithSlips, validTexts } from './file-texts.js';

const ignoreWork = () => undefined;
const plain = (content) => readGraph(decode('g.json', content, Infinity));
function packed(content) {
  const bytes = asUtf8(content, Infinity, ignoreWork);
  return bytes && readPackedGraph(bytes, ignoreWork);
}

const utf16 = (text) => Buffer.from(text, 'utf16le');
const encodings = fc.constantFrom(
  (text) => text,
  (text) => Buffer.from(text),
  (text) => Buffer.from(`...\uFEFF${text}`).subarray(3),
  (text) => utf16(`\uFEFF${text}`),
  (text) => utf16(` ${text}`).swap16(),
);

/** All that can be asked of a graph. */
function answersOf(graph) {
  const nodes = [...graph.nodes];
  const edgeKeys = graph.edgeKeys().sort();
  const each = (lookup, describe) =>
    [...lookup.keys()].map((name) => [name, describe(lookup.get(name), name)]);
  const edgesOf = ({ forward, backward }, type) => {
    const single = graph.singleEdges(type);
    const edges = [...single.places]
      .map(single.at)
      .sort(({ edge: a }, { edge: b }) => a.from - b.from || a.to - b.to);
    return [
      [forward, backward].map((ends) => nodes.map((node) => ends.get(node) && [...ends.get(node)])),
      edges.map(({ edge, properties }) => [edge, edgeKeys.map((key) => properties.get(key))]),
    ];
  };
  const ids = nodes.map((node) => graph.ids.get(node));
  return fc.stringify({
    ids,
    found: [...ids, 'nobody'].map((id) => graph.nodeWithId(id.normalize('NFC'))),
    labels: each(graph.labels, (members) => [...members]),
    properties: each(graph.properties, (owners, key) => [
      [...owners.keys()],
      nodes.map((node) => graph.valueOf(node, key)),
    ]),
    edges: each(graph.edges, edgesOf),
    edgeKeys,
    names: [...graph.names],
  });
}

function orRefusal(read) {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputProblem) return undefined;
    throw error;
  }
}

test('every spelling of a graph is read in place, as the plain reader reads it', () =>
  forAll(200, [validTexts, encodings], (text, encode) => {
    expect(answersOf(packed(encode(text)))).toBe(answersOf(plain(encode(text))));
  }));

test('what the plain reader refuses is declined', () =>
  forAll(1500, [textsWithSlips], (text) => {
    const graph = packed(text);
    if (graph !== undefined) expect(answersOf(graph)).toBe(answersOf(plain(text)));
  }));

test('the plain reader words the same error when it is paced', () =>
  forAll(200, [textsWithSlips], (text) => {
    const [paced, expected] = [ignoreWork, undefined].map((pace) => {
      try {
        return readGraph({ name: 'g.json', text }, pace).nodes.size;
      } catch ({ problem: { message, span } }) {
        return [message, span.start];
      }
    });
    expect(paced).toEqual(expected);
  }));

test('a character at the end of a piece is converted whole, and a broken one is declined', () => {
  const characters = fc.array(fc.constantFrom(...'é文😀😀😀\uFEFF', '\uD83D'), {
    minLength: 1,
    maxLength: 3,
  });
  const damage = fc.option(fc.tuple(fc.nat(8), fc.constantFrom(0x80, 0xc3, 0xd8, 0xff)), { freq: 2 });
  return forAll(200, [characters, fc.nat(3), encodings, damage], (middle, before, encode, broken) => {
    const content = encode(`${'x'.repeat(2 ** 16 - before)}${middle.join('')}x`);
    if (broken && typeof content !== 'string') content[content.length - 1 - broken[0]] = broken[1];
    const text = orRefusal(() => decode('g.json', content, Infinity).text);
    const bytes = asUtf8(content, Infinity, ignoreWork);
    const converted = bytes && new TextDecoder().decode(bytes);
    expect(converted === (text?.isWellFormed() ? text : undefined)).toBe(true);
  });
});

test.each([
  '{"nodes": [{"id": "a", "labels": ["A"], "properties": {"é": null, "e\u0301": 1}}]}',
  '{"nodes": [{"id": "\uD83D", "labels": ["A"]}, {"id": "\uD83E"}]}',
  '{"version": 0.1e1, "nodes": [{"id": "a", "labels": ["A"]}]}',
])('%j is declined, and still checked', async (text) => {
  expect(packed(text)).toBeUndefined();
  expect(await verdictsOf(check(['exists A', 'no A'], text))).toEqual(['holds', 'violated']);
});

test('the time limit ends the reading of a large file, good or bad', async () => {
  const nodes = Array.from({ length: 20_000 }, (_, id) => ({ id: `n${id}` }));
  const soon = { timeoutSeconds: 1e-9 };
  for (const graph of [{ nodes }, { nodes: [{ id: 1 }, ...nodes] }])
    for (const kb of [['no A'], ['keep A']])
      expect((await check(kb, graph, soon)).reason).toMatch(/time limit/);
  expect(await errorOf(check(['no A'], { nodes: [{ id: 1 }] }, soon))).toContain('must be a string');
  expect(await errorOf(check(['no A'], { nodes: [...nodes, { id: 'n7' }] }))).toContain(
    'duplicate node id `n7`',
  );
});
