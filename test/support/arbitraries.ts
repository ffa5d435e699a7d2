// Random terms, scripts and graphs over a vocabulary so small that they interact.
import fc from 'fast-check';
import { Graph } from '../../src/graph/graph.js';
import { everyEdge, noEdge, parallel, uniqueEdge } from '../../src/logic/edge-rules.js';
import { parameterName } from '../../src/logic/names.js';
import { named, variable } from '../../src/logic/pattern.js';
import * as t from '../../src/logic/terms.js';
import { VALUE_TYPES } from '../../src/logic/values.js';
import { SAMPLES } from '../../src/solver/values/classes.js';

export const NOWHERE_IN_A_FILE = { source: { name: 'random', text: '' }, start: 0, end: 0 };

export const VOCABULARY = {
  labels: ['A', 'B', 'C'],
  edges: ['r', 's'],
  keys: ['k', 'j'],
  names: ['a', 'b'],
};
export const PARAMETERS = ['x', 'y'];

const LITERALS = ['u', 'v', 0n, 1n, 1, 1.5, 2n, true];
export const VALUES = [...LITERALS, 'w', false, -1n, 2, 3n, 0.5, NaN, Infinity, ['u'], [1n], [1]];

/** Each can be stored on a server. */
export const RICH_VALUES = [
  ...[...VALUES, 1n, 1n, 'u', 'u', '', 'uv', 'U', [], ['u', 'v'], [NaN], [true]],
  ...Object.values(SAMPLES).flatMap((sample) => [sample(0), sample(1)]),
  ...[SAMPLES.date(1), SAMPLES.date(2), [SAMPLES.date(0)], [SAMPLES.duration(0)]],
];
const PATTERNS = ['u', '[uv]+', '(?i)u.*', '[a-z]?', '\\w{2}|'];

const weighted = (...choices) =>
  fc.oneof(...choices.filter(([weight]) => weight > 0).map(([weight, arbitrary]) => ({ weight, arbitrary })));
const built = (make, ...parts) => fc.tuple(...parts).map((values) => make(...values));
const several = (item, maxLength = 2) => fc.array(item, { minLength: 2, maxLength });

/**
 * `level` is `zoi` for the decidable core, `values` for that with property tests, and `all` for everything.
 * `patterns` adds `_` and `match`. `details` adds tests of single edges, comparisons and the other types; with `all`, also
 * `=~` and `unique edge`. Each generator takes the depth of its terms.
 */
export function terms({ level = 'all', patterns = false, details = false, ...words } = {}) {
  const vocabulary = { ...VOCABULARY, ...words };
  const values = level === 'zoi' ? 0 : 1;
  const beyond = level === 'all' ? 1 : 0;
  const key = fc.constantFrom(...vocabulary.keys);
  const literal = fc.constantFrom(...LITERALS);
  const nominal = fc.constantFrom(...vocabulary.names).map(t.nominal);
  const edge = fc.constantFrom(...vocabulary.edges).map(t.edge);
  const pair = built((from, to) => t.sequence([t.test(from), t.ANYWHERE, t.test(to)]), nominal, nominal);
  const propertyTest = fc.oneof(
    fc.constant({ kind: 'present' }),
    fc.array(literal, { minLength: 1, maxLength: 2 }).map((list) => ({ kind: 'oneOf', values: list })),
    fc.record({
      kind: fc.constant('compare'),
      operator: fc.constantFrom('<', '<=', '>', '>='),
      bound: fc.constantFrom(0n, 1n, 1.5, 2n),
    }),
    fc.constantFrom('integer', 'float', 'string', 'boolean').map((type) => ({ kind: 'type', type })),
  );
  const types = fc.oneof(fc.constantFrom(...VALUE_TYPES), fc.constantFrom('date', 'number', 'list'));
  const relation = fc.constantFrom('<', '<=', '>', '>=');
  const richTest = weighted(
    [3, built((name, type) => t.property(name, { kind: 'type', type }), key, types)],
    [
      2,
      built(
        (name, type) => t.property(name, { kind: 'items', type }),
        key,
        types.filter((type) => type !== 'list'),
      ),
    ],
    [
      2 * beyond,
      built(
        (name, pattern) => t.property(name, { kind: 'matches', pattern }),
        key,
        fc.constantFrom(...PATTERNS),
      ),
    ],
    [
      5,
      built(
        (one, sign, name) => t.compared(one, sign, { kind: 'key', name }),
        key,
        fc.oneof(relation, fc.constant('=')),
        key,
      ),
    ],
    [
      1,
      built(
        (one, sign, value) => t.compared(one, sign, { kind: 'value', value }),
        key,
        relation,
        fc.constantFrom('u', 'v', true),
      ),
    ],
  );
  const valueTest = weighted([3, built(t.property, key, propertyTest)], [2, richTest]);
  const literalTest = weighted([3, valueTest], [1, valueTest.map(t.not)]);
  const edgeTest = weighted(
    [6, literalTest],
    [1, several(literalTest).map(t.and)],
    [1, several(literalTest).map(t.or)],
  );
  const [type, among] = [fc.constantFrom(...vocabulary.edges), fc.oneof(fc.constant(t.ANY), edgeTest)];
  const keyList = fc.uniqueArray(key, { minLength: 1 });
  const parallelEdges = built(parallel, type, among, fc.oneof(fc.constant([]), keyList));
  const atomicConcept = weighted(
    [5 * details, richTest],
    [8, fc.constantFrom(...vocabulary.labels).map(t.label)],
    [3, nominal],
    [2, fc.constant(t.ANY)],
    [3 * values, built(t.property, key, propertyTest)],
  );
  const atomicRole = weighted(
    [10, edge],
    [8 * details, built(t.tested, type, edgeTest)],
    [2 * details, built((name, test) => t.inverse(t.tested(name, test)), type, edgeTest)],
    [2 * details, parallelEdges],
    [4, edge.map(t.inverse)],
    [2, pair],
    [beyond, built(t.same, key, key)],
    [4 * patterns, fc.constant(t.WILDCARD)],
    [1 * patterns, fc.subarray(vocabulary.edges).map(t.wildcard)],
  );
  const byDepth = (atom, compound) => {
    const made = [atom];
    return (depth) => (made[Math.max(depth, 0)] ??= compound(depth - 1));
  };

  const concept = byDepth(atomicConcept, (d) =>
    weighted(
      [8, atomicConcept],
      [5, concept(d).map(t.not)],
      [5, several(concept(d)).map(t.and)],
      [4, several(concept(d), 3).map(t.or)],
      [8, built(t.some, role(d), concept(d))],
      [5, built((path, target) => t.not(t.some(path, t.not(target))), role(d), concept(d))],
      [2, (beyond ? role(d) : simpleRole(d)).map(t.loop)],
      [2 * beyond, built(t.atleast, fc.integer({ min: 0, max: 3 }), role(d), concept(d))],
      [
        3 * beyond,
        built((n, path, target) => t.not(t.atleast(n + 1, path, target)), fc.nat(2), role(d), concept(d)),
      ],
      [2 * beyond, built(exactly, fc.nat(2), role(d), concept(d))],
      [1, fc.constant(t.NONE)],
    ),
  );
  const simpleRole = byDepth(atomicRole, (d) =>
    weighted(
      [10, atomicRole],
      [3, several(simpleRole(d)).map(t.union)],
      [2, built(t.intersection, simpleRole(d), simpleRole(d))],
      [3, built(t.difference, simpleRole(d), simpleRole(d))],
      [1, simpleRole(d).map(t.inverse)],
      [3, built((path, end) => t.sequence([path, t.test(end)]), simpleRole(d), concept(d))],
      [3, built((path, start) => t.sequence([t.test(start), path]), simpleRole(d), concept(d))],
      [1, concept(d).map(t.test)],
      [
        1,
        built((start, end) => t.sequence([t.test(start), t.ANYWHERE, t.test(end)]), concept(d), concept(d)),
      ],
      [1, fc.constant(t.ANYWHERE)],
    ),
  );
  const role = byDepth(weighted([4, atomicRole], [1, atomicRole.map(t.star)]), (d) =>
    weighted(
      [10, simpleRole(d + 1)],
      [6, role(d).map(t.star)],
      [1, role(d).map(t.plus)],
      [1, role(d).map((path) => t.union([t.IDENTITY, path]))],
      [5, several(role(d), 3).map(t.sequence)],
      [2, several(role(d)).map(t.union)],
      [1, role(d).map(t.inverse)],
      [beyond, built(t.intersection, role(d), role(d))],
      [beyond, built(t.difference, role(d), role(d))],
    ),
  );
  const argument = weighted(
    [8, fc.constantFrom('x', 'y', 'z', 'from').map(variable)],
    [1, fc.constantFrom(...vocabulary.names).map(named)],
  );
  const pattern = (d, maxLength) =>
    fc.array(
      weighted(
        [6, built((from, path, to) => ({ kind: 'path', from, role: path, to }), argument, role(d), argument)],
        [2, built((node, nodes) => ({ kind: 'is', node, concept: nodes }), argument, concept(d))],
        [1, built((left, right) => ({ kind: 'equal', left, right }), argument, argument)],
      ),
      { minLength: 1, maxLength },
    );
  // Each of the variables is joined to each other one, so that none can be rolled up.
  const clique = (...variables) =>
    fc.tuple(
      ...variables.flatMap((to, index) =>
        variables
          .slice(0, index)
          .map((from) =>
            role(0).map((path) => ({ kind: 'path', from: variable(from), role: path, to: variable(to) })),
          ),
      ),
    );
  const match = (d) =>
    built(
      t.match,
      weighted([4, pattern(d, 4)], [1, clique('x', 'y', 'z', 'w')]),
      fc.array(weighted([4, pattern(d, 3)], [1, clique('x', 'y', 'z', 'v')]), { minLength: 1, maxLength: 2 }),
    );
  const atomicStatement = (d) =>
    weighted(
      patterns ? [40, match(d - 1)] : [0],
      [8 * details, built(everyEdge, type, among, edgeTest)],
      [8 * details, parallelEdges.map(noEdge)],
      [6 * details * beyond, built(uniqueEdge, type, among, keyList)],
      [10, built(t.every, concept(Math.min(d, 1)), concept(d))],
      [3, concept(d).map(t.exists)],
      [3, concept(d).map((nodes) => t.negation(t.exists(nodes)))],
      [4, built((node, nodes) => t.exists(t.and([node, nodes])), nominal, concept(d))],
      [2, several(concept(d - 1), 3).map(t.disjoint)],
      [3, built(t.endpoints, role(d - 1), concept(d - 1), concept(d - 1))],
      [2, built(t.within, simpleRole(d - 1), simpleRole(d - 1), concept(d - 1))],
      [2, built(t.within, role(d - 1), role(d - 1), nominal)],
      [2 * beyond, built(t.within, role(d - 1), role(d - 1), fc.oneof(fc.constant(t.ANY), concept(0)))],
      [3 * beyond, role(d - 1).map(t.acyclic)],
      [3 * beyond, built(t.unique, concept(d - 1), fc.uniqueArray(key, { minLength: 1 }))],
    );
  const statement = byDepth(atomicStatement(0), (d) =>
    weighted(
      [12, atomicStatement(d + 1)],
      [1, statement(d).map(t.negation)],
      [1, several(statement(d)).map(t.conjunction)],
      [2, several(statement(d)).map(t.disjunction)],
    ),
  );
  const keep = fc.oneof(
    built(t.keep, concept(1)),
    built(t.keep, (beyond ? role : simpleRole)(1)),
    built(t.keep, concept(1), key),
  );
  return { concept, simpleRole, role, statement, match, key, literal, valueTest, edgeTest, among, keep };
}

function exactly(count, role, target) {
  return t.and([t.atleast(count, role, target), t.not(t.atleast(count + 1, role, target))]);
}

/** Lists of steps. `scope` has the created nodes that they may mention. */
export function steps({
  level = 'all',
  minLength = 1,
  maxLength = 4,
  depth = 1,
  nesting = 1,
  scope = [],
  ...words
} = {}) {
  const vocabulary = { ...VOCABULARY, ...words };
  const names = [...vocabulary.names.slice(0, 1), ...[...PARAMETERS, ...scope, ...scope].map(parameterName)];
  const { concept, role, simpleRole, statement, key, literal, edgeTest, among } = terms({
    ...words,
    level,
    names,
  });
  const extended = level === 'zoi' ? 0 : 1;
  const step = (kind, fields) =>
    fc.record({ kind: fc.constant(kind), span: fc.constant(NOWHERE_IN_A_FILE), ...fields });
  const change = fc.constantFrom('add', 'remove');
  const options = { ...words, level, depth, scope };
  const block = () => steps({ ...options, minLength: 0, maxLength: 2, nesting: nesting - 1 });
  const value = fc.oneof(
    literal.map((constant) => ({ kind: 'literal', value: constant })),
    key.map((copied) => ({ kind: 'copy', key: copied })),
    fc.constant({ kind: 'null' }),
  );
  const details = words.details ? 1 : 0;
  const ofEdges = {
    name: fc.constantFrom(...vocabulary.edges),
    pairs: (level === 'all' ? role : simpleRole)(depth),
  };
  const given = built(
    (name, constant) => t.property(name, { kind: 'oneOf', values: [constant] }),
    key,
    literal,
  );
  const properties = fc.uniqueArray(given, { minLength: 1, selector: (each) => each.key }).map(t.and);
  const single = weighted(
    [5 * details, step('edge', { ...ofEdges, change: fc.constant('add'), test: properties })],
    [3 * details, step('edge', { ...ofEdges, change: fc.constant('remove'), test: edgeTest })],
    [
      6 * details,
      step('setOnEdges', {
        ...ofEdges,
        key,
        value,
        test: among,
        pairs: fc.oneof(ofEdges.pairs, fc.constant(t.ANYWHERE)),
      }),
    ],
    [6, step('label', { name: fc.constantFrom(...vocabulary.labels), change, nodes: concept(depth) })],
    [
      6,
      step('edge', {
        name: fc.constantFrom(...vocabulary.edges),
        change,
        pairs: (level === 'all' ? role : simpleRole)(depth),
      }),
    ],
    [2 * extended, step('require', { condition: statement(depth) })],
    [2 * extended, step('delete', { nodes: concept(depth) })],
    [3 * extended, step('set', { key, value, nodes: concept(depth) })],
    nesting === 0
      ? [0]
      : [
          3,
          step('if', {
            branches: fc.array(fc.record({ condition: statement(depth), steps: block() }), {
              minLength: 1,
              maxLength: 2,
            }),
            otherwise: block(),
          }),
        ],
  );
  const plain = fc.array(single, { minLength, maxLength });
  if (!extended || scope.length >= 2 || maxLength < 2) return plain;
  const parameter = `n${scope.length}`;
  const creating = built(
    (before, after) => [...before, { kind: 'create', parameter, span: NOWHERE_IN_A_FILE }, ...after],
    fc.array(single, { maxLength: 1 }),
    steps({
      ...options,
      nesting,
      minLength: 0,
      maxLength: Math.max(maxLength - 2, 1),
      scope: [...scope, parameter],
    }),
  );
  return weighted([2, plain], [1, creating]);
}

export const ALL_NAMES = [...VOCABULARY.names, ...PARAMETERS.map(parameterName)];

/** Graphs with at least one node, in which every name and parameter is bound. */
export function graphs({ maxNodes = 4, details = false, ...words } = {}) {
  const { labels, edges, keys } = { ...VOCABULARY, ...words };
  if (details) return graphs({ maxNodes, ...words }).chain((graph) => withDetails(graph, keys));
  return fc.integer({ min: 1, max: maxNodes }).chain((size) => {
    const node = fc.nat(size - 1);
    return built(
      (labelled, joined, valued, bound) => {
        const graph = Graph.withNodes(size);
        for (const [member, label] of labelled) graph.addLabel(member, label);
        for (const [from, type, to] of joined) graph.addEdge({ from, type, to });
        for (const [owner, key, value] of valued) graph.setProperty(owner, key, value);
        ALL_NAMES.forEach((name, index) => graph.names.set(name, bound[index]));
        return graph;
      },
      fc.array(fc.tuple(node, fc.constantFrom(...labels)), { maxLength: 3 * size, size: 'max' }),
      fc.array(fc.tuple(node, fc.constantFrom(...edges), node), { maxLength: 3 * size, size: 'max' }),
      fc.array(fc.tuple(node, fc.constantFrom(...keys), fc.constantFrom(...VALUES, 1n, 'u')), {
        maxLength: 3 * size,
        size: 'max',
      }),
      fc.array(node, { minLength: ALL_NAMES.length, maxLength: ALL_NAMES.length }),
    );
  });
}

/** Its nodes get values of every type, and its edges properties and twins. */
function withDetails(graph, keys) {
  const value = fc.oneof(fc.constantFrom(...RICH_VALUES), fc.constantFrom(1n, 1, 2n, 'u'));
  const entries = fc.array(fc.tuple(fc.constantFrom(...keys), value), { maxLength: 3 });
  const edges = graph.allEdges().map(() => fc.array(entries, { minLength: 1, maxLength: 3 }));
  return fc
    .tuple(fc.tuple(...[...graph.nodes].map(() => entries)), fc.tuple(...edges))
    .map(([ofNodes, ofEdges]) => {
      const copy = graph.clone();
      ofNodes.forEach((own, node) =>
        own.slice(1).forEach(([key, each]) => copy.setProperty(node, key, each)),
      );
      graph.allEdges().forEach((edge, index) =>
        copy.setParallelEdges(
          edge,
          ofEdges[index].map((own) => new Map(own)),
        ),
      );
      return copy;
    });
}

export const asConstraints = (statements) =>
  statements.map((statement, index) => ({ name: `c${index}`, statement, span: NOWHERE_IN_A_FILE }));

export const asAction = (list) => ({
  name: 'Random',
  parameters: PARAMETERS,
  steps: list,
  span: NOWHERE_IN_A_FILE,
});
