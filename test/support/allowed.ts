// Whether the translation of a Cypher file allows a given run: the finder looks for values of its unknowns.
import { SPARE } from '../../src/cypher/translate/builder.js';
import { translate } from '../../src/cypher/translate/translate.js';
import { Regression } from '../../src/logic/regress.js';
import { normalize } from '../../src/logic/symbolic-state.js';
import * as t from '../../src/logic/terms.js';
import { VALUE_TYPES } from '../../src/logic/values.js';
import { Budget } from '../../src/solver/budget.js';
import { Grounding } from '../../src/solver/finder/grounding.js';

const MAX_NODES = 8;
const TYPES = { bigint: 'integer', number: 'float', string: 'string', boolean: 'boolean' };
const named = (node) => t.nominal(`n${node}`);
const just = (nodes) => t.or([...nodes].map(named));
const equivalent = (a, b) => t.conjunction([t.every(a, b), t.every(b, a)]);

function hasValue(key, value) {
  const typed = (type) => t.property(key, { kind: 'type', type });
  if (value === undefined) return t.not(t.property(key, { kind: 'present' }));
  if (typeof value === 'object')
    return t.and([t.property(key, { kind: 'present' }), t.not(t.or(VALUE_TYPES.map(typed)))]);
  return Number.isNaN(value)
    ? typed('float')
    : t.and([typed(TYPES[typeof value]), t.property(key, { kind: 'oneOf', values: [value] })]);
}

function describe(graph, { label, edge, key }) {
  const nodes = just(graph.nodes);
  const successors = (type, node) => graph.edges.get(type)?.forward.get(node) ?? [];
  return t.conjunction([
    ...[...label].map((name) =>
      equivalent(t.and([nodes, t.label(name)]), just(graph.labels.get(name) ?? [])),
    ),
    ...[...graph.nodes].flatMap((node) => [
      ...[...key].map((name) => t.exists(t.and([named(node), hasValue(name, graph.valueOf(node, name))]))),
      ...[...edge].map((type) =>
        equivalent(
          t.and([nodes, t.some(t.inverse(t.edge(type)), named(node))]),
          just(successors(type, node)),
        ),
      ),
    ]),
  ]);
}

/** Constraints that make the translation state all that it knows of the words of the random scripts. */
const CURIOUS = ['k', 'j'].flatMap((key) => [
  t.unique(t.or(['A', 'B', 'C'].map(t.label)), [key]),
  t.exists(
    t.or([
      t.property(key, { kind: 'oneOf', values: [1n, 'u'] }),
      t.property(key, { kind: 'compare', operator: '>', bound: 1n }),
    ]),
  ),
  t.exists(t.some(t.union([t.edge('r'), t.edge('s')]), t.ANY)),
]);

/** The nodes that stay have the same numbers in both graphs. Undefined if the graphs are too large to ask. */
export function allows(file, before, after) {
  const translation = translate(file, { constraints: CURIOUS, procedures: new Map() });
  const mayDeleteOwn = translation.usesSpareNodes && /DELETE|mergeNodes/.test(file.source.text);
  for (let createdAndDeleted = 0; ; createdAndDeleted++) {
    const answer = hasModel(translation, before, after, createdAndDeleted);
    if (answer !== false || !mayDeleteOwn) return answer;
  }
}

function hasModel({ steps, words, usesSpareNodes, opaque }, before, after, createdAndDeleted) {
  const known = new Set([...before.nodes, ...after.nodes]);
  const size = Math.max(known.size + (usesSpareNodes ? 1 + createdAndDeleted : 0), 1);
  if (opaque.length > 0 || size > MAX_NODES || known.size === 0) return undefined;
  const regression = new Regression({ steps });
  const statements = [
    t.disjoint([...known].map(named)),
    equivalent(SPARE, t.not(just(before.nodes))),
    describe(before, words.all),
  ].map(normalize);
  const survivors = [...after.nodes].map((node) => t.exists(named(node)));
  const ending = t.conjunction([t.every(t.ANY, just(after.nodes)), ...survivors, describe(after, words.all)]);
  return (
    new Grounding(
      [...statements, regression.completes, regression.after(ending)],
      size,
      Infinity,
      new Budget(),
    ).solve() !== undefined
  );
}
