// With the sizes turned down, small graphs take every way that large ones take.
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { Evaluator } from '../../src/graph/evaluate.js';
import { KeyedGroups } from '../../src/graph/groups.js';
import { DenseNodes } from '../../src/graph/listed-nodes.js';
import { inSeveral, setOf, subtract, uniteOver } from '../../src/graph/sets.js';
import { range } from '../../src/logic/collections.js';
import { graphs, terms } from '../support/arbitraries.js';
import { packedCopy } from '../support/packed.js';
import { forAll } from '../support/property.js';
import { definitions } from './definitions.js';

vi.mock('../../src/graph/sizes.js', () => ({ FEW_NODES: 1, MANY_NODES: 2 }));

const sorted = (nodes) => [...nodes].sort((a, b) => a - b);

test.each([
  ['statements', 1000, terms().statement(2), graphs({ maxNodes: 5 })],
  ['those about single edges', 500, terms({ details: true }).statement(1), graphs({ details: true })],
])('on a packed graph, %s mean what their definitions say', (_, runs, statements, some) =>
  forAll(runs, [statements, some], (statement, graph) => {
    expect(new Evaluator(packedCopy(graph)).holds(statement)).toBe(definitions(graph).holds(statement));
  }),
);

test('a statement fails at the same nodes of a packed graph', () => {
  const statements = terms({ details: true, patterns: true }).statement(1);
  return forAll(500, [statements, graphs({ details: true, maxNodes: 6 })], (statement, graph) => {
    const [one, other] = [packedCopy(graph), graph].map((each) => new Evaluator(each).offenders(statement));
    expect(sorted(one)).toEqual(sorted(other));
  });
});

test('sets in typed arrays have the nodes of a `Set`, in its order', () => {
  const lists = fc.array(fc.oneof(fc.nat(40), fc.nat(600), fc.nat(9000)), { maxLength: 40, size: 'max' });
  expect(setOf([1, 2])).toBeInstanceOf(DenseNodes);
  return forAll(200, [lists, lists], (...both) => {
    const [one, other] = both.map((list) => [...new Set(list)]);
    const sets = both.map(setOf);
    expect([...uniteOver(sets, (nodes) => nodes)]).toEqual([...new Set(both.flat())]);
    expect([...subtract(sets[0], sets[1])]).toEqual(one.filter((node) => !other.includes(node)));
    expect([...inSeveral(sets)]).toEqual(other.filter((node) => one.includes(node)));
  });
});

test('groups are those of a `Map`, even for keys with one hash', () => {
  const key = fc.oneof(fc.constantFrom(undefined, 'costarring', 'liquid'), fc.nat(20).map(String));
  return forAll(200, [fc.array(key, { maxLength: 40, size: 'max' })], (keys) => {
    const items = range(keys.length);
    const withKey = (sought) => items.filter((item) => sought !== undefined && keys[item] === sought);
    const groups = new KeyedGroups(items, (item) => keys[item]);
    const expected = [...new Set(keys)].map(withKey);
    expect([...new Set(keys)].map((each) => [...groups.withKey(each)])).toEqual(expected);
    expect([...groups.sharingKeys()]).toEqual(expected.filter(({ length }) => length > 1).flat());
  });
});
