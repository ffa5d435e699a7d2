// The clauses that write by themselves: CREATE, MERGE, SET, REMOVE and DELETE.
import { expression, mapLiteral, word } from './expressions.js';
import { computedLabel, newPattern } from './patterns.js';
import { HOLDS } from './words.js';

const ENTITIES = ['node', 'edge'];

const labels = (w) =>
  w
    .several(
      w.usesColons ? 1 + w.count(3, 1) : 1,
      () => `:${w.chance(w.odd(0.08)) ? computedLabel(w) : w.label()}`,
    )
    .join('');

/** `weightOf` favours some variables as targets. */
function property(w, key, weightOf) {
  const entity = () => w.variable(ENTITIES, weightOf);
  return w.one(
    [14, () => `${entity()}.${key}`],
    [w.odd(1), () => `${entity()}[${word(w, key, w.key())}]`],
    [w.has('node', 'node[]') && w.odd(0.5), () => `(${expression(w, 'node', 1)}).${key}`],
  );
}

function assignment(w, weightOf = undefined, key = w.key()) {
  const entity = () => w.variable(ENTITIES, weightOf);
  const map = () =>
    w.one(
      [4, () => mapLiteral(w)],
      [4, () => expression(w, 'map')],
      [1, () => w.variable(ENTITIES)],
      [w.odd(0.5), '{}'],
    );
  const value = () => expression(w, w.chance(w.odd(0.07)) ? 'any' : HOLDS[key]);
  const step = (name) =>
    `${name}.k = ${w.pick([`${name}.k`, `coalesce(${name}.k, 0)`])} + ${expression(w, 'integer', 0)}`;
  return w.one(
    [10, () => `${property(w, key, weightOf)} = ${value()}`],
    [1, () => step(entity())],
    [w.has('node') && 4, () => w.variable('node', weightOf) + labels(w)],
    [1.3, () => `${entity()} += ${map()}`],
    [0.7, () => `${entity()} = ${map()}`],
  );
}

export const set = (w) => `SET ${w.several(1 + w.count(6, 3, 1), () => assignment(w)).join(', ')}`;

export function remove(w) {
  const item = () =>
    w.one([1, () => property(w, w.key())], [w.has('node') && 1, () => w.variable('node') + labels(w)]);
  return `REMOVE ${w.several(1 + w.count(5, 1), item).join(', ')}`;
}

export function create(w) {
  const { scope } = w;
  return `CREATE ${w.several(1 + w.count(8, 1), () => newPattern(w, false, scope)).join(', ')}`;
}

export function merge(w) {
  const outer = w.scope;
  const pattern = newPattern(w, true);
  if (!w.has(...ENTITIES)) return `MERGE ${pattern}`;
  const weightOf = (variable) => (outer.includes(variable) ? w.odd(0.6) : 1);
  const [, ownKey] = /\{(\w):/.exec(pattern) ?? [];
  const item = () => assignment(w, weightOf, ownKey && w.chance(w.odd(0.3)) ? ownKey : w.key());
  const action = (event) =>
    ` ON ${event} SET ${w.within({ isFlat: true }, () => w.several(1 + w.count(3, 1), item).join(', '))}`;
  const events = w.one(
    [w.everyday ? 12 : 5, []],
    [3, ['CREATE']],
    [1.3, ['MATCH']],
    [3, ['CREATE', 'MATCH']],
    [w.odd(0.6), ['MATCH', 'CREATE']],
    [w.odd(0.3), ['MATCH', 'CREATE', 'MATCH']],
  );
  return `MERGE ${pattern}${events.map(action).join('')}`;
}

export function deletion(w) {
  const target = (type) => {
    const name = w.variable(type);
    w.mark(name, { deleted: true });
    return name;
  };
  const targets = () => w.several(1 + w.count(4, 1), () => target(ENTITIES)).join(', ');
  const text = w.one(
    [w.has('node') && 5, () => `DETACH DELETE ${target('node')}`],
    [w.has('edge') && 6, () => `DELETE ${target('edge')}`],
    [w.has('node') && w.has('edge') && 0.7, () => `DELETE ${target('edge')}, ${target('node')}`],
    [1, () => `${w.one([4, ''], [3, 'DETACH '], [w.odd(0.5), 'NODETACH '])}DELETE ${targets()}`],
    [w.has('path') && 3, () => `${w.maybe(0.7, 'DETACH ')}DELETE ${target('path')}`],
    [w.has('node', 'node[]') && w.odd(0.6), () => `DETACH DELETE ${expression(w, 'node', 1)}`],
    [w.has('edge', 'edge[]') && w.odd(0.6), () => `DELETE ${expression(w, 'edge', 1)}`],
  );
  // Teams do not go on with what they have deleted, since that raises an error.
  if (w.everyday) w.scope = w.scope.filter(({ deleted }) => !deleted);
  return text;
}
